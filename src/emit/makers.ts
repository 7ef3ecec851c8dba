import type { MoveFunction, MoveModule } from '../model/module.ts';
import type { DatatypeRef, MoveType } from '../model/types.ts';
import type { ModuleContext } from './context.ts';
import { functionNames } from './names.ts';

/** Each name is in the bundle of every call that takes the type. */
const MOST_SHOWN = 4;

/**
 * Bindings that return a type, for the error that a plain value in its place gets: those of the module that declares
 * it, and of `caller`. Those that need no such value themselves come first.
 */
export function makersOf(type: DatatypeRef, caller: MoveModule, context: ModuleContext): string[] {
  // Another module's mentions are not linked here, so the address is not compared. At worst a hint is wrong.
  const isType = (other: MoveType): boolean =>
    other.kind === 'datatype' && other.module === type.module && other.name === type.name;
  const takesOne = ({ parameters }: MoveFunction): boolean =>
    parameters.some(({ type }) => isType(type.kind === 'reference' ? type.target : type));
  const definition = context.definition(type);
  const modules = context.isOwn(definition) || !definition.module ? [caller] : [definition.module, caller];
  const makers = modules
    .filter(({ functions }) => functions.some(({ returns }) => returns.some(isType)))
    .flatMap((module) =>
      functionNames(module)
        .filter(({ signature }) => signature.returns.some(isType))
        .map(({ signature, exported }) => ({
          name: `${module.name}.${exported.at(-1)}`,
          takesOne: takesOne(signature),
        })),
    );
  return makers
    .sort((a, b) => Number(a.takesOne) - Number(b.takesOne))
    .slice(0, MOST_SHOWN)
    .map(({ name }) => name);
}
