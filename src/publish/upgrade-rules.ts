import { isDeepStrictEqual } from 'node:util';
import type { FunctionCode } from './function-code.ts';
import { byName, interfaceChanges } from './interface-changes.ts';
import type { PackageCode } from './package-code.ts';

/** The policies of an UpgradeCap that are stricter than "compatible", which is 0. */
const ADDITIVE = 128;
const DEPENDENCIES_ONLY = 192;

/** Why `source` must be published anew, as a clause. With no reason, it can be an upgrade of `published`. */
export function obstacleToUpgrade(published: PackageCode, source: PackageCode, policy: number): string | undefined {
  const changes = interfaceChanges(published, source);
  const obstacle = changes.find(({ isIncompatible }) => isIncompatible)?.text ?? initChange(published, source);
  if (obstacle || policy < ADDITIVE) return obstacle;
  const forbidden =
    policy < DEPENDENCIES_ONLY ? alteration(published, source) : (changes[0]?.text ?? anyChange(published, source));
  const name = policy < DEPENDENCIES_ONLY ? 'additive' : 'dependencies-only';
  return forbidden && `${forbidden}, which its ${name} policy forbids`;
}

/** All that differs between two packages of different bytecode, as clauses: the interface first, then the code. */
export function differences(published: PackageCode, source: PackageCode): string[] {
  const changes = interfaceChanges(published, source).map(({ text }) => text);
  const isNamed = (path: string): boolean => changes.some((text) => text.includes(` ${path} `));
  const modules = byName(published, source).flatMap(({ name, before, after }) => {
    if (!before || !after || before.digest === after.digest) return [];
    const code = codeChanges(new Map([[name, before]]), new Map([[name, after]]));
    const isExplained = code.length > 0 || changes.some((text) => text.includes(`${name}::`));
    return isExplained
      ? code.filter(({ path }) => !isNamed(path)).map(({ text }) => text)
      : [`the constants or other tables of the module ${name} changed`];
  });
  return [...changes, ...modules];
}

interface CodeChange {
  /** `module::name`. */
  path: string;
  text: string;
  isAddition: boolean;
}

/** The functions that differ, private ones too. */
function codeChanges(published: PackageCode, source: PackageCode): CodeChange[] {
  return byName(functionsIn(published), functionsIn(source))
    .filter(({ before, after }) => !isDeepStrictEqual(before, after))
    .map(({ name, before, after }) => ({
      path: name,
      text: before && after ? `the code of ${name} changed` : `the function ${name} was ${after ? 'added' : 'removed'}`,
      isAddition: !before,
    }));
}

function alteration(published: PackageCode, source: PackageCode): string | undefined {
  const older = byName(published, source).find(
    ({ before, after }) => before && after && after.formatVersion < before.formatVersion,
  );
  if (older) return `the module ${older.name} has an older bytecode format`;
  return codeChanges(published, source).find(({ isAddition }) => !isAddition)?.text;
}

function anyChange(published: PackageCode, source: PackageCode): string | undefined {
  const other = byName(published, source).find(({ before, after }) => before?.friendCount !== after?.friendCount);
  if (other) return `the friends of ${other.name} changed`;
  return alteration(published, source) ?? codeChanges(published, source)[0]?.text;
}

/** An upgrade runs no `init` again, so the chain would keep objects that the source no longer makes. */
function initChange(published: PackageCode, source: PackageCode): string | undefined {
  const [before, after] = [functionsIn(published), functionsIn(source)];
  for (const init of [...source.keys()].map((module) => `${module}::init`)) {
    if (before.has(init) !== after.has(init)) return `${init} was ${after.has(init) ? 'added' : 'removed'}`;
    const reached = new Set([init]);
    for (const name of reached) {
      if (behaviourOf(before.get(name)) !== behaviourOf(after.get(name)))
        return name === init ? `${init} changed` : `${name} changed, which ${init} calls`;
      for (const callee of after.get(name)?.callees ?? []) reached.add(callee);
    }
  }
  return undefined;
}

/** Without abort codes: many hold their line's number, so that any edit above them would count. */
function behaviourOf(code: FunctionCode | undefined): string | undefined {
  return code?.instructions.filter((_, index, all) => !isAbortCode(all[index], all[index + 1])).join('\n');
}

function isAbortCode(instruction: string | undefined, next: string | undefined): boolean {
  return next === 'Abort' && instruction?.startsWith('LdU64 ') === true;
}

function functionsIn(code: PackageCode): Map<string, FunctionCode> {
  return new Map([...code.values()].flatMap(({ functions }) => [...functions]));
}
