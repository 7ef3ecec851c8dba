import { type BcsReader, BcsType } from '@mysten/bcs';
import { type Decoder, decoderOf } from '../codec/decode.ts';
import { writerOf } from '../codec/encode.ts';
import type { Where } from '../codec/ids.ts';
import { type Definition, displayName, headOf, type Layout } from '../codec/layout.ts';
import { layoutOfArgument, parseTags } from '../codec/tags.ts';
import type { ReadOptions } from '../codec/typing.ts';
import { encode, refuse, type Write } from '../codec/write.ts';
import { orHome, phantomsOf, type RawType, withHomeIds } from './generated.ts';
import { matcherOf, typeTagOf } from './matching.ts';
import { getObject, getObjects } from './objects.ts';

/** A type whose arguments are all known, or all phantom. `home` stands in when a method is given no network or client. */
export function type(layout: Layout, home: Where = {}): RawType {
  const name = displayName(layout);
  const decoder = decoderOf(layout);
  let write: Write | undefined;
  const serialize = (value: unknown): Uint8Array<ArrayBuffer> => {
    write ??= writerOf(layout);
    return encode(write, value, name);
  };
  const bcsType = new BcsType<unknown>({
    name,
    serialize,
    read: (reader) => readNested(decoder, reader),
    write: (value, writer) => {
      for (const byte of serialize(value)) writer.write8(byte);
    },
  });
  const head = headOf(layout);
  return Object.assign(bcsType, typeof head === 'object' && head.key ? objectMethods(layout, home) : {}, {
    $layout: layout,
    $home: home,
    $at: (other: Where) => type(layout, other),
    parse: decoder.whole,
    typeTag: (where?: Where) => typeTagOf(layout, orHome(where, home)),
    is: (tag: string, where?: Where) => matcherOf(layout, orHome(where, home))(tag),
  });
}

/** A generic type: a function of its type arguments, and a type in its own right when all of them are phantom. */
export function genericType(head: Definition | string, home: Where = {}): RawType {
  const phantoms = phantomsOf(head);
  const name = displayName([head]);
  const instantiate = (...typeArguments: unknown[]): RawType => {
    if (typeArguments.length !== phantoms.length) refuse(name, `${phantoms.length} type arguments`, typeArguments);
    return type([head, ...typeArguments.map((argument) => parseTags(layoutOfArgument(argument, name)))], home);
  };
  if (phantoms.every(Boolean)) {
    const bare = type([head], home) as RawType & BcsType<unknown>;
    Object.setPrototypeOf(Object.defineProperty(instantiate, 'name', { value: name }), bare);
    // It has the type's prototype now, but is still a function.
    const { apply, bind, call, toString: show } = Function.prototype;
    Object.assign(instantiate, { apply, bind, call, toString: show });
    // These use private fields, which inheritance does not reach.
    for (const method of ['write', 'serialize', 'transform'] as const) {
      Object.assign(instantiate, { [method]: bare[method].bind(bare) });
    }
  }
  return Object.assign(instantiate, { $at: (other: Where) => genericType(head, other) });
}

function objectMethods(layout: Layout, home: Where): object {
  return {
    get: (options: ReadOptions) => getObject(layout, withHomeIds(options, home)),
    getMany: (options: ReadOptions & { objectIds: string[] }) => getObjects(layout, withHomeIds(options, home)),
  };
}

/** Reads one value from the SDK's reader, which shows where it stands but not where its input ends. */
function readNested({ next }: Decoder, reader: BcsReader): unknown {
  const { buffer, byteOffset } = reader.readBytes(0);
  const cursor = { bytes: new Uint8Array(buffer, byteOffset), at: 0 };
  const value = next(cursor);
  // Reading the value's last byte through the reader makes it check its own end.
  reader.shift(cursor.at - 1).read8();
  return value;
}

/** The value of a `vector<u8>` constant. */
export function bytes(hex: string): Uint8Array {
  return Uint8Array.from(hex.match(/../g) ?? [], (pair) => Number.parseInt(pair, 16));
}
