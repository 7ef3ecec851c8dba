import type { Token } from './sample.ts';

export const MAX_U64 = 2n ** 64n - 1n;

/** The amount in the coin's smallest units, or `undefined` if the text is no amount that a coin can hold. */
export function parseAmount(text: string, { decimals }: Token): bigint | undefined {
  const [, whole, fraction = ''] = /^(\d*)(?:\.(\d*))?$/.exec(text.trim()) ?? [];
  if (whole === undefined || fraction.length > decimals) return undefined;
  const amount = BigInt(whole + fraction.padEnd(decimals, '0'));
  return amount > 0n && amount <= MAX_U64 ? amount : undefined;
}

export function toNumber(amount: bigint, { decimals }: Token): number {
  return Number(amount) / 10 ** decimals;
}

export function formatNumber(value: number, digits = 4): string {
  return value.toLocaleString('en-US', { maximumFractionDigits: digits });
}

export function formatAmount(amount: bigint, token: Token): string {
  return `${formatNumber(toNumber(amount, token))} ${token.symbol}`;
}

export function shortId(text: string): string {
  return text.replace(/0x0+(?=[\da-f])/g, '0x');
}
