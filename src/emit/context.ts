import type { Datatype } from '../model/module.ts';
import type { DatatypeRef } from '../model/types.ts';
import type { Target } from './target.ts';

/** What an emitter may know beyond the module in hand. */
export interface Context {
  /** The key of the package being emitted. */
  package: string;
  datatype(ref: DatatypeRef): Datatype;
  /**
   * The name that all versions of a package share, and that their types go by. It is `std`, `sui` or `sui_system`
   * for the packages at 0x1, 0x2 and 0x3, and for no other.
   */
  family(key: string): string;
  /** How the emitted file imports another. */
  specifier(target: Target): string;
}

/** `family::module::Name`, by which special types are recognised. */
export function fullName(ref: Pick<DatatypeRef, 'package' | 'module' | 'name'>, context: Context): string {
  return `${context.family(ref.package)}::${ref.module}::${ref.name}`;
}

export const OPTION = 'std::option::Option';

/** The types that decode to something simpler than their fields, with the tags that the runtime knows them by. */
export const SPECIAL_TYPES: ReadonlyMap<string, string> = new Map([
  ['std::string::String', '0x1::string::String'],
  ['std::ascii::String', '0x1::ascii::String'],
  [OPTION, '0x1::option::Option'],
  ['sui::object::ID', '0x2::object::ID'],
  ['sui::object::UID', '0x2::object::UID'],
]);
