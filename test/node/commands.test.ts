import { Inputs } from '@mysten/sui/transactions';
import { beforeEach, describe, expect, test } from 'vitest';
import { id } from '../support/files.ts';
import { referenceTo } from '../support/node/objects.ts';
import { TRANSPORTS } from '../support/node/server.ts';
import { BOUND, FROZEN, labTransaction, OWNED, POTATO, SHARED, startLab, THING, TOKEN, UNSTORABLE } from './lab.ts';

const COIN = '0x2::coin::Coin<0x2::sui::SUI>';
let lab;
beforeEach(async () => {
  lab = await startLab();
});

const pure =
  (type, ...bytes) =>
  ({ tx, call }) =>
    call(`take<${type}>`, tx.pure(Uint8Array.from(bytes)));
const target =
  (name, ...typeArguments) =>
  ({ tx }) =>
    tx.moveCall({ target: name, typeArguments });
const inTurn =
  (...steps) =>
  (context) => {
    for (const step of steps) step(context);
  };
const calling =
  (...words) =>
  ({ call }) =>
    call(...words);
const receiving = (tx, objectId) => tx.object(Inputs.ReceivingRef(referenceTo(lab.ledger.objects.get(id(objectId)))));

/** Refused with checks on and off. */
const ALWAYS = [
  ['a function that is not there', 'FunctionNotFound', calling('absent')],
  ['a module that is not there', 'FunctionNotFound', target('0x1b::absent::none')],
  ['too few arguments', 'ArityMismatch', calling('take<u8>')],
  ['too many arguments', 'ArityMismatch', ({ tx, call }) => call('none', tx.pure.u8(1))],
  ['too few type arguments', 'VMVerification', calling('copyable')],
  ['a type argument without an ability', 'VMVerification', calling(`copyable<${THING}>`)],
  ['a type that is not there', 'TypeNotFound', calling('make<0x1a::m::Absent>')],
  ['a type at a version before its own', 'TypeNotFound', calling('make<0x1a::m::Late>')],
  ['a type from a later version than the call', 'InvalidLinkage', target('0x1a::m::make', '0x1b::m::Late')],
  ['a type without its own arguments', 'TypeArityMismatch', calling('make<0x1a::m::Holder>')],
  ['a type that breaks its own constraint', 'ConstraintNotSatisfied', calling(`make<0x1a::m::Holder<${POTATO}>>`)],
  ['too few bytes', 'InvalidBCSBytes', pure('u16', 1)],
  ['too many bytes', 'InvalidBCSBytes', pure('u8', 1, 2)],
  ['a bool of 2', 'InvalidBCSBytes', pure('bool', 2)],
  ['a padded length', 'InvalidBCSBytes', pure('vector<u8>', 0x80, 0)],
  ['text that is not UTF-8', 'InvalidBCSBytes', pure('0x1::string::String', 1, 0xff)],
  ['text that is not ASCII', 'InvalidBCSBytes', pure('0x1::ascii::String', 2, 0xc3, 0xa9)],
  ['an option of two', 'InvalidBCSBytes', pure('0x1::option::Option<u8>', 2, 1, 1)],
  ['an object of another type', 'TypeMismatch', calling(`read<${BOUND}>`, OWNED)],
  ['a result of another type', 'TypeMismatch', ({ call }) => call('take<u8>', call('pair')[0])],
  ['an id for a `T` that is a Receiving', 'TypeMismatch', calling(`take<0x2::transfer::Receiving<${THING}>>`, OWNED)],
  [
    'a receiving reference for an object',
    'TypeMismatch',
    ({ tx, call }) => call(`take<${THING}>`, receiving(tx, OWNED)),
  ],
  ['a result that comes later', 'IndexOutOfBounds', calling('take<u8>', { $kind: 'Result', Result: 0 })],
  ['a third of two results', 'SecondaryIndexOutOfBounds', ({ call }) => call('take<u8>', call('pair')[2])],
  ['two results as one', 'InvalidResultArity', ({ call }) => call('take<u64>', call('pair'))],
  ['a frozen object as &mut', 'InvalidObjectByMutRef', calling(`write<${THING}>`, FROZEN)],
  ['a frozen object by value', 'InvalidObjectByValue', calling(`take<${THING}>`, FROZEN)],
  ['the gas coin by value', 'InvalidGasCoinUsage', ({ tx, call }) => call(`take<${COIN}>`, tx.gas)],
  [
    'a private generic',
    'NonEntryFunctionInvoked',
    ({ tx }) => tx.moveCall({ target: '0x2::event::emit', typeArguments: ['u8'], arguments: [tx.pure.u8(1)] }),
  ],
  [
    'an object taken twice',
    'ArgumentWithoutValue',
    inTurn(calling(`take<${THING}>`, OWNED), calling(`take<${THING}>`, OWNED)),
  ],
  [
    'a result read after it is taken',
    'ArgumentWithoutValue',
    ({ call }) => {
      const thing = call(`make<${THING}>`);
      call(`take<${THING}>`, thing);
      call(`read<${THING}>`, thing);
    },
  ],
  ['an object both read and written', 'InvalidReferenceArgument', calling(`read_write<${THING}>`, OWNED, OWNED)],
  ['an object both read and taken', 'CannotMoveBorrowedValue', calling(`read_take<${THING}>`, OWNED, OWNED)],
  ['a transfer without store', 'InvalidTransferObject', ({ tx }) => tx.transferObjects([UNSTORABLE], '0x1')],
  ['a split of what is no coin', 'TypeMismatch', ({ tx }) => tx.splitCoins(OWNED, [1])],
  ['a merge of what is no coin', 'TypeMismatch', ({ tx }) => tx.mergeCoins(tx.gas, [OWNED])],
  [
    'an untyped vector of bytes',
    'InvalidMakeMoveVecNonObjectArgument',
    ({ tx }) => tx.makeMoveVec({ elements: [tx.pure.u8(1)] }),
  ],
  ['a vector of two types', 'TypeMismatch', ({ tx }) => tx.makeMoveVec({ elements: [OWNED, UNSTORABLE] })],
  [
    'a split of more than there is',
    'InsufficientCoinBalance',
    ({ tx }) => tx.transferObjects([tx.splitCoins(tx.gas, [2n ** 63n])], '0x1'),
  ],
  [
    'a shared object given away',
    'SharedObjectOperationNotAllowed',
    ({ tx, call }) => {
      call(`write<${THING}>`, SHARED);
      tx.transferObjects([SHARED], '0x1');
    },
  ],
  [
    'a full option destroyed as empty',
    'destroy_none',
    ({ tx }) =>
      tx.moveCall({ target: '0x1::option::destroy_none', typeArguments: ['u8'], arguments: [tx.pure.option('u8', 1)] }),
  ],
  [
    'a full vector destroyed as empty',
    'MovePrimitiveRuntimeError',
    ({ tx }) =>
      tx.moveCall({
        target: '0x1::vector::destroy_empty',
        typeArguments: ['u8'],
        arguments: [tx.pure.vector('u8', [1])],
      }),
  ],
  [
    'a merge beyond a u64',
    'CoinBalanceOverflow',
    ({ tx }) => tx.mergeCoins(tx.gas, [lab.ledger.addCoin(lab.sender, 2n ** 64n - 1n)]),
  ],
  ['a budget that storage exceeds', 'InsufficientGas', ({ tx }) => tx.setGasBudget(1_000_000)],
];

