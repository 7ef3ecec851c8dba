import type { Datatype, MoveModule } from '../model/module.ts';
import type { Target } from '../model/target.ts';
import type { DatatypeRef, MoveType } from '../model/types.ts';

/** What a datatype's name was found to mean. There is one object for each, however often it is mentioned. */
export interface Definition {
  /** The module that declares it. */
  owner: Extract<Target, { kind: 'module' }>;
  /**
   * `family::module::Name`, by which `tsc` compares types and special types are recognised. All versions of a package
   * share a family, which is `std`, `sui` or `sui_system` for the packages at 0x1, 0x2 and 0x3, and for no other.
   */
  fullName: string;
  /** The declaring module, for the names of its functions in a message. */
  module?: MoveModule;
  /** An edit to the rest of it does not reach the modules that mention it. */
  head: Pick<Datatype, 'abilities' | 'typeParameters'>;
}

/** What an emitter may know beyond the module in hand. */
export interface Context {
  /** The key of the package being emitted. */
  package: string;
  /** How the emitted file imports another. */
  specifier(target: Target): string;
}

export interface ModuleContext extends Context {
  /** For a type that the module mentions or declares. */
  definition(ref: DatatypeRef): Definition;
  /** Whether the module being emitted declares it. */
  isOwn(definition: Definition): boolean;
  /** The full names of the types that the `objects` option names. */
  knownTypes?: ReadonlySet<string>;
}

/** A module's own datatype, with its type parameters as arguments. */
export function selfRef({ address, name: module }: MoveModule, { name, typeParameters }: Datatype): DatatypeRef {
  const typeArguments = typeParameters.map((_, index): MoveType => ({ kind: 'parameter', index }));
  return { kind: 'datatype', package: address, module, name, typeArguments };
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
