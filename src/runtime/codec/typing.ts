// The types that generated declarations are built from. Properties that begin with `$` exist only for the type checker.
import type { BcsType, SerializedBcs } from '@mysten/bcs';
import type { ClientWithCoreApi, SuiClientTypes } from '@mysten/sui/client';
import type { Argument, CallArg, Transaction } from '@mysten/sui/transactions';
import type { Where } from './ids.ts';

// biome-ignore lint/suspicious/noExplicitAny: the Move type of a tag string must fit everywhere, and take everything.
type Unchecked = any;

type Ability = 'copy' | 'drop' | 'store' | 'key';

// A Move module may declare its own `Uint8Array` or `Record`, so declarations reach globals through these.
export type Bytes = Uint8Array;
export type Empty = Record<string, never>;

/** A `u64`, `u128` or `u256` as input: a bigint, a safe integer or a decimal string. */
export type Integer = bigint | number | string;

/** `Option<T>`. An option directly inside an option is wrapped, so that `some(none)` differs from `none`. */
export type Option<Value> =
  null | (unknown extends Value ? Value : null extends Value ? { $kind: 'Some'; Some: Value } : Value);

/** What is accepted in place of a decoded value. */
export type Input<Value> = Value extends bigint
  ? Integer
  : Value extends Uint8Array
    ? Uint8Array | readonly number[]
    : Value extends { $kind: infer Kind }
      ? { readonly $kind?: Kind } & { readonly [Key in keyof Value as Exclude<Key, '$kind'>]: Input<Value[Key]> }
      : Value extends object
        ? { readonly [Key in keyof Value]: Input<Value[Key]> }
        : Value;

/** An enum: each variant as `{ $kind, [name]: payload }`. */
export type Enum<Variants> = {
  [Kind in keyof Variants]: Flat<
    { $kind: Kind } & Pick<Variants, Kind> & { [Other in Exclude<keyof Variants, Kind>]?: never }
  >;
}[keyof Variants];

type Flat<Shape> = { [Key in keyof Shape]: Shape[Key] };

/** A tag string, or a generated type with the given abilities. */
export type TypeArgument<Abilities extends Ability = never> =
  string | { readonly $tag: unknown; readonly $abilities: Record<Abilities, true> };

/** The Move type of a type argument, as the type checker compares it: a name, or a name and its arguments. */
export type TagOf<Type> = Type extends { readonly $tag: infer Tag } ? Tag : Unchecked;

/** The decoded value of a generated type, or of a tag string that spells a built-in type. */
export type ValueOf<Type> = Type extends { readonly $inferType: infer Value } ? Value : ValueOfTag<Type>;

export type InputOf<Type> = Input<ValueOf<Type>>;

type ValueOfTag<Tag> = Tag extends 'bool'
  ? boolean
  : Tag extends 'u8' | 'u16' | 'u32'
    ? number
    : Tag extends 'u64' | 'u128' | 'u256'
      ? bigint
      : Tag extends 'address' | `0x1::${'string' | 'ascii'}::String` | `0x2::object::${'ID' | 'UID'}`
        ? string
        : Tag extends 'vector<u8>'
          ? Uint8Array
          : Tag extends `vector<${infer Element}>`
            ? ValueOfTag<Element>[]
            : Tag extends `0x1::option::Option<${infer Element}>`
              ? Option<ValueOfTag<Element>>
              : unknown;

/** `vector<T>` for a decoded `T` that may turn out to be `u8`. A number alone does not say, so both are possible. */
export type VectorOf<Value> = [Value] extends [number] ? Value[] | Uint8Array : Value[];

export interface ReadOptions extends Where {
  client: ClientWithCoreApi;
  signal?: AbortSignal | undefined;
}

/** The Core API's object, with the decoded value in `json`. */
export type DecodedObject<Value, Include = Empty> = Omit<
  SuiClientTypes.Object<Omit<Include, 'content'> & { content: true }>,
  'json'
> & {
  json: Value;
};

/** A generated type that can decode: a whole one, or a generic one whose parameters are all phantom. */
export interface Readable<Value> {
  parse(bytes: Uint8Array): Value;
  is(tag: string): boolean;
}

export interface BareType<Value, Abilities extends Ability> extends BcsType<Value, Input<Value>> {
  readonly $abilities: Record<Abilities, true>;
  /** The tag with 64-digit addresses, on the given network or the client's, else on the default one. */
  typeTag(where?: Where): string;
  /** Whether the tag is this type's: on the given network or the client's, else on any. */
  is(tag: string, where?: Where): boolean;
}

export interface ObjectReads<Value> {
  /** Fetches an object, checks its whole type, and decodes it. */
  get<const Include extends SuiClientTypes.ObjectInclude = Empty>(
    options: ReadOptions & { objectId: string; include?: Include },
  ): Promise<DecodedObject<Value, Include>>;
  /** One item for each id, in order. An object that is missing or of another type gives an `Error`. */
  getMany<const Include extends SuiClientTypes.ObjectInclude = Empty>(
    options: ReadOptions & { objectIds: readonly string[]; include?: Include },
  ): Promise<(DecodedObject<Value, Include> | Error)[]>;
}

/** A generated type with all its type arguments. */
export interface MoveType<Value = unknown, Tag = Unchecked, Abilities extends Ability = never>
  extends BareType<Value, Abilities> {
  readonly $tag: Tag;
}

export interface ObjectType<Value, Tag, Abilities extends Ability>
  extends MoveType<Value, Tag, Abilities>,
    ObjectReads<Value> {}

