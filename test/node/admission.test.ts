import { Ed25519Keypair } from '@mysten/sui/keypairs/ed25519';
import { Inputs, TransactionDataBuilder } from '@mysten/sui/transactions';
import { beforeEach, describe, expect, test } from 'vitest';
import { id } from '../support/files.ts';
import { DIGEST } from '../support/node/ledger.ts';
import { referenceTo } from '../support/node/objects.ts';
import { TRANSPORTS } from '../support/node/server.ts';
import { FOREIGN, FROZEN, labTransaction, OWNED, SHARED, startLab, THING } from './lab.ts';

let lab;
beforeEach(async () => {
  lab = await startLab();
});

const reference = (objectId, changes) => ({ ...referenceTo(lab.ledger.objects.get(id(objectId))), ...changes });
const gasCoin = () => lab.ledger.owned(lab.sender, '0x2::coin::Coin')[0].objectId;
const child = () => lab.ledger.addField(OWNED, ...[1, 2].map((byte) => ({ type: 'u8', bytes: Uint8Array.of(byte) })));

const reading =
  (input) =>
  ({ tx, call }) =>
    call(`read<${THING}>`, tx.object(input()));
const owned = (objectId, changes) => reading(() => Inputs.ObjectRef(reference(objectId, changes)));
const received = (objectId) => reading(() => Inputs.ReceivingRef(reference(objectId)));
const shared = (objectId, changes) =>
  reading(() => Inputs.SharedObjectRef({ objectId, initialSharedVersion: 1, mutable: true, ...changes }));
const times = (count, make) => Array.from({ length: count }, make);
const paying =
  (coins) =>
  ({ tx }) =>
    tx.setGasPayment(coins().map((objectId) => reference(objectId)));
const publishing =
  (count, modules, dependencies) =>
  ({ tx }) =>
    times(count, () =>
      tx.publish({ modules: times(modules, () => [0]), dependencies: times(dependencies, () => '0x1') }),
    );

const REFUSED = [
  ['a package that is not there', 'package not found', ({ tx }) => tx.moveCall({ target: '0x99::m::none' })],
  ["a type's package that is not there", 'package not found', ({ call }) => call('make<0x99::m::T>')],
  ['an object as a package', 'package is expected', ({ tx }) => tx.moveCall({ target: `${OWNED}::m::none` })],
  ['a package as an object', 'object is expected', owned('0x1a')],
  ['an object that is not there', 'Could not find', shared('0x99')],
  ['a version to come', 'Could not find', owned(OWNED, { version: '2' })],
  ['a version that is gone', 'unavailable for consumption', owned(OWNED, { version: '0' })],
  ['a wrong digest', 'Invalid Object digest', owned(OWNED, { digest: DIGEST })],
  ["another's object", 'not signed by the correct sender', owned(FOREIGN)],
  ["an object's child", 'owned by other objects', (context) => owned(child())(context)],
  ['a shared object as owned', 'as owned is not owned', owned(SHARED)],
  ['an owned object as shared', 'as shared is not shared', shared(OWNED)],
  ['a wrong initial version', 'Wrong initial version', shared(SHARED, { initialSharedVersion: 2 })],
  ['the clock as mutable', 'immutable parameter expected', shared('0x6')],
  ['receiving a shared object', 'as shared is not shared', received(SHARED)],
  ['receiving a frozen object', 'mutable parameter expected', received(FROZEN)],
  ['the gas coin as an input', 'more than one', (context) => owned(gasCoin())(context)],
  ['a gas coin named twice', 'more than one', paying(() => [gasCoin(), gasCoin()])],
  ['gas that is no SUI', 'not a gas object', paying(() => [OWNED])],
  ["another's gas", 'not signed by the correct sender', paying(() => [lab.ledger.addCoin('0xb0b')])],
  ['shared gas', 'not an owned object', paying(() => [lab.ledger.addCoin('shared')])],
  ['gas below the budget', 'lower than the needed amount', paying(() => [lab.ledger.addCoin(lab.sender, 5n)])],
  ['no gas', 'lower than the needed amount', paying(() => [])],
  ['a low price', 'under reference gas price', ({ tx }) => tx.setGasPrice(999)],
  ['a tiny budget', 'lower than min', ({ tx }) => tx.setGasBudget(1)],
  ['a huge budget', 'higher than max', ({ tx }) => tx.setGasBudget(10n ** 11n)],
  ['an epoch that is over', 'Expired', ({ tx }) => tx.setExpiration({ Epoch: 0 })],
  [
    'another chain',
    'does not match network',
    ({ tx }) =>
      tx.setExpiration({
        ValidDuring: { minEpoch: 1, maxEpoch: 2, minTimestamp: null, maxTimestamp: null, chain: DIGEST, nonce: 0 },
      }),
  ],
  [
    'what could be replayed',
    'must either have address-owned inputs',
    ({ tx }) => {
      lab.ledger.deposit(lab.sender, 10n ** 9n);
      tx.setGasPayment([]);
    },
  ],
  ['a withdrawal of more than there is', 'less than requested', ({ tx }) => tx.withdrawal({ amount: 1 })],
  ['a withdrawal of nothing', 'non-zero', ({ tx }) => tx.withdrawal({ amount: 0 })],
  ['an empty vector with no type', 'empty arguments', ({ tx }) => tx.makeMoveVec({ elements: [] })],
  [
    'a call after randomness',
    'following a command with Random',
    (context) => {
      shared('0x8', { initialSharedVersion: 8, mutable: false })(context);
      context.call('none');
    },
  ],
  ['1,024 commands', 'maximum commands', ({ call }) => times(1024, () => call('none'))],
  ['512 arguments', 'maximum arguments', ({ tx, call }) => call('none', ...times(512, () => tx.gas))],
  ['16 types', 'maximum type arguments', ({ call }) => call(`make<${'vector<'.repeat(15)}u8${'>'.repeat(15)}>`)],
  ['16 KiB in one input', 'maximum pure argument size', ({ tx }) => tx.pure(new Uint8Array(16_384))],
  ['more than 128 KiB', 'serialized transaction size', ({ tx }) => times(9, () => tx.pure(new Uint8Array(16_000)))],
  [
    '2,049 objects',
    'maximum input + receiving objects',
    ({ tx }) =>
      times(2049, (_, index) =>
        tx.sharedObjectRef({ objectId: id(`f${index}`), initialSharedVersion: 1, mutable: true }),
      ),
  ],
  ['257 gas coins', 'maximum number of gas payment objects', paying(() => times(257, gasCoin))],
  ['64 modules', 'maximum modules', publishing(1, 64, 0)],
  ['32 dependencies', 'maximum package dependencies', publishing(1, 1, 32)],
  ['6 packages', 'max publish/upgrade commands', publishing(6, 1, 0)],
];

