import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { readModule } from '../../src/chain/bytecode.ts';
import { ParsedPackage } from '../../src/parser/parsed-package.ts';
import { compileSource } from '../support/compile.ts';
import { createFolder, id } from '../support/files.ts';
import { RandomMove } from './random-move.ts';

/** What both source and bytecode know of a module. */
function comparable(module) {
  const unnamed = (list) => list.map(({ name: _, ...rest }) => rest);
  const byName = (list) => Object.fromEntries(list.map((member) => [member.name, member]));
  const members = byName([
    ...module.datatypes.map((datatype) => ({ ...datatype, typeParameters: unnamed(datatype.typeParameters) })),
    ...module.functions.map((fn) => ({
      ...fn,
      typeParameters: unnamed(fn.typeParameters),
      parameters: unnamed(fn.parameters),
    })),
    ...module.constants,
  ]);
  const replacer = (key, value) => {
    if (['doc', 'position', 'nameIndexes'].includes(key)) return undefined;
    if (key === 'package' && value === 'p') return id('0x0');
    return typeof value === 'bigint' ? `${value}n` : value;
  };
  return JSON.parse(JSON.stringify(members, replacer));
}

test.for([
  ['2024', 1],
  ['2024', 2],
  ['2024', 3],
  ['legacy', 4],
  ['legacy', 5],
])(
  'random %s declarations (seed %i) read the same from source as from the compiler’s bytecode',
  async ([edition, seed]) => {
    const numbers = await fc.sample(fc.noBias(fc.nat(2 ** 30 - 1)), { seed, numRuns: 60_000 });
    const source = new RandomMove(() => numbers.pop() / 2 ** 30, edition).modules(40);
    const compiled = await compileSource(source, { p: '0x0' }, edition);
    const ours = new ParsedPackage({
      directory: createFolder({ 'sources/all.move': source }),
      edition,
      addressValue() {},
    });
    expect(ours.error).toBeUndefined();
    expect(ours.moduleNames()).toEqual(Object.keys(compiled).sort());
    for (const [name, base64] of Object.entries(compiled)) {
      expect(comparable(ours.module(name)), name).toEqual(
        comparable(readModule(Buffer.from(base64, 'base64'), id('0x0'))),
      );
    }
  },
);
