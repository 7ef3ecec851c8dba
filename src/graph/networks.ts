import type { ProjectContext } from '../lockfile/context.ts';
import type { PubFiles } from '../manifest/pub-files.ts';
import type { PackageEntry } from '../model/entry.ts';
import { CHAIN_IDS, isLasting, USUAL_NETWORKS } from '../model/network.ts';
import type { PackageFolder, Place } from './places.ts';

/** The networks that a project speaks of, their chains, and the Sui environment that each one resolves in. */
export class Networks {
  readonly default: string;
  /** Those that the configuration, the Pub files or the entries' own files name. */
  readonly named: ReadonlySet<string>;
  readonly #context: ProjectContext;
  readonly #pubFiles: PubFiles;
  readonly #chains = new Map<string, string>();
  /** The lasting network that the default one is a deployment on, as `testnet_alpha` is on `testnet`. */
  readonly #host: string | undefined;

  constructor(context: ProjectContext, pubFiles: PubFiles, entries: readonly PackageEntry[], places: Place[]) {
    this.default = context.network;
    this.#context = context;
    this.#pubFiles = pubFiles;
    this.named = new Set([
      context.network,
      ...USUAL_NETWORKS,
      ...Object.keys(context.networks),
      ...pubFiles.networks,
      ...entries.flatMap(({ ids }) => [...ids.keys()]),
      ...places.flatMap(networksNamedBy),
    ]);
    const folders = places.filter((place) => place.kind === 'folder');
    const declared = folders.flatMap(({ manifest }) => [...manifest.environments]);
    const recorded = folders.flatMap(({ publications }) =>
      publications.map((each) => [each.environment, each.chain] as const),
    );
    for (const [name, chain] of [...declared, ...recorded])
      if (chain && !this.#chains.has(name)) this.#chains.set(name, chain);
    const chain = this.chainOf(this.default);
    this.#host = isLasting(chain) && chain !== this.default ? chain : undefined;
  }

  /** `mainnet`, `testnet`, something else for any other chain, or `undefined` when nothing says. */
  chainOf(network: string): string | undefined {
    return USUAL_NETWORKS.includes(network) ? network : this.#chains.get(network);
  }

  /** Whether ids from `chain` can be on the network. Chains that are reset are not told apart, as their ids change. */
  admits(network: string, chain: string | undefined): boolean {
    const own = this.chainOf(network);
    return !own || !chain || own === chain || (!isLasting(own) && !isLasting(chain));
  }

  /** Whether a chain has said that the package is its own, and the network is on another. Our lock remembers that. */
  isElsewhere(packageId: string, network: string): boolean {
    const home = [...CHAIN_IDS.keys()].find((chain) =>
      this.#context.lock.get('package', { network: chain, id: packageId }),
    );
    return !this.admits(network, home);
  }

  /** A client says `testnet` whichever deployment there it means, so it gets the default one. */
  deploymentFor(network: string): string {
    return network === this.#host ? this.default : network;
  }

  /** The names that ids for the network may be filed under, best first. */
  namesOf(network: string, place: Place): string[] {
    const isUnaware = network === this.default && !networksNamedBy(place).includes(network);
    return this.#host && isUnaware ? [network, this.#host] : [network];
  }

  /** The environment that the network's Pub file borrows its dependencies from, though never its ids. */
  borrowedEnvironment(network: string): string | undefined {
    if (this.#context.production && isLasting(this.chainOf(network))) return undefined;
    const environment = this.#pubFiles.buildEnvironment(network);
    return environment === network ? undefined : environment;
  }

  /** The environment of a package that is asked to resolve in `wanted`. */
  environmentOf(folder: PackageFolder, wanted: string): string {
    return this.namesOf(wanted, folder).at(-1) ?? wanted;
  }
}

export function networksNamedBy(place: Place): string[] {
  if (place.kind === 'chain') return place.source.kind === 'id' ? Object.keys(place.source.ids) : [];
  if (place.kind === 'framework') return [];
  return [...place.manifest.environments.keys(), ...place.publications.map(({ environment }) => environment)];
}
