// The functions of the framework that really work here: those that the SDK, the runtime and publishing call.
// Each takes the session and the arguments, as `{ type, bytes }`, and gives the bytes of its results.
// It changes what it borrows by setting `bytes`.
import { bcs } from '@mysten/sui/bcs';
import { id } from '../files.ts';
import { POLICIES } from './compatibility.ts';
import { Abort, Failure } from './errors.ts';
import { idBytes, idIn } from './objects.ts';
import { tagOf } from './types.ts';

const { Address } = bcs;
export const Cap = bcs.struct('UpgradeCap', { id: Address, package: Address, version: bcs.u64(), policy: bcs.u8() });
export const Ticket = bcs.struct('Ticket', {
  cap: Address,
  package: Address,
  policy: bcs.u8(),
  digest: bcs.byteVector(),
});
export const Receipt = bcs.struct('UpgradeReceipt', { cap: Address, package: Address });
export const Withdrawal = bcs.struct('Withdrawal', { owner: Address, limit: bcs.u256() });

/** The SDK's reader ignores where a `Buffer` starts in its pool. */
export const parse = (layout, { bytes }) => layout.parse(Uint8Array.from(bytes));
const u64 = (amount) => bcs.u64().serialize(amount).toBytes();

function assert(condition, place, raw) {
  const [address, module, name] = place.split('::');
  if (!condition) throw new Abort({ package: id(address), module, function: name, raw });
}

// A `u64`, a `Balance` and a `Coin` all end in their amount.
export const amountOf = ({ bytes }) => Buffer.from(bytes).readBigUInt64LE(bytes.length - 8);

export function addAmount(funds, amount) {
  const sum = amountOf(funds) + amount;
  if (sum < 0n) throw new Failure('InsufficientCoinBalance');
  if (sum >= 2n ** 64n) throw new Failure('CoinBalanceOverflow');
  funds.bytes = Buffer.concat([funds.bytes.subarray(0, -8), u64(sum)]);
}

export const newCoin = (session, amount) => Buffer.concat([idBytes(session.newId()), u64(amount)]);

/** `sui::coin` and `sui::balance` are alike, but for how they make a value. */
function fundsModule(module, make) {
  const functions = {
    value: (_, funds) => [u64(amountOf(funds))],
    split(session, funds, amount) {
      assert(amountOf(funds) >= amountOf(amount), '0x2::balance::split', 2n);
      addAmount(funds, -amountOf(amount));
      return [make(session, amountOf(amount))];
    },
    join(_, funds, other) {
      addAmount(funds, amountOf(other));
      return module === 'balance' ? [funds.bytes] : [];
    },
    destroy_zero: (_, funds) => assert(amountOf(funds) === 0n, '0x2::balance::destroy_zero', 0n),
    redeem_funds(session, withdrawal) {
      const { owner, limit } = parse(Withdrawal, withdrawal);
      session.deposit(owner, tagOf(withdrawal.type.args[0].args[0]), -BigInt(limit));
      return [make(session, BigInt(limit))];
    },
    send_funds: (session, funds, to) => session.deposit(idIn(to.bytes), tagOf(funds.type.args[0]), amountOf(funds)),
  };
  return Object.fromEntries(Object.entries(functions).map(([name, run]) => [`sui::${module}::${name}`, run]));
}

const restrictTo = (policy) => (_, cap) => {
  const fields = parse(Cap, cap);
  assert(fields.policy <= policy, '0x2::package::restrict', 1n);
  cap.bytes = Cap.serialize({ ...fields, policy }).toBytes();
};

export const NATIVES = {
  ...fundsModule('coin', newCoin),
  ...fundsModule('balance', (_, amount) => u64(amount)),
  'sui::coin::into_balance': (_, coin) => [u64(amountOf(coin))],
  'sui::coin::from_balance': (session, balance) => [newCoin(session, amountOf(balance))],

  'std::option::some': (_, { bytes }) => [Buffer.concat([Uint8Array.of(1), bytes])],
  'std::option::destroy_none': (_, { bytes }) => assert(bytes[0] === 0, '0x1::option::destroy_none', 0x40000n),
  'std::option::destroy_some'(_, { bytes }) {
    assert(bytes[0] === 1, '0x1::option::destroy_some', 0x40001n);
    return [bytes.subarray(1)];
  },
  'std::vector::destroy_empty'(_, { bytes }) {
    if (bytes[0] !== 0) throw new Failure('MovePrimitiveRuntimeError', null, 'The vector is not empty.');
  },

  'sui::transfer::public_transfer': (session, object, to) => session.transfer(object, idIn(to.bytes)),
  'sui::transfer::public_freeze_object': (session, object) => session.transfer(object, 'immutable'),
  'sui::transfer::public_share_object': (session, object) => session.transfer(object, 'shared'),

  'sui::package::only_additive_upgrades': restrictTo(POLICIES.additive),
  'sui::package::only_dep_upgrades': restrictTo(POLICIES.dependenciesOnly),
  'sui::package::authorize_upgrade'(_, cap, { bytes: [policy] }, digest) {
    const fields = parse(Cap, cap);
    assert(fields.package !== id('0x0'), '0x2::package::authorize_upgrade', 2n);
    assert(policy >= fields.policy, '0x2::package::authorize_upgrade', 1n);
    cap.bytes = Cap.serialize({ ...fields, package: id('0x0') }).toBytes();
    const ticket = { cap: fields.id, package: fields.package, policy, digest: parse(bcs.byteVector(), digest) };
    return [Ticket.serialize(ticket).toBytes()];
  },
  'sui::package::commit_upgrade'(_, cap, given) {
    const [fields, receipt] = [parse(Cap, cap), parse(Receipt, given)];
    assert(fields.id === receipt.cap, '0x2::package::commit_upgrade', 4n);
    cap.bytes = Cap.serialize({ ...fields, package: receipt.package, version: BigInt(fields.version) + 1n }).toBytes();
  },
};
