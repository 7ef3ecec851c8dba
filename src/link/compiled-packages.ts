import type { ChainDeployment } from '../chain/chain-package.ts';
import {
  fullAddress,
  type IdsByNetwork,
  isSystemPackageName,
  SYSTEM_PACKAGES,
  type SystemPackageName,
  systemPackageAt,
} from '../model/package.ts';
import { EmbeddedInterface } from '../parser/framework.ts';
import type { ChainPackage, EmbeddedPackage, PackageLookup } from './package.ts';
import { systemIds } from './package-ids.ts';

export function embeddedPackage(name: SystemPackageName, lookup: PackageLookup): EmbeddedPackage {
  const embedded = new EmbeddedInterface(name);
  return {
    kind: 'embedded',
    key: name,
    family: name,
    location: `the embedded interface of ${name}`,
    moduleNames: () => embedded.moduleNames(),
    module: (module) => embedded.module(module),
    ids: async () => systemIds(name),
    async *packagesAt(address) {
      const system = systemPackageAt(address);
      if (system) yield [lookup.system(system)];
    },
    dependencies: async () => [],
    framework: async () => undefined,
  };
}

export function chainPackage(
  names: Pick<ChainPackage, 'key' | 'family' | 'location'>,
  deployment: ChainDeployment,
  idsOf: () => Promise<IdsByNetwork>,
  lookup: PackageLookup,
): ChainPackage {
  const { family } = names;
  return {
    ...names,
    kind: 'chain',
    deployment,
    moduleNames: () => [...deployment.modules.keys()].sort(),
    module: (name) => deployment.modules.get(name),
    ids: async () => (isSystemPackageName(family) ? systemIds(family) : idsOf()),
    async *packagesAt(address) {
      const system = systemPackageAt(address);
      const linked = deployment.linked.get(address);
      if (system) yield [lookup.system(system)];
      else if (linked) yield [lookup.linked(linked)];
    },
    dependencies: async () =>
      [...deployment.linked.values()].filter((other) => other !== deployment).map((other) => lookup.linked(other)),
    async framework(name, reach) {
      const ids = { [deployment.network]: fullAddress(SYSTEM_PACKAGES[name]) };
      const live = await lookup.chain({ kind: 'id', ids }, name, reach);
      return live && lookup.linked(live);
    },
  };
}
