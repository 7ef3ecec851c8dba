import { link } from '../link/linker.ts';
import type { Package } from '../link/package.ts';
import { refKey } from '../model/refs.ts';
import { type ModuleInterface, type PackageInterface, SELF } from './interface-changes.ts';

/** A package's declarations, with the owners of types as they are on `network`. It needs no compiler. */
export async function sourceInterface(pkg: Package, network: string): Promise<PackageInterface> {
  const owners = new Map<Package, string | undefined>([[pkg, SELF]]);
  const modules = new Map<string, ModuleInterface>();
  for (const name of pkg.moduleNames()) {
    const { module, uses } = await link(pkg, name, 'fetch');
    for (const { pkg: owner } of uses.values()) {
      if (!owners.has(owner)) owners.set(owner, (await owner.ids())[network]?.originalId);
    }
    modules.set(name, { declarations: module, ownerOf: (type) => owners.get(uses.get(refKey(type))?.pkg ?? pkg) });
  }
  return modules;
}
