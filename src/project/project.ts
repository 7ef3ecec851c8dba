import { dirname } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { type Config, readConfig } from '../config/config.ts';
import type { Options } from '../config/options.ts';
import { emitBytecodeScript } from '../emit/package-script.ts';
import { isEditable, type Package } from '../link/package.ts';
import { MoveError, messageOf } from '../model/error.ts';
import type { Target } from '../model/target.ts';
import { debug } from '../support/debug.ts';
import { isSystemError } from '../support/files.ts';
import type { Log } from '../support/log.ts';
import { SharedWork } from '../support/shared-work.ts';
import { Watcher } from '../support/watcher.ts';
import type { Generated, Linkage } from './bindings.ts';
import { Checks } from './checks.ts';
import { type Fault, UnwritableRoot } from './faults.ts';
import { TypeFiles } from './type-files.ts';
import { Workspace } from './workspace.ts';

/** What the plugin or the command line tells the project of itself. */
export interface Host {
  /** Stands in for the `root` option. */
  root: string;
  log: Log;
  production: boolean;
  /** It does one job and ends. */
  isOneOff?: boolean;
  /** The host saves the lock itself, once everything has succeeded. */
  holdsLock?: boolean;
  /** Types that cannot be written are the host's to report, as its whole job is to write them. */
  needsTypes?: boolean;
  /** Stands in for the text of `move-bindings.toml`. */
  draft?: string | undefined;
  linkage?: Linkage;
}

/** The one object that the plugin and the command line drive. */
export class Project {
  readonly checks: Checks;
  readonly #options: Options | undefined;
  readonly #host: Host;
  readonly #closing = new AbortController();
  readonly #typeFiles: TypeFiles;
  readonly #typeWrites = new SharedWork<Fault[]>();
  #config: Config;
  #workspace: Workspace | undefined;
  #watching: { watcher: Watcher; onChange: () => void } | undefined;

  /** Bad options are refused here. Packages are not looked at until something asks. */
  constructor(options: Options | undefined, host: Host) {
    this.#options = options;
    this.#host = host;
    this.#config = readConfig(options, host.root, host.draft);
    this.checks = new Checks(host.log);
    this.#typeFiles = new TypeFiles(host.log);
  }

  /** The last configuration that could be read. */
  get config(): Config {
    return this.#config;
  }

