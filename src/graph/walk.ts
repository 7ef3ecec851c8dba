import type { Dependency } from '../manifest/dependency.ts';
import { MoveError } from '../model/error.ts';
import type { PackageNode } from './node.ts';
import type { Resolver } from './resolver.ts';

export interface WalkOptions {
  /** Whether a dependency that is not on this machine is worth fetching. Without it, none is. */
  fetch?: (dependency: Dependency) => boolean;
  /** Follow the test-only dependencies of the starting packages too. */
  tests?: boolean;
  /** Takes the errors of dependencies that cannot be read. Without it, the first is thrown. */
  errors?: MoveError[];
  /** Takes the dependencies that were passed over for want of a fetch. */
  unfetched?: Dependency[];
}

/** The starting packages and all below them, nearest first, each once. */
export async function walk(
  resolver: Resolver,
  starts: PackageNode[],
  options: WalkOptions = {},
): Promise<PackageNode[]> {
  const nodes = [...starts];
  const seen = new Set(starts.map(({ identity }) => identity));
  const tolerate = (error: unknown): undefined => {
    if (!options.errors || !(error instanceof MoveError)) throw error;
    options.errors.push(error);
  };
  const dependenciesOf = (node: PackageNode): readonly Dependency[] => {
    try {
      return node.dependencies({ tests: options.tests === true && starts.includes(node) });
    } catch (error) {
      return tolerate(error) ?? [];
    }
  };
  for (const node of nodes) {
    for (const dependency of dependenciesOf(node)) {
      const fetch = options.fetch?.(dependency) ?? false;
      if (isSpare(dependency) && !fetch) continue;
      try {
        const child = await resolver.child(node, dependency, fetch);
        if (!child) options.unfetched?.push(dependency);
        if (!child || seen.has(child.identity)) continue;
        seen.add(child.identity);
        nodes.push(child);
      } catch (error) {
        tolerate(error);
      }
    }
  }
  return nodes;
}

/** Every old-style package gets `bridge` unasked. Next to none uses it, so it is touched only when named. */
export function isSpare({ setting, system }: Dependency): boolean {
  return !setting && !system;
}

/** Whether a dependency's key suggests that it has this address name, as `AxelarGateway` does for `axelar_gateway`. */
export function resembles({ key }: Dependency, name: string): boolean {
  const fold = (text: string): string => text.toLowerCase().replace(/[^a-z0-9]/g, '');
  return fold(key) === fold(name);
}

/** Ever wider choices of what to fetch in search of an address name. */
export function searchesFor(name: string): ((dependency: Dependency) => boolean)[] {
  return [(dependency) => resembles(dependency, name), (dependency) => !isSpare(dependency)];
}
