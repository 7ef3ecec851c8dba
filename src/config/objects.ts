import { fullAddress, isAddress } from '../model/package.ts';
import type { DatatypeRef, MoveType, Primitive } from '../model/types.ts';
import type { Setting } from '../support/settings.ts';
import { networkKey } from './network-names.ts';

/** One line of the `objects` option. */
export interface ObjectEntry {
  network: string;
  /** Each `package` in it is a package's name, a whole address, or a name in the Move Registry. */
  type: DatatypeRef;
  /** An object id, or `auto`. */
  id: string;
  /** Its key is the type as written. */
  setting: Setting;
}

const PRIMITIVE = /^(?:bool|u8|u16|u32|u64|u128|u256|address)$/;
/** Sui's own limit for a type argument. */
const MAX_DEPTH = 16;

/** The tables are merged type by type, and a later one wins. */
export function readObjects(tables: Setting[]): ObjectEntry[] {
  const entries = new Map<string, ObjectEntry>();
  for (const ofNetwork of tables.flatMap((table) => table.entries())) {
    const network = networkKey(ofNetwork);
    for (const setting of ofNetwork.entries()) {
      const entry = { network, type: readType(setting), id: readId(setting), setting };
      entries.set(JSON.stringify([network, entry.type]), entry);
    }
  }
  return [...entries.values()];
}

function readId(setting: Setting): string {
  const { value } = setting;
  if (value === 'auto') return value;
  if (typeof value === 'string' && isAddress(value) && BigInt(value) !== 0n) return fullAddress(value);
  throw setting.mismatch('an object\'s id or "auto"');
}

function readType(setting: Setting): DatatypeRef {
  const tokens = setting.key.match(/[<>,]|[^<>,\s]+/g) ?? [];
  const fail = (): never => {
    throw setting.error('must be a type, such as "shop::store::Registry" or "amm::pool::Pool<0x2::sui::SUI, u8>".');
  };
  const typeArguments = (depth: number): MoveType[] => {
    if (tokens[0] !== '<') return [];
    const types: MoveType[] = [];
    for (let separator = tokens.shift(); separator !== '>'; separator = tokens.shift()) {
      if (depth >= MAX_DEPTH || separator !== (types.length > 0 ? ',' : '<')) fail();
      types.push(next(depth + 1));
    }
    return types;
  };
  const next = (depth: number): MoveType => {
    const word = tokens.shift() ?? '';
    if (PRIMITIVE.test(word)) return { kind: 'primitive', name: word as Primitive };
    const types = typeArguments(depth);
    if (word === 'vector' && types[0] && types.length === 1) return { kind: 'vector', element: types[0] };
    const [, owner = '', module = '', name = ''] = /^([\w@./-]+)::(\w+)::(\w+)$/.exec(word) ?? fail();
    return {
      kind: 'datatype',
      package: isAddress(owner) ? fullAddress(owner) : owner,
      module,
      name,
      typeArguments: types,
    };
  };
  const type = next(0);
  return type.kind === 'datatype' && tokens.length === 0 ? type : fail();
}
