import { nameInside } from '../manifest/dependency.ts';
import { isAddress } from '../model/package.ts';
import type { Edge, NetworkNode } from './node.ts';
import type { Override, Overrides } from './overrides.ts';
import { assignedBy, atDependency, cycleThrough } from './resolver.ts';

type Target = Edge<NetworkNode>['target'];

/** What the packages above one impose on it. */
interface Terms {
  /** Those on every way down to it. Sui refuses a graph where the others would make a difference. */
  overrides: Override[];
  /** By the names that it would use for them. */
  addresses: Map<string, string>;
}

/** Applies the overrides and address assignments in a root's graph. A package that they leave as it was stays the same node. */
export function applyTerms(root: NetworkNode, overrides: Overrides): NetworkNode {
  if (!root.setsTerms) return root;
  const termsOf = new Map<NetworkNode, Terms>([[root, { overrides: [], addresses: new Map() }]]);
  const redirects = new Map<Edge<NetworkNode>, Edge<NetworkNode>>();
  for (const node of importersFirst(root)) {
    const terms = termsOf.get(node);
    // Only overridden dependencies lead to it.
    if (!terms) continue;
    for (const edge of node.edges) {
      const { target } = edge;
      if (isFramework(target)) continue;
      const winner = overrides.winnerFor(edge, terms.overrides);
      const passed = winner ? undefined : termsAlong(node, edge, terms);
      if (winner) redirects.set(edge, winner);
      else if (passed && target.kind === 'node') termsOf.set(target, meet(termsOf.get(target), passed));
      else if (passed && target.kind === 'unfetched')
        redirects.set(edge, { ...edge, target: { ...target, terms: target.terms + describe(passed) } });
    }
  }

  const rebuilt = new Map<NetworkNode, NetworkNode>();
  const targetOf = (edge: Edge<NetworkNode>, path: NetworkNode[]): Target => {
    const redirect = redirects.get(edge);
    if (redirect) return targetOf(redirect, path);
    const { target, dependency } = edge;
    if (target.kind !== 'node') return target;
    if (!path.includes(target)) return rebuilt.get(target) ?? rebuild(target, path);
    return {
      kind: 'broken',
      error: atDependency(cycleThrough([...path, target].map(({ place }) => place)), dependency),
    };
  };
  const rebuild = (node: NetworkNode, above: NetworkNode[]): NetworkNode => {
    const edges = node.edges.map((edge) => ({ ...edge, target: targetOf(edge, [...above, node]) }));
    const assigned = new Map([...(termsOf.get(node)?.addresses ?? [])].filter(([name]) => isOpen(node, name)));
    const isSame = assigned.size === 0 && edges.every(({ target }, index) => target === node.edges[index]?.target);
    const result = isSame ? node : { ...node, edges, assigned };
    rebuilt.set(node, result);
    return result;
  };
  return rebuild(root, []);
}

function importersFirst(root: NetworkNode): NetworkNode[] {
  const finished = new Set<NetworkNode>();
  const visit = (node: NetworkNode): void => {
    for (const { target } of node.edges) if (target.kind === 'node' && !finished.has(target)) visit(target);
    finished.add(node);
  };
  visit(root);
  return [...finished].reverse();
}

function termsAlong(owner: NetworkNode, edge: Edge<NetworkNode>, above: Terms): Terms {
  const own = owner.edges.filter((other) => other !== edge && other.dependency.override && !isFramework(other.target));
  const addresses = new Map<string, string>();
  // A nearer importer outranks a farther one.
  for (const [name, address] of [
    ...above.addresses,
    ...(owner.place.kind === 'folder' ? assignedBy(owner.place) : []),
  ]) {
    const inner = nameInside(edge.dependency, name);
    if (inner !== undefined) addresses.set(inner, address);
  }
  for (const [name, value] of Object.entries(edge.dependency.substitutions))
    if (isAddress(value)) addresses.set(name, value);
  return { overrides: [...above.overrides, ...own.map((other) => ({ owner, edge: other }))], addresses };
}

/** The terms of a package that is reached in two ways. */
function meet(first: Terms | undefined, second: Terms): Terms {
  if (!first) return second;
  const isShared = ({ edge }: Override): boolean =>
    second.overrides.some((other) => placeOf(other.edge.target) === placeOf(edge.target));
  return { overrides: first.overrides.filter(isShared), addresses: new Map([...second.addresses, ...first.addresses]) };
}

function describe({ overrides, addresses }: Terms): string {
  const words = [...overrides.map(({ edge }) => placeOf(edge.target)), ...[...addresses].map((pair) => pair.join('='))];
  return [...new Set(words)]
    .sort()
    .map((word) => ` ${word}`)
    .join('');
}

function placeOf(target: Target): string {
  if (target.kind === 'node') return target.place.id;
  return target.kind === 'unfetched' ? JSON.stringify(target.request) : target.error.message;
}

function isFramework(target: Target): boolean {
  return target.kind === 'node' && target.place.kind === 'framework';
}

/** Whether the package left the address as `_`. */
function isOpen({ place }: NetworkNode, name: string): boolean {
  return place.kind === 'folder' && place.manifest.addresses.has(name) && !place.manifest.addresses.get(name);
}
