import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { ProjectContext } from '../lockfile/context.ts';
import { LOCK_FILE } from '../lockfile/lockfile.ts';
import type { GitSource } from '../model/entry.ts';
import { MoveError, messageOf } from '../model/error.ts';
import { cacheDirectory, digestOf, isOlderThan, realPath } from '../support/files.ts';
import { SharedWork } from '../support/shared-work.ts';
import { fetchPackage } from './fetch.ts';
import { isCommit, portableUrl, withoutCredentials } from './source.ts';
import { type Checkout, findInSuiCache } from './sui-cache.ts';

const STAGING_PREFIX = 'staging-';
const DAY = 24 * 60 * 60 * 1000;

/** Packages from git, by commit. An entry appears through one rename, so it is whole or absent. */
export class GitCache {
  /** Grows with each fetch. */
  fetches = 0;
  readonly #context: ProjectContext;
  readonly #fetching = new SharedWork<Checkout>();

  constructor(context: ProjectContext) {
    this.#context = context;
  }

  /** The package if it can be had without the network. `pin` is the commit that Move.lock gives. */
  async find(source: GitSource, pin?: string): Promise<Checkout | undefined> {
    const { signal, updating } = this.#context;
    const commit = this.#commitOf(source, pin);
    if (commit && existsSync(join(this.#entryOf(source, commit), source.subdir, 'Move.toml')))
      return this.#checkoutAt(source, commit);
    if (!commit && updating) return undefined;
    const found = await findInSuiCache(source, commit, signal);
    if (!commit && found?.commit) this.#pin(source, found.commit);
    return found;
  }

  async get(source: GitSource, pin?: string): Promise<Checkout> {
    // One package of a repository at a time: the first pins the branch, and the rest see the same commit.
    const key = `${source.url} ${source.rev}`;
    return (
      (await this.find(source, pin)) ??
      this.#fetching.inTurn(key, async () => (await this.find(source, pin)) ?? this.#fetch(source, pin))
    );
  }

  describe({ url, rev, subdir }: GitSource): string {
    return `${portableUrl(url, this.#context.root)} at ${rev}${subdir && ` (${subdir})`}`;
  }

  /** A manifest that names a commit outranks a pin, which can then only be stale. */
  #commitOf({ url, rev }: GitSource, pin: string | undefined): string | undefined {
    if (isCommit(rev)) return rev.toLowerCase();
    const { lock, root } = this.#context;
    return pin ?? lock.get('git', { url: portableUrl(url, root), rev })?.commit;
  }

  #pin({ url, rev }: GitSource, commit: string): void {
    const { lock, root } = this.#context;
    lock.set('git', { url: portableUrl(url, root), rev }, { commit });
  }

  #entryOf({ url, subdir }: GitSource, commit: string): string {
    return join(cacheDirectory('git'), `${commit}-${digestOf(`${withoutCredentials(url)}\n${subdir}`).slice(0, 16)}`);
  }

  #checkoutAt(source: GitSource, commit: string): Checkout {
    return { directory: realPath(join(this.#entryOf(source, commit), source.subdir)), commit };
  }

  async #fetch(source: GitSource, pin: string | undefined): Promise<Checkout> {
    const { offline, log, signal } = this.#context;
    const known = this.#commitOf(source, pin);
    const wanted = { ...source, rev: known ?? source.rev };
    if (offline) {
      const missing = known ? 'is not in the cache' : `has no pin in ${LOCK_FILE}`;
      throw new MoveError(`${this.describe(wanted)} ${missing}, and "offline" is on. Run once without it.`);
    }
    log.info(`Fetching ${this.describe(wanted)}`);
    const staging = createStaging();
    try {
      const commit = await fetchPackage(wanted, staging, signal).catch((cause: unknown) => {
        const reason = messageOf(cause).replace(/\.$/, '');
        const advice = 'Check the URL, rev and subdir, and that git can reach the repository without a prompt.';
        throw new MoveError(`Could not fetch ${this.describe(wanted)}: ${reason}. ${advice}`, { cause });
      });
      const entry = this.#entryOf(source, commit);
      publish(join(staging, 'tree'), entry, join(entry, source.subdir, 'Move.toml'));
      if (!known) this.#pin(source, commit);
      this.fetches++;
      return this.#checkoutAt(source, commit);
    } finally {
      rmSync(staging, { recursive: true, force: true });
    }
  }
}

/** Also sweeps up what killed processes left behind. */
function createStaging(): string {
  const cache = cacheDirectory('git');
  let staging: string;
  try {
    mkdirSync(cache, { recursive: true });
    staging = mkdtempSync(join(cache, STAGING_PREFIX));
  } catch (cause) {
    throw new MoveError(
      `The cache cannot be written: ${messageOf(cause)}. Set MOVE_BINDINGS_CACHE to a folder that can.`,
      { cause },
    );
  }
  for (const name of readdirSync(cache).filter((entry) => entry.startsWith(STAGING_PREFIX))) {
    if (isOlderThan(join(cache, name), DAY)) rmSync(join(cache, name), { recursive: true, force: true });
  }
  return staging;
}

function publish(tree: string, entry: string, manifest: string): void {
  try {
    // A cleaner of old files may have left an empty shell.
    if (existsSync(entry) && !existsSync(manifest)) renameSync(entry, join(dirname(tree), 'damaged'));
    renameSync(tree, entry);
  } catch (error) {
    // Another process got there first, with the same content.
    if (!existsSync(manifest)) throw error;
  }
}
