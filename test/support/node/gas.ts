import { usesGasCoin } from './commands.ts';
import { Refusal } from './errors.ts';
import { balanceOf, coinContent, moveObject, referenceTo, toOwner } from './objects.ts';
import { GAS_COIN, SUI } from './types.ts';

export const EPOCH = 1;
export const GAS_PRICE = 1000n;
export const MAX_BUDGET = 50_000_000_000n;

/** Every transaction computes for the least that Sui charges, which is also the least budget. */
export const computationCost = (price) => 1000n * BigInt(price);

/** At Sui's price. Nothing is ever paid back. */
export const storageCost = (byteCount) => BigInt(byteCount) * 7600n;

export const estimateBudget = ({ computationCost, storageCost }) => computationCost + storageCost + 1000n * GAS_PRICE;

/** What pays for a simulation that names no gas. */
export function mockGasCoin(owner) {
  const objectId = `0x${'f'.repeat(64)}`;
  const content = coinContent(objectId, 10n ** 18n);
  return moveObject({ objectId, version: 1, owner: toOwner(owner), type: GAS_COIN, content });
}

/** `select_gas`: the address balance if it will do, and else every coin that is no input. */
export function withGasSelected(ledger, transaction) {
  const { owner, budget } = transaction.gasData;
  if (!usesGasCoin(transaction.commands) && ledger.addressBalance(owner, SUI) >= BigInt(budget)) {
    const period = { minEpoch: EPOCH, maxEpoch: EPOCH + 1, minTimestamp: null, maxTimestamp: null };
    const ValidDuring = { ...period, chain: ledger.chainId, nonce: ledger.transactions.length };
    return transaction.expiration.None
      ? { ...transaction, expiration: { $kind: 'ValidDuring', ValidDuring } }
      : transaction;
  }
  const inputIds = transaction.inputs.map((input) => input.Object?.ImmOrOwnedObject?.objectId);
  const coins = ledger.owned(owner, GAS_COIN).filter(({ objectId }) => !inputIds.includes(objectId));
  if (totalOf(coins) < BigInt(budget)) {
    throw new Refusal(
      `Unable to perform gas selection due to insufficient SUI balance (in address balance or coins) for account ${owner} to satisfy required budget ${budget}.`,
    );
  }
  return { ...transaction, gasData: { ...transaction.gasData, payment: coins.map(referenceTo) } };
}

export const totalOf = (coins) => coins.reduce((sum, coin) => sum + balanceOf(coin), 0n);
