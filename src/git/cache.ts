import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { ProjectContext } from '../lockfile/context.ts';
import { LOCK_FILE } from '../lockfile/lockfile.ts';
import type { GitSource } from '../model/entry.ts';
import { MoveError, messageOf } from '../model/error.ts';
import { SOURCE_FOLDERS, TEST_FOLDERS } from '../model/package.ts';
import { debug } from '../support/debug.ts';
import { cacheDirectory, digestOf, isOlderThan, realPath, renamePatiently } from '../support/files.ts';
import { SharedWork } from '../support/shared-work.ts';
import { fetchPackage } from './fetch.ts';
import { isCommit, portableUrl, withoutCredentials } from './source.ts';
import { type Checkout, findInSuiCache } from './sui-cache.ts';

const STAGING_PREFIX = 'staging-';
const DAY = 24 * 60 * 60 * 1000;

export interface GitRequest {
  source: GitSource;
  /** The commit that a Move.lock pins it to. */
  pin?: string | undefined;
  /** With the folders that only a test build reads. */
  withTests?: boolean;
}

/** Packages from git, by commit. An entry appears through one rename, so it is whole or absent. */
export class GitCache {
  readonly #context: ProjectContext;
  readonly #fetching = new SharedWork<Checkout>();
  /** By what was wanted, where the context asks only once. */
  readonly #failures = new Map<string, MoveError>();

  constructor(context: ProjectContext) {
    this.#context = context;
  }

  /** The package if it can be had without the network. */
  find(request: GitRequest): Checkout | undefined {
    const { source } = request;
    const commit = this.commitOf(request);
    if (commit && existsSync(join(entryOf(request, commit), source.subdir, 'Move.toml')))
      return checkoutAt(request, commit);
    // A clone of a branch may be years old, so it serves only when the repository cannot be asked.
    return commit || this.#context.offline ? findInSuiCache(source, commit) : undefined;
  }

  async get(request: GitRequest): Promise<Checkout> {
    // One package of a repository at a time: the first pins the branch, and the rest see the same commit.
    const key = `${request.source.url} ${request.source.rev}`;
    return this.find(request) ?? this.#fetching.inTurn(key, async () => this.find(request) ?? this.#fetch(request));
  }

  describe({ url, rev, subdir }: GitSource): string {
    return `${portableUrl(url, this.#context.root)} at ${rev}${subdir && ` (${subdir})`}`;
  }

  /** A manifest that names a commit outranks a pin, which can then only be stale. */
  commitOf({ source: { url, rev }, pin }: GitRequest): string | undefined {
    if (isCommit(rev)) return rev.toLowerCase();
    const { lock, root } = this.#context;
    return pin ?? lock.get('git', { url: portableUrl(url, root), rev })?.commit;
  }

  async #fetch(request: GitRequest): Promise<Checkout> {
    const { offline, isOneOff, lock, root, log, signal } = this.#context;
    const { source, withTests } = request;
    const known = this.commitOf(request);
    const wanted = { ...source, rev: known ?? source.rev };
    if (offline) {
      const missing = known ? 'is not in the cache' : `has no pin in ${LOCK_FILE}`;
      throw new MoveError(`${this.describe(wanted)} ${missing}, and "offline" is on. Run once without it.`);
    }
    const failure = this.#failures.get(this.describe(wanted));
    if (failure) throw failure;
    log.info(`Fetching ${this.describe(wanted)}`);
    const staging = createStaging();
    try {
      const folders = withTests ? [...SOURCE_FOLDERS, ...TEST_FOLDERS] : SOURCE_FOLDERS;
      const commit = await fetchPackage(wanted, folders, staging, signal).catch((cause: unknown) => {
        const reason = messageOf(cause).replace(/\.$/, '');
        const advice = 'Check the URL, rev and subdir, and that git can reach the repository without a prompt.';
        const error = new MoveError(`Could not fetch ${this.describe(wanted)}: ${reason}. ${advice}`, { cause });
        if (isOneOff) this.#failures.set(this.describe(wanted), error);
        throw error;
      });
      const entry = entryOf(request, commit);
      moveIntoCache(join(staging, 'tree'), entry, join(entry, source.subdir, 'Move.toml'));
      debug('fetched %s as %s into %s', this.describe(wanted), commit, entry);
      if (!known) lock.set('git', { url: portableUrl(source.url, root), rev: source.rev }, { commit });
      return checkoutAt(request, commit);
    } finally {
      rmSync(staging, { recursive: true, force: true });
    }
  }
}

function entryOf({ source: { url, subdir }, withTests }: GitRequest, commit: string): string {
  const name = `${commit}-${digestOf(`${withoutCredentials(url)}\n${subdir}`).slice(0, 16)}`;
  return join(cacheDirectory('git'), withTests ? `${name}-tests` : name);
}

function checkoutAt(request: GitRequest, commit: string): Checkout {
  return { directory: realPath(join(entryOf(request, commit), request.source.subdir)), commit };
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

function moveIntoCache(tree: string, entry: string, manifest: string): void {
  try {
    // A cleaner of old files may have left an empty shell.
    if (existsSync(entry) && !existsSync(manifest)) renameSync(entry, join(dirname(tree), 'damaged'));
    renamePatiently(tree, entry);
  } catch (error) {
    // Another process got there first, with the same content.
    if (!existsSync(manifest)) throw error;
  }
}
