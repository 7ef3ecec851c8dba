import type { Declaration } from '../model/module.ts';
import type { Ability } from '../model/types.ts';

/** A name such as `Coin`, `coin::Coin` or `0x2::coin::Coin`, before aliases are expanded. */
export interface Path {
  parts: [string, ...string[]];
  /** It begins with `::`. */
  rooted: boolean;
  offset: number;
}

export type TypeSyntax =
  | { kind: 'path'; path: Path; typeArguments: TypeSyntax[]; offset: number }
  | { kind: 'reference'; mutable: boolean; target: TypeSyntax; offset: number }
  | { kind: 'tuple'; elements: TypeSyntax[]; offset: number };

/** Source declarations always have a position. */
export type Head = Declaration & Required<Pick<Declaration, 'position'>>;

export interface TypeParameterSyntax {
  name: string;
  phantom: boolean;
  constraints: Ability[];
}

export interface FieldsSyntax {
  positional: boolean;
  fields: { head: Head; type: TypeSyntax }[];
}

export interface DatatypeSyntax {
  head: Head;
  abilities: Ability[];
  typeParameters: TypeParameterSyntax[];
  body:
    | ({ kind: 'struct'; native?: true } & FieldsSyntax)
    | { kind: 'enum'; variants: (FieldsSyntax & { head: Head })[] };
}

export interface FunctionSyntax {
  head: Head;
  visibility: 'public' | 'package' | 'private';
  entry: boolean;
  typeParameters: TypeParameterSyntax[];
  parameters: { name: string; type: TypeSyntax }[];
  returns: TypeSyntax[];
}

export interface ConstantSyntax {
  head: Head;
  type: TypeSyntax;
  /** Where the expression starts. It is parsed once every constant's type is known. */
  valueOffset: number;
  error?: { code?: number };
}

export interface ModuleRef {
  address: string;
  module: string;
}

export interface MemberRef extends ModuleRef {
  name: string;
}

/** What a normal build keeps of a module, without function bodies. */
export interface ModuleSyntax {
  head: Head;
  address: string;
  moduleAliases: Map<string, ModuleRef>;
  memberAliases: Map<string, MemberRef>;
  datatypes: DatatypeSyntax[];
  functions: FunctionSyntax[];
  packageFunctions: FunctionSyntax[];
  constants: ConstantSyntax[];
}
