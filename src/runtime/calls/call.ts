import type { Argument, Command, Transaction } from '@mysten/sui/transactions';
import { findIds, idsOf, tagWith, type Where } from '../codec/ids.ts';
import type { Layout } from '../codec/layout.ts';
import type { Package, PackageIds } from '../codec/package.ts';
import { layoutOfArgument } from '../codec/tags.ts';
import { own, refuse } from '../codec/write.ts';

/** What an argument has at hand while it is added to a transaction. */
export interface Site {
  tx: Transaction;
  /** Adds a command whose `idField` and other id-bearing fields `fill` writes, now and for each client. */
  add<Payload extends object>(kind: string, payload: Payload, idField: keyof Payload, fill: () => object): Argument;
  /** Type parameters in the layout are the call's. */
  tag(layout: Layout): string;
}

export type AddArgument = (site: Site) => Argument;

/** Checks a caller's value at once, so that an error's stack leads to the binding, and adds it later. */
export type Accept = (value: unknown, path: string, typeArguments: Layout[]) => AddArgument;

/** A caller's parameter with its name, or a system object. */
export type Parameter = readonly [name: string, accept: Accept] | AddArgument;

export interface RawCallOptions extends Where {
  arguments?: unknown;
  typeArguments?: unknown;
  package?: string | undefined;
}

export interface CallDetails {
  returns: Layout[];
  typeArguments: Layout[];
}

export type RawCall = ((tx: Transaction) => Argument) & CallDetails;

/** For each result of our calls: its Move type, the call's type arguments, and the command that makes it. */
export const origins: WeakMap<object, [type: Layout | undefined, typeArguments: Layout[], command?: object]> =
  /* @__PURE__ */ new WeakMap();

/** On while the runtime itself looks at a transaction, and cares nothing for ids. */
export const peeking = { isOn: false };

/** The signature is passed by place, as names would be repeated in every call of a bundle. */
export function call(
  options: RawCallOptions | undefined = {},
  from: Package,
  module: string,
  name: string,
  typeParameters: number,
  parameters: Parameter[],
  returns: Layout[] = [],
): RawCall {
  // `client` is set by the client extension, whose ids hold whenever its own client does the work.
  const { network, package: target, client: home } = options;
  const label = `${from.name}::${module}::${name} `;
  const typeArguments = listOf(options.typeArguments ?? [], typeParameters, `${label}typeArguments`).map((type) =>
    layoutOfArgument(type, `${label}typeArguments`),
  );
  const given = Object(options.arguments);
  const values = Array.isArray(given) && listOf(given, parameters.filter(Array.isArray).length, `${label}arguments`);
  const adders = parameters.map((parameter) => {
    if (typeof parameter === 'function') return parameter;
    const [key, accept] = parameter;
    return accept(values ? values.shift() : own(given, key), `${label}argument ${key}`, typeArguments);
  });

  const thunk = (tx: Transaction): Argument => {
    let current = home;
    const idsFor = (owner: Package): PackageIds =>
      owner === from && target
        ? { originalId: target, types: {}, ...findIds(owner, { network, client: current }), packageId: target }
        : idsOf(owner, { network, client: current });
    const tag: Site['tag'] = (layout) => tagWith(layout, idsFor, typeArguments);
    const add: Site['add'] = (kind, payload, idField, fill) => {
      try {
        Object.assign(payload, fill());
      } catch (error) {
        if (network) throw error;
        // The client may yet be on a network that has the ids. Until then, whoever reads the command gets the error.
        Object.defineProperty(payload, idField, {
          get() {
            if (peeking.isOn) return '0x0';
            throw error;
          },
        });
      }
      // With no client the ids stay, so a digest taken after a build is that build's.
      tx.addSerializationPlugin(async (_data, { client = current }, next) => {
        current = client?.core === home?.core ? home : client;
        // Waiting keeps a chain of a thousand plugins off the stack.
        const fields = await fill();
        delete payload[idField];
        Object.assign(payload, fields);
        await next();
        if (current?.core !== client?.core) throw new Error('Two clients are serializing one transaction at once.');
      });
      return tx.add({ $kind: kind, [kind]: payload } as unknown as Command);
    };

    const payload = {
      package: '',
      module,
      function: name,
      typeArguments: [],
      arguments: adders.map((adder) => adder({ tx, add, tag })),
    };
    const result = add('MoveCall', payload, 'package', () => ({
      package: idsFor(from).packageId,
      typeArguments: typeArguments.map(tag),
    }));
    origins.set(result, [returns[0], typeArguments, payload]);
    returns.forEach((type, index) => {
      origins.set((result as unknown as object[])[index]!, [type, typeArguments]);
    });
    return result;
  };
  return Object.assign(thunk, { returns, typeArguments });
}

/** A copy of the value, if it is an array of that length. */
function listOf(value: unknown, length: number, path: string): unknown[] {
  if (!Array.isArray(value) || value.length !== length) refuse(path, `an array of ${length}`, value);
  return [...value];
}
