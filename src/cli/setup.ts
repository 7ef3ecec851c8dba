import type { Options } from '../config/options.ts';
import { findHostConfigs } from '../hosts/host-configs.ts';
import { readAppSettings } from '../hosts/read-config.ts';
import { type Host, Project } from '../project/project.ts';
import type { Log } from '../support/log.ts';
import { terminalLog } from './terminal.ts';

/** The Vite config of the app in the working directory, unless that app is a framework's with a config of its own. */
export function findViteConfig(): string | undefined {
  const [first] = findHostConfigs(process.cwd());
  return first?.host === 'vite' ? first.file : undefined;
}

/** Where a command runs, and with which plugin options. */
export class Setup {
  readonly root: string;
  readonly options: Options | undefined;
  readonly log: Log;

  constructor(root: string, options: Options | undefined, log: Log) {
    this.root = root;
    this.options = options;
    this.log = log;
  }

  static async read(configFile: string | undefined): Promise<Setup> {
    const log = terminalLog();
    const { root, options } = await readAppSettings(process.cwd(), log, configFile);
    return new Setup(root, options, log);
  }

  with(options: Options): Setup {
    return new Setup(this.root, { ...this.options, ...options }, this.log);
  }

  /** Runs `work` on a project, and closes it. */
  async withProject<Result>(host: Partial<Host>, work: (project: Project) => Promise<Result>): Promise<Result> {
    const project = new Project(this.options, {
      root: this.root,
      log: this.log,
      production: true,
      isOneOff: true,
      ...host,
    });
    try {
      return await work(project);
    } finally {
      await project.close();
    }
  }
}