/** Built with no node, which would refuse them sooner. */
function bytesOf(write, change = () => {}) {
  const data = labTransaction(lab.sender, (context) => {
    context.tx.setGasPrice(1000);
    context.tx.setGasBudget(10_000_000);
    context.tx.setGasPayment([reference(gasCoin())]);
    write(context);
  }).getData();
  change(data);
  return new TransactionDataBuilder(data).build({ maxSizeBytes: Number.POSITIVE_INFINITY });
}

describe.for(TRANSPORTS)('over %s', (transport) => {
  const core = () => lab.node.client(transport).core;
  async function send(transaction, signers = [lab.signer]) {
    const signed = await Promise.all(signers.map((signer) => signer.signTransaction(transaction)));
    return core().executeTransaction({ transaction, signatures: signed.map(({ signature }) => signature) });
  }

  test.for(REFUSED)('%s is not taken', async ([, error, write]) => {
    await expect(send(bytesOf(write))).rejects.toThrow(error);
    expect(lab.ledger.executed).toEqual([]);
  });

  test('one object as two inputs is not taken', async () => {
    const twice = bytesOf(owned(OWNED), ({ inputs }) => inputs.push(inputs[0]));
    await expect(send(twice)).rejects.toThrow('duplicated');
  });

  test('the sender and the sponsor must sign these very bytes, and nobody else', async () => {
    const plain = bytesOf(owned(OWNED));
    await expect(send(plain, [new Ed25519Keypair()])).rejects.toThrow(`Signature from ${lab.sender} is absent`);
    const { signature } = await lab.signer.signTransaction(bytesOf(owned(FROZEN)));
    await expect(core().executeTransaction({ transaction: plain, signatures: [signature] })).rejects.toThrow(
      'not valid',
    );

    const sponsor = new Ed25519Keypair();
    await expect(send(plain, [lab.signer, sponsor])).rejects.toThrow('Expect 1 signer signatures but got 2');
    const sponsored = bytesOf(({ tx }) => {
      tx.setGasOwner(sponsor.toSuiAddress());
      tx.setGasPayment([reference(lab.ledger.addCoin(sponsor.toSuiAddress()))]);
    });
    await expect(send(sponsored)).rejects.toThrow('Expect 2 signer signatures but got 1');
    expect((await send(sponsored, [sponsor, lab.signer])).$kind).toBe('Transaction');
  });

  test("a simulation may use another's object only with checks off", async () => {
    const simulate = (checksEnabled) =>
      core().simulateTransaction({
        transaction: labTransaction(
          lab.sender,
          reading(() => FOREIGN),
        ),
        checksEnabled,
      });
    await expect(simulate(true)).rejects.toThrow('not signed by the correct sender');
    expect((await simulate(false)).$kind).toBe('Transaction');
  });

  test.for([
    ['an object that is not there', /Object 0x0+99 not found/, reading(() => '0x99')],
    ['a package that is not there', /Object 0x0+99 not found/, ({ tx }) => tx.moveCall({ target: '0x99::m::none' })],
    ["an object's child", 'is object owned', reading(child)],
    ['a version that is gone', "version doesn't match", owned(OWNED, { version: '0' })],
    ['a wrong digest', "digest doesn't match", owned(OWNED, { digest: DIGEST })],
    ['a shared object as owned', 'not Immutable or AddressOwned', owned(SHARED)],
    ['an owned object as shared', 'not a shared or consensus object', shared(OWNED)],
    ['an object as a package', 'is not a package', ({ tx }) => tx.moveCall({ target: `${OWNED}::m::none` })],
    ['an object with no parameter', 'invalid input parameter', ({ call }) => call('none', SHARED)],
    ['gas that is no SUI', 'not a valid gas coin', paying(() => [OWNED])],
    ['a function that is not there', 'unable to find function', ({ call }) => call('absent', SHARED)],
    ['a sender with no SUI', 'insufficient SUI', ({ tx }) => tx.setSender('0xb0b')],
    ['gas below the estimate', 'Insufficient gas balance', paying(() => [lab.ledger.addCoin(lab.sender, 5n)])],
  ])('%s is not resolved', async ([, error, write]) => {
    await expect(labTransaction(lab.sender, write).build({ client: lab.node.client(transport) })).rejects.toThrow(
      error,
    );
  });
});
