import type { ViteDevServer } from 'vite';
import type { Options } from '../config/options.ts';
import { isEditable } from '../link/package.ts';
import { MoveError } from '../model/error.ts';
import { Drift } from '../project/drift.ts';
import { Project } from '../project/project.ts';
import { Publisher } from '../project/publisher.ts';
import { mentionsKeyFile } from '../publish/key-file.ts';
import { realPath } from '../support/files.ts';
import { createLog, type Sink } from '../support/log.ts';
import { Task } from '../support/task.ts';
import { hostError } from './errors.ts';
import { isServed, withFrameIf } from './file-access.ts';
import { type Findings, Overlay } from './overlay.ts';
import { type Regenerated, ServedModules } from './served-modules.ts';
import { VirtualModules } from './virtual-modules.ts';
import { loadWithVite } from './vite-setup.ts';

/** In milliseconds. Types and compiles wait, so that a page that is loading or updating has the processor to itself. */
const LOADING_DELAY = 1000;
const TYPES_DELAY = 200;
const COMPILE_DELAY = 50;
const DRIFT_DELAY = 500;

/** Decides what one dev server does, and when, as Move files change: bindings, then the chain, types and the compiler. */
export class DevSession {
  readonly ids: VirtualModules;
  readonly modules: ServedModules;
  /** A server that a framework starts beside its main one, or inside a build, neither publishes nor compares with a chain. */
  isAuxiliary = false;
  readonly #server: ViteDevServer;
  readonly #project: Project;
  readonly #overlay: Overlay;
  readonly #publisher: Publisher;
  /** The sources of listed packages that were fetched unasked, or failed to be. */
  readonly #tried = new WeakSet<object>();
  /** The packages that the last compile covered. */
  #compiled = new Set<string>();
  readonly #tasks: Record<'bindings' | 'types' | 'compile' | 'drift', Task>;
  /** Errors in imported modules, and in the other modules of their packages. */
  readonly #readerErrors: { imported?: unknown; other?: unknown } = {};

