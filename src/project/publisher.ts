import { setTimeout as sleep } from 'node:timers/promises';
import { Unreachable } from '../chain/requests.ts';
import { isEditable, type SourcePackage } from '../link/package.ts';
import type { ProjectContext } from '../lockfile/context.ts';
import { MoveError, messageOf } from '../model/error.ts';
import { FaucetFailure } from '../publish/faucet.ts';
import { isLocalNode, noNodeAdvice, OFFLINE_NOTICE, requireCompiler } from '../publish/readiness.ts';
import type { SetupLoader } from '../publish/setup.ts';
import { debug } from '../support/debug.ts';
import { statOf } from '../support/files.ts';
import { Task } from '../support/task.ts';
import { readText } from '../support/text.ts';
import type { Project } from './project.ts';
import type { Publishing } from './publishing.ts';

/** In milliseconds. A round starts at once, but signs only after a quiet spell, which a compile usually covers. */
const START_DELAY = 1;
const QUIET_SPELL = 70;
/** Our own write of the Pub file comes back as a change. The work for that should let the page update first. */
const ECHO_DELAY = 300;
const LOCAL_POLL = 1000;
const REMOTE_POLL = 10_000;
const RETRY_DELAY = 3000;

export interface PublisherHost {
  /** What the app imports. Those that are not local are passed over. */
  packageNames(): Iterable<string>;
  loadSetup: SetupLoader;
  /** `undefined` clears the last one. */
  showError(error: unknown): void;
}

/** What the last round met. The next is due when the chain or the setup module differs, or at `retryAt`. */
interface Seen {
  context: ProjectContext;
  chainId: string | undefined;
  setupStamp: number | undefined;
  retryAt: number;
}

/** Keeps the default network's chain in step with the sources, for a host that watches the project. */
export class Publisher {
  readonly #project: Project;
  readonly #host: PublisherHost;
  readonly #closing = new AbortController();
  readonly #task: Task;
  #publishing: Publishing | undefined;
  #requestedAt = 0;
  #expectsEcho = false;
  #round: Promise<void> | undefined;
  #poll: NodeJS.Timeout | undefined;
  #isNodeMissing = false;
  #shownMessage: string | undefined;
  /** The round was not asked for by the host. Its error, if the same again, must not reopen a closed overlay. */
  #isRetry = false;

  constructor(project: Project, host: PublisherHost) {
    this.#project = project;
    this.#host = host;
    const work = (isStale: () => boolean): Promise<void> => {
      this.#round = this.#publish(isStale);
      return this.#round;
    };
    this.#task = new Task(START_DELAY, work, (error) => this.#show(error));
  }

  /** How long other work on a change should wait, when that change is the new ids on their way to the page. */
  get echoDelay(): number | undefined {
    return this.#expectsEcho ? ECHO_DELAY : undefined;
  }

  /** Call it after each change in the project, and when the app imports another package. */
  request(): void {
    this.#requestedAt = performance.now();
    this.#task.request(this.echoDelay);
    this.#expectsEcho = false;
    this.#isRetry = false;
  }

