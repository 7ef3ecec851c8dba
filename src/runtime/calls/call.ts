import type { SuiClientTypes } from '@mysten/sui/client';
import type { Argument, Transaction } from '@mysten/sui/transactions';
import type { Layout } from '../codec/layout.ts';
import type { Package } from '../codec/package.ts';
import { layoutOfArgument } from '../codec/tags.ts';
import { own, refuse } from '../codec/write.ts';
import { withOrigin } from './results.ts';
import { type Accept, type AddArgument, commandTag, createSite, type MoveCall, type SiteOptions } from './site.ts';

/** A parameter that the caller passes. With a `fallback`, it may be left out of an object of arguments. */
type NamedParameter = readonly [name: string, accept: Accept, fallback?: (typeArguments: Layout[]) => AddArgument];

/** A caller's parameter, or a system object. */
export type Parameter = NamedParameter | AddArgument;

export interface RawCallOptions extends SiteOptions {
  arguments?: unknown;
  typeArguments?: unknown;
}

export interface CallDetails {
  returns: Layout[];
  typeArguments: Layout[];
}

export type RawCall = ((tx: Transaction) => Argument) & CallDetails;

/**
 * The signature is passed by place, as names would be repeated in every call of a bundle.
 * `argumentTypes` is given where the SDK would misread the signature on chain: it expects `TxContext` to come last.
 */
export function call(
  options: RawCallOptions | undefined = {},
  from: Package,
  module: string,
  name: string,
  typeParameters: number,
  parameters: Parameter[],
  returns: Layout[] = [],
  argumentTypes?: SuiClientTypes.OpenSignature[],
): RawCall {
  const { network, package: version, client } = options;
  const label = `${from.name}::${module}::${name} `;
  const typeArguments = listOf(options.typeArguments ?? [], typeParameters, `${label}typeArguments`).map((type) =>
    layoutOfArgument(type, `${label}typeArguments`),
  );
  const adders = acceptAll(parameters, Object(options.arguments), typeArguments, `${label}argument`);

  const thunk = (tx: Transaction): Argument => {
    const site = createSite(tx, from, { network, package: version, client });
    const { state } = site;
    const payload: MoveCall = {
      package: '',
      module,
      function: name,
      typeArguments: [],
      arguments: adders.map((add) => add(site)),
      ...(argumentTypes && { _argumentTypes: argumentTypes }),
    };
    const result = site.add('MoveCall', payload, (idsFor) => ({
      package: idsFor(from).packageId,
      typeArguments: typeArguments.map((type) => commandTag(type, idsFor)),
    })) as Argument & { Result: number } & Argument[];
    state.callIndexes.add(result.Result);
    for (const finish of site.afterCall) finish(payload);
    returns.forEach((type, index) => {
      withOrigin(result[index]!, { state, type, typeArguments, call: payload });
    });
    return withOrigin(result, { state, type: returns[0], typeArguments, call: payload });
  };
  return Object.assign(thunk, { returns, typeArguments });
}

function acceptAll(parameters: Parameter[], given: object, typeArguments: Layout[], label: string): AddArgument[] {
  const names = parameters.flatMap((parameter) => (typeof parameter === 'function' ? [] : parameter[0]));
  const values = Array.isArray(given) && listOf(given, names.length, `${label}s`);
  return parameters.map((parameter) => {
    if (typeof parameter === 'function') return parameter;
    const [name, accept, fallback] = parameter;
    const path = `${label} ${name}`;
    const value = values ? values.shift() : own(given, name);
    if (!values && value === undefined) {
      // A misspelt key must not pass for an argument that was left out.
      const strays = Object.keys(given).filter((key) => !names.includes(key));
      if (strays[0]) throw new TypeError(`${path}: expected a value, got the unknown key "${strays.join('", "')}"`);
      if (fallback) return fallback(typeArguments);
    }
    return accept(value, path, typeArguments);
  });
}

/** A copy of the value, if it is an array of that length. */
function listOf(value: unknown, length: number, path: string): unknown[] {
  if (!Array.isArray(value) || value.length !== length) refuse(path, `an array of ${length}`, value);
  return [...value];
}
