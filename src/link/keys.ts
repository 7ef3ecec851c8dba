import { candidateOf } from '../graph/conflicts.ts';
import type { PackageGraph } from '../graph/graph.ts';
import { nameOf, type PackageNode, type Route } from '../graph/node.ts';
import type { Survey, SurveyedPackage } from '../graph/survey.ts';
import { resembles } from '../manifest/dependency.ts';
import { isSystemPackageName } from '../model/package.ts';
import { digestOf } from '../support/files.ts';
import type { Families } from './families.ts';

/** What a package of the graph goes by. */
export interface Naming {
  key: string;
  /** That of a package from a chain is known only once it is loaded. */
  family: string | undefined;
  route: Route;
}

/** Gives each package of the graph its key: in the graph's order, so that no key depends on the order of imports. */
export class Keys {
  readonly #graph: PackageGraph;
  readonly #families: Families;
  /** Every key that was given. It stays with its route, whatever a fetch reveals. */
  readonly #byKey = new Map<string, Naming>();
  readonly #bySurvey = new WeakMap<Survey, Map<PackageNode, Naming>>();

  constructor(graph: PackageGraph, families: Families) {
    this.#graph = graph;
    this.#families = families;
  }

  /** Names the packages of the graph's current survey, if that is not done yet. */
  namings(): Map<PackageNode, Naming> {
    const { survey } = this.#graph;
    const known = this.#bySurvey.get(survey);
    if (known) return known;
    const namings = new Map<PackageNode, Naming>();
    for (const naming of this.#byKey.values()) {
      const node = survey.along(naming.route).at(-1);
      if (node?.kind === 'node' && !namings.has(node)) namings.set(node, naming);
    }
    for (const [node, pkg] of survey.packages) {
      const { route } = pkg;
      const listedKey = route.keys.length === 0 ? route.entry.key : undefined;
      if (!namings.has(node) || (listedKey && !this.#byKey.has(listedKey)))
        namings.set(node, this.#name(pkg, listedKey));
    }
    this.#bySurvey.set(survey, namings);
    return namings;
  }

  named(key: string): Naming | undefined {
    this.namings();
    return this.#byKey.get(key);
  }

  /** The other names that the package can be imported by. */
  aliasesOf(key: string): string[] {
    const route = isSystemPackageName(key) ? undefined : this.named(key)?.route;
    const names = route ? this.#graph.claims.namesOf(this.#graph.nodeAt(route)) : [];
    return names.filter((name) => !this.#byKey.has(name));
  }

  #name({ node, route, by }: SurveyedPackage, listedKey: string | undefined): Naming {
    const { claims, survey } = this.#graph;
    const isSafe = (name: string): boolean =>
      claims.isSettled(name) || !survey.unfetched.some(({ dependency }) => resembles(dependency?.key ?? '', name));
    const { place } = node;
    const internalKey = (text: string): string =>
      `${nameOf(place, by?.dependency).replace(/\W/g, '_')}~${digestOf(text).slice(0, 6)}`;
    const choices = listedKey ? [listedKey] : claims.namesOf(node).filter(isSafe);
    let key = choices.find((name) => !this.#byKey.has(name)) ?? internalKey(place.location);
    for (let count = 2; this.#byKey.has(key); count++) key = internalKey(`${place.location} ${count}`);
    const family = place.kind === 'folder' ? (place.system ?? this.#families.join(key, candidateOf(node))) : undefined;
    const naming = { key, family, route };
    this.#byKey.set(key, naming);
    return naming;
  }
}
