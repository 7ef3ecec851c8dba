// This file loads a WASM module, so it is imported only when there is bytecode to compare.
import { deserialize } from '@mysten/move-bytecode-template';
import { readModule } from '../chain/bytecode.ts';
import { MoveError, messageOf } from '../model/error.ts';
import { ZERO_ADDRESS } from '../model/package.ts';
import { digestOf } from '../support/files.ts';
import { type CodeTables, type FunctionCode, functionsOf } from './function-code.ts';
import { type ModuleInterface, SELF } from './interface-changes.ts';

/** A compiled module, in a form that is the same before and after a node has put the package's address in it. */
export interface ModuleCode extends ModuleInterface {
  /** Of all its tables, which is what `sui client verify-source` compares. */
  digest: string;
  size: number;
  formatVersion: number;
  friendCount: number;
  functions: Map<string, FunctionCode>;
}

/** By module name. */
export type PackageCode = ReadonlyMap<string, ModuleCode>;

/** Reading a large package takes a tenth of a second, and a save changes little of it. */
const recentlyRead = new Map<string, ModuleCode>();
const MOST_KEPT = 512;

/** `modules` are in Base64. */
export function readCode(modules: string[]): PackageCode {
  if (recentlyRead.size > MOST_KEPT) recentlyRead.clear();
  return new Map(
    modules.map((base64) => {
      const module = recentlyRead.get(base64) ?? readModuleCode(Buffer.from(base64, 'base64'));
      recentlyRead.set(base64, module);
      return [module.declarations.name, module];
    }),
  );
}

export function isSameCode(one: PackageCode, other: PackageCode): boolean {
  return one.size === other.size && [...one].every(([name, { digest }]) => other.get(name)?.digest === digest);
}

function readModuleCode(bytes: Buffer): ModuleCode {
  try {
    const declarations = readModule(bytes, ZERO_ADDRESS);
    const tables: CodeTables = deserialize(bytes);
    const addresses = tables.address_identifiers.map((hex) => (`0x${hex}` === declarations.address ? SELF : hex));
    const withoutAddress = JSON.stringify({ ...tables, address_identifiers: addresses }, (_, value) =>
      typeof value === 'bigint' ? `${value}` : value,
    );
    return {
      declarations,
      ownerOf: (type) => (type.package === declarations.address ? SELF : type.package),
      digest: digestOf(withoutAddress),
      size: bytes.length,
      formatVersion: tables.version,
      friendCount: tables.friend_decls.length,
      functions: functionsOf(tables),
    };
  } catch (cause) {
    throw new MoveError(`A module's bytecode cannot be read: ${messageOf(cause)}.`, { cause });
  }
}
