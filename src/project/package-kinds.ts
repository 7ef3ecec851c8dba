import type { ChainPackage } from '../chain/chain-package.ts';
import { MoveError } from '../model/error.ts';
import { fullAddress, SYSTEM_PACKAGES, type SystemPackageName, systemPackageAt } from '../model/package.ts';
import { fixedAddresses, packagesAt, systemPackageSeenBy } from '../packages/addresses.ts';
import type { PackageNode } from '../packages/node.ts';
import { isSpare, walk } from '../packages/walk.ts';
import { EmbeddedPackage } from '../source/framework.ts';
import { SourcePackage } from '../source/source-package.ts';
import type { Package } from './package.ts';
import { systemIds } from './package-ids.ts';
import type { Registry } from './registry.ts';

type Names = Pick<Package, 'key' | 'family'>;

export function systemPackage(name: SystemPackageName, registry: Registry): Package {
  const embedded = new EmbeddedPackage(name);
  return {
    key: name,
    family: name,
    moduleNames: () => embedded.moduleNames(),
    module: (module) => embedded.module(module),
    ids: async () => systemIds(name),
    async *packagesAt(address) {
      yield [registry.system(systemPackageAt(address)!)];
    },
    dependencies: async () => [],
    framework: async () => undefined,
  };
}

export async function sourcePackage(names: Names, node: PackageNode, registry: Registry): Promise<Package> {
  const { resolver } = registry.graph;
  const { directory, manifest, system } = node.source!;
  const addresses = await fixedAddresses(resolver, node);
  if (system) addresses.set(system, fullAddress(SYSTEM_PACKAGES[system]));
  const edition = manifest.edition === 'legacy' ? 'legacy' : '2024';
  const sources = new SourcePackage({ directory, edition, addressValue: (name) => addresses.get(name) });
  return {
    ...names,
    node,
    sources,
    moduleNames: () => sources.moduleNames(),
    module: (name) => sources.module(name),
    ids: async () => (system ? systemIds(system) : registry.idsOf(names.key, node)),
    async *packagesAt(address, fetch) {
      const embedded = systemPackageSeenBy(node, address);
      if (embedded) yield [registry.system(embedded)];
      else
        for await (const nodes of packagesAt(resolver, node, address, fetch))
          yield await registry.packagesOf(nodes, fetch);
    },
    async dependencies(fetch, errors) {
      const found = new Set<Package>();
      const nodes = await walk(resolver, [node], { errors, fetch: (dependency) => fetch && !isSpare(dependency) });
      for (const other of nodes.slice(1)) {
        try {
          for (const pkg of await registry.packagesOf([other], fetch)) {
            for (const each of [pkg, ...(pkg.sources ? [] : await pkg.dependencies(fetch, errors))]) found.add(each);
          }
        } catch (error) {
          if (!(error instanceof MoveError)) throw error;
          errors.push(error);
        }
      }
      return [...found];
    },
    async framework(name, fetch) {
      const pinned = await resolver.frameworkNode(node, name, fetch);
      return pinned && (await registry.packagesOf([pinned], fetch))[0];
    },
  };
}

export function chainPackage(
  names: Names,
  loaded: ChainPackage,
  node: PackageNode | undefined,
  registry: Registry,
): Package {
  const system = systemPackageAt(loaded.ids[loaded.network]!.originalId);
  return {
    ...names,
    node,
    moduleNames: () => [...loaded.modules.keys()].sort(),
    module: (name) => loaded.modules.get(name),
    ids: async () => (system ? systemIds(system) : node ? registry.idsOf(names.key, node) : loaded.ids),
    async *packagesAt(address) {
      const embedded = systemPackageAt(address);
      const linked = loaded.linked.get(address);
      if (embedded) yield [registry.system(embedded)];
      else if (linked) yield [await registry.linkedPackage(linked)];
    },
    dependencies: () =>
      Promise.all(
        [...loaded.linked.values()].filter((other) => other !== loaded).map((other) => registry.linkedPackage(other)),
      ),
    async framework(name, fetch) {
      const live = await registry.chain(
        { kind: 'id', ids: { [loaded.network]: fullAddress(SYSTEM_PACKAGES[name]) } },
        name,
        fetch,
      );
      return live && registry.linkedPackage(live);
    },
  };
}
