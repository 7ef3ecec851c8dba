import {
  fixedAddresses,
  frameworkAt,
  frameworkBehind,
  isOwnAddress,
  packagesAt,
  type SourceNode,
} from '../graph/addresses.ts';
import { planBuild } from '../graph/build-plan.ts';
import { gapsBelow, type PackageNode, type Route, type Unfetched, walk } from '../graph/node.ts';
import type { Reach } from '../lockfile/context.ts';
import { type FrameworkName, resembles } from '../manifest/dependency.ts';
import { MoveError } from '../model/error.ts';
import { fullAddress, isAddress, isSystemPackageName, SYSTEM_PACKAGES } from '../model/package.ts';
import { ParsedPackage } from '../parser/parsed-package.ts';
import type { Package, PackageLookup, SourcePackage } from './package.ts';
import { systemIds } from './package-ids.ts';

export function sourcePackage(
  names: Pick<SourcePackage, 'key' | 'family'>,
  route: Route,
  node: SourceNode,
  lookup: PackageLookup,
): SourcePackage {
  const folder = node.place;
  const { directory, manifest, system } = folder;
  const addresses = fixedAddresses(node);
  if (system) addresses.set(system, fullAddress(SYSTEM_PACKAGES[system]));
  const edition = manifest.edition === 'legacy' ? 'legacy' : '2024';
  const parsed = new ParsedPackage({ directory, edition, addressValue: (name) => addresses.get(name) });
  const neighbours = new Neighbours(route, lookup);
  return {
    ...names,
    kind: 'source',
    location: folder.location,
    folder,
    parsed,
    moduleNames: () => parsed.moduleNames(),
    module: (name) => parsed.module(name),
    ids: async () => (system ? systemIds(system) : lookup.idsOf(names.key, route)),
    isOwnAddress: (address) => isOwnAddress(neighbours.node, address),
    packagesAt: (address, reach) => neighbours.at(address, reach),
    dependencies: (reach, errors) => neighbours.all(reach, errors),
    framework: (name, reach) => neighbours.framework(name, reach),
    planBuild: (options) => planBuild(lookup.graph, route, options),
  };
}

/** Finds and loads the packages that a source package depends on. */
class Neighbours {
  readonly #route: Route;
  readonly #lookup: PackageLookup;

  constructor(route: Route, lookup: PackageLookup) {
    this.#route = route;
    this.#lookup = lookup;
  }

  /** Another object after each fetch. */
  get node(): SourceNode {
    return this.#lookup.graph.nodeAt(this.#route) as SourceNode;
  }

  /** What is at hand, then what looks likely and has to be fetched, then everything. */
  async *at(address: string, reach: Reach): AsyncGenerator<Package[]> {
    const framework = frameworkAt(this.node, address);
    if (framework) {
      yield await this.#systemPackage(framework, reach);
      return;
    }
    const seesAll = this.node.place.manifest.isOldStyle || isAddress(address);
    const isLikely = ({ dependency }: Unfetched): boolean => resembles(dependency?.key ?? '', address);
    const likely = (): Unfetched[] =>
      seesAll
        ? gapsBelow(this.node).unfetched.filter(isLikely)
        : this.node.edges.flatMap(({ dependency, target }) =>
            dependency.key === address && target.kind === 'unfetched' ? [target] : [],
          );
    const found = (isLastResort: boolean): Promise<Package[]> =>
      this.#load(packagesAt(this.node, address, { isLastResort }), reach);

    if (reach === 'fetch') await this.#fetch(likely);
    yield await found(false);
    const behind = frameworkBehind(this.node, address);
    if (behind && likely().length === 0) yield await this.#systemPackage(behind, reach);
    if (!seesAll) return;
    if (reach === 'fetch') {
      await this.#fetch(() => gapsBelow(this.node).unfetched);
      yield await found(true);
    }
    // A dependency that cannot be read may be the one that is meant.
    const [error] = gapsBelow(this.node).errors;
    if (error) throw error;
  }

  async all(reach: Reach, errors: MoveError[]): Promise<Package[]> {
    if (reach === 'fetch') errors.push(...(await this.#lookup.graph.fetchAll(() => gapsBelow(this.node).unfetched)));
    errors.push(...gapsBelow(this.node).errors);
    const found = new Set<Package>();
    for (const { place, route } of this.#routesTo(
      walk(this.node)
        .slice(1)
        .map(({ node }) => node),
    )) {
      try {
        const system = place.kind === 'framework' && isSystemPackageName(place.name) ? place.name : undefined;
        const pkg = system ? this.#lookup.system(system) : route && (await this.#lookup.load(route, reach));
        if (pkg) found.add(pkg);
        for (const linked of pkg?.kind === 'chain' ? await pkg.dependencies(reach, errors) : []) found.add(linked);
      } catch (error) {
        if (!(error instanceof MoveError)) throw error;
        errors.push(error);
      }
    }
    return [...found];
  }

  async framework(name: FrameworkName, reach: Reach): Promise<Package | undefined> {
    const route = await this.#lookup.graph.frameworkRoute(this.#route, name, reach);
    return route && this.#lookup.load(route, reach);
  }

  async #systemPackage(name: FrameworkName, reach: Reach): Promise<Package[]> {
    const pkg = isSystemPackageName(name) ? this.#lookup.system(name) : await this.framework(name, reach);
    return pkg ? [pkg] : [];
  }

  async #load(nodes: PackageNode[], reach: Reach): Promise<Package[]> {
    const packages = new Set<Package>();
    for (const { route } of this.#routesTo(nodes)) {
      const pkg = route && (await this.#lookup.load(route, reach));
      if (pkg) packages.add(pkg);
    }
    return [...packages];
  }

  /** Loading one may fetch, which outdates the other nodes but not their routes. The framework has none. */
  #routesTo(nodes: PackageNode[]): { place: PackageNode['place']; route: Route | undefined }[] {
    const { packages } = this.#lookup.graph.survey;
    return nodes.map((node) => ({ place: node.place, route: packages.get(node)?.route }));
  }

  async #fetch(wanted: () => Unfetched[]): Promise<void> {
    const [error] = await this.#lookup.graph.fetchAll(wanted);
    if (error) throw error;
  }
}
