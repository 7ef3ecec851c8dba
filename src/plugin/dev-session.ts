import type { EnvironmentModuleNode, ViteDevServer } from 'vite';
import type { Target } from '../emit/target.ts';
import { MoveError } from '../model/error.ts';
import { realPath } from '../packages/files.ts';
import type { Generated } from '../project/bindings.ts';
import { createLog, type Sink } from '../project/log.ts';
import type { Options } from '../project/options.ts';
import { isLocal } from '../project/package.ts';
import { Project } from '../project/project.ts';
import { Task } from '../project/task.ts';
import { hostError } from './errors.ts';
import { ModuleIds } from './ids.ts';
import { Overlay } from './overlay.ts';

/** In milliseconds. Types and compiles wait, so that a page that is loading or updating has the processor to itself. */
const LOADING_DELAY = 1000;
const TYPES_DELAY = 200;
const COMPILE_DELAY = 250;

interface Served {
  target: Target;
  /** The last good output. */
  generated?: Generated;
  /** A request for it failed, so the page that asked is broken until it reloads. */
  hasFailed?: boolean;
}

/** Serves generated modules to one dev server, and updates them when Move files change. */
export class DevSession {
  readonly ids: ModuleIds;
  /** Under Vitest there is no overlay, so an error must reach the tests. */
  runsTests = false;
  readonly #server: ViteDevServer;
  readonly #project: Project;
  readonly #overlay: Overlay;
  readonly #served = new Map<string, Served>();
  /** The sources of listed packages that were fetched unasked, or failed to be. */
  readonly #tried = new WeakSet<object>();
  /** The packages that the last compile covered. */
  #compiled = new Set<string>();
  readonly #tasks: Record<'bindings' | 'types' | 'compile', Task>;
  /** Errors in imported modules, and in the other modules of their packages. */
  readonly #readerErrors: { imported?: unknown; other?: unknown } = {};

