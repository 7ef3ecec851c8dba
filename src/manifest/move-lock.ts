import { dirname } from 'node:path';
import { isCommit, isSameRepository, readGitSource } from '../git/source.ts';
import type { GitSource } from '../model/entry.ts';
import { Setting } from '../support/settings.ts';
import type { TomlFile } from '../support/toml.ts';
import { FRAMEWORK_FOLDER } from './dependency.ts';

const NEWEST_VERSION = 4;

export interface Pin {
  /** Present for a git package. In an old lock its `rev` may be a branch. */
  git: GitSource | undefined;
  /** Dependency keys to the ids of their pins. */
  dependencies: Record<string, string>;
  isRoot: boolean;
}

/** The dependency graph that a Move.lock records for one environment. */
export class Pins {
  readonly root: Pin | undefined;
  readonly #byId = new Map<string, Pin>();

  /** An environment that was never built takes the pins of the first of `fallbacks` that was. */
  constructor(lock: TomlFile | undefined, environment: string, fallbacks: string[]) {
    if (!lock) return;
    const top = Setting.of(lock);
    const version = top.get('move').get('version');
    if (typeof version.value === 'number' && version.value > NEWEST_VERSION) {
      throw version.error(
        `is ${version.value}, and this release reads up to ${NEWEST_VERSION}. Upgrade vite-plugin-sui-move.`,
      );
    }
    const gitOf = (source: Setting): GitSource | undefined =>
      source.get('git').isSet ? readGitSource(source, dirname(lock.file)) : undefined;
    const pinned = [environment, ...fallbacks].map((name) => top.get('pinned').get(name)).find(({ isSet }) => isSet);
    for (const pin of pinned?.entries() ?? []) {
      const edges = pin.get('deps').entries();
      this.#byId.set(pin.key, {
        git: gitOf(pin.get('source')),
        dependencies: Object.fromEntries(edges.map((edge) => [edge.key, edge.text()])),
        isRoot: pin.get('source').get('root').isSet,
      });
    }
    this.root = [...this.#byId.values()].find(({ isRoot }) => isRoot);
    if (pinned) return;
    for (const pin of top.get('move').get('package').items()) {
      const id = (pin.get('id').optional ?? pin.get('name')).text();
      this.#byId.set(id, { git: gitOf(pin.get('source')), dependencies: {}, isRoot: false });
    }
  }

  /** The pin that `from` gives for its dependency `key`. An old lock has one pin for each key. */
  follow(from: Pin | undefined, key: string): Pin | undefined {
    if (!this.root) return this.#byId.get(key);
    return from && Object.hasOwn(from.dependencies, key) ? this.#byId.get(from.dependencies[key]!) : undefined;
  }

  /** The commit for `source`: that of `pin` if it still is for the same package, else of the only pin that is. */
  commitFor(source: GitSource, pin: Pin | undefined): string | undefined {
    const matches = (git: GitSource | undefined): git is GitSource =>
      git !== undefined && git.subdir === source.subdir && isSameRepository(git.url, source.url) && isCommit(git.rev);
    if (matches(pin?.git)) return pin.git.rev.toLowerCase();
    const commits = new Set(
      this.#gitSources()
        .filter(matches)
        .map(({ rev }) => rev.toLowerCase()),
    );
    return commits.size === 1 ? [...commits][0] : undefined;
  }

  /** The pin of the framework that the root package is built with. */
  framework(): GitSource | undefined {
    const direct = ['sui', 'Sui', 'std', 'MoveStdlib'].map((key) => this.follow(this.root, key)?.git);
    return [...direct, ...this.#gitSources()].find((git) => git?.subdir.startsWith(`${FRAMEWORK_FOLDER}/`));
  }

  /** The pins that can change which packages the graph holds. */
  beyondFramework(): string[] {
    const pins = this.#gitSources().filter(({ subdir, rev }) => !subdir.startsWith(FRAMEWORK_FOLDER) && isCommit(rev));
    return pins.map(({ rev, subdir }) => `${rev}:${subdir}`).sort();
  }

  #gitSources(): GitSource[] {
    return [...this.#byId.values()].flatMap(({ git }) => (git ? [git] : []));
  }
}
