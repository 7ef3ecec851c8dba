import type { FunctionName, FunctionText } from './function-code.ts';
import { byName, interfaceChanges } from './interface-changes.ts';
import type { ModuleCode, PackageCode } from './package-code.ts';

/** The policies of an UpgradeCap that are stricter than "compatible", which is 0. */
const ADDITIVE = 128;
const DEPENDENCIES_ONLY = 192;

/** A module that both versions have, with other bytecode in each. */
interface EditedModule {
  name: string;
  before: ModuleCode;
  after: ModuleCode;
}

interface FunctionChange {
  /** `module::name`. */
  path: string;
  text: string;
  isAddition: boolean;
}

/** Why `source` must be published anew, as a clause. With no reason, it can be an upgrade of `published`. */
export function obstacleToUpgrade(published: PackageCode, source: PackageCode, policy: number): string | undefined {
  const changes = interfaceChanges(published, source);
  const obstacle = changes.find(({ isIncompatible }) => isIncompatible)?.text ?? initChange(published, source);
  if (obstacle || policy < ADDITIVE) return obstacle;
  const edited = editedModules(published, source);
  const isAdditive = policy < DEPENDENCIES_ONLY;
  const [forbidden] = isAdditive
    ? edited.flatMap(alterations)
    : [...changes.map(({ text }) => text), ...edited.flatMap(alterations), ...edited.flatMap(additions)];
  return forbidden && `${forbidden}, which its ${isAdditive ? 'additive' : 'dependencies-only'} policy forbids`;
}

/** All that differs between two packages, as clauses: the interface first, then the code. */
export function differences(published: PackageCode, source: PackageCode): string[] {
  const ofInterface = interfaceChanges(published, source).map(({ text }) => text);
  const isMentioned = (part: string): boolean => ofInterface.some((text) => ` ${text}`.includes(` ${part}`));
  const ofCode = editedModules(published, source).flatMap((module) => {
    const changes = functionChanges(module);
    if (changes.length === 0 && !isMentioned(`${module.name}::`))
      return `the constants or other tables of the module ${module.name} changed`;
    return changes.filter(({ path }) => !isMentioned(`${path} `)).map(({ text }) => text);
  });
  return [...ofInterface, ...ofCode];
}

function editedModules(published: PackageCode, source: PackageCode): EditedModule[] {
  return byName(published, source).flatMap(({ name, before, after }) =>
    before && after && before.digest !== after.digest ? { name, before, after } : [],
  );
}

function functionChanges(module: EditedModule): FunctionChange[] {
  return byName(module.before.functions, module.after.functions)
    .filter(({ before, after }) => before?.whole !== after?.whole)
    .map(({ name, before, after }) => {
      const path = `${module.name}::${name}`;
      const text =
        before && after ? `the code of ${path} changed` : `the function ${path} was ${after ? 'added' : 'removed'}`;
      return { path, text, isAddition: !before };
    });
}

/** What the additive policy forbids, beyond the interface. */
function alterations(module: EditedModule): string[] {
  const { name, before, after } = module;
  if (after.formatVersion < before.formatVersion) return [`${name} has an older bytecode format`];
  return functionChanges(module).flatMap(({ text, isAddition }) => (isAddition ? [] : text));
}

/** What only the dependencies-only policy forbids, beyond the interface. */
function additions(module: EditedModule): string[] {
  const { name, before, after } = module;
  if (after.friendCount !== before.friendCount) return [`the friends of ${name} changed`];
  return functionChanges(module).flatMap(({ text, isAddition }) => (isAddition ? text : []));
}

/** An upgrade runs no `init` again, so the chain would keep objects that the source no longer makes. */
function initChange(published: PackageCode, source: PackageCode): string | undefined {
  const find = (code: PackageCode, { module, name }: FunctionName): FunctionText | undefined =>
    code.get(module)?.functions.get(name);
  for (const module of source.keys()) {
    const init = `${module}::init`;
    const reached = new Map([[init, { module, name: 'init' }]]);
    for (const [path, name] of reached) {
      const [before, after] = [find(published, name), find(source, name)];
      if (before?.behaviour !== after?.behaviour) {
        if (path !== init) return `${path} changed, which ${init} calls`;
        return before && after ? `${init} changed` : `${init} was ${after ? 'added' : 'removed'}`;
      }
      for (const callee of after?.callees ?? []) reached.set(`${callee.module}::${callee.name}`, callee);
    }
  }
  return undefined;
}