/** Refused only with checks on: a view may do these. */
const WHEN_CHECKED = [
  ['a private function', 'NonEntryFunctionInvoked', calling('hidden')],
  ['a struct from bytes', 'InvalidUsageOfPureArg', pure(POTATO, 0)],
  ['an option of objects from bytes', 'InvalidUsageOfPureArg', pure(`0x1::option::Option<${THING}>`, 0)],
  ['a returned reference', 'InvalidPublicFunctionReturnType', calling(`lend<${THING}>`, OWNED)],
  ['a result that nothing takes', 'UnusedValueWithoutDrop', calling(`make<${THING}>`)],
  [
    'an empty vector of objects that is only read',
    'UnusedValueWithoutDrop',
    ({ tx, call }) => call(`read<vector<${THING}>>`, tx.makeMoveVec({ type: THING, elements: [] })),
  ],
  [
    'a copyable result whose last use only reads',
    'UnusedValueWithoutDrop',
    ({ call }) => {
      const token = call(`make<${TOKEN}>`);
      call(`take<${TOKEN}>`, token);
      call(`read<${TOKEN}>`, token);
    },
  ],
  [
    'a private entry beside a hot potato',
    'InvalidArgumentToPrivateEntryFunction',
    ({ call }) => {
      const potato = call('heat', OWNED);
      call('enter', OWNED);
      call(`take<${POTATO}>`, potato);
    },
  ],
  [
    'a private entry after a shared object was taken',
    'InvalidArgumentToPrivateEntryFunction',
    inTurn(calling(`read_take<${THING}>`, OWNED, SHARED), calling('enter', OWNED)),
  ],
];

