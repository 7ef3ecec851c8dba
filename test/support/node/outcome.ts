import { TransactionDataBuilder } from '@mysten/sui/transactions';
import { admit } from './admission.ts';
import { Failure } from './errors.ts';
import { computationCost, storageCost, totalOf } from './gas.ts';
import { balanceOf, coinContent, idFrom, moveObject, toOwner } from './objects.ts';
import { toBytes } from './resolve.ts';
import { Session } from './session.ts';
import { SUI } from './types.ts';
import { typeTransaction } from './typing.ts';
import { verify } from './verify.ts';

/** Checks and runs a transaction, and changes nothing. The outcome's `changes` are `{ objectId, before, after }`. */
export function outcomeOf(transaction, { ledger, chain, checks, isSimulation }) {
  admit(transaction, { ledger, chain, checks });
  const { sender, commands } = transaction;
  const digest = TransactionDataBuilder.getDigestFromBytes(toBytes(transaction));
  const gas = gasOf(chain, transaction.gasData, digest);
  const { mutable, readOnly } = objectsOf(chain, transaction.inputs);

  let done = new Session({ ledger, chain, digest, sender, isSimulation });
  try {
    const typed = typeTransaction(chain, transaction);
    verify(chain, typed.commands, { checks });
    done.run(typed, gas.content);
    if (gas.computationCost + storageCost(done.storedBytes) > gas.budget) throw new Failure('InsufficientGas');
  } catch (failure) {
    if (!(failure instanceof Failure)) throw failure;
    done = nothingDone(failure, mutable, gas);
  }
  const gasUsed = { computationCost: gas.computationCost, storageCost: storageCost(done.storedBytes) };
  charge(done, gas, gasUsed.computationCost + gasUsed.storageCost);

  const touched = [...new Set([...[...gas.coins, ...mutable].map(({ objectId }) => objectId), ...done.written.keys()])];
  const seen = [...readOnly, ...touched.flatMap((objectId) => chain.objectAt(objectId) ?? [])];
  const version = Math.max(1, ...seen.map((object) => object.version)) + 1;
  const changes = [
    ...touched.map((objectId) => changeOf(objectId, chain.objectAt(objectId), done.written.get(objectId), version)),
    ...done.packages.map((after) => ({ objectId: after.objectId, after })),
  ];
  return {
    digest,
    transaction,
    sender,
    commands,
    signatures: [],
    failure: done.failure,
    outputs: done.outputs,
    gasUsed,
    gasId: gas.coins[0]?.objectId,
    version,
    changes: changes.sort((a, b) => (a.objectId < b.objectId ? -1 : 1)),
    readOnlyShared: readOnly.filter(({ owner }) => owner.Shared),
    packages: done.packages.map((object) => object.package),
    events: done.events.map((event, index) => ({ ...event, digest, index })),
    deposits: done.deposits,
  };
}

/** All gas coins are merged into the first, and the budget is held back from it while the commands run. */
function gasOf(chain, { payment, owner, price, budget }, digest) {
  const coins = payment.map(({ objectId }) => chain.objectAt(objectId));
  const objectId = coins[0]?.objectId ?? idFrom(digest, 'gas');
  const content = coinContent(objectId, coins.length > 0 ? totalOf(coins) - BigInt(budget) : 0n);
  return { coins, objectId, content, owner, budget: BigInt(budget), computationCost: computationCost(price) };
}

function objectsOf(chain, inputs) {
  const references = inputs.flatMap(({ Object: input }) => input?.ImmOrOwnedObject ?? input?.SharedObject ?? []);
  const objects = { mutable: [], readOnly: [] };
  for (const { objectId, mutable } of references) {
    const object = chain.objectAt(objectId);
    objects[(mutable ?? !object.owner.Immutable) ? 'mutable' : 'readOnly'].push(object);
  }
  return objects;
}

/** In place of a session that failed. Its mutable inputs are written as they were, so that their versions rise. */
function nothingDone(failure, mutable, gas) {
  const kept = [...mutable, ...gas.coins.slice(0, 1).map((coin) => ({ ...coin, content: gas.content }))];
  const written = new Map(kept.map(({ objectId, type, content }) => [objectId, { type, content }]));
  return { failure, written, outputs: [], packages: [], events: [], deposits: [], storedBytes: 0 };
}

function charge({ written, deposits }, gas, cost) {
  const coin = written.get(gas.objectId);
  if (gas.coins.length > 0 && coin) {
    coin.content = coinContent(gas.objectId, balanceOf(coin) + gas.budget - cost);
    return;
  }
  // The address balance pays. It also gets what is left of the budget of a coin that was sent away as funds.
  written.delete(gas.objectId);
  deposits.push({ owner: gas.owner, coinType: SUI, amount: (gas.coins.length > 0 ? gas.budget : 0n) - cost });
}

function changeOf(objectId, before, write, version) {
  const owner = write?.owner ? toOwner(write.owner, version) : before?.owner;
  return { objectId, before, after: write && moveObject({ ...write, objectId, version, owner }) };
}
