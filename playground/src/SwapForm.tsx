import type { JSX } from 'react';
import { formatAmount, formatNumber, toNumber } from './amounts.ts';
import type { Direction, Market } from './swap.ts';

export interface SwapInput {
  direction: Direction;
  amount: string;
  slippageBps: number;
}

interface Props {
  input: SwapInput;
  onChange(input: SwapInput): void;
  market: Market;
  quote: { amountIn: bigint; expected: bigint; minOut: bigint } | undefined;
}

export function SwapForm({ input, onChange, market, quote }: Props): JSX.Element {
  const { sold, bought, reserveIn, feeBps } = market;
  const flip = (): void => onChange({ ...input, direction: input.direction === 'AToB' ? 'BToA' : 'AToB' });
  const impact = quote && (100 * Number(quote.amountIn)) / Number(reserveIn + quote.amountIn);
  return (
    <form onSubmit={(event) => event.preventDefault()}>
      <label className="amount">
        <span>You sell</span>
        <input
          name="amount"
          inputMode="decimal"
          autoComplete="off"
          value={input.amount}
          aria-invalid={!quote}
          onChange={(event) => onChange({ ...input, amount: event.target.value })}
        />
        <b>{sold.symbol}</b>
      </label>
      <button type="button" className="flip" aria-label="Swap the other way" onClick={flip}>
        ↓↑
      </button>
      <div className="amount">
        <span>You get</span>
        <output name="expected">{quote ? formatNumber(toNumber(quote.expected, bought)) : '–'}</output>
        <b>{bought.symbol}</b>
      </div>
      <dl>
        <dt>Slippage</dt>
        <dd>
          {[10, 50, 100].map((slippageBps) => (
            <button
              key={slippageBps}
              type="button"
              aria-pressed={slippageBps === input.slippageBps}
              onClick={() => onChange({ ...input, slippageBps })}
            >
              {slippageBps / 100}%
            </button>
          ))}
        </dd>
        <dt>At least</dt>
        <dd>{quote ? formatAmount(quote.minOut, bought) : '–'}</dd>
        <dt>Price impact</dt>
        <dd>{impact === undefined ? '–' : `${formatNumber(impact, 2)}%`}</dd>
        <dt>Pool fee</dt>
        <dd>{feeBps / 100}%</dd>
      </dl>
    </form>
  );
}
