import type { Pool } from 'move:amm/pool';
import { toHex } from '@mysten/sui/utils';
import type { JSX } from 'react';
import { shortId } from './amounts.ts';

export function SamplePool({ bytes, state }: { bytes: Uint8Array; state: Pool }): JSX.Element {
  return (
    <>
      <p className="bytes">{toHex(bytes).replace(/../g, '$& ')}</p>
      <p className="muted">
        <code>pool.Pool.parse(bytes)</code> gives:
      </p>
      <dl className="decoded">
        {Object.entries(state).map(([name, value]) => [
          <dt key={name}>{name}</dt>,
          <dd key={`${name} value`}>{show(value)}</dd>,
        ])}
      </dl>
    </>
  );
}

function show(value: unknown): string {
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'string') return `'${shortId(value)}'`;
  if (typeof value !== 'object' || value === null) return `${value}`;
  return `{ ${Object.entries(value)
    .map(([name, inner]) => `${name}: ${show(inner)}`)
    .join(', ')} }`;
}