export interface BareObjectType<Value, Abilities extends Ability>
  extends BareType<Value, Abilities>,
    ObjectReads<Value> {}

/** An object type that the `objects` option names. */
export interface Known<Value> {
  readonly $isKnown: true;
  /** With no `objectId`, it fetches the known object on the client's network. */
  get<const Include extends SuiClientTypes.ObjectInclude = Empty>(
    options: ReadOptions & { objectId?: string | undefined; include?: Include },
  ): Promise<DecodedObject<Value, Include>>;
}

/** The decoded keys and values of a struct's tables, by field, for `collection`. */
export interface Collections<Fields> {
  readonly $collections: Fields;
}

/** The type for a tag known only at run time. `get` and `getMany` exist if it is an object's. */
export type UnknownType = ObjectType<unknown, Unchecked, Ability>;

/** The SDK's own arguments have no `$move`, so they fit anywhere. */
interface Typed<Tag> {
  readonly $move?: Tag;
}

type Reference = { Input: number } | { Result: number } | { NestedResult: [number, number] } | { GasCoin: true };

/** Something in the transaction that has the Move type `Tag`, or a thunk that adds it. */
export type Arg<Tag> =
  | (Typed<Tag> & Reference)
  | ((tx: Transaction) => Typed<Tag> & Reference)
  // biome-ignore lint/suspicious/noConfusingVoidType: the SDK declares its async thunks so.
  | ((tx: Transaction) => Promise<(Typed<Tag> & (Reference | readonly Reference[])) | void>);

export type Pure<Value, Tag> = Value | Arg<Tag> | SerializedBcs<Unchecked, Unchecked>;

export type Obj<Tag> = string | Arg<Tag> | Extract<CallArg, { $kind: 'Object' | 'UnresolvedObject' }>;

/** An amount of the sender's funds, for a `Coin<T>` or a `Balance<T>` that is taken by value. */
export interface Amount {
  balance: Integer;
}

/** A parameter of type `T`: a plain value if the type argument is pure, an id if it is an object. */
export type Generic<Type> = Type extends { readonly $abilities: { key: true } }
  ? Obj<TagOf<Type>>
  : Type extends { readonly $tag: infer Tag }
    ? Tag extends
        | 'std::string::String'
        | 'std::ascii::String'
        | 'sui::object::ID'
        | readonly ['std::option::Option', unknown]
      ? Pure<InputOf<Type>, Tag>
      : Arg<Tag>
    : unknown extends ValueOf<Type>
      ?
          | Obj<Unchecked>
          | Pure<bigint | number | boolean | Uint8Array | readonly unknown[] | { Some: unknown } | null, Unchecked>
      : Pure<InputOf<Type>, Unchecked>;

type Whole<Tag> = Extract<Argument, { Result: unknown }> & Typed<Tag>;
type Part<Tag> = Extract<Argument, { NestedResult: unknown }> & Typed<Tag>;

/** What `tx.add` gives for a call. One result is itself an argument; several are a tuple. */
export type Results<Tags extends unknown[]> = Whole<
  Tags extends [infer Only] ? Only : Tags extends [] ? 'no result' : 'several results'
> & {
  [Index in keyof Tags]: Part<Tags[Index]>;
};

/** A Move call, ready for `tx.add`, `view` or `execute`. */
export interface Call<Tags extends unknown[], Value> {
  (tx: Transaction): Results<Tags>;
  readonly $returns: Value;
}

export interface AnyCall {
  (tx: Transaction): unknown;
  readonly $returns: unknown;
}

/** What `view` gives for a call, or for any call of a generated function. */
export type ReturnOf<Made> = Made extends { readonly $returns: infer Value }
  ? Value
  : Made extends (options: never) => { readonly $returns: infer Value }
    ? Value
    : never;

export interface CallOptions {
  /** Use this network's ids, whichever client serializes the transaction. */
  network?: string | undefined;
  /** Call this version of the package. */
  package?: string | undefined;
}

/** No argument has this type. It stands after the last one, so that `tsc` prints it for one too many. */
type OneTooMany = 'Too many arguments: the clock, other system objects and TxContext are filled in';

/** Arguments by place. */
export type Placed<Values extends readonly unknown[]> = readonly [...Values, OneTooMany?];

type NoArguments = Placed<[]> | Record<string, OneTooMany>;

/** Arguments by name, or as a tuple in the order of `Names`. */
export type Named<Values, Names extends (keyof Values)[]> =
  Values | Placed<{ [Index in keyof Names]: Values[Names[Index]] }>;

/** The same where some are known objects. Those are optional by name, but a tuple needs them all. */
export type NamedOrKnown<Values, Names extends (keyof Values)[]> =
  Values | Placed<{ [Index in keyof Names]: Exclude<Values[Names[Index]], undefined> }>;

export interface Options<Values> extends CallOptions {
  arguments: Values;
  typeArguments?: readonly [];
}

export interface GenericOptions<Types extends unknown[], Values> extends CallOptions {
  arguments: Values;
  typeArguments: readonly [...Types];
}

/** For a function whose parameters are all known objects. */
export interface KnownOptions<Values> extends CallOptions {
  arguments?: Values;
  typeArguments?: readonly [];
}

export interface GenericKnownOptions<Types extends unknown[], Values> extends CallOptions {
  arguments?: Values;
  typeArguments: readonly [...Types];
}

export interface TypeOptions<Types extends unknown[]> extends CallOptions {
  arguments?: NoArguments;
  typeArguments: readonly [...Types];
}

export interface NoOptions extends CallOptions {
  arguments?: NoArguments;
  typeArguments?: readonly [];
}
