import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { MoveError } from '../../src/model/error.ts';
import { SourceText } from '../../src/parser/lexer.ts';
import { parseFile } from '../../src/parser/parse-file.ts';
import { Scope } from '../../src/parser/scope.ts';
import { toModel } from '../../src/parser/to-model.ts';
import { FIXTURES } from '../support/files.ts';

const SAMPLES = ['edge/sources/shapes.move', 'edge/sources/nested/calls.move', 'old/sources/two_in_one.move'].map(
  (path) => readFileSync(join(FIXTURES, path), 'utf8'),
);
const FRAGMENTS = [
  ...'{}()[]<>,;:=&|!@#`"\\$\'\0\r\né😀',
  '::',
  '/*',
  '*/',
  '//',
  'b"',
  'x"',
  '0x',
  '<<',
  ' as ',
  'vector',
  'module ',
  'fun ',
  'use ',
  'has ',
  'const ',
  'spec ',
  'Self',
  '9'.repeat(90),
];

/** The reader is driven directly: through a bundler, these thousands of cases would take minutes. */
function expectResultOrLocatedError(text) {
  try {
    const source = new SourceText('sample.move', text);
    for (const module of parseFile(source))
      toModel(new Scope(source, module, '2024'), { scopeOf() {}, addressValue() {} });
  } catch (error) {
    if (!(error instanceof MoveError)) throw error;
    expect(text.split('\n')[error.position.line - 1].length).toBeGreaterThanOrEqual(error.position.column);
  }
}

test('every truncation gives a result or a located error', () => {
  for (const text of SAMPLES)
    for (let end = 0; end <= text.length; end++) expectResultOrLocatedError(text.slice(0, end));
});

test('so does every seeded mutation', async () => {
  const edit = fc.record({
    at: fc.nat(),
    removed: fc.nat(12),
    inserted: fc.constantFrom('', ...FRAGMENTS),
    times: fc.constantFrom(1, 1, 1, 2, 3000),
  });
  const property = fc.property(
    fc.constantFrom(...SAMPLES),
    fc.array(edit, { minLength: 1, maxLength: 3 }),
    (sample, edits) => {
      const apply = (text, { at, removed, inserted, times }) =>
        text.slice(0, at % text.length) + inserted.repeat(times) + text.slice((at % text.length) + removed);
      expectResultOrLocatedError(edits.reduce(apply, sample));
    },
  );
  await fc.assert(property, { seed: 3, numRuns: 6000 });
});
