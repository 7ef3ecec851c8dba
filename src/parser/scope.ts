import type { Edition } from '../model/entry.ts';
import { fullAddress } from '../model/package.ts';
import type { MoveType } from '../model/types.ts';
import { didYouMean } from '../support/suggest.ts';
import type { SourceText } from './lexer.ts';
import type { MemberRef, ModuleRef, ModuleSyntax, Path, TypeParameterSyntax, TypeSyntax } from './syntax.ts';

const PRIMITIVES = new Map<string, MoveType>(
  (['bool', 'u8', 'u16', 'u32', 'u64', 'u128', 'u256', 'address', 'signer'] as const).map((name) => [
    name,
    { kind: 'primitive', name },
  ]),
);

const [STD, SUI] = [fullAddress('0x1'), fullAddress('0x2')];
const IMPLICIT_MODULES = new Map<string, ModuleRef>([
  ...['vector', 'option', 'internal'].map((module) => [module, { address: STD, module }] as const),
  ...['object', 'transfer', 'tx_context'].map((module) => [module, { address: SUI, module }] as const),
]);
const IMPLICIT_TYPES = new Map<string, MemberRef>([
  ['Option', { address: STD, module: 'option', name: 'Option' }],
  ['ID', { address: SUI, module: 'object', name: 'ID' }],
  ['UID', { address: SUI, module: 'object', name: 'UID' }],
  ['TxContext', { address: SUI, module: 'tx_context', name: 'TxContext' }],
]);

/** Expands the names used in one module to address, module and member. Whether those exist is checked on linking. */
export class Scope {
  readonly source: SourceText;
  readonly module: ModuleSyntax;
  readonly #edition: Edition;
  readonly #declared: Set<string>;

  constructor(source: SourceText, module: ModuleSyntax, edition: Edition) {
    this.source = source;
    this.module = module;
    this.#edition = edition;
    this.#declared = new Set([...module.datatypes, ...module.constants].map(({ head }) => head.name));
  }

  /** A parameter or a result, which may be a reference. */
  signatureType(type: TypeSyntax, parameters: TypeParameterSyntax[]): MoveType {
    if (type.kind !== 'reference') return this.valueType(type, parameters);
    return { kind: 'reference', mutable: type.mutable, target: this.valueType(type.target, parameters) };
  }

  valueType(type: TypeSyntax, parameters: TypeParameterSyntax[]): MoveType {
    if (type.kind !== 'path') throw this.source.error(type.offset, `A ${type.kind} is not allowed here.`);
    const typeArguments = type.typeArguments.map((argument) => this.valueType(argument, parameters));
    // Only a name that stands alone can be a type parameter or a built-in type.
    const name = type.path.parts.length === 1 ? type.path.parts[0] : '';
    const index = parameters.findIndex((parameter) => parameter.name === name);
    const primitive = PRIMITIVES.get(name);
    if (index === -1 && name !== 'vector' && !primitive) {
      const member = this.member(type.path, 'type', parameters);
      const position = this.source.position(type.offset);
      return {
        kind: 'datatype',
        package: member.address,
        module: member.module,
        name: member.name,
        typeArguments,
        position,
      };
    }
    const [element, second] = typeArguments;
    if (index === -1 && !primitive) {
      if (element && !second) return { kind: 'vector', element };
      throw this.source.error(type.offset, '"vector" takes one type argument.');
    }
    if (element) throw this.source.error(type.offset, `"${name}" takes no type arguments.`);
    return index === -1 && primitive ? primitive : { kind: 'parameter', index };
  }

  member(
    { parts, rooted, offset }: Path,
    what: 'type' | 'constant',
    parameters: TypeParameterSyntax[] = [],
  ): MemberRef {
    const [first, second, third] = parts;
    if (parts.length > 3 || (rooted && parts.length < 3)) {
      throw this.source.error(offset, `"${parts.join('::')}" is not a ${what}. Write address::module::Name.`);
    }
    if (second === undefined) {
      const member = this.#memberNamed(first);
      if (member) return member;
      throw this.source.error(offset, `Unknown ${what} "${first}".${this.#hintForMember(first, parameters)}`);
    }
    const module = this.#moduleNamed(first);
    if (third === undefined) {
      if (module) return { address: module.address, module: module.module, name: second };
      throw this.source.error(offset, `Unknown module "${first}".${this.#hintForModule(first)}`);
    }
    if (module && !rooted && this.#edition !== 'legacy') {
      const message = `"${first}" is a module here, which hides the address. Write ::${parts.join('::')}.`;
      throw this.source.error(offset, message);
    }
    return { address: first, module: second, name: third };
  }

  #memberNamed(name: string): MemberRef | undefined {
    if (this.#declared.has(name)) return { address: this.module.address, module: this.module.head.name, name };
    return this.module.memberAliases.get(name) ?? (this.#edition === 'legacy' ? undefined : IMPLICIT_TYPES.get(name));
  }

  #moduleNamed(name: string): ModuleRef | undefined {
    if (name === 'Self') return { address: this.module.address, module: this.module.head.name };
    return this.module.moduleAliases.get(name) ?? (this.#edition === 'legacy' ? undefined : IMPLICIT_MODULES.get(name));
  }

  #hintForMember(name: string, parameters: TypeParameterSyntax[]): string {
    if (IMPLICIT_TYPES.has(name)) return LEGACY_HINT;
    if (name === 'String') return ' Add `use std::string::String;`.';
    const known = [
      ...this.#declared,
      ...this.module.memberAliases.keys(),
      ...parameters.map((parameter) => parameter.name),
      ...IMPLICIT_TYPES.keys(),
      ...PRIMITIVES.keys(),
      'vector',
    ];
    return didYouMean(name, known) || ' Declare it, or import it with `use`.';
  }

  #hintForModule(name: string): string {
    if (IMPLICIT_MODULES.has(name)) return LEGACY_HINT;
    return didYouMean(name, this.module.moduleAliases.keys()) || ' Import it with `use`.';
  }
}

const LEGACY_HINT = ' The legacy edition needs a `use` for it. Add one, or set edition = "2024" in Move.toml.';
