// Publishing and upgrading: `execution/context.rs` in sui-adapter, and move_package.rs in sui-types.
import { isDeepStrictEqual } from 'node:util';
import { id } from '../files.ts';
import { readModule, withAddress } from './bytecode.ts';
import { LIMITS } from './commands.ts';
import { canBeCalledAs } from './compatibility.ts';
import { Failure } from './errors.ts';
import { hash, idBytes, packageObject } from './objects.ts';

const MAGIC = 'a11ceb0b';

const unverifiable = (message) => new Failure('VMVerificationOrDeserializationError', true, message);

/** What an upgrade ticket must name. */
export function packageDigest({ modules, dependencies }) {
  const parts = [...modules.map((base64) => hash(Buffer.from(base64, 'base64'))), ...dependencies.map(idBytes)];
  return hash(...parts.sort(Buffer.compare));
}

/** The package object that a Publish or an Upgrade of `previous` makes. */
export function buildPackage(chain, command, { packageId, previous }) {
  const originalId = previous?.originalId ?? packageId;
  const bytecode = new Map();
  for (const base64 of command.modules) {
    const bytes = Buffer.from(base64, 'base64');
    const { address, name } = deserialize(bytes);
    if (address !== id('0x0')) throw new Failure('PublishErrorNonZeroAddress');
    if (bytecode.has(name)) throw unverifiable(`Two modules are named ${name}.`);
    bytecode.set(name, withAddress(bytes, originalId));
  }
  const modules = [...bytecode.values()].map(readModule);
  const dependencies = [...new Set(command.dependencies)].map((dependency) => chain.packageAt(dependency));
  const linked = link(chain, modules, dependencies);
  const types = modules.flatMap(({ name, datatypes }) => [...datatypes.keys()].map((type) => `${name}::${type}`));
  checkSize(bytecode, types, linked);
  checkImports(modules, linked);
  return packageObject({
    packageId,
    version: (previous?.version ?? 0) + 1,
    bytecode,
    origins: Object.fromEntries(types.map((type) => [type, originBefore(previous, type) ?? packageId])),
    linkage: new Map(
      [...linked].map(([original, { id, version }]) => [original, { upgradedId: id, upgradedVersion: version }]),
    ),
  });
}

function originBefore(previous, type) {
  const [module, name] = type.split('::');
  return previous?.modules.get(module)?.datatypes.has(name) ? (previous.origins[type] ?? previous.id) : undefined;
}

function deserialize(bytes) {
  if (bytes.toString('hex', 0, 4) !== MAGIC) throw unverifiable('It is no module that can be published.');
  try {
    return readModule(bytes);
  } catch (error) {
    throw unverifiable(`${error}`);
  }
}

/** `build_linkage_table`: the dependencies by original id. */
function link(chain, modules, dependencies) {
  const linked = new Map(dependencies.map((dependency) => [dependency.originalId, dependency]));
  if (linked.size < dependencies.length) throw new Failure('InvalidLinkage', true, 'Two versions of one package.');
  const missing = (address) => new Failure('PublishUpgradeMissingDependency', true, `${address} is not listed.`);
  for (const module of modules) {
    const used = module.uses.modules.find(({ address }) => address !== module.address && !linked.has(address));
    if (used) throw missing(used.address);
  }
  for (const [original, version] of dependencies.flatMap(({ linkage }) => Object.entries(linkage))) {
    if (!linked.has(original)) throw missing(original);
    if (linked.get(original).version < chain.packageAt(version).version) {
      throw new Failure('PublishUpgradeDependencyDowngrade');
    }
  }
  return linked;
}

/** As `MovePackage::size` counts. */
function checkSize(bytecode, types, linked) {
  const sizes = [
    8 + linked.size * (32 + 32 + 8),
    ...[...bytecode].map(([name, bytes]) => name.length + bytes.length),
    ...types.map((type) => type.length - '::'.length + 32),
  ];
  const objectSize = sizes.reduce((sum, size) => sum + size);
  const maxObjectSize = LIMITS.packageBytes;
  if (objectSize > maxObjectSize) throw new Failure('MovePackageTooBig', { objectSize, maxObjectSize });
}

/** The linked versions must have what the modules were compiled against. Bodies are not verified. */
function checkImports(modules, linked) {
  const moduleAt = (address, name) =>
    modules.find((module) => module.address === address && module.name === name) ??
    linked.get(address)?.modules.get(name);
  const memberAt = (path, table) => {
    const [address, module, name] = path.split('::');
    return moduleAt(address, module)?.[table].get(name);
  };
  for (const { address, uses } of modules) {
    for (const { path, abilities, typeParameters } of uses.datatypes) {
      const found = memberAt(path, 'datatypes');
      if (!isDeepStrictEqual([found?.abilities, found?.typeParameters], [abilities, typeParameters])) {
        throw unverifiable(`The linked packages have no such type as ${path}.`);
      }
    }
    for (const expected of uses.functions) {
      const found = memberAt(expected.path, 'functions');
      const isVisible = found?.visibility === 'public' || expected.path.startsWith(address);
      if (!found || !isVisible || !canBeCalledAs(found, expected)) {
        throw unverifiable(`The linked packages have no such function as ${expected.path}.`);
      }
    }
  }
}
