// Arguments that a node is particular about. Every transaction here is built by the strict node, and run on it.
import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { bcs } from '@mysten/sui/bcs';
import { Ed25519Keypair } from '@mysten/sui/keypairs/ed25519';
import { coinWithBalance, Inputs, SerialTransactionExecutor, Transaction } from '@mysten/sui/transactions';
import { execute, MoveAbortError, view } from 'vite-plugin-sui-move/runtime';
import { beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { bundle, importBindings } from '../support/bindings.ts';
import { createApp, createFolder, id, movePackage, publishedToml, REPOSITORY } from '../support/files.ts';
import { startNode } from '../support/node/server.ts';
import { checkedCommands, describeCommands, kept, transactionWith } from '../support/transactions.ts';

const SUI = '0x2::sui::SUI';
const [ALICE, THING] = ['0xa11ce', '0xa1::m::Thing'];
const FILES = {
  ...movePackage(
    'p',
    'p',
    {
      m: `
        use sui::{balance::Balance, coin::Coin, deny_list::DenyList, transfer::Receiving};
        use sui_system::sui_system::SuiSystemState;
        public struct GOLD has drop {}
        public struct Thing has key, store { id: UID }
        public struct Note has drop {}
        public fun thing(): Thing { abort 0 }
        public fun note(): Note { abort 0 }
        public fun count(): u64 { 0 }
        public fun byte(): u8 { 0 }
        public fun pay<T>(coin: Coin<T>) { abort 0 }
        public fun pay_gold(coin: Coin<GOLD>) { abort 0 }
        public fun pay_all<T>(coins: vector<Coin<T>>, tip: Option<Coin<T>>, funds: Balance<T>) { abort 0 }
        public fun weigh<T>(coin: &Coin<T>): u64 { 0 }
        public fun receive(many: vector<Receiving<Thing>>, maybe: Option<Receiving<Thing>>) {}
        public fun take<T>(value: T) { abort 0 }
        public fun take_all<T>(values: vector<T>) { abort 0 }
        public fun maybe(thing: Option<Thing>) { abort 0 }
        public fun look(maybe: &Option<Thing>, many: &mut vector<Thing>): u64 { 0 }
        public fun look_deep(maybe: &Option<vector<Thing>>) {}
        public fun look_any<T>(many: &vector<T>, maybe: &Option<T>) {}
        public fun fill(notes: &mut vector<Note>) {}
        public fun read(state: &SuiSystemState, list: &DenyList) {}
        public fun write(state: &mut SuiSystemState, list: &mut DenyList) {}
        public fun early(ctx: &mut TxContext, read: &Thing, written: &mut Thing, sent: Receiving<Thing>, n: u8) {}
        public fun grid(rows: vector<vector<u64>>, bytes: vector<vector<u8>>) {}`,
    },
    '[dependencies]\nsui_system = { system = "sui_system" }\n',
  ),
  'p/Published.toml': publishedToml({ testnet: '0xa1', mainnet: '0xb1' }),
};

let [root, m, transfer, node, ledger] = [];
beforeAll(async () => {
  root = createFolder(FILES);
  ({ m, transfer } = await importBindings({ m: 'move:p/m', transfer: 'move:sui/transfer' }, { root }));
});
beforeEach(async () => {
  node = await startNode();
  await node.deploy(FILES);
  ({ ledger } = node);
});

const commandsOf = (...calls) => checkedCommands(node, ...calls);
const paySui = (coin) => m.pay({ typeArguments: [SUI], arguments: [coin] });

/** The amount of each coin that the last transaction gave to `pay`. */
function watchPayments() {
  const paid = [];
  ledger.onCall = (call) => {
    for (const { type, bytes } of call.function.startsWith('pay') ? call.arguments : [])
      paid.push([type.replace(/0x0+/g, '0x'), bcs.u64().parse(bytes.slice(-8))]);
    return {};
  };
  return paid;
}

describe('a result of another transaction', () => {
  const REFUSAL = 'p::m::pay argument coin belongs to another transaction';
  const decoy = (tx) => tx.transferObjects([tx.splitCoins(tx.gas, [1_000_000])], ALICE);

  test('is refused from a coinWithBalance that was viewed', async () => {
    const call = paySui(coinWithBalance({ balance: 5 }));
    ledger.addCoin(ALICE);
    await view(node.client(), call, { sender: ALICE });
    expect(() => transactionWith(decoy, call)).toThrow(REFUSAL);
    expect(() => transactionWith(coinWithBalance({ balance: 1_000_000 }), call)).toThrow(REFUSAL);
  });

  test('is refused from one that was first used by hand, or in a vector', () => {
    const [byHand, inVector] = [coinWithBalance({ balance: 5 }), coinWithBalance({ balance: 5 })];
    new Transaction().transferObjects([byHand], ALICE);
    expect(() => transactionWith(decoy, paySui(byHand))).toThrow(REFUSAL);
    const call = m.payAll({ typeArguments: [SUI], arguments: [[inVector], null, { balance: 1 }] });
    transactionWith(call);
    expect(() => transactionWith(decoy, call)).toThrow('argument coins[0] belongs to another transaction');
  });

  test('is refused when a call holds it outright', () => {
    const first = new Transaction();
    const call = paySui(first.splitCoins(first.gas, [5])[0]);
    first.add(call);
    expect(() => transactionWith(decoy, call)).toThrow(REFUSAL);
    const thing = new Transaction().add(m.thing());
    expect(() => transactionWith(kept(m.thing()), m.maybe({ arguments: [thing] }))).toThrow('to another transaction');
  });

  test('is refused where the transaction is made for the call, and so is an input', async () => {
    const other = new Transaction();
    const [amount, [coin]] = [other.pure.u64(5), other.splitCoins(other.gas, [5])];
    const weigh = (given) => m.weigh({ typeArguments: [SUI], arguments: [given] });
    // It would stand for this transaction's first input, the 7.
    await expect(view(node.client(), m.grid({ arguments: [[[7, amount]], []] }))).rejects.toThrow(
      'p::m::grid argument rows[0][1] belongs to another transaction',
    );
    await expect(view(node.client(), [weigh(other.gas), weigh(coin)])).rejects.toThrow(
      'p::m::weigh argument coin belongs to another transaction',
    );
    const signer = new Ed25519Keypair();
    await expect(execute({ client: node.client(), signer, transaction: paySui(coin) })).rejects.toThrow(REFUSAL);
  });

  test('is not what a thunk makes in such a transaction', async () => {
    const signer = new Ed25519Keypair();
    ledger.addCoin(signer.toSuiAddress());
    const paid = watchPayments();
    const byHand = (tx) => tx.add(paySui(tx.splitCoins(tx.gas, [5])[0]));
    await execute({ client: node.client(), signer, transaction: byHand });
    expect(paid.at(-1)).toEqual([`0x2::coin::Coin<${SUI}>`, '5']);
    const weighed = (tx) => tx.add(m.weigh({ typeArguments: [SUI], arguments: [tx.splitCoins(tx.gas, [5])[0]] }));
    ledger.addCoin(ALICE);
    const calls = [m.grid({ arguments: [[[weighed]], []] }), m.count()];
    expect(await view(node.client(), calls, { sender: ALICE })).toEqual([undefined, 0n]);
  });

  test('is not what a thunk gives twice in one transaction, nor what a copy goes on with', async () => {
    const tx = new Transaction();
    const coin = coinWithBalance({ balance: 5 });
    tx.add(coin);
    const earlier = tx.moveCall({ target: '0x2::coin::zero', typeArguments: [SUI] });
    tx.add(m.weigh({ typeArguments: [SUI], arguments: [coin] }));
    tx.add(paySui(coin));
    tx.add(paySui((_tx) => earlier));
    await node.check(tx);

    const original = new Transaction();
    const thing = original.add(m.thing());
    const copy = Transaction.from(original);
    copy.add(m.maybe({ arguments: [thing] }));
    expect(describeCommands(await node.check(copy)).slice(1)).toEqual([
      `0x1::option::some<${THING}>(r0)`,
      '0xa1::m::maybe(r1)',
    ]);
  });
});

describe('a coin by amount', () => {
  test('can be viewed, and then sent many times', async () => {
    const paid = watchPayments();
    const call = paySui({ balance: 5 });
    ledger.addCoin(ALICE);
    await view(node.client(), call, { sender: ALICE });
    for (const _ of [1, 2]) await commandsOf(kept(coinWithBalance({ balance: 1_000_000 })), call);
    expect(new Set(paid.map(String))).toEqual(new Set([`0x2::coin::Coin<${SUI}>,5`]));
  });

  test("has the signature's type on the client's network", async () => {
    node = await startNode('mainnet');
    await node.deploy(FILES);
    ({ ledger } = node);
    ledger.addCoin(ALICE, 100n, '0xb1::m::GOLD');
    const paid = watchPayments();
    await commandsOf(m.payGold({ arguments: [{ balance: '7' }] }));
    expect(paid.at(-1)).toEqual(['0x2::coin::Coin<0xb1::m::GOLD>', '7']);
    await commandsOf(
      m.payAll({ typeArguments: [m.GOLD], arguments: [[{ balance: 1 }], { balance: 2n }, { balance: 0 }] }),
    );
    expect(paid.slice(-3).map(([, amount]) => amount)).toEqual(['1', '2', '0']);
  });

  test("is left to a wallet that selects coins itself, with the client's type", async () => {
    const client = (await startNode('mainnet')).client();
    const json = await transactionWith(m.payGold({ arguments: [{ balance: 7 }] })).toJSON({
      client,
      supportedIntents: ['CoinWithBalance'],
    });
    expect(JSON.parse(json).commands[0].$Intent.data).toMatchObject({ type: `${id('0xb1')}::m::GOLD`, balance: '7' });
  });

  test('is checked at once, and is not for a borrowed coin', () => {
    for (const balance of [-1, 0.5, 2n ** 64n, '1e3', null])
      expect(() => paySui({ balance })).toThrow('argument coin.balance: expected an exact integer that fits u64');
    expect(() => paySui({ balance: '5', objectId: '0xc' })).toThrow('expected { balance } with no other key');
    expect(() => m.weigh({ typeArguments: [SUI], arguments: [{ balance: 1 }] })).toThrow('expected an object id');
    expect(() => m.payAll({ typeArguments: [SUI], arguments: [[], null, '0xc'] })).toThrow('{ balance } or the result');
  });
});

describe('the id of something to receive', () => {
  beforeEach(() => {
    for (const objectId of ['0xe1', '0xe2', '0xe3']) ledger.addObject(objectId, THING, undefined, '0xb0c5');
  });
  const RECEIVING = `0x2::transfer::Receiving<${THING}>`;

  test.for([
    ['a vector and an option', 3, (tx) => m.receive({ arguments: [['0xe1', tx.object('0xe2')], '0xe3'] })],
    ['a T given as a type', 1, () => m.take({ typeArguments: [transfer.Receiving(m.Thing)], arguments: ['0xe1'] })],
    ['a T given as a tag', 1, (tx) => m.take({ typeArguments: [RECEIVING], arguments: [tx.object('0xe1')] })],
    ['a vector<T>', 2, () => m.takeAll({ typeArguments: [RECEIVING], arguments: [['0xe1', '0xe2']] })],
  ])('becomes a receiving reference in %s', async ([, count, callIn]) => {
    const { inputs } = await node.check(transactionWith((tx) => tx.add(callIn(tx))));
    expect(inputs.map((input) => input.Object.$kind)).toEqual(Array(count).fill('Receiving'));
  });

  test('needs a client, unless it is a reference already', async () => {
    const receive = (sent) => transactionWith(m.receive({ network: 'testnet', arguments: [[sent], null] })).toJSON();
    await expect(receive('0xe1')).rejects.toThrow('Serialize with one, or pass Inputs.ReceivingRef');
    const { object } = await node.client().core.getObject({ objectId: '0xe1' });
    expect(await receive(Inputs.ReceivingRef(object))).toContain('"Receiving"');
  });
});

describe('a system object', () => {
  const byHand = (tx) => tx.moveCall({ target: '0xa1::m::write', arguments: [tx.object('0x5'), tx.object('0x403')] });
  const mutability = async (...calls) =>
    (await node.check(transactionWith(...calls))).inputs.map((input) => input.Object.SharedObject.mutable);

  test('is mutable if any call writes it, and only then', async () => {
    expect(await mutability(m.read())).toEqual([false, false]);
    expect(await mutability(m.read(), byHand)).toEqual([true, true]);
    expect(await mutability(m.read(), m.write())).toEqual([true, true]);
    const readByHand = (tx) => {
      const objects = [tx.object.system({ mutable: false }), tx.object.denyList({ mutable: false })];
      tx.moveCall({ target: '0xa1::m::read', arguments: objects });
    };
    expect(await mutability(readByHand, m.write())).toEqual([true, true]);
  });

  test('whose version is known still builds with no client', async () => {
    const tx = new Transaction();
    tx.sharedObjectRef({ objectId: '0x403', initialSharedVersion: 1, mutable: false });
    tx.add(m.read({ network: 'testnet' }));
    const { inputs } = Transaction.fromKind(await tx.build({ onlyTransactionKind: true })).getData();
    expect(inputs[1].Object.SharedObject).toEqual({ objectId: id('0x5'), initialSharedVersion: '1', mutable: true });
  });
});

describe('an empty container that is only borrowed', () => {
  const after = async (call) => (await commandsOf(call)).filter((command) => command.includes('destroy'));

  test('is destroyed after the call', async () => {
    expect(await after(m.look({ arguments: [null, []] }))).toEqual([
      `0x1::option::destroy_none<${THING}>(r0)`,
      `0x1::vector::destroy_empty<${THING}>(r1)`,
    ]);
    expect(await after(m.lookAny({ typeArguments: [m.Thing], arguments: [[], null] }))).toHaveLength(2);
    expect(await after(m.lookDeep({ arguments: [[]] }))).toEqual([
      `0x1::option::destroy_some<vector<${THING}>>(r1)`,
      `0x1::vector::destroy_empty<${THING}>(r3)`,
    ]);
  });

  test('is left where it can be dropped, and in a view, as the function may fill it', async () => {
    expect(await after(m.fill({ arguments: [[]] }))).toEqual([]);
    expect(await after(m.lookAny({ typeArguments: ['u8'], arguments: [[], null] }))).toEqual([]);
    expect(await view(node.client(), m.look({ arguments: [null, []] }))).toBe(0n);
    expect(ledger.transactions.at(-1).map((call) => call.function)).toEqual(['none', 'look']);
  });
});

test("a TxContext that is not last gets through the SDK's executor", async () => {
  for (const objectId of ['0xe1', '0xe2']) ledger.addObject(objectId, THING, undefined, 'shared');
  ledger.addObject('0xe3', THING, undefined, '0xe2');
  const executor = new SerialTransactionExecutor({ client: node.client(), signer: node.account() });
  const bytes = await executor.buildTransaction(transactionWith(m.early({ arguments: ['0xe1', '0xe2', '0xe3', 1] })));
  expect(Transaction.from(bytes).getData().inputs.slice(0, 3)).toMatchObject([
    { Object: { SharedObject: { mutable: false } } },
    { Object: { SharedObject: { mutable: true } } },
    { Object: { $kind: 'Receiving' } },
  ]);
});

test('a result deep in a vector of plain values makes each vector around it by a command', async () => {
  expect(
    await commandsOf(
      m.grid({
        arguments: [
          [[m.count(), 2], [3]],
          [[m.byte(), 4], Uint8Array.of(5)],
        ],
      }),
    ),
  ).toEqual([
    '0xa1::m::count()',
    'vector<u64>[r0, #0200000000000000]',
    'vector<vector<u64>>[r1, #010300000000000000]',
    '0xa1::m::byte()',
    'vector<u8>[r3, #04]',
    'vector<vector<u8>>[r4, #0105]',
    '0xa1::m::grid(r2, r5)',
  ]);
});

describe('an SDK with its own copy of the runtime', () => {
  let theirs;
  beforeAll(async () => {
    const app = createApp({}, ['@noble']);
    cpSync(join(REPOSITORY, 'dist/runtime'), join(app, 'runtime'), { recursive: true });
    const { code } = await bundle("export * from 'move:p/m';", { root });
    const file = join(app, 'sdk.js');
    const runtime = "export { view } from './runtime/index.js';";
    writeFileSync(file, code.replace('vite-plugin-sui-move/internal', './runtime/internal.js') + runtime);
    theirs = await import(pathToFileURL(file).href);
  });

  test("has its calls viewed by the app's, and its errors caught", async () => {
    expect(theirs.view).not.toBe(view);
    ledger.onCall = () => ({ returns: [bcs.u64().serialize(7).toBytes()] });
    expect(await view(node.client(), [theirs.count(), m.count()])).toEqual([7n, 7n]);
    ledger.onCall = () => ({ abort: { raw: 1n } });
    await expect(theirs.view(node.client(), m.count())).rejects.toSatisfy((error) => error instanceof MoveAbortError);
    expect(new Error() instanceof MoveAbortError).toBe(false);
  });

  test("has its results known to the app's", async () => {
    expect(await commandsOf(m.maybe({ arguments: [theirs.thing()] }))).toContain(`0x1::option::some<${THING}>(r0)`);
    const coin = coinWithBalance({ balance: 5 });
    transactionWith(theirs.pay({ typeArguments: [SUI], arguments: [coin] }));
    expect(() => transactionWith(coinWithBalance({ balance: 9 }), paySui(coin))).toThrow('to another transaction');
  });
});
