import { type ChainDeployment, loadChainPackage } from '../chain/chain-package.ts';
import { Unreachable } from '../chain/requests.ts';
import type { ProjectContext, Reach } from '../lockfile/context.ts';
import type { ChainSource } from '../model/entry.ts';
import { debug } from '../support/debug.ts';
import { createLog } from '../support/log.ts';
import { SharedWork } from '../support/shared-work.ts';

/** Loads each package from a chain once, whether the cache or a request gives it. */
export class ChainLoader {
  readonly #context: ProjectContext;
  readonly #fetching = new SharedWork<ChainDeployment>();
  readonly #loaded = new Map<string, ChainDeployment>();

  constructor(context: ProjectContext) {
    this.#context = context;
  }

  /** `undefined` when it is not cached and may not be fetched. `label` names it in messages. */
  async load(source: ChainSource, label: string, reach: Reach): Promise<ChainDeployment | undefined> {
    const key = JSON.stringify(source);
    if (this.#loaded.has(key)) return this.#loaded.get(key);
    const deployment =
      reach === 'fetch'
        ? await this.#fetching.once(key, () => loadChainPackage(this.#context, source, label))
        : await this.#fromCache(source, label);
    // Another request may have finished meanwhile.
    if (deployment && !this.#loaded.has(key)) this.#loaded.set(key, deployment);
    return this.#loaded.get(key);
  }

  async #fromCache(source: ChainSource, label: string): Promise<ChainDeployment | undefined> {
    // A warning says that a network is missing, and then the package would be incomplete.
    const misses: string[] = [];
    const log = createLog({ info() {}, warn: (line) => misses.push(line) });
    const deployment = await loadChainPackage({ ...this.#context, offline: true, log }, source, label).catch(
      (error: unknown) => {
        if (!(error instanceof Unreachable)) throw error;
        misses.push(error.message);
      },
    );
    debug('"%s" is %s', label, misses.length > 0 ? 'not wholly in the cache' : 'reused from the cache');
    return misses.length > 0 ? undefined : (deployment ?? undefined);
  }
}
