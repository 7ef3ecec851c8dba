import { bcs } from '@mysten/sui/bcs';
import { createdOf, eventsOf, execute, MoveAbortError, view } from 'vite-plugin-sui-move/runtime';
import { beforeAll, beforeEach, describe, expect, test, vi } from 'vitest';
import { id } from '../support/files.ts';
import { TRANSPORTS } from '../support/node/server.ts';
import { importShop, startShopNode } from '../support/shop.ts';
import { describeCommands, transactionWith } from '../support/transactions.ts';

const SUI = '0x2::sui::SUI';
const u64 = (value) => bcs.u64().serialize(value).toBytes();

/** A clever abort code, laid out as the compiler does. */
const clever = ({ code = 0xff, line, name = 0xffff }) =>
  (0xcn << 60n) |
  (BigInt(code) << 48n) |
  (BigInt(line) << 32n) |
  (BigInt(name) << 16n) |
  BigInt(name === 0xffff ? name : name + 1);

let [shop, store] = [];
beforeAll(async () => {
  ({ shop, store } = await importShop());
});

describe.for(TRANSPORTS)('over %s', (transport) => {
  let [ledger, client, signer] = [];
  beforeEach(async () => {
    const node = await startShopNode('mainnet');
    [ledger, client, signer] = [node.ledger, node.client(transport), node.account()];
    ledger.addObject('0xb0', '0x3a::store::Box<vector<u8>>', undefined, 'shared');
    const RETURNS = {
      price: [u64(42)],
      status: [Uint8Array.of(1, ...u64(7)), Uint8Array.of(0)],
      peek: [Uint8Array.of(2, 1, 2)],
      audit: [Uint8Array.of(1, 97)],
    };
    ledger.onCall = (call) => ({ returns: RETURNS[call.function] });
  });
  const price = (name = 'tea') => store.price({ typeArguments: [SUI], arguments: ['0x51', name] });
  const lastDigest = () => ledger.executed.at(-1).digest;
  const abortWith = (abort) => {
    ledger.onCall = () => ({ abort });
  };

  test('view decodes one value, a tuple, a generic reference, or nothing', async () => {
    expect(await view(client, price())).toBe(42n);
    expect(await view(client, store.status())).toEqual([{ $kind: 'Closed', Closed: { until: 7n } }, null]);
    expect(await view(client, store.peek({ typeArguments: ['vector<u8>'], arguments: ['0xb0'] }))).toEqual(
      Uint8Array.of(1, 2),
    );
    expect(await view(client, store.audit()), 'a type that only a result mentions').toEqual({ url: 'a' });
    expect(await view(client, store.ping())).toBeUndefined();
    expect(ledger.transactions[0]).toMatchObject([{ package: id('0x3b') }]);
  });

  test('an array of calls is one simulation, wherever their arguments put them', async () => {
    const late = async (tx) => {
      await Promise.resolve();
      tx.moveCall({ target: '0x3b::store::ping' });
      return tx.moveCall({ target: '0x1::string::utf8', arguments: [tx.pure.string('tea')] });
    };
    const same = price();
    const results = await view(client, [
      store.melt({ arguments: [[], null] }),
      price(late),
      same,
      store.status(),
      same,
    ]);
    expect(results).toEqual([undefined, 42n, 42n, [expect.anything(), null], 42n]);
    expect(ledger.transactions).toHaveLength(1);
  });

  test('view passes the sender on, and refuses values that do not fit the bindings', async () => {
    const senders = [];
    ledger.onCall = (_call, { sender }) => {
      senders.push(sender);
      return { returns: [] };
    };
    await view(client, store.ping(), { sender: '0xb0b' });
    expect(senders).toEqual([id('0xb0b')]);
    await expect(view(client, price())).rejects.toThrow('expected 1 values, but the node returned 0');
  });

  test('execute takes a call or a transaction, and gives the executed transaction', async () => {
    const executed = await execute({ client, signer, transaction: price() });
    expect(executed).toMatchObject({ digest: lastDigest(), status: { success: true } });
    await execute({ client, signer, transaction: transactionWith(store.ping()) });
    expect(ledger.transactions.at(-1)).toMatchObject([{ package: id('0x3b'), function: 'ping' }]);
  });

  describe('on a node that lags', () => {
    beforeEach(() => {
      const item = { type: '0x3a::store::Item', fields: Uint8Array.of(1, 97) };
      ledger.onCall = () => ({
        events: [{ type: `0x3a::store::Sold<${SUI}>`, bytes: u64(9) }],
        objects: [item, { type: '0x3b::store::Voucher' }, item],
      });
      ledger.lag = 1;
    });

    test('execute waits, so that its events and objects can be read', async () => {
      const result = await execute({ client, signer, transaction: store.ping() });
      expect(eventsOf(store.Sold, result.events).map(({ json }) => json)).toEqual([{ price: 9n }]);
      const objectIds = createdOf(store.Item, result);
      expect((await store.Item.getMany({ client, objectIds })).map(({ json }) => json.name)).toEqual(['a', 'a']);
      expect(createdOf(store.Voucher, { ...result })).toHaveLength(1);
      expect(createdOf(store.Store, result)).toEqual([]);
    });

    test('createdOf leaves out what was only changed', async () => {
      ledger.onCall = () => ({});
      const transaction = (tx) =>
        tx.transferObjects([store.change({ typeArguments: [SUI], arguments: ['0x51'] })], '0x1');
      const result = await execute({ client, signer, transaction });
      expect(result.objectTypes[id('0x51')]).toContain('::store::Store<');
      expect(createdOf(store.Store, result)).toEqual([]);
    });

    test('a failed transaction is waited for too, so that the next has its gas coin', async () => {
      ledger.onCall = (_call, { isSimulation }) => (isSimulation ? {} : { abort: { raw: 4n } });
      const { digest } = await execute({ client, signer, transaction: store.ping() }).catch((error) => error);
      expect((await client.core.getTransaction({ digest })).$kind).toBe('FailedTransaction');
    });

    test('wait: false, and a wait that fails, give the result without them', async () => {
      const unread = await execute({ client, signer, transaction: store.ping(), wait: false });
      await expect(client.core.getTransaction({ digest: unread.digest })).rejects.toThrow();
      ledger.catchUp();
      vi.spyOn(client.core, 'waitForTransaction').mockRejectedValue(new Error('The node is down.'));
      const unwaited = await execute({ client, signer, transaction: store.ping() });
      expect(unwaited).toMatchObject({ digest: lastDigest(), events: undefined });
      for (const result of [unread, unwaited])
        expect(() => createdOf(store.Item, result)).toThrow('waitForTransaction');
    });
  });

  test('execute throws a failure on chain, with its digest', async () => {
    const failOnChain = (outcome) => {
      ledger.onCall = (_call, { isSimulation }) => (isSimulation ? {} : outcome);
      return execute({ client, signer, transaction: store.ping() }).catch((error) => error);
    };
    const aborted = await failOnChain({ abort: { raw: 4n } });
    expect(aborted).toBeInstanceOf(MoveAbortError);
    expect(aborted).toMatchObject({ message: 'store::ping aborted with code 4', digest: lastDigest() });
    expect(shop.explainAbort(aborted).name).toBe('E_SOLD_OUT');
    const failed = await failOnChain({ failure: 'InsufficientGas' });
    expect(failed).not.toBeInstanceOf(MoveAbortError);
    expect(failed).toMatchObject({ message: 'The transaction failed: InsufficientGas', digest: lastDigest() });
    expect(shop.explainAbort(failed)).toBeUndefined();
  });

  test.for([
    ['a plain code', { raw: 0n }, { name: 'EZero', code: 0n, message: 'The price must not be zero.' }],
    ['a plain code that a clever error has too', { raw: 4n }, { name: 'E_SOLD_OUT', code: 4n }],
    ['a code of two constants', { raw: 9n }, { code: 9n }],
    ['a constant that is no error', { raw: 11n }, { code: 11n }],
    [
      'a clever error',
      { raw: clever({ line: 6, name: 0 }), name: 'ELate', value: 'Too late', line: 6 },
      { name: 'ELate', message: 'Too late', line: 6 },
    ],
    [
      'a clever error with a code',
      { raw: clever({ code: 4, line: 7, name: 2 }), code: 4, name: 'EBanned', value: 'WW91', line: 7 },
      { name: 'EBanned', code: 4n, message: 'You are banned', line: 7 },
    ],
    [
      'a clever code alone',
      { raw: clever({ code: 4, line: 7, name: 2 }) },
      { name: 'EBanned', code: 4n, message: 'You are banned', line: 7 },
    ],
    ['a clever error that two constants could be', { raw: clever({ line: 6, name: 0 }) }, { line: 6 }],
    ['a bare abort', { raw: clever({ line: 8 }) }, { line: 8 }],
    [
      'a dependency',
      { raw: 1n, package: id('0x3d'), module: 'gold' },
      { module: 'gold', name: 'EEmpty', code: 1n, message: 'There is no gold left.' },
    ],
    ['the framework', { raw: 2n, package: '0x2', module: 'balance' }, { module: 'balance', code: 2n }],
  ])('explainAbort reads %s', async ([, abort, known]) => {
    abortWith(abort);
    const expected = { module: 'store', function: 'ping', ...known };
    const result = await client.core.simulateTransaction({ transaction: transactionWith(store.ping()) });
    expect(shop.explainAbort(result)).toStrictEqual(expected);
    expect(shop.explainAbort(result.FailedTransaction.status.error)).toStrictEqual(expected);

    const tx = transactionWith(price());
    tx.setSender(signer.toSuiAddress());
    const thrown = await tx.build({ client }).catch((error) => error);
    expect(shop.explainAbort(thrown)).toStrictEqual({ ...expected, function: 'price' });
    expect(shop.explainAbort(new Error(thrown.message))?.name, 'from the text that a wallet hands on').toBe(known.name);
  });

  test("explainAbort knows nothing of another package's abort", async () => {
    abortWith({ raw: 0n, package: id('0x99') });
    expect(shop.explainAbort(await view(client, store.ping()).catch((error) => error))).toBeUndefined();
  });

  test('the extension has call, tx, view, bcs and execute, and explains aborts', async () => {
    const { market } = client.$extend(shop.default({ name: 'market' }));
    expect(Object.keys(market.call.store)).toContain('wrapAll');
    expect(Object.keys(market.bcs.store).sort()).toEqual([
      'Box',
      'Item',
      'Key',
      'Receipt',
      'Sold',
      'State',
      'Store',
      'Voucher',
    ]);
    expect(describeCommands(market.tx.store.ping().getData())).toEqual(['0x3b::store::ping()']);
    expect(market.bcs.store.Item.typeTag()).toBe(`${id('0x3a')}::store::Item`);
    expect(await market.view.store.price({ typeArguments: [SUI], arguments: ['0x51', 'tea'] })).toBe(42n);
    expect((await market.execute({ signer, transaction: market.call.store.ping() })).digest).toBe(lastDigest());

    abortWith({ raw: 0n });
    const explained = {
      message: 'store::ping aborted with EZero: The price must not be zero.',
      abort: { name: 'EZero' },
    };
    await expect(market.view.store.ping()).rejects.toMatchObject(explained);
    await expect(market.execute({ signer, transaction: store.ping() })).rejects.toMatchObject(explained);
  });
});

