import { type ChainDeployment, loadChainPackage } from '../chain/chain-package.ts';
import { Unreachable } from '../chain/requests.ts';
import { isPackageKey } from '../config/config.ts';
import { claimantsOf, type PackageGraph } from '../graph/graph.ts';
import type { PackageNode } from '../graph/node.ts';
import { resembles } from '../graph/walk.ts';
import type { ProjectContext } from '../lockfile/context.ts';
import type { Dependency } from '../manifest/dependency.ts';
import type { ChainSource } from '../model/entry.ts';
import { MoveError } from '../model/error.ts';
import { type IdsByNetwork, isSystemPackageName, type SystemPackageName } from '../model/package.ts';
import { digestOf } from '../support/files.ts';
import { SharedWork } from '../support/shared-work.ts';
import { Families } from './families.ts';
import type { Package } from './package.ts';
import { completeIds } from './package-ids.ts';
import { chainPackage, sourcePackage, systemPackage } from './package-kinds.ts';

/** All of the graph that can be seen without a fetch. */
export interface Survey {
  nodes: PackageNode[];
  unfetched: Dependency[];
  errors: MoveError[];
}

/** Gives each package of the graph its key, and loads it when it is first needed. */
export class Catalog {
  readonly graph: PackageGraph;
  /** By key. */
  readonly loaded: Map<string, Package> = new Map();
  readonly #context: ProjectContext;
  readonly #families = new Families();
  readonly #names = new Map<unknown, Pick<Package, 'key' | 'family'>>();
  readonly #keys = new Set<string>();
  readonly #packages = new SharedWork<Package, unknown>();
  readonly #chain = new SharedWork<ChainDeployment>();
  readonly #chainLoaded = new Map<string, ChainDeployment>();
  readonly #surveys = new SharedWork<Survey, number>();
  readonly #opened = new SharedWork<Package>();
  readonly #ids = new SharedWork<IdsByNetwork>();

  constructor(graph: PackageGraph, context: ProjectContext) {
    this.graph = graph;
    this.#context = context;
  }

