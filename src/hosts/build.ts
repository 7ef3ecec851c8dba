import { existsSync } from 'node:fs';
import type { Options } from '../config/options.ts';
import { MoveError } from '../model/error.ts';
import { Project } from '../project/project.ts';
import { createLog, describeError, type Sink } from '../support/log.ts';
import { AwaitedFiles } from './awaited-files.ts';
import { buildError } from './errors.ts';
import { ID_FILTER, RUNTIME_FILES, SPECIFIER_FILTER, VirtualModules } from './virtual-modules.ts';

/** The part of a plugin context that Rollup, Rolldown and Vite share. */
interface Context {
  meta: { watchMode: boolean };
  addWatchFile(file: string): void;
  resolve(source: string, importer: string | undefined, options: { skipSelf: boolean }): Promise<{ id: string } | null>;
  info(message: string): void;
  warn(message: string): void;
}

export interface BuildHooks {
  closeWatcher(): void;
  buildStart(this: Context): void;
  resolveId: {
    filter: { id: RegExp };
    handler(this: Context, source: string, importer: string | undefined): Promise<string | { id: string } | null>;
  };
  load: {
    filter: { id: RegExp };
    handler(this: Context, id: string): Promise<ReturnType<VirtualModules['loaded']> | null>;
  };
  buildEnd(this: Context, error?: Error): Promise<void>;
}

interface Build {
  project: Project;
  ids: VirtualModules;
  /** Builds in progress: a worker's runs inside the page's, and environments may run side by side. */
  users: number;
  /** The compile of each package that was imported. */
  checks: Map<string, Promise<MoveError[]>>;
}

export interface BuildHost {
  /** Stands in for the `root` option. */
  root: string;
  /** Where generated modules seem to lie. The default is the project's root. */
  modulesRoot?: string;
  /** The default is the bundler's own log. */
  sink?: Sink;
  /** The bundle belongs to a dev server, and must get the same ids as its pages. */
  isDev?: boolean;
}

/** The hooks of a build. Each build, and each rebuild of a watch, reads the packages anew. */
export function buildHooks(options: Options | undefined, host: () => BuildHost): BuildHooks {
  let build: Build | undefined;
  let sink: Sink;
  const log = createLog({ info: (line) => sink.info(line), warn: (line) => sink.warn(line) });

  let awaited: AwaitedFiles | undefined;
  const watchInputs = (context: Context, project: Project): void => {
    if (!context.meta.watchMode) return;
    const { present = [], missing = [] } = Object.groupBy(inputsOf(project), (path) =>
      existsSync(path) ? 'present' : 'missing',
    );
    awaited ??= new AwaitedFiles(log);
    awaited.expect(missing);
    for (const path of [...present, awaited.signal]) context.addWatchFile(path);
  };

  return {
    closeWatcher() {
      awaited?.close();
      awaited = undefined;
    },

    buildStart() {
      const { root, modulesRoot, sink: hostSink = this, isDev } = host();
      sink = hostSink;
      try {
        if (!build) {
          const project = new Project(options, { root, log, production: !isDev });
          build = {
            project,
            ids: new VirtualModules(modulesRoot ?? project.config.root),
            users: 0,
            checks: new Map(),
          };
        }
      } catch (error) {
        if (error instanceof MoveError && error.position) this.addWatchFile(error.position.file);
        throw buildError(error);
      }
      build.users++;
    },

    resolveId: {
      filter: { id: SPECIFIER_FILTER },
      async handler(source, importer) {
        const runtimeFile = RUNTIME_FILES.get(source);
        if (!runtimeFile) return build?.ids.resolve(source) ?? null;
        // Rollup resolves no package by itself.
        return (await this.resolve(source, importer, { skipSelf: true })) ?? runtimeFile;
      },
    },

    load: {
      filter: { id: ID_FILTER },
      async handler(id) {
        const target = build?.ids.targetOf(id);
        if (!build || !target) return null;
        const { project, ids, checks } = build;
        try {
          const generated = await project.script(target);
          if (!checks.has(target.package)) {
            checks.set(target.package, project.compileErrors([target.package]));
            // It is awaited at the end of the build, unless that fails first.
            checks.get(target.package)!.catch(() => {});
          }
          return ids.loaded(target, generated);
        } catch (error) {
          watchInputs(this, project);
          throw buildError(error);
        }
      },
    },

    async buildEnd(failure) {
      const ending = build;
      if (!ending) return;
      const { project, checks } = ending;
      const isLast = --ending.users === 0;
      if (isLast) build = undefined;
      try {
        if (failure || !isLast) return;
        await project.writeTypes();
        const [first, ...more] = (await Promise.all(checks.values())).flat();
        for (const error of more) sink.warn(describeError(error));
        if (first) throw first;
      } catch (error) {
        throw buildError(error);
      } finally {
        watchInputs(this, project);
        if (isLast) await project.close();
      }
    },
  };
}

/** Not a package's own folder: Move's `build` lies in it, and the app and its output may. */
export function inputsOf(project: Project): string[] {
  try {
    const { workspace } = project;
    return [...workspace.watchedFiles(), ...workspace.sourceFolders()];
  } catch (error) {
    if (!(error instanceof MoveError)) throw error;
    return [error.position?.file ?? project.config.file];
  }
}