  get workspace(): Workspace {
    if (!this.#workspace) {
      const { root, draft, log, production, isOneOff, linkage } = this.#host;
      this.#config = readConfig(this.#options, root, draft);
      this.#workspace = new Workspace(this.#config, {
        log,
        production,
        isOneOff,
        linkage,
        signal: this.#closing.signal,
      });
    }
    return this.#workspace;
  }

  /** The package that `move:<name>` means. */
  open(name: string): Promise<Package> {
    return this.#working(async (workspace) => {
      try {
        return await workspace.catalog.open(name);
      } catch (error) {
        // The package may have been created since the last search.
        if (!this.#watching || !workspace.missesPackages()) throw error;
        this.#dropWorkspace('a search finds other packages');
        return this.workspace.catalog.open(name);
      }
    });
  }

  async script(target: Target): Promise<Generated> {
    if (target.kind === 'run') this.#typeFiles.include(target);
    for (;;) {
      const pkg = await this.open(target.package);
      const { workspace } = this;
      if (workspace.catalog.loaded.get(pkg.key) !== pkg) continue;
      const generated = await this.#working(() => this.#generate(workspace, pkg, target));
      // A manifest may have changed during a fetch.
      if (workspace === this.#workspace) return generated;
    }
  }

  /** Parses the local packages, and generates nothing. */
  readAhead(): Promise<void> {
    return this.#working(async ({ graph, catalog }) => {
      for (const { node, route } of graph.survey.packages.values()) {
        if (node.place.kind !== 'folder' || !node.place.isEditable || node.place.system) continue;
        await catalog.load(route, 'cache');
        await nextTurn();
      }
    });
  }

  /** The compiler's errors in the local packages among `names`, as the `compile` option has it. */
  compileErrors(names: Iterable<string>): Promise<MoveError[]> {
    return this.#working(async (workspace) => {
      const errors: MoveError[] = [];
      for (const pkg of [...names].flatMap((name) => workspace.catalog.loaded.get(name) ?? []).filter(isEditable)) {
        errors.push(...(await this.checks.errorsIn(workspace, pkg, workspace.config.compile)));
      }
      return errors;
    });
  }

  /** Writes the types of all that needs no fetch, and returns what stood in the way. */
  writeTypes(): Promise<Fault[]> {
    return this.#typeWrites.inTurn('', () =>
      this.#working(async (workspace) => {
        try {
          return await this.#typeFiles.write(workspace);
        } catch (cause) {
          if (!isSystemError(cause)) throw cause;
          const error = new UnwritableRoot(workspace.config.root, cause);
          if (!this.#host.needsTypes) this.#host.log.warn(error);
          return [{ error }];
        }
      }),
    );
  }

  /** Calls `onChange` after each change to a file that bindings or bytecode depend on. */
  watch(onChange: () => void, pollInterval?: number): void {
    const watcher = new Watcher((paths) => this.notice(paths), this.#host.log, pollInterval);
    this.#watching = { watcher, onChange };
    watcher.add([dirname(this.#config.file), this.#config.root]);
  }

  /** Takes in changes to these files or folders. */
  notice(paths: string[]): void {
    const workspace = this.#workspace;
    let hasChanged = !workspace;
    try {
      for (const path of workspace ? paths : []) {
        if (workspace?.isOutdatedBy(path)) this.#dropWorkspace(`${path} changed`);
        if (!this.#workspace || workspace?.refreshSources(path)) hasChanged = true;
        if (!this.#workspace) break;
      }
    } catch (error) {
      // Reading everything again brings the error to whoever asks next.
      this.#dropWorkspace(messageOf(error));
      hasChanged = true;
    }
    this.#extendWatch();
    if (hasChanged) this.#watching?.onChange();
  }

  async close(): Promise<void> {
    this.#closing.abort();
    this.#watching?.watcher.close();
    await this.checks.close();
  }

  async #generate(workspace: Workspace, pkg: Package, target: Target): Promise<Generated> {
    // An alias only passes on what the package has under its own key.
    const isAlias = target.package !== pkg.key;
    if (target.kind === 'bytecode' && !isAlias)
      return { ...emitBytecodeScript(await this.checks.bytecode(workspace, pkg)), imports: [] };
    // The translator loads a WASM module, which other apps should not wait for.
    if (target.kind === 'run' && !isAlias)
      return (await import('./run-script.ts')).runScript(workspace, this.checks.compiler, pkg, target);
    return workspace.bindings.script(pkg, target);
  }

  /** Whatever the outcome, new pins are kept and what was read is watched. */
  async #working<Result>(work: (workspace: Workspace) => Promise<Result>): Promise<Result> {
    if (this.#closing.signal.aborted) throw new MoveError('The Move project was closed.');
    const { workspace } = this;
    const extent = (): number => workspace.catalog.loaded.size + workspace.graph.folders.directories.size;
    const before = extent();
    try {
      return await work(workspace);
    } finally {
      if (!this.#host.holdsLock) this.#saveLock(workspace);
      if (extent() !== before || workspace !== this.#workspace) this.#extendWatch();
    }
  }

  #dropWorkspace(reason: string): void {
    debug('dropped the graph and all bindings: %s', reason);
    this.#workspace = undefined;
  }

  /** Bindings do not need the file, so a folder that cannot be written stops nothing. */
  #saveLock({ context: { lock, log, root } }: Workspace): void {
    try {
      lock.save();
    } catch (error) {
      if (!isSystemError(error)) throw error;
      log.warn(new UnwritableRoot(root, error));
    }
  }

  #extendWatch(): void {
    const workspace = this.#workspace;
    if (!workspace || !this.#watching) return;
    const added = new Set(this.#watching.watcher.add(workspace.watchedFolders()));
    // A file may have been saved after it was read, and before its folder was watched.
    const unguarded = workspace.sourceFolders().filter((folder) => added.has(folder));
    if (unguarded.length > 0) this.notice([...new Set(unguarded)]);
  }
}
