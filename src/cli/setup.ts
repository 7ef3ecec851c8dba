import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Options } from '../config/options.ts';
import { readViteConfig } from '../hosts/read-config.ts';
import { PLUGIN_NAME } from '../hosts/virtual-modules.ts';
import { MoveError, messageOf } from '../model/error.ts';
import { type Host, Project } from '../project/project.ts';
import type { Log } from '../support/log.ts';
import { readText } from '../support/text.ts';
import { terminalLog } from './terminal.ts';

/** In the order that Vite looks for them. */
export function findViteConfig(): string | undefined {
  return ['js', 'mjs', 'ts', 'cjs', 'mts', 'cts']
    .map((extension) => resolve(`vite.config.${extension}`))
    .find(existsSync);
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
    const file = configFile === undefined ? findViteConfig() : resolve(configFile);
    if (!file) return new Setup(process.cwd(), undefined, log);
    try {
      const { root, options } = await readViteConfig(file);
      return new Setup(resolve(root ?? ''), options, log);
    } catch (cause) {
      const problem = `${file} could not be loaded: ${messageOf(cause).split('\n')[0]}`;
      if (configFile !== undefined || readText(file)?.includes(PLUGIN_NAME)) throw new MoveError(problem, { cause });
      log.warn(`${problem} It does not name the plugin, so it is passed over.`);
      return new Setup(process.cwd(), undefined, log);
    }
  }

  with(options: Options): Setup {
    return new Setup(this.root, { ...this.options, ...options }, this.log);
  }

  /** Runs `work` on a project, and closes it. */
  async withProject<Result>(host: Partial<Host>, work: (project: Project) => Promise<Result>): Promise<Result> {
    const project = new Project(this.options, { root: this.root, log: this.log, production: true, ...host });
    try {
      return await work(project);
    } finally {
      await project.close();
    }
  }
}