  constructor(server: ViteDevServer, options: Options | undefined, sink: Sink) {
    const { root } = server.config;
    this.#server = server;
    this.ids = new ModuleIds(root);
    this.#project = new Project(options, { root, log: createLog(sink), production: false });
    this.#overlay = new Overlay(server);
    const report = (error: unknown): void => this.#showReaderErrors({ other: error });
    this.#tasks = {
      bindings: new Task(0, () => this.#updateBindings(), report),
      types: new Task(TYPES_DELAY, (isStale) => this.#updateTypes(isStale), report),
      compile: new Task(COMPILE_DELAY, (isStale) => this.#compile(isStale), report),
    };
    const { watch } = server.config.server;
    if (watch !== null) {
      const onChange = (): void => {
        for (const task of Object.values(this.#tasks)) task.request();
      };
      this.#project.watch(onChange, watch?.usePolling ? (watch.interval ?? 100) : undefined);
      // Vite's watcher sees all of the app, where a new package may appear.
      server.watcher.on('add', (file) => file.endsWith('Move.toml') && this.#project.notice([realPath(file)]));
    }
    this.#tasks.types.request(LOADING_DELAY);
    // The browser takes a while to ask for the first module. Whatever fails here is reported when it does.
    server.httpServer?.once('listening', () => setTimeout(() => this.#project.readAhead().catch(() => {})));
  }

  async load(id: string): Promise<ReturnType<ModuleIds['loaded']> | undefined> {
    const target = this.ids.targetOf(id);
    if (!target) return undefined;
    const key = this.ids.idOf(target);
    const served = this.#served.get(key) ?? { target };
    this.#served.set(key, served);
    try {
      const isFirst = !served.generated;
      served.generated = await this.#project.script(target);
      // Linking may have fetched what other modules' types were waiting for.
      if (isFirst) this.#tasks.types.request(LOADING_DELAY);
      if (isFirst && !this.#compiled.has(target.package)) this.#tasks.compile.request(LOADING_DELAY);
      return this.ids.loaded(target, served.generated);
    } catch (error) {
      served.hasFailed = true;
      throw hostError(error);
    }
  }

  async close(): Promise<void> {
    for (const task of Object.values(this.#tasks)) task.stop();
    await this.#project.close();
  }

  #packageNames(): Set<string> {
    return new Set([...this.#served.values()].map(({ target }) => target.package));
  }

  async #updateBindings(): Promise<void> {
    const { changed, errors, needsReload } = await this.#regenerate((target) => target.kind !== 'bytecode');
    this.#showReaderErrors({ imported: errors[0], other: undefined }, { compiler: undefined });
    this.#announce(changed, needsReload && errors.length === 0);
  }

  async #compile(isStale: () => boolean): Promise<void> {
    if (this.#readerErrors.imported) return;
    this.#compiled = this.#packageNames();
    const isWanted = !this.runsTests || this.#project.config.compile === true;
    const compileErrors = isWanted ? await this.#project.compileErrors(this.#compiled) : [];
    if (isStale()) return;
    const { changed, errors, needsReload } = await this.#regenerate((target) => target.kind === 'bytecode');
    if (!isStale()) this.#overlay.set({ compiler: compileErrors[0] ?? errors[0] });
    this.#announce(changed, needsReload && errors.length === 0);
  }

  async #updateTypes(isStale: () => boolean): Promise<void> {
    const { graph, environment } = this.#project.workspace;
    // A listed package gets its types before anything imports it, so that the editor can offer them.
    for (const { key, source } of graph.entries) {
      if (!key || source.kind === 'local' || this.#tried.has(source)) continue;
      this.#tried.add(source);
      this.#project.open(key).then(
        () => this.#tasks.types.request(),
        (error: unknown) => error instanceof MoveError && !environment.signal.aborted && environment.log.warn(error),
      );
    }
    const faults = await this.#project.writeTypes();
    const used = this.#packageNames();
    const fault = faults.find(({ pkg }) => pkg && isLocal(pkg) && used.has(pkg.key));
    if (fault && !isStale() && !this.#readerErrors.imported) this.#showReaderErrors({ other: fault.error });
  }

  #showReaderErrors(errors: { imported?: unknown; other?: unknown }, more: { compiler?: undefined } = {}): void {
    const { imported, other } = Object.assign(this.#readerErrors, errors);
    this.#overlay.set({ reader: imported ?? other, ...more });
  }

  /** Generates the served modules again, and finds those whose code differs. */
  async #regenerate(
    applies: (target: Target) => boolean,
  ): Promise<{ changed: string[]; errors: unknown[]; needsReload: boolean }> {
    const result = { changed: [] as string[], errors: [] as unknown[], needsReload: false };
    const failed = new Map<string, unknown>();
    for (const [id, served] of [...this.#served].filter(([, { target }]) => applies(target))) {
      const before = served.generated;
      try {
        if (before && !served.hasFailed && this.#project.workspace.bindings.isCurrent(before)) continue;
        served.generated = await this.#project.script(served.target);
        const isNews = before ? served.generated.code !== before.code : false;
        if (isNews || (this.runsTests && served.hasFailed)) result.changed.push(id);
        // The code is the same, but its source map has moved.
        else if (served.generated !== before && served.generated.source) this.#invalidate(id);
        result.needsReload ||= served.hasFailed === true;
        served.hasFailed = false;
      } catch (error) {
        failed.set(id, error);
      }
    }
    for (const [id, error] of failed) {
      this.#invalidate(id);
      if (this.runsTests) {
        result.changed.push(id);
        this.#served.get(id)!.hasFailed = true;
      } else if (this.#isImported(id)) result.errors.push(error);
      else this.#served.delete(id);
    }
    return result;
  }

  /** To Vite and Vitest this is a file that changed, so each does what it does for any other. */
  #announce(ids: string[], needsReload: boolean): void {
    for (const id of ids) this.#server.watcher.emit('change', id);
    if (needsReload) this.#server.ws.send({ type: 'full-reload' });
  }

  #nodesOf(id: string): EnvironmentModuleNode[] {
    return Object.values(this.#server.environments).flatMap(({ moduleGraph }) => [
      ...(moduleGraph.getModulesByFile(id) ?? []),
    ]);
  }

  #invalidate(id: string): void {
    for (const { moduleGraph } of Object.values(this.#server.environments)) moduleGraph.onFileChange(id);
  }

  /** Whether the app still imports the module, itself or through generated ones as they now are. */
  #isImported(id: string): boolean {
    const chain = new Set([id]);
    for (const link of chain) {
      const importers = this.#nodesOf(link).flatMap((node) => [...node.importers]);
      for (const { file } of importers) {
        const served = this.#served.get(file ?? '');
        if (!this.ids.targetOf(file ?? '')) return true;
        if (served?.generated?.imports.some((target) => this.ids.idOf(target) === link)) chain.add(file!);
      }
    }
    return false;
  }
}
