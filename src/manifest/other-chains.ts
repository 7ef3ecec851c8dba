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

interface LooseDependency {
  key: string;
  /** Its `git`, `subdir` and `local`. */
  paths: string[];
  local: string | undefined;
  isFromAptos: boolean;
}

/**
 * Tells the packages that are written for Aptos, IOTA or another chain with a Move of its own. Their manifests need
 * not be valid for Sui, so this reads them loosely. When in doubt, a package is Sui's.
 */
export class OtherChains {
  readonly #verdicts = new Map<string, boolean>();

  has(directory: string): boolean {
    const known = this.#verdicts.get(directory);
    if (known !== undefined) return known;
    // A cycle of dependencies ends here.
    this.#verdicts.set(directory, false);
    const manifest = looselyRead(join(directory, 'Move.toml'));
    const dependencies = dependenciesOf(manifest);
    const verdict =
      dependencies.some(({ local }) => local !== undefined && this.has(realPath(resolve(directory, local)))) ||
      namesOtherFramework(manifest, dependencies, directory);
    this.#verdicts.set(directory, verdict);
    return verdict;
  }
}

function namesOtherFramework(manifest: Table, dependencies: LooseDependency[], directory: string): boolean {
  const leadsTo = ({ paths }: LooseDependency, pattern: RegExp): boolean => paths.some((path) => pattern.test(path));
  const isForeign = (dependency: LooseDependency): boolean =>
    dependency.isFromAptos ||
    (['MoveStdlib', 'Sui'].includes(dependency.key) && leadsTo(dependency, FOREIGN_REPOSITORY));
  if (dependencies.some(isForeign)) return true;
  if (dependencies.some((dependency) => dependency.key === 'Sui' || leadsTo(dependency, SUI_FRAMEWORK))) return false;
  const names = [...dependencies.map(({ key }) => key), ...Object.keys(tableAt(manifest, 'addresses'))];
  const { flavor, upgrade_policy } = tableAt(manifest, 'package');
  // A Sui package may itself be called `iota`, as a bridged coin is.
  if (names.some((name) => FOREIGN_NAME.test(name) && name !== 'iota') || flavor === 'iota' || upgrade_policy)
    return true;
  // The framework may be implicit.
  for (const code of codeOfPackage(directory)) {
    const used = [...code.matchAll(USED_ADDRESS)].map(([, address = '']) => address);
    if (used.includes('sui')) return false;
    if (
      used.some(
        (address) => FOREIGN_NAME.test(address) && ![...names, tableAt(manifest, 'package').name].includes(address),
      )
    )
      return true;
  }
  return false;
}

function dependenciesOf(manifest: Table): LooseDependency[] {
  return Object.entries(tableAt(manifest, 'dependencies')).map(([key, value]) => {
    const { git, subdir, local, aptos }: Table = isTable(value) ? value : {};
    const paths = [git, subdir, local].filter((path) => typeof path === 'string');
    return { key, paths, local: typeof local === 'string' ? local : undefined, isFromAptos: aptos !== undefined };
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
