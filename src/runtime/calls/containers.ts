// Vectors and options that are not plain bytes, and so are made by commands.
import { isSerializedBcs } from '@mysten/bcs';
import type { Argument } from '@mysten/sui/transactions';
import { headOf, type Layout, OPTION, substitute, typeArgumentsOf } from '../codec/layout.ts';
import { refuse } from '../codec/write.ts';
import { commandIndexOf, isArgument, originOf, result, withOrigin } from './results.ts';
import { type Accept, commandTag, type Site } from './site.ts';

const STD = '0x0000000000000000000000000000000000000000000000000000000000000001';

/** A vector that is made of its elements by a command. With `whole`, only if it holds more than plain values. */
export function vectorOf(element: Accept, type: Layout, whole?: Accept): Accept {
  return (value, path, typeArguments) => {
    if (whole && !needsCommand(value)) return whole(value, path, typeArguments);
    if (isArgument(value)) return result(value, path);
    if (!Array.isArray(value)) refuse(path, 'an array', value);
    const adders = [...value].map((item, index) => element(item, `${path}[${index}]`, typeArguments));
    return (site) => {
      const payload = { elements: adders.map((add) => add(site)) };
      const vector = site.add('MakeMoveVec', payload, (idsFor) => ({ type: commandTag(type, idsFor, typeArguments) }));
      return withOrigin(vector, { state: site.state, type: ['vector', type], typeArguments });
    };
  };
}

function needsCommand(value: unknown): boolean {
  return Array.isArray(value) && value.some((item) => isArgument(item) || isSerializedBcs(item) || needsCommand(item));
}

/** An option of something that has no pure bytes: `null`, an element, or an option made earlier. */
export function optionOf(element: Accept, type: Layout): Accept {
  return (value, path, typeArguments) => {
    const add = value === null ? undefined : element(value, path, typeArguments);
    const elementType = substitute(type, typeArguments);
    return (site) => {
      const argument = add?.(site);
      if (argument && isArgument(value) && !isElement(site, argument, elementType)) return argument;
      const option = callStd(site, 'option', argument ? 'some' : 'none', elementType, argument);
      return withOrigin(option, { state: site.state, type: [OPTION, elementType] });
    };
  };
}

/** The result of a hand-written Move call or an async thunk has no known type, and is taken to be the option itself. */
function isElement({ tx }: Site, argument: Argument, elementType: Layout): boolean {
  const { type, typeArguments = [] } = originOf(argument) ?? {};
  if (type !== undefined) return optionDepth(substitute(type, typeArguments)) <= optionDepth(elementType);
  const { commands, inputs } = tx.getData();
  const index = commandIndexOf(argument);
  if (index === undefined) return !('Input' in argument && inputs[argument.Input]?.Pure);
  return !commands[index]?.MoveCall && commands[index]?.$Intent?.name !== 'AsyncTransactionThunk';
}

function optionDepth(layout: Layout): number {
  if (typeof layout === 'string')
    return layout.split('<').findIndex((head) => !/^\s*0x0*1::option::Option$/.test(head));
  return headOf(layout) === OPTION ? 1 + optionDepth(typeArgumentsOf(layout)[0]!) : 0;
}

/** A vector or option that the function only borrows. A transaction must use up what it makes, so an empty one is destroyed. */
export function borrowed(accept: Accept): Accept {
  return (value, path, typeArguments) => {
    const add = accept(value, path, typeArguments);
    if (value !== null && !(Array.isArray(value) && value.length === 0)) return add;
    return (site) => {
      const container = add(site);
      // One of plain values is an input, and has no type here.
      const { type, typeArguments = [] } = originOf(container) ?? {};
      if (type !== undefined && !site.state.isView)
        site.afterCall.push(() => destroy(site, container, substitute(type, typeArguments), value));
      return container;
    };
  };
}

/** `value` is `null` or `[]`, and the latter may have been wrapped in options. */
function destroy(site: Site, container: Argument, type: Layout, value: unknown): void {
  const [elementType] = typeArgumentsOf(type);
  if (elementType === undefined) return;
  if (headOf(type) === 'vector') callStd(site, 'vector', 'destroy_empty', elementType, container);
  else if (value === null) callStd(site, 'option', 'destroy_none', elementType, container);
  else destroy(site, { ...callStd(site, 'option', 'destroy_some', elementType, container) }, elementType, value);
}

function callStd(site: Site, module: string, name: string, type: Layout, argument: Argument | undefined): Argument {
  const payload = { package: STD, module, function: name, arguments: argument ? [argument] : [] };
  return site.add('MoveCall', payload, (idsFor) => ({ typeArguments: [commandTag(type, idsFor)] }));
}
