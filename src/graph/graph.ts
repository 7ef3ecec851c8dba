import { isSameRepository } from '../git/source.ts';
import type { ProjectContext, Reach } from '../lockfile/context.ts';
import { type FrameworkName, resembles } from '../manifest/dependency.ts';
import { PubFiles, pubFileFolders } from '../manifest/pub-files.ts';
import type { PackageEntry } from '../model/entry.ts';
import { MoveError } from '../model/error.ts';
import { SYSTEM_PACKAGE_NAMES } from '../model/package.ts';
import { debug } from '../support/debug.ts';
import { realPath } from '../support/files.ts';
import { didYouMean } from '../support/suggest.ts';
import { frameworkBehind, hasSources } from './addresses.ts';
import { ambiguity, Claims } from './claims.ts';
import { frameworkSource } from './framework.ts';
import { type Deployment, gapsBelow, type PackageNode, type Route, type Unfetched, walk } from './node.ts';
import { Folders, type PackageFolder } from './places.ts';
import { atDependency } from './resolver.ts';
import { Survey } from './survey.ts';

/** The project's packages. It fetches only what a question needs, and surveys the graph anew when it has. */
export class PackageGraph {
  readonly entries: readonly PackageEntry[];
  readonly folders: Folders;
  readonly pubFiles: PubFiles;
  readonly #context: ProjectContext;
  /** Framework packages whose sources were needed, by their place. */
  readonly #adopted = new Map<string, PackageEntry>();
  /** What could not be fetched to tell two packages apart. It is tried again only when a package needs it. */
  readonly #givenUp = new Set<string>();
  #current: { survey: Survey; claims: Claims } | undefined;

  constructor(entries: readonly PackageEntry[], context: ProjectContext) {
    this.entries = entries;
    this.#context = context;
    this.folders = new Folders(context);
    const directories = entries.flatMap(({ source }) => (source.kind === 'local' ? [realPath(source.directory)] : []));
    const counts = (network: string): boolean => !context.production || network === context.network;
    this.pubFiles = new PubFiles(pubFileFolders(context.root, directories), counts);
  }

  /** The same object until something is fetched. */
  get survey(): Survey {
    return this.#surveyed().survey;
  }

  get claims(): Claims {
    return this.#surveyed().claims;
  }

  nodeAt(route: Route): PackageNode {
    const last = this.survey.along(route).at(-1);
    if (last?.kind === 'node') return last;
    throw last?.kind === 'broken'
      ? last.error
      : new MoveError('A Move package left the cache while in use. Try again.');
  }

  /** Fetches the entry if it has to. */
  async open(entry: PackageEntry): Promise<PackageNode> {
    const root = this.survey.roots.get(entry);
    if (root?.kind === 'unfetched') await this.#fetch(root);
    return this.nodeAt({ entry, keys: [] });
  }

  /** The package that `move:<name>` means. */
  async find(name: string): Promise<Route> {
    const listed = this.entries.find(({ key }) => key === name);
    if (listed) return this.open(listed).then(() => ({ entry: listed, keys: [] }));
    const errors: MoveError[] = [];
    const isLikely = ({ dependency }: Unfetched): boolean => resembles(dependency?.key ?? '', name);
    for (const isWanted of [isLikely, () => true]) {
      if (!this.claims.isSettled(name))
        errors.push(...(await this.fetchAll(() => this.survey.unfetched.filter(isWanted))));
      const claimants = this.claims.claimantsOf(name);
      if (claimants.length > 1) throw ambiguity(name, claimants);
      if (claimants[0]) return claimants[0].route;
      const user = [...this.survey.packages.values()].find(
        ({ node }) => hasSources(node) && frameworkBehind(node, name) === name,
      );
      const framework = user && (await this.frameworkRoute(user.route, name as FrameworkName, 'fetch'));
      if (framework) return framework;
    }
    // A package that cannot be read may be the one that is meant.
    const [error] = [...errors, ...this.survey.errors];
    if (error) throw error;
    const names = [...this.claims.names, ...SYSTEM_PACKAGE_NAMES].sort();
    const advice =
      this.entries.length === 0 ? ' No Move.toml was found: list the package in the "packages" option.' : '';
    throw new MoveError(
      `There is no Move package "${name}".${didYouMean(name, names)} The packages are: ${names.join(', ')}.${advice}`,
    );
  }

