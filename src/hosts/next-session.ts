import type { MoveError } from '../model/error.ts';
import type { Target } from '../model/target.ts';
import { Drift } from '../project/drift.ts';
import { Project } from '../project/project.ts';
import { Publisher } from '../project/publisher.ts';
import { syncTypes } from '../project/sync-types.ts';
import { SharedWork } from '../support/shared-work.ts';
import { Task } from '../support/task.ts';
import { type ModuleReply, standardErrorLog, textOfError, writeLine } from './module-reply.ts';
import { loadWithNode } from './node-hooks.ts';
import type { AppSettings } from './read-config.ts';
import { targetOfImport, VirtualModules } from './virtual-modules.ts';

export interface SessionSettings extends AppSettings {
  isDev: boolean;
  /** The file that `move:` imports resolve to. */
  stub: string;
  /** A digest of the rest. */
  identity: string;
}

export interface SessionHost {
  /** Makes Next ask for its modules again. */
  announce(): void;
  /** Ends the session if another has taken its place. */
  endIfReplaced(): Promise<void>;
}

/** In milliseconds. These wait, so that the page's update has the processor first. */
const COMPILE_DELAY = 50;
const BACKGROUND_DELAY = 300;

/** One run of `next dev` or `next build`: it generates what Next asks for, and in dev tells when that has changed. */
export class NextSession {
  readonly #settings: SessionSettings;
  readonly #host: SessionHost;
  readonly #log = standardErrorLog();
  readonly #project: Project;
  readonly #ids: VirtualModules;
  /** By specifier: what Next was last given, as the code or the error. */
  readonly #served = new Map<string, { target: Target; text: string }>();
  /** By package. A build waits for the compiler, and the dev server shows its errors when they come. */
  readonly #buildChecks = new SharedWork<MoveError[]>();
  #compileErrors = new Map<string, MoveError>();
  readonly #tasks: Record<'bindings' | 'types' | 'compile' | 'drift', Task>;
  readonly #publisher: Publisher;

  constructor(settings: SessionSettings, host: SessionHost) {
    const { root, options, isDev } = settings;
    this.#settings = settings;
    this.#host = host;
    this.#ids = new VirtualModules(root);
    this.#project = new Project(options, { root, log: this.#log, production: !isDev });
    const report = (error: unknown): void => this.#log.warn(textOfError(error));
    const drift = new Drift(this.#project);
    this.#tasks = {
      bindings: new Task(0, () => this.#announceChanges((target) => !needsCompiler(target)), report),
      types: new Task(BACKGROUND_DELAY, async () => void (await this.#project.writeTypes()), report),
      compile: new Task(COMPILE_DELAY, (isStale) => this.#compile(isStale), report),
      drift: new Task(BACKGROUND_DELAY, () => drift.report(this.#packageNames()), report),
    };
    this.#publisher = new Publisher(this.#project, {
      packageNames: () => this.#packageNames(),
      loadSetup: loadWithNode({ root, options }),
      // In Next's overlay it would stop the whole app, whose last good ids still work.
      showError: (error) => error !== undefined && writeLine(textOfError(error)),
    });
    if (!isDev) return;
    const pollInterval = process.env.WATCHPACK_POLLING ? 500 : undefined;
    this.#project.watch(() => this.#onChange().catch(report), pollInterval);
    void this.prepareTypes();
  }

  /** Next may check types before it has asked for every module. What is wrong is reported when it does ask. */
  async prepareTypes(): Promise<void> {
    await syncTypes(this.#project).catch((error) => this.#log.warn(textOfError(error)));
  }

  async load(specifier: string): Promise<ModuleReply> {
    let target: Target;
    try {
      target = targetOfImport(specifier);
    } catch (error) {
      return { error: textOfError(error) };
    }
    const reply = await this.#replyFor(target);
    const earlier = this.#served.get(specifier);
    const isNewPackage = !this.#packageNames().has(target.package);
    this.#served.set(specifier, { target, text: textOf(reply) });
    // Next holds a copy for each of its bundles, and only this one is getting the change.
    if (earlier && 'code' in reply && earlier.text !== reply.code && this.#settings.isDev) this.#host.announce();
    // Linking may have fetched what other modules' types were waiting for.
    if (!earlier) this.#tasks.types.request();
    if (isNewPackage && this.#settings.isDev) {
      this.#tasks.compile.request();
      this.#tasks.drift.request();
      this.#publisher.request();
    }
    return reply;
  }

  async close(): Promise<void> {
    for (const task of Object.values(this.#tasks)) task.stop();
    await Promise.all([this.#publisher.close(), this.#project.close()]);
  }

  async #onChange(): Promise<void> {
    await this.#host.endIfReplaced();
    this.#compileErrors = new Map();
    this.#project.checks.dropOutdated();
    for (const task of Object.values(this.#tasks)) task.request();
    this.#publisher.request();
  }

  async #replyFor(target: Target): Promise<ModuleReply> {
    try {
      const generated = await this.#project.script(target);
      // The app never imports these itself, so they would only repeat the error.
      const isInternal = target.kind === 'ids' || target.kind === 'errors';
      const error = isInternal ? undefined : await this.#compileErrorIn(target.package);
      if (error) throw error;
      return this.#ids.loaded(target, generated);
    } catch (error) {
      return { error: textOfError(error) };
    }
  }

  async #compileErrorIn(name: string): Promise<MoveError | undefined> {
    if (this.#settings.isDev) return this.#compileErrors.get(name);
    return (await this.#buildChecks.once(name, () => this.#project.compileErrors([name])))[0];
  }

  async #compile(isStale: () => boolean): Promise<void> {
    const errors = new Map<string, MoveError>();
    for (const name of this.#packageNames()) {
      const [error] = await this.#project.compileErrors([name]);
      if (isStale()) return;
      if (error) errors.set(name, error);
    }
    this.#compileErrors = errors;
    await this.#announceChanges(() => true);
    this.#project.checks.warmUp();
  }

  async #announceChanges(applies: (target: Target) => boolean): Promise<void> {
    let hasChanged = false;
    for (const served of [...this.#served.values()].filter(({ target }) => applies(target))) {
      const text = textOf(await this.#replyFor(served.target));
      hasChanged ||= text !== served.text;
      served.text = text;
    }
    if (hasChanged) this.#host.announce();
  }

  #packageNames(): Set<string> {
    return new Set([...this.#served.values()].map(({ target }) => target.package));
  }
}

function needsCompiler({ kind }: Target): boolean {
  return kind === 'bytecode' || kind === 'run';
}

function textOf(reply: ModuleReply): string {
  return 'error' in reply ? reply.error : reply.code;
}
