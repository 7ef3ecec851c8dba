import * as pool from 'move:amm/pool';
import { type JSX, useState } from 'react';
import { parseAmount } from './amounts.ts';
import { Bindings } from './Bindings.tsx';
import { Commands } from './Commands.tsx';
import { PriceCurve } from './PriceCurve.tsx';
import { SamplePool } from './SamplePool.tsx';
import { SwapForm, type SwapInput } from './SwapForm.tsx';
import { samplePoolBytes } from './sample.ts';
import { marketOf, quote, swapTransaction } from './swap.ts';

export function App(): JSX.Element {
  const [input, setInput] = useState<SwapInput>({ direction: 'AToB', amount: '2500', slippageBps: 50 });
  const bytes = samplePoolBytes();
  const state = pool.Pool.parse(bytes);
  const market = marketOf(state, input.direction);
  const amountIn = parseAmount(input.amount, market.sold);
  const { expected, failure } = attempt(() => quote(market, amountIn ?? 0n));
  const minOut = (expected * BigInt(10_000 - input.slippageBps)) / 10_000n;

  return (
    <main>
      <header>
        <p className="eyebrow">vite-plugin-sui-move</p>
        <h1>
          <code>
            import * as pool from <em>'move:amm/pool'</em>
          </code>
        </h1>
        <p>
          The quote and the curve are Move, run in the page with <code>move:amm/math?run</code>. Change the fee in{' '}
          <code>playground/move/amm/sources/math.move</code> and save: they follow, and the form keeps what you typed.
        </p>
        <p className="notice">The pool is a sample. This page talks to no chain, and signs and sends nothing.</p>
      </header>
      <section>
        <h2>Swap</h2>
        <SwapForm
          input={input}
          onChange={setInput}
          market={market}
          quote={amountIn && !failure ? { amountIn, expected, minOut } : undefined}
        />
      </section>
      <section>
        <h2>Price curve</h2>
        {failure ? <p role="alert">{failure}</p> : <PriceCurve market={market} amountIn={amountIn ?? 0n} />}
      </section>
      <section>
        <h2>The transaction</h2>
        {amountIn ? (
          <Commands transaction={swapTransaction(state.id, input.direction, amountIn, minOut)} />
        ) : (
          <p className="muted">Enter an amount.</p>
        )}
      </section>
      <section>
        <h2>The sample pool, decoded from BCS</h2>
        <SamplePool bytes={bytes} state={state} />
      </section>
      <section className="wide">
        <h2>What the module exports</h2>
        <Bindings module={pool} />
      </section>
    </main>
  );
}

/** An edit may make the formula fail, as a fee above 100% does. The page then says why, and keeps the form. */
function attempt(calculate: () => bigint): { expected: bigint; failure?: string } {
  try {
    return { expected: calculate() };
  } catch (error) {
    return { expected: 0n, failure: `${error}` };
  }
}