  /** Fetches what `wanted` gives, asking again after each round, as a fetch can reveal more. Returns what failed. */
  async fetchAll(wanted: () => Unfetched[]): Promise<MoveError[]> {
    return [...(await this.#fetchRounds(wanted)).values()];
  }

  /** Where the place is also reached in another way, fetches what decides whether the two are one package. */
  async settle(route: Route): Promise<void> {
    const undecided = (): Unfetched[] => {
      const node = this.nodeAt(route);
      if (![...this.survey.packages.keys()].some((other) => other !== node && other.place.id === node.place.id))
        return [];
      const twins = walk(node).flatMap((reached) => unfetchedAmong(reached.node.deployments));
      const bound = gapsBelow(node).unfetched.filter(({ terms }) => terms !== '');
      return [...twins, ...bound].filter((gap) => !this.#givenUp.has(keyOf(gap)));
    };
    if (this.#context.offline) return;
    for (const key of (await this.#fetchRounds(undecided)).keys()) this.#givenUp.add(key);
  }

  /** Fetches the package as each network has it, since replacements and pins may lead elsewhere there. */
  async deploymentsOf(route: Route): Promise<Map<string, Deployment>> {
    const failures = await this.#fetchRounds(() => {
      const node = this.nodeAt(route);
      return [...this.#entriesThatMayList(node), ...unfetchedAmong(node.deployments)];
    });
    return new Map(
      [...this.nodeAt(route).deployments].map(([network, deployment]) => {
        const error = deployment.kind === 'unfetched' ? failures.get(keyOf(deployment)) : undefined;
        return [network, error ? { kind: 'broken', error } : deployment];
      }),
    );
  }

  /** The sources of a framework package, in the revision that the package at `route` is built with. */
  async frameworkFolder(route: Route, name: FrameworkName, reach: Reach): Promise<PackageFolder | undefined> {
    const path = this.survey
      .along(route)
      .filter((step) => step.kind === 'node')
      .filter(hasSources);
    const source = frameworkSource(path, name, this.survey.networks);
    if (source.kind === 'local') return this.folders.local(source.directory);
    if (reach === 'fetch') await this.folders.git.get({ source });
    return this.folders.inGit({ source });
  }

  /** The same as a package of the graph, for what the embedded interface lacks. */
  async frameworkRoute(route: Route, name: FrameworkName, reach: Reach): Promise<Route | undefined> {
    const folder = await this.frameworkFolder(route, name, reach);
    if (!folder) return undefined;
    const entry = this.#adopted.get(folder.id) ?? {
      source: folder.git ?? { kind: 'local', directory: folder.directory },
      ids: new Map(),
    };
    if (!this.#adopted.has(folder.id)) this.#current = undefined;
    this.#adopted.set(folder.id, entry);
    return { entry, keys: [] };
  }

  /** A listed branch that is not fetched yet may turn out to be this very commit, and then its `ids` apply. */
  #entriesThatMayList({ place }: PackageNode): Unfetched[] {
    const git = place.kind === 'folder' && place.git;
    return [...this.survey.roots].flatMap(([{ ids }, root]) => {
      if (!git || ids.size === 0 || root.kind !== 'unfetched') return [];
      const { url, subdir } = root.request.source;
      return subdir === git.subdir && isSameRepository(url, git.url) ? [root] : [];
    });
  }

  async #fetchRounds(wanted: () => Unfetched[]): Promise<Map<string, MoveError>> {
    const failures = new Map<string, MoveError>();
    const tried = new Set<string>();
    for (let round = wanted(); round.length > 0; round = wanted().filter((gap) => !tried.has(keyOf(gap)))) {
      for (const [key, gap] of new Map(round.map((each) => [keyOf(each), each]))) {
        tried.add(key);
        await this.#fetch(gap).catch((error: unknown) => {
          if (!(error instanceof MoveError)) throw error;
          failures.set(key, error);
        });
      }
    }
    return failures;
  }

  async #fetch({ request, dependency }: Unfetched): Promise<void> {
    await this.folders.git.get(request).catch((error: unknown) => {
      throw error instanceof MoveError ? atDependency(error, dependency) : error;
    });
    if (this.#current)
      debug('dropped the survey of the graph: %s is here now', this.folders.git.describe(request.source));
    this.#current = undefined;
  }

  #surveyed(): { survey: Survey; claims: Claims } {
    if (!this.#current) {
      const survey = new Survey(
        [...this.entries, ...this.#adopted.values()],
        this.folders,
        this.pubFiles,
        this.#context,
      );
      debug(
        'surveyed the graph: %d packages, %d unfetched, %d errors',
        survey.packages.size,
        survey.unfetched.length,
        survey.errors.length,
      );
      this.#current = { survey, claims: new Claims(survey) };
    }
    return this.#current;
  }
}

function keyOf({ request }: Unfetched): string {
  return JSON.stringify(request);
}

function unfetchedAmong(deployments: Map<string, Deployment>): Unfetched[] {
  return [...deployments.values()].filter((deployment) => deployment.kind === 'unfetched');
}
