import { cpSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { axelarPackages } from '../support/axelar.ts';
import { bundle, importBindings } from '../support/bindings.ts';
import { createFolder, FIXTURES, id } from '../support/files.ts';
import { checkRow, importsOf, readRows } from '../support/rows.ts';

describe('the awkward packages', () => {
  const rows = readRows('expected.jsonl');
  let bindings;
  beforeAll(async () => {
    const root = createFolder();
    cpSync(FIXTURES, root, { recursive: true });
    bindings = await importBindings(
      importsOf(rows, (name) => (name === 'old' ? 'old_addr' : name)),
      { root },
    );
  });

  test.for(rows)('$title', (row) => checkRow(row, bindings));

  test('a phantom parameter shifts no index, and stays in the tag', () => {
    const bytes = Uint8Array.of(...new Uint8Array(40), 7, 0);
    expect(bindings.edge$shapes.Mixed('bool', 'u8').parse(bytes).payload).toBe(7);
    expect(bindings.edge$shapes.Mixed('bool', 'u8').name).toBe('shapes::Mixed<bool,u8>');
  });

  test('constants are evaluated', () => {
    expect(bindings.edge$calls).toMatchObject({
      EZero: 7n,
      SCALE: 1_000_016n,
      MASK: 1_000_016n | 0xff00n,
      ADMIN: id('0xcafe'),
    });
    expect(Buffer.from(bindings.edge$calls.TAG).toString()).toBe('a"}\n');
  });

  test('test-only code and macros have no binding', () => {
    expect(bindings.edge$shapes).not.toHaveProperty('OnlyInTests');
    for (const name of ['forTesting', 'aTest', 'twice']) expect(bindings.edge$calls).not.toHaveProperty(name);
  });
});

describe("Axelar's packages", () => {
  const rows = readRows('axelar-0.8.0.jsonl');
  let [root, bindings] = [];
  beforeAll(async () => {
    root = createFolder();
    cpSync(axelarPackages(), root, { recursive: true });
    bindings = await importBindings(importsOf(rows), { root });
  });

  test.for(rows)('$title', (row) => checkRow(row, bindings));

  test('example works, though two of its dependencies share a placeholder address', async () => {
    const { example } = await importBindings({ example: 'move:example' }, { root });
    expect(example.gmp.sendCall).toBeTypeOf('function');
    expect(example.packageIds.testnet.packageId).toBe(id('0xa9'));
  });

  test('squid works as far as it needs nothing from git, and then names what is missing', async () => {
    const { bag } = await importBindings({ bag: 'move:squid/coin_bag' }, { root });
    expect(bag.CoinBag.typeTag()).toBe(`${id('0xa6')}::coin_bag::CoinBag`);
    await expect(bundle("export * from 'move:squid/deepbook_v3';", { root })).rejects.toThrow(
      /Move\.toml:\d+:1: https:\/\/github.com\/axelarnetwork\/deepbookv3.git at mainnet-v1.35.2 \(packages\/\w+\) has no pin .* "offline" is on/,
    );
  });
});
