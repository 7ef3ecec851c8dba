import { isSerializedBcs } from '@mysten/bcs';
import type { Argument, Transaction, TransactionObjectInput } from '@mysten/sui/transactions';
import { headOf, type Layout, OPTION, substitute, typeArgumentsOf } from '../codec/layout.ts';
import { checkedAddress, encode, refuse, type Write } from '../codec/write.ts';
import { type Accept, type AddArgument, origins, peeking, type Site } from './call.ts';

const KINDS = ['Input', 'Result', 'NestedResult', 'GasCoin'];

function kindOf(value: unknown): string | undefined {
  return KINDS.find((kind) => Object.hasOwn(Object(value), kind));
}

/** Whether the value stands for something in the transaction, rather than being a plain value. */
export function isArgument(value: unknown): boolean {
  return typeof value === 'function' || !!kindOf(value);
}

function run(tx: Transaction, value: unknown): unknown {
  return typeof value === 'function' ? run(tx, tx.add(value as () => void)) : value;
}

/** Takes only what is in the transaction already, or adds itself to it: a value that has no bytes and no id. */
export function result(value: unknown, path: string): AddArgument {
  if (!isArgument(value)) refuse(path, 'the result of a call', value);
  return ({ tx }) => {
    const argument = run(tx, value);
    if (!isArgument(argument)) refuse(path, 'the result of a call', argument);
    // A result is a proxy, which the SDK's plugins cannot rewrite.
    return { ...(argument as object), $kind: kindOf(argument) } as Argument;
  };
}

export function pure(write: Write): Accept {
  return (value, path) => {
    if (isArgument(value)) return result(value, path);
    const bytes = isSerializedBcs(value) ? value.toBytes() : encode(write, value, path);
    return ({ tx }) => tx.pure(bytes);
  };
}

export const object: Accept = (value, path) => {
  if (isArgument(value)) return result(value, path);
  // The SDK's `Inputs` make references of the form `{ $kind: 'Object' }`.
  if (!/Object$/.test(Object(value).$kind)) checkedAddress(value, path, 'an object id');
  return ({ tx }) => tx.object(value as TransactionObjectInput);
};

/** A vector that is made of its elements by a command. With `whole`, only if one of them is not a plain value. */
export function vectorOf(element: Accept, type: Layout, whole?: Accept): Accept {
  return (value, path, typeArguments) => {
    if (whole && !(Array.isArray(value) && value.some((item) => isArgument(item) || isSerializedBcs(item))))
      return whole(value, path, typeArguments);
    if (isArgument(value)) return result(value, path);
    if (!Array.isArray(value)) refuse(path, 'an array', value);
    const adders = [...value].map((item, index) => element(item, `${path}[${index}]`, typeArguments));
    return (site) => {
      const payload = { type: '', elements: adders.map((add) => add(site)) };
      return site.add('MakeMoveVec', payload, 'type', () => ({ type: site.tag(type) }));
    };
  };
}

/** An option of something that has no pure bytes: `null`, an element, or an option made earlier. */
export function optionOf(element: Accept, type: Layout): Accept {
  return (value, path, typeArguments) => {
    const add = value === null ? undefined : element(value, path, typeArguments);
    const elementType = substitute(type, typeArguments);
    return (site) => {
      const argument = add?.(site);
      if (argument && isArgument(value) && !isElement(site, run(site.tx, value) as Argument, elementType))
        return argument;
      const name = argument ? 'some' : 'none';
      const payload = {
        package: '',
        module: 'option',
        function: name,
        typeArguments: [''],
        arguments: argument ? [argument] : [],
      };
      return site.add('MoveCall', payload, 'package', () => ({ package: STD, typeArguments: [site.tag(elementType)] }));
    };
  };
}

const STD = '0x0000000000000000000000000000000000000000000000000000000000000001';

/** The result of a hand-written Move call or an async thunk has no known type, and is taken to be the option itself. */
function isElement({ tx }: Site, argument: Argument, elementType: Layout): boolean {
  const [type, typeArguments = []] = origins.get(argument) ?? [];
  if (type !== undefined) return optionDepth(substitute(type, typeArguments)) <= optionDepth(elementType);
  peeking.isOn = true;
  try {
    const { commands, inputs } = tx.getData();
    if ('Input' in argument) return !inputs[argument.Input!]?.Pure;
    if ('GasCoin' in argument) return true;
    const command = commands['Result' in argument ? argument.Result : argument.NestedResult[0]];
    return !command?.MoveCall && command?.$Intent?.name !== 'AsyncTransactionThunk';
  } finally {
    peeking.isOn = false;
  }
}

function optionDepth(layout: Layout): number {
  if (typeof layout === 'string') return /^(0x0*1::option::Option<\s*)*/.exec(layout)![0].split('<').length - 1;
  return headOf(layout) === OPTION ? 1 + optionDepth(typeArgumentsOf(layout)[0]!) : 0;
}

/** The most common system object has a helper of its own, which keeps a call's bundle small. */
export const clock: AddArgument = ({ tx }) => tx.object.clock();

/** A system object that is only read. All but the first two were shared at a version that differs between networks. */
export function system(objectId: string, initialSharedVersion?: number, mutable = false): AddArgument {
  return ({ tx }) =>
    tx.object(
      initialSharedVersion
        ? {
            $kind: 'Object',
            Object: { $kind: 'SharedObject', SharedObject: { objectId, initialSharedVersion, mutable } },
          }
        : { $kind: 'UnresolvedObject', UnresolvedObject: { objectId, mutable } },
    );
}

export function mutableSystem(objectId: string, initialSharedVersion?: number): AddArgument {
  return (site) => {
    // An earlier call may have added the object as read-only, and the SDK keeps the first input for an id.
    site.tx.addSerializationPlugin(async ({ inputs }, _options, next) => {
      for (const input of inputs) {
        const reference = input.UnresolvedObject ?? input.Object?.SharedObject;
        if (reference && BigInt(reference.objectId) === BigInt(objectId)) reference.mutable = true;
      }
      await next();
    });
    return system(objectId, initialSharedVersion, true)(site);
  };
}