  /** The package that `move:<name>` means. */
  open(name: string): Promise<Package> {
    return this.#opened.once(name, async () => {
      if (isSystemPackageName(name)) return this.system(name);
      const internal = name.includes('~') ? this.loaded.get(name) : undefined;
      if (internal) return internal;
      const known = this.loaded.get(name)?.node;
      return (await this.packagesOf([known ?? (await this.graph.find(name))], true))[0]!;
    });
  }

  system(name: SystemPackageName): Package {
    if (!this.loaded.has(name)) this.loaded.set(name, systemPackage(name, this));
    return this.loaded.get(name)!;
  }

  /** Without `fetch`, a chain package that is not cached is left out. */
  async packagesOf(nodes: PackageNode[], fetch: boolean): Promise<Package[]> {
    const packages = new Set<Package>();
    for (const reached of nodes) {
      const { location } = reached;
      if (location.kind === 'system') packages.add(this.system(location.name));
      const loaded = location.kind === 'chain' ? await this.chain(location.source, reached.name, fetch) : undefined;
      if (!loaded && !reached.source) continue;
      const survey = await this.survey();
      const node = reached.edge
        ? (survey.nodes.find(({ identity }) => identity === reached.identity) ?? reached)
        : reached;
      const pkg = await this.#packages.once(handleOf(node), async () => {
        const names = this.#name(node, survey, loaded?.ids);
        return this.#add(loaded ? chainPackage(names, loaded, node, this) : await sourcePackage(names, node, this));
      });
      packages.add(pkg);
    }
    return [...packages];
  }

  /** A package that another on chain links against. It has no name, so it goes by its ids. */
  async linkedPackage(loaded: ChainDeployment): Promise<Package> {
    await this.survey();
    const handle = JSON.stringify([loaded.ids, [...loaded.linked.values()].map(({ ids }) => ids)]);
    return this.#packages.once(handle, async () => {
      const { originalId } = loaded.ids[loaded.network]!;
      const key = `0x${BigInt(originalId).toString(16).slice(0, 8)}~${digestOf(handle).slice(0, 6)}`;
      const family = this.#families.join({ key, node: undefined, ids: loaded.ids });
      return this.#add(chainPackage({ key, family }, loaded, undefined, this));
    });
  }

  async chain(source: ChainSource, label: string, fetch: boolean): Promise<ChainDeployment | undefined> {
    const key = JSON.stringify(source);
    const remember = (loaded: ChainDeployment): ChainDeployment => {
      if (!this.#chainLoaded.has(key)) this.#chainLoaded.set(key, loaded);
      return this.#chainLoaded.get(key)!;
    };
    if (this.#chainLoaded.has(key)) return this.#chainLoaded.get(key);
    if (fetch) return remember(await this.#chain.once(key, () => loadChainPackage(this.#context, source, label)));
    // With a network missing the package would be incomplete, so a warning counts as a failure here.
    const refuse = (): never => {
      throw new Unreachable('');
    };
    const cacheOnly = { ...this.#context, offline: true, log: { info: refuse, note: refuse, warn: refuse } };
    return loadChainPackage(cacheOnly, source, label).then(remember, (error: unknown) => {
      if (error instanceof Unreachable) return undefined;
      throw error;
    });
  }

  idsOf(key: string, node: PackageNode): Promise<IdsByNetwork> {
    return this.#ids.once(key, async () =>
      completeIds(
        this.#context,
        key,
        await this.graph.deploymentsOf(node),
        async (source) => (await this.chain(source, key, true))!,
      ),
    );
  }

  /** Source packages are named here, in the graph's order, so that no key depends on the order of imports. */
  survey(): Promise<Survey> {
    return this.#surveys.once(this.graph.resolver.locations.git.fetches, async () => {
      const found = { unfetched: [], errors: [] };
      const survey: Survey = { ...found, nodes: await this.graph.all(found) };
      for (const node of survey.nodes) if (node.source) this.#name(node, survey);
      return survey;
    });
  }

  #name(node: PackageNode, { nodes, unfetched }: Survey, chainIds?: IdsByNetwork): Pick<Package, 'key' | 'family'> {
    let names = this.#names.get(handleOf(node));
    if (names) return names;
    const { name, identity, edge, tree } = node;
    const [claimant, rival] = claimantsOf(name, nodes);
    const isReserved = this.#keys.has(name) || this.graph.entries.some(({ key }) => key === name);
    const isSole = claimant === node && !rival && !unfetched.some((dependency) => resembles(dependency, name));
    const isListed = !edge && tree.entry.key !== undefined;
    const key =
      isListed || (isSole && !isReserved && isPackageKey(name))
        ? name
        : `${name.replace(/\W/g, '_')}~${digestOf(identity).slice(0, 6)}`;
    names = { key, family: this.#families.join({ key, node, ids: chainIds ?? localIds(node) }) };
    this.#keys.add(key);
    this.#names.set(handleOf(node), names);
    return names;
  }

  #add(pkg: Package): Package {
    if (this.loaded.has(pkg.key))
      throw new MoveError(`Two packages got the key "${pkg.key}". List one under a key of its own.`);
    this.loaded.set(pkg.key, pkg);
    return pkg;
  }
}

/** Two entries may list one package, each with ids of its own. */
function handleOf(node: PackageNode): unknown {
  return node.edge ? node.identity : node.tree.entry;
}

/** The ids that a package's own files give, without following its path on other networks. */
function localIds(node: PackageNode): IdsByNetwork {
  const published = [...node.source!.publications].flatMap(([network, { ids }]) =>
    ids ? [[network, ids] as const] : [],
  );
  return {
    ...Object.fromEntries(published),
    ...(node.ids && { [node.tree.network]: node.ids }),
    ...(!node.edge && node.tree.entry.ids),
  };
}
