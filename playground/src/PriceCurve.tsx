import type { JSX } from 'react';
import { formatNumber, MAX_U64, toNumber } from './amounts.ts';
import { type Market, quote } from './swap.ts';

const [WIDTH, HEIGHT] = [520, 290];
const PLOT = { left: 48, right: 500, top: 30, bottom: 245 };
const STEPS = 60;

/** The average price that a swap gets, by its size. */
export function PriceCurve({ market, amountIn }: { market: Market; amountIn: bigint }): JSX.Element {
  const { sold, bought } = market;
  const [reserveIn, reserveOut] = [toNumber(market.reserveIn, sold), toNumber(market.reserveOut, bought)];
  const priceAt = (amount: number): number => {
    // Nothing has no price, and rounding swamps that of a tiny amount.
    const wanted = BigInt(Math.round(Math.max(amount, 1) * 10 ** sold.decimals));
    const units = wanted < MAX_U64 ? wanted : MAX_U64;
    return toNumber(quote(market, units), bought) / toNumber(units, sold);
  };
  const amount = toNumber(amountIn, sold);
  const [maxAmount, maxPrice] = [reserveIn * Math.max(1, Math.ceil(amount / reserveIn)), reserveOut / reserveIn];
  const x = (value: number): number => PLOT.left + ((PLOT.right - PLOT.left) * value) / maxAmount;
  const y = (price: number): number => PLOT.bottom - ((PLOT.bottom - PLOT.top) * price) / maxPrice;
  const points = Array.from({ length: STEPS + 1 }, (_, step) => (maxAmount * step) / STEPS).map(
    (at) => `${x(at)},${y(priceAt(at))}`,
  );
  const compact = new Intl.NumberFormat('en-US', { notation: 'compact', maximumSignificantDigits: 3 });
  const isOnRight = amount > maxAmount / 2;

  return (
    <svg viewBox={`0 0 ${WIDTH} ${HEIGHT}`} role="img" aria-label="The average price falls as the swap grows">
      {[0, 0.25, 0.5, 0.75, 1].map((part) => (
        <g key={part}>
          <line x1={PLOT.left} x2={PLOT.right} y1={y(maxPrice * part)} y2={y(maxPrice * part)} className="grid" />
          <text x={PLOT.left - 8} y={y(maxPrice * part) + 4} textAnchor="end">
            {compact.format(maxPrice * part)}
          </text>
          <text x={x(maxAmount * part)} y={PLOT.bottom + 18} textAnchor="middle">
            {compact.format(maxAmount * part)}
          </text>
        </g>
      ))}
      <text x={PLOT.left} y={14}>
        {bought.symbol} for one {sold.symbol}, on average
      </text>
      <text x={PLOT.right} y={HEIGHT - 4} textAnchor="end">
        {sold.symbol} sold
      </text>
      <polygon
        points={`${PLOT.left},${PLOT.bottom} ${points.join(' ')} ${PLOT.right},${PLOT.bottom}`}
        className="area"
      />
      <polyline points={points.join(' ')} className="curve" />
      <line x1={x(amount)} x2={x(amount)} y1={y(priceAt(amount))} y2={PLOT.bottom} className="drop" />
      <circle cx={x(amount)} cy={y(priceAt(amount))} r={5} className="marker" />
      <text
        x={x(amount) + (isOnRight ? -10 : 10)}
        y={y(priceAt(amount)) - 8}
        textAnchor={isOnRight ? 'end' : 'start'}
        className="price"
      >
        {formatNumber(priceAt(amount))}
      </text>
    </svg>
  );
}
