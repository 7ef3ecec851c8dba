import { dirname } from 'node:path';
import { readGitSource } from '../git/source.ts';
import type { GitSource } from '../model/entry.ts';
import { Setting } from '../support/settings.ts';
import type { TomlFile } from '../support/toml.ts';
import { FRAMEWORK_FOLDER } from './dependency.ts';
import type { Manifest } from './manifest.ts';
import { dependenciesDigest, pinnedKeyOf, textDigests } from './manifest-digest.ts';

const NEWEST_VERSION = 4;

/** One package of the graph that a Move.lock records. */
export interface Pin {
  /** Unique among the pins of all locks. */
  id: string;
  /** Present for a git package. In an old lock its `rev` may be a branch. */
  git: GitSource | undefined;
  /** The environment whose dependencies were pinned. An old lock knows none. */
  environment: string | undefined;
  /** Of the manifest that was pinned. */
  digest: string | undefined;
  /** Set where a lock holds digests, but none for this package. */
  isUnchecked?: boolean;
  /** By `pinnedKeyOf` the key in the manifest. */
  dependencies: Map<string, Pin>;
}

interface PinnedGraph {
  root: Pin | undefined;
  pins: Pin[];
}

/** The pins of a Move.lock. Its old `[env]` tables are publications, and are read with those. */
export class MoveLock {
  readonly file: string;
  readonly #byEnvironment = new Map<string, PinnedGraph>();
  /** The one graph of a lock of version 3 or older. */
  readonly #old: PinnedGraph;

  constructor(toml: TomlFile) {
    this.file = toml.file;
    const top = Setting.of(toml);
    const version = top.get('move').get('version');
    if (typeof version.value === 'number' && version.value > NEWEST_VERSION) {
      throw version.error(
        `is ${version.value}, and this release reads up to ${NEWEST_VERSION}. Upgrade vite-plugin-sui-move.`,
      );
    }
    for (const table of top.get('pinned').entries()) this.#byEnvironment.set(table.key, this.#readGraph(table));
    this.#old = this.#readOldGraph(top.get('move'));
  }

  /** The root package's pins, best first. An environment that was never built may borrow those of the `others`. */
  rootsFor(environment: string, others: string[]): Pin[] {
    return this.#graphsFor(environment, others).flatMap(({ root }) => root ?? []);
  }

  /** The framework that the root package was built with. */
  frameworkFor(environment: string, others: string[]): GitSource | undefined {
    const { root, pins } = this.#graphsFor(environment, others)[0] ?? this.#old;
    const direct = ['sui', 'Sui', 'std', 'MoveStdlib'].map((key) => root?.dependencies.get(key));
    return [...direct, ...pins].find((pin) => isFrameworkPin(pin))?.git;
  }

  #graphsFor(environment: string, others: string[]): PinnedGraph[] {
    const own = this.#byEnvironment.get(environment);
    const graphs = own ? [own] : [...new Set(others)].flatMap((other) => this.#byEnvironment.get(other) ?? []);
    return graphs.length > 0 ? graphs : [this.#old];
  }

  #readGraph(table: Setting): PinnedGraph {
    const rows = table.entries().map((row) => {
      const pin: Pin = {
        id: `${this.file} ${table.key} ${row.key}`,
        git: this.#gitOf(row),
        environment: row.get('use_environment').optional?.text() ?? table.key,
        digest: row.get('manifest_digest').optional?.text(),
        dependencies: new Map(),
      };
      return { row, pin };
    });
    const byId = new Map(rows.map(({ row, pin }) => [row.key, pin]));
    for (const { row, pin } of rows) {
      for (const edge of row.get('deps').entries()) {
        const target = byId.get(edge.text());
        if (target) pin.dependencies.set(pinnedKeyOf(edge.key), target);
      }
    }
    return { root: rows.find(({ row }) => row.get('source').get('root').isSet)?.pin, pins: [...byId.values()] };
  }

  /** An old graph has one package for each key, whoever depends on it. */
  #readOldGraph(table: Setting): PinnedGraph {
    const dependencies = new Map<string, Pin>();
    const digest = table.get('manifest_digest').optional?.text();
    const shared = { environment: undefined, digest: undefined, dependencies };
    for (const row of table.get('package').items()) {
      const key = (row.get('id').optional ?? row.get('name')).text();
      const pin = { ...shared, id: `${this.file} ${key}`, git: this.#gitOf(row), isUnchecked: digest !== undefined };
      dependencies.set(pinnedKeyOf(key), pin);
    }
    return { root: { ...shared, id: this.file, git: undefined, digest }, pins: [...dependencies.values()] };
  }

  #gitOf(row: Setting): GitSource | undefined {
    const source = row.get('source');
    return source.get('git').isSet ? readGitSource(source, dirname(this.file)) : undefined;
  }
}

export function isFrameworkPin(pin: Pin | undefined): boolean {
  return pin?.git?.subdir.startsWith(`${FRAMEWORK_FOLDER}/`) === true;
}

/** Whether the manifest still has the dependencies that were pinned. Sui pins anew when it does not. */
export function isPinOf({ digest, environment }: Pin, manifest: Manifest): boolean {
  if (!digest) return true;
  const digests = environment === undefined ? textDigests(manifest) : [dependenciesDigest(manifest, environment)];
  return digests.includes(digest.toUpperCase());
}
