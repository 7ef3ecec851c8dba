import type { ChainDeployment } from '../chain/chain-package.ts';
import { fixedAddresses, packagesAt, systemPackageSeenBy } from '../graph/addresses.ts';
import { planBuild } from '../graph/build-plan.ts';
import type { PackageNode } from '../graph/node.ts';
import { isSpare, walk } from '../graph/walk.ts';
import { MoveError } from '../model/error.ts';
import { fullAddress, SYSTEM_PACKAGES, type SystemPackageName, systemPackageAt } from '../model/package.ts';
import { EmbeddedInterface } from '../parser/framework.ts';
import { ParsedPackage } from '../parser/parsed-package.ts';
import type { Catalog } from './catalog.ts';
import type { Package } from './package.ts';
import { systemIds } from './package-ids.ts';

type Names = Pick<Package, 'key' | 'family'>;

export function systemPackage(name: SystemPackageName, catalog: Catalog): Package {
  const embedded = new EmbeddedInterface(name);
  return {
    kind: 'embedded',
    key: name,
    family: name,
    moduleNames: () => embedded.moduleNames(),
    module: (module) => embedded.module(module),
    ids: async () => systemIds(name),
    async *packagesAt(address) {
      yield [catalog.system(systemPackageAt(address)!)];
    },
    dependencies: async () => [],
    framework: async () => undefined,
  };
}

export async function sourcePackage(names: Names, node: PackageNode, catalog: Catalog): Promise<Package> {
  const { resolver } = catalog.graph;
  const { directory, manifest, system } = node.source!;
  const addresses = await fixedAddresses(resolver, node);
  if (system) addresses.set(system, fullAddress(SYSTEM_PACKAGES[system]));
  const edition = manifest.edition === 'legacy' ? 'legacy' : '2024';
  const sources = new ParsedPackage({ directory, edition, addressValue: (name) => addresses.get(name) });
  return {
    ...names,
    kind: 'source',
    node,
    folder: node.source!,
    parsed: sources,
    planBuild: (options) => planBuild(catalog.graph, node, node.tree.network, options),
    moduleNames: () => sources.moduleNames(),
    module: (name) => sources.module(name),
    ids: async () => (system ? systemIds(system) : catalog.idsOf(names.key, node)),
    async *packagesAt(address, reach) {
      const fetch = reach === 'fetch';
      const embedded = systemPackageSeenBy(node, address);
      if (embedded) yield [catalog.system(embedded)];
      else
        for await (const nodes of packagesAt(resolver, node, address, fetch))
          yield await catalog.packagesOf(nodes, fetch);
    },
    async dependencies(reach, errors) {
      const fetch = reach === 'fetch';
      const found = new Set<Package>();
      const nodes = await walk(resolver, [node], { errors, fetch: (dependency) => fetch && !isSpare(dependency) });
      for (const other of nodes.slice(1)) {
        try {
          for (const pkg of await catalog.packagesOf([other], fetch)) {
            for (const each of [pkg, ...(pkg.parsed ? [] : await pkg.dependencies(reach, errors))]) found.add(each);
          }
        } catch (error) {
          if (!(error instanceof MoveError)) throw error;
          errors.push(error);
        }
      }
      return [...found];
    },
    async framework(name, reach) {
      const fetch = reach === 'fetch';
      const pinned = await resolver.frameworkNode(node, name, fetch);
      return pinned && (await catalog.packagesOf([pinned], fetch))[0];
    },
  };
}

export function chainPackage(
  names: Names,
  loaded: ChainDeployment,
  node: PackageNode | undefined,
  catalog: Catalog,
): Package {
  const system = systemPackageAt(loaded.ids[loaded.network]!.originalId);
  return {
    ...names,
    kind: 'chain',
    deployment: loaded,
    node,
    moduleNames: () => [...loaded.modules.keys()].sort(),
    module: (name) => loaded.modules.get(name),
    ids: async () => (system ? systemIds(system) : node ? catalog.idsOf(names.key, node) : loaded.ids),
    async *packagesAt(address) {
      const embedded = systemPackageAt(address);
      const linked = loaded.linked.get(address);
      if (embedded) yield [catalog.system(embedded)];
      else if (linked) yield [await catalog.linkedPackage(linked)];
    },
    dependencies: () =>
      Promise.all(
        [...loaded.linked.values()].filter((other) => other !== loaded).map((other) => catalog.linkedPackage(other)),
      ),
    async framework(name, reach) {
      const fetch = reach === 'fetch';
      const live = await catalog.chain(
        { kind: 'id', ids: { [loaded.network]: fullAddress(SYSTEM_PACKAGES[name]) } },
        name,
        fetch,
      );
      return live && catalog.linkedPackage(live);
    },
  };
}
