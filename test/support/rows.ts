import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Transaction } from '@mysten/sui/transactions';
import { expect } from 'vitest';
import { FIXTURES, id } from './files.ts';

/** Rows that say what bindings must do. Their signatures and layouts were read from the compiler's bytecode. */
export function readRows(name) {
  const revive = (_key, value) => {
    if (value?.$bigint !== undefined) return BigInt(value.$bigint);
    return value?.$bytes === undefined ? value : Uint8Array.from(Buffer.from(value.$bytes, 'hex'));
  };
  const lines = readFileSync(join(FIXTURES, name), 'utf8').trim().split('\n');
  return lines
    .map((line) => JSON.parse(line, revive))
    .map((row) => ({ ...row, title: `${row.package}::${row.module}::${row.type ?? row.function ?? row.absent}` }));
}

/** The imports that the rows need, for `importBindings`. */
export function importsOf(rows, keyOf = (name) => name) {
  return Object.fromEntries(
    rows.map((row) => [`${row.package}$${row.module}`, `move:${keyOf(row.package)}/${row.module}`]),
  );
}

const camelCase = (name) => name.replace(/_([a-z])/g, (_, letter) => letter.toUpperCase());

export function checkRow(row, bindings) {
  const module = bindings[`${row.package}$${row.module}`];
  if (row.absent) {
    for (const name of [row.absent, camelCase(row.absent), `_${row.absent}`]) expect(module).not.toHaveProperty(name);
  } else if (row.type) {
    const type = row.typeArguments.length > 0 ? module[row.type](...row.typeArguments) : module[row.type];
    expect(type.parse(Uint8Array.from(Buffer.from(row.bytes, 'hex')))).toStrictEqual(row.value);
    expect(type.serialize(row.value).toHex()).toBe(row.bytes);
  } else checkCall(row, module[row.function === 'then' ? '_then' : camelCase(row.function)]);
}

function checkCall(row, binding) {
  const tx = new Transaction();
  const earlier = tx.moveCall({ target: '0x99::earlier::results' });
  const passed = row.arguments.flatMap((argument, index) =>
    argument.injected ? [] : [argument.result ? earlier[index] : (argument.object ?? argument.value)],
  );
  tx.add(binding({ package: '0xabc', typeArguments: row.typeArguments, arguments: passed }));
  const { commands, inputs } = tx.getData();
  expect(commands).toHaveLength(2);
  expect(commands[1].MoveCall).toMatchObject({
    package: id('0xabc'),
    module: row.module,
    function: row.function,
    typeArguments: row.typeArguments,
  });
  const actual = commands[1].MoveCall.arguments.map(({ Input, NestedResult }) => {
    if (NestedResult) return `result ${NestedResult}`;
    const { Pure, UnresolvedObject, Object: resolved } = inputs[Input];
    return Pure
      ? Buffer.from(Pure.bytes, 'base64').toString('hex')
      : (UnresolvedObject ?? resolved.SharedObject).objectId;
  });
  const expected = row.arguments.map(({ result, bytes, object, injected }, index) =>
    result ? `result 0,${index}` : (bytes ?? id(object ?? injected)),
  );
  expect(actual).toEqual(expected);
}