/** References can be returned only with checks off. */
const BORROWING = [
  ['a reference as &mut', 'TypeMismatch', ({ call }) => call(`write<${THING}>`, call(`lend<${THING}>`, OWNED))],
  [
    'a reference taken without copy',
    'TypeMismatch',
    ({ call }) => call(`take<${THING}>`, call(`lend<${THING}>`, OWNED)),
  ],
  ...[
    ['take', 'CannotMoveBorrowedValue'],
    ['write', 'InvalidReferenceArgument'],
  ].map(([use, error]) => [
    `to ${use} what is still lent`,
    error,
    ({ call }) => {
      const lent = call(`lend<${THING}>`, OWNED);
      call(`${use}<${THING}>`, OWNED);
      call(`read<${THING}>`, lent);
    },
  ]),
];

const ALLOWED = [
  ['a type named by a later version', calling('read<0x1b::m::Thing>', OWNED)],
  ['a type that an upgrade added', calling('make<0x1b::m::Late>')],
  ['a context that is not last', calling('context_first', OWNED)],
  ['an id for a Receiving', calling('receive', OWNED)],
  ['a shared object as &mut', calling(`write<${THING}>`, SHARED)],
  [
    'one input as two types',
    ({ tx, call }) => {
      const one = tx.pure.u8(1);
      call('take<u8>', one);
      call('take<bool>', one);
    },
  ],
  [
    'a copyable result taken twice',
    ({ call }) => {
      const token = call(`make<${TOKEN}>`);
      call(`take<${TOKEN}>`, token);
      call(`take<${TOKEN}>`, token);
    },
  ],
  [
    'a private entry once the potato is gone',
    ({ call }) => {
      call(`take<${POTATO}>`, call('heat', OWNED));
      call('enter', OWNED);
    },
  ],
  ['the gas coin given away', ({ tx }) => tx.transferObjects([tx.gas], '0x1')],
];

describe.for(TRANSPORTS)('over %s', (transport) => {
  async function errorOf(write, { checksEnabled }) {
    const transaction = labTransaction(lab.sender, write);
    const include = { effects: true };
    const result = await lab.node.client(transport).core.simulateTransaction({ transaction, checksEnabled, include });
    return result.FailedTransaction?.status.error.message;
  }

  test.for(ALWAYS)('%s is refused', async ([, error, write]) => {
    expect(await errorOf(write, { checksEnabled: true })).toContain(error);
    expect(await errorOf(write, { checksEnabled: false })).toContain(error);
  });

  test.for(WHEN_CHECKED)('%s is refused with checks on', async ([, error, write]) => {
    expect(await errorOf(write, { checksEnabled: true })).toContain(error);
    expect(await errorOf(write, { checksEnabled: false })).toBeUndefined();
  });

  test.for(BORROWING)('%s is refused with checks off', async ([, error, write]) => {
    expect(await errorOf(write, { checksEnabled: false })).toContain(error);
  });

  test.for(ALLOWED)('%s is allowed', async ([, write]) => {
    await lab.node.check(labTransaction(lab.sender, write), { client: lab.node.client(transport) });
  });

  test('a shared object marked read-only passes the dry run, which resolves it anew, and fails once paid for', async () => {
    const client = lab.node.client(transport);
    const readOnly = Inputs.SharedObjectRef({ objectId: SHARED, initialSharedVersion: 1, mutable: false });
    const transaction = labTransaction(lab.sender, ({ tx, call }) => call(`write<${THING}>`, tx.object(readOnly)));
    await expect(lab.node.check(transaction, { client })).rejects.toThrow(/built transaction.*InvalidObjectByMutRef/);
    const { FailedTransaction } = await lab.signer.signAndExecuteTransaction({ transaction, client });
    expect(FailedTransaction.status.error.message).toContain('InvalidObjectByMutRef');
  });

  test("the resolver takes a context for an argument, as Sui's does, and so misreads the objects after it", async () => {
    const transaction = labTransaction(lab.sender, ({ tx, call }) => call('context_then_clock', tx.object.clock()));
    await expect(transaction.build({ client: lab.node.client(transport) })).rejects.toThrow(
      'immutable parameter expected',
    );
  });
});
