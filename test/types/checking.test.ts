import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { axelarPackages } from '../support/axelar.ts';
import { runCli } from '../support/cli.ts';
import { createApp, FIXTURES, movePackage } from '../support/files.ts';
import { SHOP_FILES } from '../support/shop.ts';
import { COMPILERS, tsconfig, typeCheck } from '../support/typescript.ts';

const AWKWARD = movePackage('awkward', 'awkward', {
  default: `
    /// */ @param \u2028 \`\`\` {@link x
    public struct Record<phantom string, Record2, Array> has drop { __proto__: Record2, new: vector<Array> }
    public struct Promise(u8) has drop;
    public struct T has drop {}
    public enum Name has drop { Constructor(T), Empty(), Also {} }
    public fun new<T: drop, any>(default: T, this: Self::T, _1: u8, new: vector<Option<any>>): Self::T { abort 0 }
    public fun then<T>() {}
    public fun undefined(_: u8, arg0: u8) {}
    public fun extension(options: u8) {}`,
  package_ids: '',
  index: '',
});

async function syncedApp(files, ...folders) {
  const root = createApp({ 'tsconfig.json': tsconfig(), ...files });
  for (const [from, to] of folders) cpSync(from, join(root, to), { recursive: true });
  const { code, output } = await runCli(root, ['sync'], { MOVE_OFFLINE: '1' });
  expect(code, output).toBe(0);
  return root;
}

test.for(Object.keys(COMPILERS))('TypeScript %s passes the right uses and fails the wrong ones', async (version) => {
  const files = { ...SHOP_FILES, ...AWKWARD, 'src/uses.ts': readFileSync(join(FIXTURES, 'uses.ts')) };
  const root = await syncedApp(files, [join(FIXTURES, 'edge'), 'edge'], [join(FIXTURES, 'old'), 'old']);
  expect(await typeCheck(root, version)).toBe('');
});

test('a wrong Move type is named in the message', async () => {
  const root = await syncedApp({
    ...SHOP_FILES,
    'src/wrong.ts': `
      import { GOLD } from 'move:money/gold';
      import * as store from 'move:shop/store';
      import * as coin from 'move:sui/coin';
      import { SUI } from 'move:sui/sui';
      import { Transaction } from '@mysten/sui/transactions';
      const tx = new Transaction();
      store.settle({ arguments: { receipt: tx.add(store.print()) } });
      store.buy({ typeArguments: [SUI], arguments: { store: '0x1', payment: tx.add(store.change({ typeArguments: [GOLD], arguments: ['0x1'] })) } });
      store.buy({ typeArguments: [SUI], arguments: ['0x1', '0x2', '0x6'] });
      store.isBanned({ arguments: ['0x403'] });
      coin.value({ typeArguments: [SUI], arguments: ['0x1', '0x6'] });`,
  });
  const report = await typeCheck(root);
  expect(report).toContain(`Type '"shop::store::Voucher"' is not assignable to type '"shop::store::Receipt"'`);
  expect(report).toContain(`Type '"money::gold::GOLD"' is not assignable to type '"sui::sui::SUI"'`);
  const errors = report.split(/\n(?=\S)/).slice(2);
  expect(errors).toEqual(
    Array(3).fill(expect.stringContaining('the clock, other system objects and TxContext are filled in')),
  );
});

test('a known object is optional by name, on whichever network it is known', async () => {
  const root = await syncedApp({
    ...SHOP_FILES,
    'move-bindings.toml': `[objects.devnet]
      "shop::store::Store<0x2::sui::SUI>" = "auto"
      "shop::store::Item" = "0x17"
      "sui::package::UpgradeCap" = "0xca"`,
    'src/main.ts': `
      import shop from 'move:shop';
      import * as store from 'move:shop/store';
      import { version } from 'move:sui/package';
      import { SUI } from 'move:sui/sui';
      import type { SuiGrpcClient } from '@mysten/sui/grpc';
      declare const client: SuiGrpcClient;
      declare const maybe: string | undefined;
      store.price({ typeArguments: [SUI], arguments: { name: 'a' } });
      store.price({ typeArguments: [SUI], arguments: { store: maybe, name: 'a' } });
      store.price({ typeArguments: [SUI], arguments: ['0x1', 'a'] });
      store.change({ typeArguments: [SUI] });
      version();
      export const name: string = (await store.Item.get({ client })).json.name;
      export const till: bigint = (await store.Store(SUI).get({ client })).json.till.value;
      const extended = client.$extend(shop({ objects: { 'shop::store::Item': '0x1' } })).shop;
      export const price: bigint = await extended.view.store.price({ typeArguments: [SUI], arguments: { name: 'a' } });
      extended.tx.store.change({ typeArguments: [SUI] });
      // @ts-expect-error a tuple needs it
      store.price({ typeArguments: [SUI], arguments: [undefined, 'a'] });
      // @ts-expect-error the others are still needed
      store.price({ typeArguments: [SUI] });
      // @ts-expect-error the option does not name it
      store.Voucher.get({ client });
      // @ts-expect-error which store?
      store.Store.get({ client });`,
  });
  expect(await typeCheck(root)).toBe('');
});

test("the types of all of Axelar's packages check, with a part of one waiting for a fetch", async () => {
  const root = await syncedApp({ 'src/main.ts': "export { sendMessage } from 'move:axelar_gateway/gateway';" }, [
    axelarPackages(),
    'move',
  ]);
  expect(await typeCheck(root)).toBe('');
});

test('two versions of one package have the same types', async () => {
  const version = (folder) => ({
    ...movePackage(folder, 'amm', {
      m: 'public struct S {} public fun make(): S { S {} } public fun take(s: S) { abort 0 }',
    }),
    [`${folder}/Published.toml`]: `[published.testnet]\npublished-at = "0xa1"\noriginal-id = "0xa1"`,
  });
  const root = await syncedApp({
    ...version('v1'),
    ...version('v2'),
    'move-bindings.toml': '[packages]\none = "v1"\ntwo = "v2"',
    'src/main.ts':
      "import { make } from 'move:one/m'; import { take } from 'move:two/m'; take({ arguments: [make()] });",
  });
  expect(await typeCheck(root)).toBe('');
});
