import { loadPackages } from '../chain/store.ts';
import { TableReader } from '../chain/table-reader.ts';
import type { ChainPackage, EmbeddedPackage, Package } from '../link/package.ts';
import type { ProjectContext } from '../lockfile/context.ts';
import { MoveError } from '../model/error.ts';
import { fullAddress, SYSTEM_PACKAGES, type SystemPackageName } from '../model/package.ts';
import { SharedWork } from '../support/shared-work.ts';
import type { BytecodeSource } from './library.ts';

/** The framework's bytecode, by network and package. Reading it takes too long to repeat on each save. */
const frameworks = new WeakMap<ProjectContext, SharedWork<Map<string, string>>>();

/** Bytecode as it is published: the versions that `root` links against, and the framework of its network. */
export function chainSource(root: ChainPackage | EmbeddedPackage, context: ProjectContext): BytecodeSource {
  const network = root.kind === 'chain' ? root.deployment.network : context.network;
  const bytecodeOf = async (pkg: Package): Promise<Map<string, string> | undefined> => {
    if (pkg.kind === 'embedded') return frameworkOn(network, pkg.key, context);
    return pkg.kind === 'chain' ? pkg.deployment.bytecode : undefined;
  };
  return {
    async read(pkg, module) {
      const base64 = (await bytecodeOf(pkg))?.get(module);
      return base64 ? new TableReader(Buffer.from(base64, 'base64')) : undefined;
    },
    async ownerOf({ address }) {
      for await (const [owner] of root.packagesAt(address, 'fetch')) return owner;
      return undefined;
    },
  };
}

function frameworkOn(network: string, name: SystemPackageName, context: ProjectContext): Promise<Map<string, string>> {
  const loads = frameworks.get(context) ?? new SharedWork<Map<string, string>>();
  frameworks.set(context, loads);
  return loads.once(`${network} ${name}`, async () => {
    try {
      const packages = await loadPackages(context, network, [fullAddress(SYSTEM_PACKAGES[name])]);
      return new Map(packages.flatMap(({ bytecode }) => [...bytecode]));
    } catch (cause) {
      if (!(cause instanceof MoveError)) throw cause;
      throw new MoveError(`?run needs the bytecode of the framework's package "${name}": ${cause.message}`, { cause });
    }
  });
}