  async close(): Promise<void> {
    this.#task.stop();
    this.#closing.abort();
    clearTimeout(this.#poll);
    await this.#round?.catch(() => {});
  }

  async #publish(isStale: () => boolean): Promise<void> {
    clearTimeout(this.#poll);
    this.#poll = undefined;
    const { config, context: shared } = this.#project.workspace;
    if (!config.publish || (await this.#packages()).length === 0) return this.#show(undefined);
    if (config.offline) return shared.log.note(OFFLINE_NOTICE);
    requireCompiler(config);
    const context = { ...shared, signal: AbortSignal.any([shared.signal, this.#closing.signal]) };
    const seen: Seen = { context, chainId: undefined, setupStamp: this.#setupStamp(), retryAt: Infinity };
    try {
      await this.#runRound(seen, isStale);
      if (!isStale()) this.#show(undefined);
    } catch (error) {
      if (context.signal.aborted) return;
      if (!(error instanceof Unreachable)) {
        if (error instanceof FaucetFailure) seen.retryAt = Date.now() + error.retryAfter;
        seen.chainId ??= await currentChainId(context);
        throw error;
      }
      if (seen.chainId === undefined) return this.#noteMissingNode(context, error);
      seen.retryAt = Date.now() + RETRY_DELAY;
      // A chain that stopped or started afresh meanwhile is for the next poll to deal with.
      if ((await currentChainId(context)) === seen.chainId) throw error;
    } finally {
      this.#pollLater(seen);
    }
  }

  async #runRound(seen: Seen, isStale: () => boolean): Promise<void> {
    const { context } = seen;
    const chain = await (await import('../publish/dev-chain.ts')).DevChain.connect(context);
    seen.chainId = chain.id;
    this.#isNodeMissing = false;
    if (this.#publishing?.chainId !== chain.id)
      this.#publishing = new (await import('./publishing.ts')).Publishing(this.#project, chain.id);
    await this.#publishing.run(chain, {
      packages: () => this.#packages(),
      loadSetup: this.#host.loadSetup,
      onSettled: ({ news }) => {
        for (const line of news) context.log.info(line);
        this.#expectsEcho ||= news.length > 0;
      },
      beforeSigning: async () => {
        await sleep(Math.max(0, this.#requestedAt + QUIET_SPELL - performance.now()));
        if (isStale()) throw new MoveError('A later save takes the place of this one.');
      },
    });
  }

  /** The local packages that the app or the setup module imports. A name that is none fails where it is imported. */
  async #packages(): Promise<SourcePackage[]> {
    const setup = this.#project.config.publish?.setup;
    const inSetup = [...((setup && readText(setup)) ?? '').matchAll(/['"]move:([\w-]+)/g)].flatMap(
      ([, name]) => name ?? [],
    );
    const packages: SourcePackage[] = [];
    for (const name of new Set([...this.#host.packageNames(), ...inSetup])) {
      const pkg = await this.#project.open(name).catch(() => undefined);
      if (pkg && isEditable(pkg) && !pkg.folder.system) packages.push(pkg);
    }
    return packages;
  }

  /** It is no fault of the app's, and should not cover the page. */
  #noteMissingNode(context: ProjectContext, error: Unreachable): void {
    if (!this.#isNodeMissing) context.log.info(`${noNodeAdvice(context, error)} Publishing begins when it appears.`);
    this.#isNodeMissing = true;
    this.#show(undefined);
  }

  #show(error: unknown): void {
    const message = error === undefined ? undefined : messageOf(error);
    if (message !== this.#shownMessage || (message !== undefined && !this.#isRetry)) this.#host.showError(error);
    this.#shownMessage = message;
  }

  #setupStamp(): number | undefined {
    const setup = this.#project.config.publish?.setup;
    return setup === undefined ? undefined : statOf(setup)?.mtimeMs;
  }

  #pollLater(seen: Seen): void {
    if (seen.context.signal.aborted) return;
    const timer = setTimeout(
      async () => {
        const chainId = await currentChainId(seen.context);
        if (this.#poll !== timer) return;
        if (chainId === seen.chainId && this.#setupStamp() === seen.setupStamp && Date.now() < seen.retryAt)
          return this.#pollLater(seen);
        debug('publishing: the chain was %s and is %s, or a retry is due', seen.chainId, chainId);
        this.#isRetry = true;
        this.#task.request();
      },
      isLocalNode(seen.context) ? LOCAL_POLL : REMOTE_POLL,
    );
    this.#poll = timer.unref();
  }
}

async function currentChainId(context: ProjectContext): Promise<string | undefined> {
  return (await import('../publish/chain-id.ts')).throwawayChainId(context).catch(() => undefined);
}