describe('explainAbort', () => {
  /** What the SDK's JSON-RPC client makes of an abort: a line in the message is all that marks a clever one. */
  const fromJsonRpc = (abortCode, place) => ({
    $kind: 'MoveAbort',
    message: `MoveAbort in 1st command, abort code: ${abortCode}, in '0x7a::store::ping' (${place})`,
    MoveAbort: { abortCode, location: { package: id('0x7a'), module: 'store', functionName: 'ping' } },
  });

  test("reads JSON-RPC's form, where 0 may be a clever error without a code", () => {
    expect(shop.explainAbort(fromJsonRpc('0', 'instruction 3')).name).toBe('EZero');
    expect(shop.explainAbort(fromJsonRpc('4', 'instruction 3')).name).toBe('E_SOLD_OUT');
    expect(shop.explainAbort(fromJsonRpc('4', 'line 7'))).toMatchObject({ name: 'EBanned', line: 7 });
    expect(shop.explainAbort(fromJsonRpc('0', 'line 7'))).toStrictEqual({ module: 'store', function: 'ping', line: 7 });
  });

  test("reads a node's own wording", () => {
    const location = `MoveLocation { module: ModuleId { address: ${id('0x7a').slice(2)}, name: Identifier("store") }, function: 1, instruction: 5, function_name: Some("buy") }`;
    expect(
      shop.explainAbort(new Error('wrapped', { cause: new Error(`MoveAbort(${location}, 4) in command 0`) })),
    ).toMatchObject({ function: 'buy', name: 'E_SOLD_OUT' });
  });

  const STORE = `${id('0x7a')}::store`;
  const DEBUGGED = `MoveAbort(MoveLocation { module: ModuleId { address: ${id('0x7a').slice(2)}, name: Identifier("store") }, function: 1, instruction: 5, function_name: Some("buy") }, 4) in command 0`;
  const SOLD_OUT = { name: 'E_SOLD_OUT', code: 4n };
  const BANNED = { name: 'EBanned', code: 4n, message: 'You are banned', line: 7 };

  // The wordings are those of sui-types (execution_status.rs) and sui-indexer-alt-graphql (execution_error.rs).
  test.for([
    [{ effects: { status: { status: 'failure', error: DEBUGGED } } }, SOLD_OUT],
    [{ status: 'failure', error: DEBUGGED }, SOLD_OUT],
    [{ error: DEBUGGED, effects: {} }, SOLD_OUT],
    [`Move Runtime Abort. Location: ${STORE.slice(2)}::buy (function index 1) at offset 6, Abort Code: 4`, SOLD_OUT],
    [
      `Move Runtime Abort. Location: ${STORE.slice(2)}::buy (function index 1) at offset 6, Abort Code: ${clever({ code: 4, line: 7, name: 2 })}`,
      BANNED,
    ],
    [{ errors: [{ message: `Error in 2nd command, from '${STORE}::buy' (instruction 1), abort code: 4` }] }, SOLD_OUT],
    [`Error in 1st command, from '${STORE}::buy' (line 7), abort(code = 4) 'EBanned': You are banned`, BANNED],
    [`Error in 1st command, from '${STORE}::buy' (line 7) abort(code = 4)`, BANNED],
    [
      `Error in 1st command, from '${STORE}::buy' (line 6), abort 'ELate': Too late`,
      { name: 'ELate', message: 'Too late', line: 6 },
    ],
    [`Error in 1st command, from '${STORE}::buy' (line 8)`, { line: 8 }],
  ])('reads %j', ([subject, known]) => {
    expect(shop.explainAbort(subject)).toStrictEqual({ module: 'store', function: 'buy', ...known });
  });

  test.for([undefined, null, 7, 'text', new Error('other'), { $kind: 'Transaction' }])(
    'gives undefined for %o',
    (subject) => {
      expect(shop.explainAbort(subject)).toBeUndefined();
    },
  );
});
