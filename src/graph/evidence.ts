import type { ProjectContext } from '../lockfile/context.ts';
import type { PubFiles } from '../manifest/pub-files.ts';
import type { Publication } from '../manifest/publications.ts';
import type { PackageEntry } from '../model/entry.ts';
import { isLasting, USUAL_NETWORKS } from '../model/network.ts';
import { type PackageIds, systemPackageAt, ZERO_ADDRESS } from '../model/package.ts';
import { relativePath } from '../support/files.ts';
import type { Setting } from '../support/settings.ts';
import { type Networks, networksNamedBy } from './networks.ts';
import type { KnownIds, NetworkNode, OnChain, Unpublished } from './node.ts';
import type { PackageFolder, Place } from './places.ts';

type Finding = KnownIds | Unpublished;

const UNPUBLISHED: Unpublished = { kind: 'unpublished' };

/** An original id that a package has. Without `network`, nothing says where. */
export interface Lineage {
  originalId: string;
  network: string | undefined;
}

/** Decides a package's ids on a network, from the options and the files. This is the only place that does. */
export class Evidence {
  readonly #context: ProjectContext;
  readonly #networks: Networks;
  readonly #pubFiles: PubFiles;
  readonly #entriesAt: (place: Place) => PackageEntry[];

  constructor(
    context: ProjectContext,
    networks: Networks,
    pubFiles: PubFiles,
    entriesAt: (place: Place) => PackageEntry[],
  ) {
    this.#context = context;
    this.#networks = networks;
    this.#pubFiles = pubFiles;
    this.#entriesAt = entriesAt;
  }