  /** `root` is the project's, which under a framework may not be Vite's. */
  constructor(server: ViteDevServer, options: Options | undefined, sink: Sink, root: string = server.config.root) {
    this.#server = server;
    this.ids = new VirtualModules(server.config.root, (file) => isServed(server.config, file));
    this.#project = new Project(options, { root, log: createLog(sink), production: false });
    this.modules = new ServedModules(server, this.#project, this.ids);
    this.#overlay = new Overlay(server);
    this.#publisher = new Publisher(this.#project, {
      packageNames: () => this.modules.packageNames(),
      loadSetup: loadWithVite(this.#project, () => server.config),
      showError: (error) => this.#overlay.set({ publisher: error }),
    });
    // Vite's own rules let it through where `server.fs.strict` is off, or the cache lies in the app.
    server.middlewares.use(({ url = '' }, response, next) =>
      mentionsKeyFile(url) ? response.writeHead(403).end() : next(),
    );
    const drift = new Drift(this.#project);
    const report = (error: unknown): void => this.#showReaderErrors({ other: error });
    this.#tasks = {
      bindings: new Task(0, () => this.#updateBindings(), report),
      types: new Task(TYPES_DELAY, (isStale) => this.#updateTypes(isStale), report),
      compile: new Task(COMPILE_DELAY, (isStale) => this.#compile(isStale), report),
      drift: new Task(DRIFT_DELAY, () => drift.report(this.#usesChain ? this.modules.packageNames() : []), report),
    };
    const { watch } = server.config.server;
    if (watch !== null) {
      const onChange = (): void => {
        this.#project.checks.dropOutdated();
        const { bindings, ...later } = this.#tasks;
        bindings.request();
        for (const task of Object.values(later)) task.request(this.#publisher.echoDelay);
        if (this.#usesChain) this.#publisher.request();
      };
      this.#project.watch(onChange, watch?.usePolling ? (watch.interval ?? 100) : undefined);
      // Vite's watcher sees all of the app, where a new package may appear.
      server.watcher.on('add', (file) => file.endsWith('Move.toml') && this.#project.notice([realPath(file)]));
    }
    this.#tasks.types.request(LOADING_DELAY);
    // The browser takes a while to ask for the first module. Whatever fails here is reported when it does.
    server.httpServer?.once('listening', () => setTimeout(() => this.#project.readAhead().catch(() => {})));
  }

  async load(id: string): Promise<ReturnType<VirtualModules['loaded']> | undefined> {
    const target = this.ids.targetOf(id);
    if (!target) return undefined;
    const isNewPackage = !this.modules.hasServed(target.package);
    try {
      const { generated, isFirst } = await this.modules.serve(target);
      // Linking may have fetched what other modules' types were waiting for.
      if (isFirst) this.#tasks.types.request(LOADING_DELAY);
      if (isFirst && !this.#compiled.has(target.package)) this.#tasks.compile.request(LOADING_DELAY);
      if (isNewPackage) this.#tasks.drift.request(LOADING_DELAY);
      if (isNewPackage && this.#usesChain) this.#publisher.request();
      return this.ids.loaded(target, generated);
    } catch (error) {
      throw withFrameIf((file) => isServed(this.#server.config, file), hostError(error));
    }
  }

  async close(): Promise<void> {
    for (const task of Object.values(this.#tasks)) task.stop();
    await Promise.all([this.#publisher.close(), this.#project.close()]);
  }

  /** Tests must not see ids change under them, and some frameworks start a dev server inside a build. */
  get #usesChain(): boolean {
    return !this.isAuxiliary && !this.modules.runsTests && !this.#server.config.isProduction;
  }

  async #updateBindings(): Promise<void> {
    const outcome = await this.modules.regenerate((target) => target.kind !== 'bytecode');
    this.#showReaderErrors(
      { imported: outcome.errors[0], other: undefined },
      { compiler: undefined, publisher: undefined },
    );
    this.#announce(outcome);
  }

  async #compile(isStale: () => boolean): Promise<void> {
    if (this.#readerErrors.imported) return;
    this.#compiled = this.modules.packageNames();
    const isWanted = !this.modules.runsTests || this.#project.config.compile === true;
    const compileErrors = isWanted ? await this.#project.compileErrors(this.#compiled) : [];
    if (isStale()) return;
    const outcome = await this.modules.regenerate((target) => target.kind === 'bytecode');
    if (!isStale()) this.#overlay.set({ compiler: compileErrors[0] ?? outcome.errors[0] });
    this.#announce(outcome);
    this.#project.checks.warmUp();
  }

  async #updateTypes(isStale: () => boolean): Promise<void> {
    const { graph, context } = this.#project.workspace;
    // A listed package gets its types before anything imports it, so that the editor can offer them.
    for (const { key, source } of graph.entries) {
      if (!key || source.kind === 'local' || this.#tried.has(source)) continue;
      this.#tried.add(source);
      this.#project.open(key).then(
        () => this.#tasks.types.request(),
        (error: unknown) => error instanceof MoveError && !context.signal.aborted && context.log.warn(error),
      );
    }
    const faults = await this.#project.writeTypes();
    const used = this.modules.packageNames();
    const fault = faults.find(({ pkg }) => pkg && isEditable(pkg) && used.has(pkg.key));
    if (fault && !isStale() && !this.#readerErrors.imported) this.#showReaderErrors({ other: fault.error });
  }

  #showReaderErrors(errors: { imported?: unknown; other?: unknown }, more: Findings = {}): void {
    const { imported, other } = Object.assign(this.#readerErrors, errors);
    this.#overlay.set({ reader: imported ?? other, ...more });
  }

  /** To Vite and Vitest this is a file that changed, so each does what it does for any other. */
  #announce({ changed, errors, needsReload }: Regenerated): void {
    for (const id of changed) this.#server.watcher.emit('change', id);
    if (needsReload && errors.length === 0) this.#server.ws.send({ type: 'full-reload' });
  }
}
