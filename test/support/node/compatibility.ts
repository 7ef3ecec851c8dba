// `check_compatibility` in sui-adapter, and compatibility.rs in move-binary-format.
import { isDeepStrictEqual as isSame } from 'node:util';
import { upgradeError } from './errors.ts';

export const POLICIES = { compatible: 0, additive: 128, dependenciesOnly: 192 };

function ensure(condition, message) {
  if (!condition) throw upgradeError('IncompatibleUpgrade', { message });
}

/** `before` and `after` map names to modules, both at the original id. */
export function checkCompatibility(before, after, policy) {
  if (!Object.values(POLICIES).includes(policy)) throw upgradeError('UnknownUpgradePolicy', { payload: { policy } });
  const isFrozen = policy === POLICIES.dependenciesOnly;
  ensure(!isFrozen || before.size === after.size, 'The number of modules changed.');
  for (const [name, old] of before) {
    const module = after.get(name);
    ensure(module, `The module ${name} is gone.`);
    // Under every policy a type keeps its abilities, its type parameters, its fields and its variants.
    for (const datatype of old.datatypes.values()) {
      ensure(isSame(datatype, module.datatypes.get(datatype.name)), `${name}::${datatype.name} changed.`);
    }
    const keeps = policy === POLICIES.compatible ? keepsCallers : isSame;
    for (const fun of old.functions.values()) {
      ensure(keeps(fun, module.functions.get(fun.name)), `${name}::${fun.name} changed.`);
    }
    ensure(
      policy === POLICIES.compatible || old.bytecodeVersion <= module.bytecodeVersion,
      `${name} is older bytecode.`,
    );
    ensure(!isFrozen || isSame(countsOf(old), countsOf(module)), `${name} has new members or other friends.`);
  }
}

const countsOf = ({ datatypes, functions, friendCount }) => [datatypes.size, functions.size, friendCount];

function keepsCallers(old, fun) {
  return old.visibility !== 'public' || (fun?.visibility === 'public' && canBeCalledAs(fun, old));
}

/** Whether code that was compiled against the signature `expected` can call `fun`. */
export function canBeCalledAs(fun, expected) {
  return (
    isSame(fun.parameters, expected.parameters) &&
    isSame(fun.returns, expected.returns) &&
    fun.typeParameters.length === expected.typeParameters.length &&
    fun.typeParameters.every(({ constraints }, index) =>
      constraints.every((ability) => expected.typeParameters[index].constraints.includes(ability)),
    )
  );
}
