import { join, resolve } from 'node:path';
import { MoveError } from '../model/error.ts';
import { realPath } from '../support/files.ts';
import { isTable, readToml, type Table } from '../support/toml.ts';
import { codeOfPackage } from './move-files.ts';

/** Dependency keys and address names that only another chain's framework has. */
const FOREIGN_NAME =
  /^(?:aptos_?(?:framework|stdlib|std|token|token_?objects)|iota(?:_?(?:framework|system))?|(?:initia|minitia|moveos)_?(?:stdlib|std)|(?:starcoin|rooch|supra|diem|endless|cedra)_?framework)$/i;
const FOREIGN_REPOSITORY =
  /[/:](?:aptos-labs|iotaledger|initia-labs|starcoinorg|rooch-network|diem)\/|\/aptos-(?:core|framework)\b|^aptos-move\//i;
const SUI_FRAMEWORK = /^crates\/sui-framework\b|\/sui-framework\//;
const USED_ADDRESS = /\buse\s+(\w+)\s*::/g;

/**
 * Whether the package is written for Aptos, IOTA or another chain with a Move of its own. Their manifests need not be
 * valid for Sui, so this reads them loosely. When in doubt it is no.
 */
export function isForOtherChain(directory: string, visited: Set<string> = new Set()): boolean {
  visited.add(directory);
  const manifest = looselyRead(join(directory, 'Move.toml'));
  const dependencies = Object.entries(tableAt(manifest, 'dependencies')).map(([key, value]) => {
    const { git, subdir, local, aptos } = isTable(value) ? value : ({} as Table);
    return { key, local, aptos, paths: [git, subdir, local].filter((path) => typeof path === 'string') };
  });
  const hasPath = (pattern: RegExp): boolean =>
    dependencies.some(({ paths }) => paths.some((path) => pattern.test(path)));
  if (hasPath(SUI_FRAMEWORK) || dependencies.some(({ key }) => key === 'Sui')) return false;
  const names = [...dependencies.map(({ key }) => key), ...Object.keys(tableAt(manifest, 'addresses'))];
  const { flavor, upgrade_policy } = tableAt(manifest, 'package');
  if (names.some((name) => FOREIGN_NAME.test(name) && name !== 'iota') || flavor === 'iota' || upgrade_policy)
    return true;
  if (dependencies.some(({ key, aptos }) => aptos || (key === 'MoveStdlib' && hasPath(FOREIGN_REPOSITORY))))
    return true;
  // A framework may be implicit, or come through a dependency.
  for (const code of codeOfPackage(directory)) {
    const used = [...code.matchAll(USED_ADDRESS)].map(([, address = '']) => address);
    if (used.includes('sui')) return false;
    if (used.some((address) => FOREIGN_NAME.test(address) && !names.includes(address))) return true;
  }
  return dependencies.some(({ local }) => {
    const other = typeof local === 'string' && realPath(resolve(directory, local));
    return other && !visited.has(other) && isForOtherChain(other, visited);
  });
}

function looselyRead(file: string): Table {
  try {
    return readToml(file)?.data ?? {};
  } catch (error) {
    if (error instanceof MoveError) return {};
    throw error;
  }
}

function tableAt(table: Table, key: string): Table {
  return isTable(table[key]) ? table[key] : {};
}
