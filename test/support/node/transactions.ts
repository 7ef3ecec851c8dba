import { TransactionDataBuilder } from '@mysten/sui/transactions';
import { admit, checkSigned } from './admission.ts';
import { Chain } from './chain.ts';
import { objectInput } from './commands.ts';
import { Failure, Refusal } from './errors.ts';
import {
  computationCost,
  estimateBudget,
  MAX_BUDGET,
  mockGasCoin,
  storageCost,
  totalOf,
  withGasSelected,
} from './gas.ts';
import { balanceOf, coinContent, idFrom, moveObject, referenceTo, toOwner } from './objects.ts';
import { fromBytes, resolveTransaction, toBytes } from './resolve.ts';
import { Session } from './session.ts';
import { SUI } from './types.ts';
import { typeTransaction } from './typing.ts';
import { verify } from './verify.ts';

/** `simulate_transaction` in sui-rpc-api. It sees only what reads see. `message` is gRPC's `Transaction`. */
export function simulate(ledger, message, { checks, doGasSelection }) {
  const chain = ledger.readable;
  let transaction = resolveTransaction(chain, message);
  ledger.transactions.push(callsOf(transaction));
  const options = { ledger, chain, checks, isSimulation: true };
  const withGas = (changes) => ({ ...transaction, gasData: { ...transaction.gasData, ...changes } });
  if (!(doGasSelection && checks)) {
    return transaction.gasData.payment.length > 0 ? run(transaction, options) : runOnMockGas(transaction, options);
  }
  if (!message.bcs && message.gasPayment.budget === undefined) {
    const budget = estimateBudget(runOnMockGas(withGas({ budget: `${MAX_BUDGET}` }), options).gasUsed);
    if (BigInt(transaction.gasData.budget) < budget) {
      throw new Refusal(
        `Insufficient gas balance to cover estimated transaction cost. Available gas balance: ${transaction.gasData.budget} MIST. Estimated gas budget required: ${budget} MIST`,
      );
    }
    transaction = withGas({ budget: `${budget}` });
  }
  return run(transaction.gasData.payment.length > 0 ? transaction : withGasSelected(ledger, transaction), options);
}

/** Validators know every executed transaction, however far reads lag. `signatures` are in Base64. */
export async function execute(ledger, bytes, signatures) {
  const transaction = fromBytes(bytes);
  await checkSigned(transaction, Uint8Array.from(bytes), signatures);
  const digest = TransactionDataBuilder.getDigestFromBytes(bytes);
  const earlier = ledger.executed.find((outcome) => outcome.digest === digest);
  if (earlier) return earlier;
  ledger.transactions.push(callsOf(transaction));
  const outcome = {
    ...run(transaction, { ledger, chain: ledger.latest, checks: true, isSimulation: false }),
    signatures,
  };
  ledger.commit(outcome);
  return outcome;
}

const callsOf = ({ commands }) => commands.flatMap(({ MoveCall }) => MoveCall ?? []);

function runOnMockGas(transaction, options) {
  const coin = mockGasCoin(transaction.gasData.owner);
  const chain = new Chain((objectId) => (objectId === coin.objectId ? coin : options.chain.objectAt(objectId)));
  const paid = { ...transaction, gasData: { ...transaction.gasData, payment: [referenceTo(coin)] } };
  return { ...run(paid, { ...options, chain }), transaction };
}

/** Gives the outcome, and changes nothing. Its `changes` are `{ objectId, before, after }`. */
function run(transaction, { ledger, chain, checks, isSimulation }) {
  admit(transaction, { ledger, chain, checks });
  const { sender, gasData, commands } = transaction;
  const digest = TransactionDataBuilder.getDigestFromBytes(toBytes(transaction));
  const coins = gasData.payment.map(({ objectId }) => chain.objectAt(objectId));
  const inputs = transaction.inputs
    .filter((input) => objectInput(input) && !input.Object.Receiving)
    .map((input) => ({ object: chain.objectAt(objectInput(input).objectId), shared: input.Object.SharedObject }));
  const mutable = inputs
    .filter(({ object, shared }) => shared?.mutable ?? !object.owner.Immutable)
    .map(({ object }) => object);

  // All gas coins are merged into the first, and the budget is held back from it while the commands run.
  const budget = BigInt(gasData.budget);
  const gasId = coins[0]?.objectId ?? idFrom(digest, 'gas');
  const gasContent = coinContent(gasId, coins.length > 0 ? totalOf(coins) - budget : 0n);
  const gasUsed = { computationCost: computationCost(gasData.price), storageCost: 0n };
  let effects = new Session({ ledger, chain, digest, sender, isSimulation });
  let [outputs, failure] = [[], undefined];
  try {
    const typed = typeTransaction(chain, transaction);
    verify(chain, typed.commands, { checks });
    const results = effects.run(typed, gasContent);
    const cost = storageCost(storedBytes(effects));
    if (gasUsed.computationCost + cost > budget) throw new Failure('InsufficientGas');
    [outputs, gasUsed.storageCost] = [results, cost];
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    // Nothing happens, but that gas is paid and versions rise.
    const kept = [...mutable, ...coins.slice(0, 1).map((coin) => ({ ...coin, content: gasContent }))];
    const written = new Map(kept.map(({ objectId, type, content }) => [objectId, { type, content }]));
    [effects, failure] = [{ written, packages: [], events: [], deposits: [] }, error];
  }

  const { written, packages, events, deposits } = effects;
  const charge = gasUsed.computationCost + gasUsed.storageCost;
  const gasCoin = written.get(gasId);
  if (coins.length === 0) {
    written.delete(gasId);
    deposits.push({ owner: gasData.owner, coinType: SUI, amount: -charge });
  } else if (gasCoin) gasCoin.content = coinContent(gasId, balanceOf(gasCoin) + budget - charge);

  const touched = new Set([...[...coins, ...mutable].map(({ objectId }) => objectId), ...written.keys()]);
  const read = [...inputs.map(({ object }) => object), ...[...touched].flatMap((id) => chain.objectAt(id) ?? [])];
  const version = Math.max(1, ...read.map((object) => object.version)) + 1;
  const changes = [
    ...[...touched].map((objectId) => changeOf(objectId, chain.objectAt(objectId), written.get(objectId), version)),
    ...packages.map((after) => ({ objectId: after.objectId, after })),
  ];
  return {
    digest,
    transaction,
    sender,
    commands,
    failure,
    outputs,
    gasUsed,
    gasId: coins[0]?.objectId,
    version,
    changes: changes.sort((a, b) => (a.objectId < b.objectId ? -1 : 1)),
    readOnly: inputs.filter(({ shared }) => shared && !shared.mutable).map(({ object }) => object),
    packages: packages.map((object) => object.package),
    events: events.map((event, index) => ({ ...event, digest, index })),
    deposits,
    signatures: [],
  };
}

const storedBytes = ({ written, packages }) =>
  [...written.values(), ...packages].reduce((sum, { content, objectBcs }) => sum + (content ?? objectBcs).length, 0);

function changeOf(objectId, before, write, version) {
  const owner = write?.owner ? toOwner(write.owner, version) : before?.owner;
  return { objectId, before, after: write && moveObject({ ...write, objectId, version, owner }) };
}
