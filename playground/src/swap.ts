import { amountOut } from 'move:amm/math?run';
import * as pool from 'move:amm/pool';
import { Transaction } from '@mysten/sui/transactions';
import { DEMO, SAMPLE_DEMO_COIN, SAMPLE_PACKAGE, SAMPLE_TRADER, SUI, type Token } from './sample.ts';

export type Direction = pool.Direction['$kind'];

export interface Market {
  sold: Token;
  bought: Token;
  reserveIn: bigint;
  reserveOut: bigint;
  feeBps: number;
}

export function marketOf({ reserve_a: a, reserve_b: b, fee_bps: feeBps }: pool.Pool, direction: Direction): Market {
  return direction === 'AToB'
    ? { sold: SUI, bought: DEMO, reserveIn: a.value, reserveOut: b.value, feeBps }
    : { sold: DEMO, bought: SUI, reserveIn: b.value, reserveOut: a.value, feeBps };
}

/** What the amount buys. This is the contract's own function, which runs here in the page. */
export function quote({ reserveIn, reserveOut, feeBps }: Market, amountIn: bigint): bigint {
  return amountOut({ arguments: { amountIn, reserveIn, reserveOut, feeBps } });
}

export function swapTransaction(poolId: string, direction: Direction, amountIn: bigint, minOut: bigint): Transaction {
  const tx = new Transaction();
  const [input] = tx.splitCoins(direction === 'AToB' ? tx.gas : SAMPLE_DEMO_COIN, [amountIn]);
  const swap = direction === 'AToB' ? pool.swapA : pool.swapB;
  const output = tx.add(
    swap({
      // A published package needs no `package`: its id comes from Published.toml.
      package: SAMPLE_PACKAGE,
      typeArguments: [SUI.type, DEMO.type],
      arguments: { pool: poolId, input, minOut },
    }),
  );
  tx.transferObjects([output], SAMPLE_TRADER);
  return tx;
}
