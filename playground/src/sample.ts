import { standardFeeBps } from 'move:amm/math?run';
import * as pool from 'move:amm/pool';

// Made-up ids and amounts. Nothing here is on any chain.

export interface Token {
  symbol: string;
  decimals: number;
  type: string;
}

export const SUI: Token = { symbol: 'SUI', decimals: 9, type: '0x2::sui::SUI' };
export const DEMO: Token = { symbol: 'DEMO', decimals: 6, type: '0xde30::demo::DEMO' };

export const SAMPLE_PACKAGE = '0xa33';
export const SAMPLE_DEMO_COIN = '0xc017';
export const SAMPLE_TRADER = '0xa11ce';

/** What a node would return as the pool's `content`. */
export function samplePoolBytes(): Uint8Array {
  return pool.Pool.serialize({
    id: '0x9001',
    reserve_a: { value: 25_000_000_000_000n },
    reserve_b: { value: 100_000_000_000n },
    lp_supply: { value: 1_581_138_830_084n },
    locked: { value: pool.LOCKED_SHARES },
    fee_bps: standardFeeBps(),
  }).toBytes();
}
