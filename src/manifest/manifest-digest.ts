import { digestOf } from '../support/files.ts';
import type { Setting } from '../support/settings.ts';
import { hasSource } from './dependency.ts';
import type { Manifest } from './manifest.ts';

type Value = string | boolean | string[] | Fields | undefined;
interface Fields {
  [key: string]: Value;
}

const IMPLICIT = ['std', 'sui'];
/** An old-style package that has one of these as its name or as a key gets no implicit dependencies. */
const FRAMEWORK_KEYS = ['Sui', 'MoveStdlib', 'SuiSystem', 'Bridge'];

/**
 * The `manifest_digest` of a version 4 Move.lock: the SHA-256 of the package's dependencies in one environment, as
 * one line of TOML. Every field and its order follow `compute_digest` in Sui's move-package-alt.
 */
export function dependenciesDigest(manifest: Manifest, environment: string): string {
  const { top, isOldStyle } = manifest;
  const rows = new Map<string, Fields>();
  const add = (table: Setting, more: Fields = {}): void => {
    const key = isOldStyle ? pinnedKeyOf(table.key) : table.key;
    rows.set(key, { ...(hasSource(table) ? fieldsOf(table) : rows.get(key)), ...more });
  };
  for (const table of top.get('dependencies').entries()) add(table);
  for (const table of top.get('dev-dependencies').entries()) add(table, { modes: ['test'] });
  const keys = [manifest.label, ...rows.keys()];
  for (const table of isOldStyle ? [] : top.get('dep-replacements').get(environment).entries()) {
    add(table, {
      'published-at': table.get('published-at').optional?.address(),
      'original-id': table.get('original-id').optional?.address(),
      'use-environment': table.get('use-environment').optional?.text(),
    });
  }
  const isFramework = isOldStyle ? keys.some((key) => FRAMEWORK_KEYS.includes(key)) : IMPLICIT.includes(manifest.label);
  if (manifest.allowsImplicit && !isFramework)
    for (const system of IMPLICIT) rows.set(system, { System: { system }, override: true });
  const sorted = [...rows].sort(([a], [b]) => (a < b ? -1 : 1));
  const deps = sorted.map(([key, row]) => [key, { ...row, 'use-environment': row['use-environment'] ?? environment }]);
  return digestOf(`deps = ${inline(Object.fromEntries(deps))}\n`).toUpperCase();
}

/** An older lock has the SHA-256 of the manifest's text, whose line ends git may have changed since. */
export function textDigests({ text }: Manifest): string[] {
  const withLf = text.replaceAll('\r\n', '\n');
  return [text, withLf, withLf.replaceAll('\n', '\r\n')].map((each) => digestOf(each).toUpperCase());
}

/** An old-style key may be any text, and a lock spells it as an identifier. */
export function pinnedKeyOf(key: string): string {
  return key.replace(/[^A-Za-z0-9]/g, '_').replace(/^\d/, '_$&');
}

function fieldsOf(table: Setting): Fields {
  const modes = table.get('modes').optional?.items();
  return {
    ...sourceOf(table),
    override: table.get('override').optional?.flag() ?? false,
    'rename-from': table.get('rename-from').optional?.text(),
    modes: modes?.map((mode) => mode.text()),
  };
}

function sourceOf(table: Setting): Fields {
  const text = (key: string): string | undefined => table.get(key).optional?.text();
  if (table.get('git').isSet) return { Git: { git: text('git'), rev: text('rev'), subdir: text('subdir') ?? '' } };
  if (table.get('local').isSet) return { Local: { local: text('local') } };
  if (table.get('system').isSet) return { System: { system: text('system') } };
  if (table.get('r').isSet) return { External: { r: { mvr: table.get('r').get('mvr').text() } } };
  const id = table.get('on-chain');
  return typeof id.value === 'string'
    ? { OnChain: { 'on-chain': id.address() } }
    : { OnChainPlaceholder: { 'on-chain': true } };
}

function inline(value: Value): string {
  if (Array.isArray(value)) return `[${value.map(inline).join(', ')}]`;
  // A Windows path is written as a literal string.
  if (typeof value === 'string' && /["\\]/.test(value) && !value.includes("'")) return `'${value}'`;
  if (typeof value !== 'object') return JSON.stringify(value);
  const pairs = Object.entries(value).flatMap(([key, inner]) =>
    inner === undefined ? [] : `${key} = ${inline(inner)}`,
  );
  return pairs.length > 0 ? `{ ${pairs.join(', ')} }` : '{}';
}
