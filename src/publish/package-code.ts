// This file loads a WASM module, so it is imported only when there is bytecode to compare.
import { readModule } from '../chain/bytecode.ts';
import { TableReader } from '../chain/table-reader.ts';
import type { Tables } from '../chain/tables.ts';
import { MoveError, messageOf } from '../model/error.ts';
import type { MoveModule } from '../model/module.ts';
import { ZERO_ADDRESS } from '../model/package.ts';
import type { DatatypeRef } from '../model/types.ts';
import { digestOf } from '../support/files.ts';
import { type FunctionText, functionsOf } from './function-code.ts';
import { type ModuleInterface, SELF } from './interface-changes.ts';

/** A compiled module, in a form that is the same before and after a node has put the package's address in it. */
export class ModuleCode implements ModuleInterface {
  /** In bytes. */
  readonly size: number;
  readonly formatVersion: number;
  readonly friendCount: number;
  readonly reader: TableReader;
  readonly declarations: MoveModule;
  /** Of all its tables, which is what `sui client verify-source` compares. */
  readonly digest: string;
  #functions: Map<string, FunctionText> | undefined;

  constructor(bytes: Buffer) {
    this.size = bytes.length;
    this.reader = new TableReader(bytes);
    this.declarations = readModule(bytes, ZERO_ADDRESS);
    const { self } = this.reader;
    const tables = this.reader.tables as Tables & { version: number; friend_decls: unknown[] };
    this.formatVersion = tables.version;
    this.friendCount = tables.friend_decls.length;
    const address_identifiers = tables.address_identifiers.map((hex) => (`0x${hex}` === self.address ? SELF : hex));
    this.digest = digestOf(
      JSON.stringify({ ...tables, address_identifiers }, (_, value) =>
        typeof value === 'bigint' ? `${value}` : value,
      ),
    );
  }

  get functions(): Map<string, FunctionText> {
    this.#functions ??= functionsOf(this.reader);
    return this.#functions;
  }

  ownerOf(type: DatatypeRef): string {
    return type.package === this.reader.self.address ? SELF : type.package;
  }
}

/** By module name. */
export type PackageCode = ReadonlyMap<string, ModuleCode>;

/** Reading a large package takes a tenth of a second, and a save changes little of it. */
const recentlyRead = new Map<string, ModuleCode>();
const MOST_KEPT = 256;

/** `modules` are in Base64. */
export function packageCode(modules: string[]): PackageCode {
  if (recentlyRead.size > MOST_KEPT) recentlyRead.clear();
  try {
    return new Map(
      modules.map((base64) => {
        const module = recentlyRead.get(base64) ?? new ModuleCode(Buffer.from(base64, 'base64'));
        recentlyRead.set(base64, module);
        return [module.declarations.name, module];
      }),
    );
  } catch (cause) {
    throw new MoveError(`A module has malformed bytecode: ${messageOf(cause)}.`, { cause });
  }
}

export function isSameCode(one: PackageCode, other: PackageCode): boolean {
  return one.size === other.size && [...one].every(([name, { digest }]) => other.get(name)?.digest === digest);
}