  deploymentOf(node: NetworkNode, network: string): Finding | OnChain {
    const { place } = node;
    if (place.kind === 'framework') return UNPUBLISHED;
    const names = this.#networks.namesOf(network, place);
    const given = this.#fromOptions(node, names);
    if (given) return given;
    if (place.kind === 'chain') {
      const origin = node.entry?.key ? `the option packages.${node.entry.key}` : "an importer's Move.toml";
      return { kind: 'chain', source: place.source, networks: names, origin };
    }
    const recorded = this.#fromRecords(node, place, network);
    const lasting = recorded ? besideManifest(recorded, node, place) : this.#fromManifest(node, place, network);
    const throwAway = this.#fromPubFiles(place, names);
    if (!throwAway) return lasting;
    if (throwAway.kind !== 'ids') return { ...lasting, doubt: throwAway.doubt };
    const isRival = recorded !== undefined || isLasting(this.#networks.chainOf(network));
    if (lasting.kind !== 'ids' || !isRival || lasting.ids.packageId === throwAway.ids.packageId) return throwAway;
    const doubt = `${throwAway.origin} and ${lasting.origin} differ on the id of "${place.name}" on ${network}. The dev server uses the first, and a build the second. Delete the first if it is out of date.`;
    return { ...(this.#context.production ? lasting : throwAway), doubt };
  }

  /** Every original id that the options or the package's own files give it. */
  lineageOf(node: NetworkNode, folder: PackageFolder): Lineage[] {
    const given = this.#entriesOf(node).flatMap(({ ids }) => [...ids]);
    const recorded = folder.publications.flatMap(({ ids, chain, environment }) =>
      ids ? [{ originalId: ids.originalId, network: isLasting(chain) ? chain : environment }] : [],
    );
    const manifestId = manifestIds(node, folder)?.originalId;
    return [
      ...given.map(([network, { ids }]) => ({ originalId: ids.originalId, network })),
      ...recorded,
      ...(manifestId ? [{ originalId: manifestId, network: undefined }] : []),
    ];
  }

  /** A dependency takes the `ids` of the entry that lists its place: under its own name, if there are several. */
  #entriesOf({ entry, place }: NetworkNode): PackageEntry[] {
    if (entry) return [entry];
    const entries = this.#entriesAt(place).filter(({ ids }) => ids.size > 0);
    const namesake = this.#entriesAt(place).find(({ key }) => place.kind === 'folder' && key === place.name);
    return namesake ? [namesake] : entries;
  }

  #fromOptions(node: NetworkNode, names: string[]): Finding | undefined {
    const entries = this.#entriesOf(node);
    for (const network of names) {
      const [first, ...others] = entries.flatMap(({ ids }) => ids.get(network) ?? []);
      if (!first) continue;
      const rival = others.find(({ ids }) => ids.packageId !== first.ids.packageId);
      if (!rival) return { kind: 'ids', ...first, isEphemeral: network === 'localnet' };
      const doubt = `${node.place.location} has two ids on ${network}, from ${first.origin} and ${rival.origin}, so as a dependency it gets neither. List the one that is meant under the package's own name.`;
      return { kind: 'unpublished', doubt };
    }
    return undefined;
  }

  #fromPubFiles(folder: PackageFolder, names: string[]): Finding | undefined {
    for (const network of names) {
      const record = this.#pubFiles.recordOf(folder, network);
      if (!record) continue;
      if (!this.#networks.admits(network, record.chain)) return onOtherChain(record.chainId, network);
      const origin = relativePath(this.#context.root, record.path);
      return { kind: 'ids', ids: record.ids, origin, isEphemeral: true, hasTypes: false };
    }
    return undefined;
  }

  /** The importer's `[dep-replacements]`, Published.toml, and an old Move.lock. */
  #fromRecords(node: NetworkNode, folder: PackageFolder, network: string): Finding | undefined {
    const isBorrowed = this.#networks.borrowedEnvironment(network) !== undefined;
    const { ids, setting } = node.replacement ?? {};
    if (ids && setting && !isBorrowed) return known(ids, this.#originOf(setting), network);
    const environment = isBorrowed ? network : node.environment;
    const publication = folder.publications.find((each) => each.environment === environment);
    if (!publication) return isLasting(environment) ? this.#fromAliases(folder, environment, network) : undefined;
    const chainId = publication.table.get('chain-id');
    if (!this.#networks.admits(environment, publication.chain)) return onOtherChain(chainId, environment);
    return this.#fromPublication(folder, publication, network);
  }

  /** An old CLI filed ids under whatever its user called the node. A new one's environment is a deployment of its own. */
  #fromAliases(folder: PackageFolder, chain: string, network: string): Finding | undefined {
    const { isOldStyle, environments } = folder.manifest;
    const isAlias = ({ environment, isFromLock }: Publication): boolean =>
      (isFromLock || isOldStyle) && !USUAL_NETWORKS.includes(environment) && !environments.has(environment);
    const [newest, ...others] = folder.publications
      .filter((each) => each.ids && each.chain === chain && isAlias(each))
      .sort((a, b) => (b.version ?? 0) - (a.version ?? 0));
    if (!newest) return undefined;
    const rival = others.find(({ ids }) => ids?.originalId !== newest.ids?.originalId);
    if (!rival) return this.#fromPublication(folder, newest, network);
    const problem = `and "${rival.environment}" are two deployments on ${chain}, so ${network} gets neither. Choose one with the "network" or the "ids" option.`;
    return { kind: 'unpublished', doubt: newest.table.error(problem) };
  }

  #fromPublication(folder: PackageFolder, { ids, table, chain, environment }: Publication, network: string): Finding {
    if (!this.#networks.admits(network, chain ?? (isLasting(environment) ? environment : undefined))) {
      const doubt = table.error(
        `is on another chain than ${network}, so ${network} does not get its ids. Correct use-environment in the importer.`,
      );
      return { kind: 'unpublished', doubt };
    }
    return ids ? known(ids, fileIn(folder, table.origin), network) : UNPUBLISHED;
  }

  /** An old-style manifest's id counts everywhere, unless a record or an option says which chain it is on. */
  #fromManifest(node: NetworkNode, folder: PackageFolder, network: string): Finding {
    const ids = manifestIds(node, folder);
    const isNamed = this.#networks.named.has(network) || networksNamedBy(folder).includes(network);
    if (!ids || !isNamed || this.#networks.borrowedEnvironment(network) !== undefined) return UNPUBLISHED;
    const tied = [
      ...folder.publications.map((publication) => publication.ids),
      ...this.#entriesOf(node).flatMap((entry) => [...entry.ids.values()].map((given) => given.ids)),
    ].flatMap((each) => (each ? [each.originalId, each.packageId] : []));
    const isTied = [...tied, ...(node.replacement?.originalIds ?? [])].some(
      (id) => id === ids.originalId || id === ids.packageId,
    );
    if (isTied || this.#networks.isElsewhere(ids.packageId, network)) return UNPUBLISHED;
    const origin = node.assigned.has(folder.name) ? "an importer's Move.toml" : fileIn(folder, 'Move.toml');
    return { ...known(ids, origin, network), isUntied: true };
  }

  #originOf(setting: Setting): string {
    const file = setting.position?.file ?? '';
    return setting.origin.replace(/^\S+/, () => relativePath(this.#context.root, file));
  }
}

/** An address of the framework's is a placeholder in any other package. */
function manifestIds({ assigned }: NetworkNode, { manifest, name }: PackageFolder): PackageIds | undefined {
  const originalId = manifest.addresses.get(name) ?? assigned.get(name) ?? ZERO_ADDRESS;
  const isId = (address: string): boolean => address !== ZERO_ADDRESS && !systemPackageAt(address);
  if (!isId(originalId)) return undefined;
  const { publishedAt = ZERO_ADDRESS } = manifest;
  return { packageId: isId(publishedAt) ? publishedAt : originalId, originalId, types: {} };
}

/** Sui goes by the record. Someone who upgrades by hand may have kept only the manifest current, and should hear of it. */
function besideManifest(recorded: Finding, node: NetworkNode, folder: PackageFolder): Finding {
  const { packageId, originalId } = manifestIds(node, folder) ?? {};
  const isSamePackage = recorded.kind === 'ids' && recorded.ids.originalId === originalId;
  if (!isSamePackage || !folder.isEditable || packageId === originalId || packageId === recorded.ids.packageId)
    return recorded;
  const problem = `names another version than ${recorded.origin}, which is the one that is used. Make them agree.`;
  return { ...recorded, doubt: folder.manifest.top.get('package').get('published-at').error(problem) };
}

function known(ids: PackageIds, origin: string, network: string): KnownIds {
  return { kind: 'ids', ids, origin, isEphemeral: network === 'localnet', hasTypes: false };
}

function onOtherChain(chainId: Setting, network: string): Unpublished {
  const problem = `is not the id of ${network}, so these ids are not used. Correct it, or rename the environment.`;
  return { kind: 'unpublished', doubt: chainId.error(problem) };
}

function fileIn({ location }: PackageFolder, name: string): string {
  return location === '.' ? name : `${location}/${name}`;
}
