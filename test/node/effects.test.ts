import { bcs } from '@mysten/sui/bcs';
import { coinWithBalance } from '@mysten/sui/transactions';
import { beforeEach, describe, expect, test } from 'vitest';
import { id } from '../support/files.ts';
import { TRANSPORTS } from '../support/node/server.ts';
import { BOUND, labTransaction, OWNED, SHARED, startLab, THING, UNSTORABLE } from './lab.ts';

const u64 = (value) => bcs.u64().serialize(value).toBytes();

describe.for(TRANSPORTS)('over %s', (transport) => {
  let [lab, ledger, core] = [];
  beforeEach(async () => {
    lab = await startLab();
    [ledger, core] = [lab.ledger, lab.node.client(transport).core];
  });
  async function send(write) {
    const include = { effects: true, events: true, objectTypes: true };
    const transaction = labTransaction(lab.sender, write);
    const result = await core.signAndExecuteTransaction({ transaction, signer: lab.signer, include });
    return result.Transaction ?? result.FailedTransaction;
  }
  const versionOf = async (objectId) => (await core.getObject({ objectId })).object.version;
  const balanceOf = async (owner, coinType) => BigInt((await core.getBalance({ owner, coinType })).balance.balance);

  test('effects, events and object types say what the commands and the script did', async () => {
    const script = {
      events: [{ type: '0x1b::m::Made', bytes: u64(3) }],
      objects: [{ objectId: SHARED, fields: u64(3) }],
    };
    ledger.onCall = (call) => (call.function === 'write' ? script : {});
    const { effects, events, objectTypes } = await send(({ tx, call }) => {
      call(`write<${THING}>`, SHARED);
      call(`take<${BOUND}>`, UNSTORABLE);
      tx.transferObjects([call(`make<${THING}>`)], '0xb0b');
    });
    const changes = Object.groupBy(effects.changedObjects, ({ idOperation }) => idOperation);
    expect(changes.Created).toMatchObject([{ outputOwner: { AddressOwner: id('0xb0b') }, outputVersion: '2' }]);
    expect(changes.Deleted).toMatchObject([{ objectId: id(UNSTORABLE) }]);
    expect(changes.None.map(({ objectId }) => objectId)).toEqual([id(SHARED), effects.gasObject.objectId]);
    expect(objectTypes[changes.Created[0].objectId]).toBe(`${id('0x1a')}::m::Thing`);
    expect(events).toMatchObject([{ eventType: `${id('0x1a')}::m::Made`, bcs: u64(3), sender: lab.sender }]);
    const { object } = await core.getObject({ objectId: SHARED, include: { content: true } });
    expect(object.content.slice(32)).toEqual(u64(3));
  });

  test('a failure costs gas and a version, and changes nothing else', async () => {
    ledger.onCall = (_call, { isSimulation }) => (isSimulation ? {} : { abort: { raw: 3n } });
    const before = await balanceOf(lab.sender);
    const { status } = await send(({ call }) => call(`take<${THING}>`, OWNED));
    expect(status.error.MoveAbort.abortCode).toBe('3');
    expect([await versionOf(OWNED), before - (await balanceOf(lab.sender))]).toEqual(['2', 1_000_000n]);
  });

  test('`coinWithBalance` draws on coins and on the address balance', async () => {
    const type = '0x1b::m::Late';
    for (const balance of [1n, 2n, 3n]) ledger.addCoin(lab.sender, balance, type);
    ledger.deposit(lab.sender, 4n, type);
    await send(({ tx }) => tx.transferObjects([coinWithBalance({ type, balance: 9 })], '0xb0b'));
    expect([await balanceOf(lab.sender, type), await balanceOf('0xb0b', type)]).toEqual([1n, 9n]);
  });

  test('a lagging node answers before reads see the transaction', async () => {
    ledger.lag = 1;
    const { digest } = await send(({ call }) => call(`write<${THING}>`, OWNED));
    expect(await versionOf(OWNED)).toBe('1');
    await expect(send(({ call }) => call('none'))).rejects.toThrow('unavailable for consumption');
    await expect(core.getTransaction({ digest })).rejects.toThrow('not found');
    await core.getTransaction({ digest });
    expect(await versionOf(OWNED)).toBe('2');
  });

  test('functions are described', async () => {
    const described = await core.getMoveFunction({ packageId: '0x1b', moduleName: 'm', name: 'context_first' });
    expect(described.function.parameters[1]).toEqual({
      reference: 'mutable',
      body: { $kind: 'datatype', datatype: { typeName: `${id('0x1a')}::m::Thing`, typeParameters: [] } },
    });
  });

  test('an event cursor holds under another filter and after more events', async () => {
    const push = (...names) =>
      ledger.events.push(...names.map((name) => ({ type: `0x1a::m::${name}`, bytes: u64(0) })));
    push('A', 'B');
    const { endCursor } = await core.listEvents({ filter: { eventType: '0x1a::m::A' } });
    push('A');
    const { events } = await core.listEvents({ filter: { eventType: '0x1a::m' }, after: endCursor });
    expect(events.map(({ eventIndex }) => eventIndex)).toEqual([1, 2]);
    await expect(core.listEvents({ after: 'AAAA' })).rejects.toThrow('invalid cursor');
  });
});

test('a batch of objects has a limit on each transport', async () => {
  const { node } = await startLab();
  const keys = (count, key) => Array.from({ length: count }, () => ({ [key]: OWNED }));
  const overGrpc = node.client().ledgerService.batchGetObjects({ requests: keys(1001, 'objectId') });
  await expect(overGrpc.response).rejects.toThrow('exceed limit of 1000');
  const query = { query: 'query multiGetObjects', variables: { objectKeys: keys(201, 'address') } };
  expect((await node.client('graphql').query(query)).errors[0].message).toContain('exceed limit of 200');
});
