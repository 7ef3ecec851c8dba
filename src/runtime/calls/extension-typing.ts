import type { ClientWithCoreApi, SuiClientRegistration, SuiClientTypes } from '@mysten/sui/client';
import type { Transaction } from '@mysten/sui/transactions';
import type { PackageIds } from '../codec/package.ts';
import type { AnyCall, ReturnOf } from '../codec/typing.ts';
import type { Executed, ExecuteOptions, Outcome } from './execute.ts';
import type { ReplacedIds } from './extension-options.ts';
import type { ViewOptions } from './view.ts';

export type Use = 'tx' | 'view';

type Extras<How extends Use> = How extends 'view' ? ViewOptions : unknown;

/** `Types` is repeated outside the conditional type, so that it can be inferred. */
export type OptionsFor<How extends Use, Fn, Types extends unknown[]> = {
  typeArguments: readonly [...Types];
} & Extras<How> &
  (Fn extends (options: infer Options) => unknown ? Options : never);

export type OutcomeOf<How extends Use, Fn> = How extends 'view'
  ? Promise<Fn extends (options: never) => infer Made ? ReturnOf<Made> : never>
  : Transaction;

type Binding = (options: never) => AnyCall;

type FunctionsOf<Module> = { [Name in keyof Module as Module[Name] extends Binding ? Name : never]: Module[Name] };

type TypesOf<Module> = {
  [Name in keyof Module as Module[Name] extends Binding
    ? never
    : Module[Name] extends { $abilities: unknown } | ((...typeArguments: never[]) => unknown)
      ? Name
      : never]: Module[Name];
};

type Used<Fn, How extends Use> = Fn extends (...parameters: infer Parameters) => unknown
  ? (...parameters: { [Index in keyof Parameters]: Parameters[Index] & Extras<How> }) => OutcomeOf<How, Fn>
  : never;

/** A mapped type loses a function's type parameters, so each module spells its generic functions out in `Generics`. */
type UsesOf<Functions, Generics, How extends Use> = {
  [Name in keyof Functions]: Name extends keyof Generics ? Generics[Name] : Used<Functions[Name], How>;
};

type Uses<Modules, Generics, How extends Use> = {
  [Name in keyof Modules & keyof Generics]: UsesOf<FunctionsOf<Modules[Name]>, Generics[Name], How>;
};

export interface Extension<Modules, GenericTransactions, GenericViews> {
  /** Calls for `tx.add`. */
  call: { [Name in keyof Modules]: FunctionsOf<Modules[Name]> };
  /** A new transaction that holds one call. */
  tx: Uses<Modules, GenericTransactions, 'tx'>;
  /** Simulates one call and decodes what it returns. */
  view: Uses<Modules, GenericViews, 'view'>;
  /** The types, with this client's ids. */
  bcs: { [Name in keyof Modules]: TypesOf<Modules[Name]> };
  /** Signs and executes. An abort is thrown as a `MoveAbortError` with its name and message. */
  execute<Result extends Outcome>(options: ExecuteOptions<Result>): Promise<Executed<Result>>;
}

export interface ExtensionOptions<Name extends string, Packages extends string> {
  /** The property of the client that the extension takes. The default is the package's name. */
  name?: Name;
  /** Replaces the ids of the package, or of its dependencies, for this client. */
  ids?: { [Key in Packages]?: ReplacedIds | undefined };
  /** The ids of known objects for this client, by type, as in the `objects` option. */
  objects?: Record<string, string | undefined>;
}

export type Registration<Name extends string, Methods> = SuiClientRegistration<ClientWithCoreApi, Name, Methods>;

export type IdTable = Readonly<Partial<Record<SuiClientTypes.Network, PackageIds>>>;
