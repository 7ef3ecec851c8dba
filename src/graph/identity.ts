import type { GitCache } from '../git/cache.ts';
import { repositoryOf } from '../git/source.ts';
import type { Evidence } from './evidence.ts';
import type { Networks } from './networks.ts';
import type { Broken, Deployment, NetworkNode, PackageNode, Unfetched } from './node.ts';

/** Where the same dependency keys lead on each network. A network where they lead nowhere is left out. */
export type Twins = Map<string, NetworkNode | Unfetched | Broken>;

/**
 * Decides what is one package: a place, with the same dependencies and the same ids on every network, however it is
 * reached and whatever its importers call it.
 */
export class Identities {
  readonly #evidence: Evidence;
  readonly #networks: Networks;
  readonly #git: GitCache;
  readonly #numbers = new Map<object, number>();
  readonly #byTwins = new Map<string, PackageNode>();
  readonly #byContent = new Map<string, PackageNode>();

  constructor(evidence: Evidence, networks: Networks, git: GitCache) {
    this.#evidence = evidence;
    this.#networks = networks;
    this.#git = git;
  }

  /** `node` is on the default network, whose graph gives the bindings. */
  packageOf(node: NetworkNode, twins: Twins): PackageNode {
    const key = [node, ...twins]
      .map((each) => (Array.isArray(each) ? `${each[0]} ${this.#numberOf(each[1])}` : this.#numberOf(each)))
      .join();
    const known = this.#byTwins.get(key);
    if (known) return known;

    const { place, environment, assigned } = node;
    const edges = node.edges.map(({ dependency, target }) => {
      if (target.kind !== 'node') return { dependency, target };
      const below = target.place.kind === 'framework' ? new Map() : twinsAlong(twins, dependency.key);
      return { dependency, target: this.packageOf(target, below) };
    });
    const deployments = new Map<string, Deployment>();
    for (const [network, twin] of twins) {
      const deployed = this.#networks.deploymentFor(network);
      deployments.set(network, twin.kind === 'node' ? this.#evidence.deploymentOf(twin, deployed) : twin);
    }
    const content = JSON.stringify([
      place.id,
      [...assigned],
      edges.map(({ dependency, target }) => [dependency.key, this.#describe(target)]),
      [...deployments].flatMap(([network, each]) =>
        each.kind === 'unpublished' ? [] : [network, this.#describe(each)],
      ),
    ]);
    const pkg = this.#byContent.get(content) ?? {
      kind: 'node',
      place,
      environment,
      assigned,
      edges,
      deployments,
      doubts: new Set(),
    };
    for (const twin of twins.values()) if (twin.kind === 'node' && twin.doubt) pkg.doubts.add(twin.doubt);
    this.#byContent.set(content, pkg);
    this.#byTwins.set(key, pkg);
    return pkg;
  }

  #describe(part: PackageNode | Deployment): unknown {
    switch (part.kind) {
      case 'node':
        return this.#numberOf(part);
      case 'ids':
        return [part.ids, part.hasTypes];
      case 'chain':
        return part.source;
      case 'unfetched': {
        const { url, rev, subdir } = part.request.source;
        return [
          repositoryOf(url),
          this.#git.commitOf(part.request) ?? rev,
          subdir,
          part.terms,
          part.dependency?.ids,
          part.dependency?.useEnvironment,
        ];
      }
      case 'broken':
        return part.error.message;
      case 'unpublished':
        return undefined;
    }
  }

  #numberOf(part: object): number {
    const number = this.#numbers.get(part) ?? this.#numbers.size;
    this.#numbers.set(part, number);
    return number;
  }
}

/** Below a package that is unfetched or broken on a network, so is everything. */
function twinsAlong(twins: Twins, key: string): Twins {
  const below: Twins = new Map();
  for (const [network, twin] of twins) {
    const target = twin.kind === 'node' ? twin.edges.find(({ dependency }) => dependency.key === key)?.target : twin;
    if (target) below.set(network, target);
  }
  return below;
}
