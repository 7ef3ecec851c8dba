import type { ProjectContext } from '../lockfile/context.ts';
import { PubFiles, pubFileFolders } from '../manifest/pub-files.ts';
import type { ChainSource, PackageEntry } from '../model/entry.ts';
import { MoveError, messageOf } from '../model/error.ts';
import { USUAL_NETWORKS } from '../model/network.ts';
import { type PackageIds, SYSTEM_PACKAGE_NAMES } from '../model/package.ts';
import { realPath } from '../support/files.ts';
import { didYouMean } from '../support/suggest.ts';
import type { PackageNode } from './node.ts';
import { Resolver } from './resolver.ts';
import { searchesFor, type WalkOptions, walk } from './walk.ts';

/** What local files say of a package on one network: its ids, or where on chain to ask. */
export type Deployment = { ids: PackageIds; isEphemeral: boolean } | { chain: ChainSource };

/** The project's packages. It is read lazily, and fetches only what a question needs. */
export class PackageGraph {
  readonly entries: readonly PackageEntry[];
  readonly resolver: Resolver;
  /** Where a `Pub.<env>.toml` may appear. */
  readonly pubFolders: string[];
  readonly #context: ProjectContext;
  #pubFiles: PubFiles | undefined;

  constructor(entries: readonly PackageEntry[], context: ProjectContext) {
    this.entries = entries;
    this.#context = context;
    const directories = entries.flatMap(({ source }) => (source.kind === 'local' ? [realPath(source.directory)] : []));
    this.pubFolders = pubFileFolders(context.root, directories);
    this.resolver = new Resolver(context, () => this.#readPubFiles());
  }

  async open(entry: PackageEntry): Promise<PackageNode> {
    return (await this.resolver.root(entry, this.#context.network, true))!;
  }

  /** Every package that can be reached, entries first. */
  async all(options: WalkOptions & { errors: MoveError[]; fetchEntries?: boolean }): Promise<PackageNode[]> {
    const roots: PackageNode[] = [];
    for (const entry of this.entries) {
      try {
        const root = await this.resolver.root(entry, this.#context.network, options.fetchEntries ?? false);
        if (root) roots.push(root);
      } catch (error) {
        if (!(error instanceof MoveError)) throw error;
        options.errors.push(error);
      }
    }
    return walk(this.resolver, roots, options);
  }

  /** The package that an import means: a listed key, or else the one package with that address name. */
  async find(name: string): Promise<PackageNode> {
    const listed = this.entries.find(({ key }) => key === name);
    if (listed) return this.open(listed);
    const errors: MoveError[] = [];
    let nodes: PackageNode[] = [];
    for (const [round, fetch] of searchesFor(name).entries()) {
      nodes = await this.all({ fetch, errors, fetchEntries: round > 0 });
      const claimants = claimantsOf(name, nodes);
      if (claimants.length > 1) throw ambiguity(name, claimants);
      if (claimants[0]) return claimants[0];
    }
    // A package that cannot be read may be the one that is meant.
    if (errors[0]) throw errors[0];
    const names = [...new Set([...nodes.map((node) => node.name), ...SYSTEM_PACKAGE_NAMES])].sort();
    const advice = nodes.length === 0 ? ' No Move.toml was found: list the package in the "packages" option.' : '';
    throw new MoveError(
      `There is no Move package "${name}".${didYouMean(name, names)} The packages are: ${names.join(', ')}.${advice}`,
    );
  }

  /** Refuses a graph that Sui would: one that holds two versions of a package. */
  async verify(node: PackageNode): Promise<void> {
    const byOriginalId = new Map<string, PackageNode>();
    for (const other of await walk(this.resolver, [node.path[0]!])) {
      const id = other.ids?.originalId;
      const first = id === undefined ? undefined : byOriginalId.get(id);
      if (
        first &&
        first.location.place !== other.location.place &&
        areVersions(first.location.name, other.location.name, id!)
      ) {
        throw new MoveError(
          `"${node.path[0]!.name}" depends on two versions of "${other.name}". Choose one in its Move.toml, with override = true.\n  ${first.describePath()}\n  ${other.describePath()}`,
          { position: other.edge?.dependency.setting?.position },
        );
      }
      if (id !== undefined && !first) byOriginalId.set(id, other);
    }
  }

  /** Follows the package's path again on each network, since replacements and pins may lead elsewhere there. */
  async deploymentsOf(node: PackageNode): Promise<Map<string, Deployment>> {
    const deployments = new Map<string, Deployment>();
    const overrides = (await this.#entryFor(node))?.ids ?? {};
    for (const network of this.#networksOf(node, Object.keys(overrides))) {
      const deployment = await this.deploymentOf(node, network);
      if (deployment) deployments.set(network, deployment);
    }
    return deployments;
  }

  async deploymentOf(node: PackageNode, network: string): Promise<Deployment | undefined> {
    const overrides = (await this.#entryFor(node))?.ids ?? {};
    if (Object.hasOwn(overrides, network)) return { ids: overrides[network]!, isEphemeral: network === 'localnet' };
    const twin = await this.#twinOn(node, network).catch((error: unknown) => {
      if (!(error instanceof MoveError)) throw error;
      this.#context.log.warn(`"${node.name}" gets no ids for ${network}: ${messageOf(error)}`);
    });
    if (twin?.location.kind === 'chain') return { chain: twin.location.source };
    if (!twin?.source) return undefined;
    const pubFiles = this.#readPubFiles();
    const ephemeral = pubFiles.idsOf(twin.source, network);
    if (ephemeral) return { ids: ephemeral, isEphemeral: true };
    // An ephemeral network borrows another environment's dependencies, but never its ids.
    const isBorrowed = twin.path[0]!.environment !== network;
    const ids = isBorrowed ? twin.source.publications.get(network)?.ids : twin.ids;
    return ids && { ids, isEphemeral: network === 'localnet' };
  }

  async #twinOn({ edge, tree }: PackageNode, network: string): Promise<PackageNode | undefined> {
    if (!edge) return this.resolver.root(tree.entry, network, true);
    const parent = await this.#twinOn(edge.parent, network);
    const dependency = parent?.dependencies({ tests: true }).find(({ key }) => key === edge.dependency.key);
    return parent && dependency && this.resolver.child(parent, dependency, true);
  }

  /** The entry whose `ids` apply: its own, or the first that lists the same package. */
  async #entryFor(node: PackageNode): Promise<PackageEntry | undefined> {
    if (!node.edge) return node.tree.entry;
    for (const entry of this.entries.filter(({ ids }) => Object.keys(ids).length > 0)) {
      const root = await this.resolver.root(entry, this.#context.network, false);
      if (root?.location.place === node.location.place) return entry;
    }
    return undefined;
  }

  #networksOf(node: PackageNode, more: string[]): string[] {
    const { network, networks } = this.#context;
    const named = node.path.flatMap(({ source, location }) => [
      ...(source ? [...source.manifest.environments, ...source.publications.keys()] : []),
      ...(location.kind === 'chain' && location.source.kind === 'id' ? Object.keys(location.source.ids) : []),
    ]);
    const all = [
      ...USUAL_NETWORKS,
      network,
      ...Object.keys(networks),
      ...this.#readPubFiles().networks,
      ...named,
      ...more,
    ];
    return [...new Set(all)].sort();
  }

  #readPubFiles(): PubFiles {
    const { production, network } = this.#context;
    this.#pubFiles ??= new PubFiles(this.pubFolders, (name) => !production || name === network);
    return this.#pubFiles;
  }
}

/** The packages that go by `name`, one node for each. A listed key outranks address names. */
export function claimantsOf(name: string, nodes: PackageNode[]): PackageNode[] {
  const named = nodes.filter((node) => node.location.kind !== 'system' && node.name === name);
  const listed = named.filter(({ edge, tree }) => !edge && tree.entry.key !== undefined);
  if (listed.length > 0) return listed;
  const isFirst = (node: PackageNode): boolean =>
    named.find(({ location }) => location.place === node.location.place) === node;
  return named.filter(isFirst);
}

/** For two packages with one original id. Packages that were never published may share a placeholder such as `0xa2`. */
export function areVersions(name: string, otherName: string, originalId: string): boolean {
  return name === otherName || !originalId.startsWith(`0x${'0'.repeat(16)}`);
}

function ambiguity(name: string, claimants: PackageNode[]): MoveError {
  const lines = claimants.map((node, index) => {
    const { git, place: identity } = node.source ?? { git: undefined, place: node.location.place };
    const source = git
      ? `{ git: '${identity.split('#')[0]}', rev: '${git.rev}', subdir: '${git.subdir}' }`
      : `'${identity}'`;
    return `    ${name}_${index + 1}: ${source}, // ${node.path.map((step) => step.name).join(' → ')}`;
  });
  return new MoveError(
    `${claimants.length} packages are named "${name}". Give each a key of its own, and import that:\n  move({ packages: {\n${lines.join('\n')}\n  } })`,
  );
}
