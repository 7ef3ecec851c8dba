import type { Catalog } from '../link/catalog.ts';
import { link } from '../link/linker.ts';
import type { Package } from '../link/package.ts';
import type { PackageIds } from '../model/package.ts';
import { refKey } from '../model/refs.ts';
import { type ModuleInterface, type PackageInterface, SELF } from './interface-changes.ts';

/** Without the origins of types, for which `pkg.ids()` would ask every network that has an upgrade. */
export async function idsOn(catalog: Catalog, pkg: Package, network: string): Promise<PackageIds | undefined> {
  const route = catalog.routeOf(pkg);
  const deployment = route && (await catalog.graph.deploymentsOf(route)).get(network);
  if (deployment?.kind === 'ids') return deployment.ids;
  return !route || deployment?.kind === 'chain' ? (await pkg.ids())[network] : undefined;
}

/** A package's declarations, with the owners of types as they are on `network`. It needs no compiler. */
export async function sourceInterface(catalog: Catalog, pkg: Package, network: string): Promise<PackageInterface> {
  const owners = new Map<Package, string | undefined>([[pkg, SELF]]);
  const modules = new Map<string, ModuleInterface>();
  for (const name of pkg.moduleNames()) {
    const { module, uses } = await link(pkg, name, 'fetch');
    for (const { pkg: owner } of uses.values()) {
      if (!owners.has(owner)) owners.set(owner, (await idsOn(catalog, owner, network))?.originalId);
    }
    modules.set(name, { declarations: module, ownerOf: (type) => owners.get(uses.get(refKey(type))?.pkg ?? pkg) });
  }
  return modules;
}
