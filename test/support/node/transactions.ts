import { TransactionDataBuilder } from '@mysten/sui/transactions';
import { checkSigned } from './admission.ts';
import { Chain } from './chain.ts';
import { Refusal } from './errors.ts';
import { estimateBudget, MAX_BUDGET, mockGasCoin, withGasSelected } from './gas.ts';
import { referenceTo } from './objects.ts';
import { outcomeOf } from './outcome.ts';
import { fromBytes, resolveTransaction } from './resolve.ts';

/** `simulate_transaction` in sui-rpc-api. It sees only what reads see. `message` is gRPC's `Transaction`. */
export function simulate(ledger, message, { checks, doGasSelection }) {
  const chain = ledger.readable;
  let transaction = resolveTransaction(chain, message);
  ledger.transactions.push(callsOf(transaction));
  const options = { ledger, chain, checks, isSimulation: true };
  const withGas = (changes) => ({ ...transaction, gasData: { ...transaction.gasData, ...changes } });
  if (!(doGasSelection && checks)) {
    return transaction.gasData.payment.length > 0
      ? outcomeOf(transaction, options)
      : outcomeOnMockGas(transaction, options);
  }
  if (!message.bcs && message.gasPayment.budget === undefined) {
    const budget = estimateBudget(outcomeOnMockGas(withGas({ budget: `${MAX_BUDGET}` }), options).gasUsed);
    if (BigInt(transaction.gasData.budget) < budget) {
      throw new Refusal(
        `Insufficient gas balance to cover estimated transaction cost. Available gas balance: ${transaction.gasData.budget} MIST. Estimated gas budget required: ${budget} MIST`,
      );
    }
    transaction = withGas({ budget: `${budget}` });
  }
  return outcomeOf(
    transaction.gasData.payment.length > 0 ? transaction : withGasSelected(ledger, transaction),
    options,
  );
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
    ...outcomeOf(transaction, { ledger, chain: ledger.latest, checks: true, isSimulation: false }),
    signatures,
  };
  ledger.commit(outcome);
  return outcome;
}

const callsOf = ({ commands }) => commands.flatMap(({ MoveCall }) => MoveCall ?? []);

function outcomeOnMockGas(transaction, options) {
  const coin = mockGasCoin(transaction.gasData.owner);
  const chain = new Chain((objectId) => (objectId === coin.objectId ? coin : options.chain.objectAt(objectId)));
  const paid = { ...transaction, gasData: { ...transaction.gasData, payment: [referenceTo(coin)] } };
  return { ...outcomeOf(paid, { ...options, chain }), transaction };
}
