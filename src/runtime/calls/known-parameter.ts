import type { Argument, TransactionDataBuilder } from '@mysten/sui/transactions';
import { knownObjectId } from '../codec/known-objects.ts';
import { type Layout, substitute } from '../codec/layout.ts';
import { type AddArgument, type MoveCall, NO_ID, type Site } from './site.ts';

/** Fills in a parameter whose type the `objects` option names. */
export function known(type: Layout): (typeArguments: Layout[]) => AddArgument {
  return (typeArguments) => {
    const layout = substitute(type, typeArguments);
    return (site) => {
      const argument = site.tx.object(firstIdOf(layout, site));
      site.afterCall.push((call) => {
        const position = call.arguments.indexOf(argument);
        site.state.binds.push((data) => {
          const objectId = knownObjectId(layout, site.where());
          if (data) redirect(data, { call, position }, objectId);
        });
      });
      return argument;
    };
  };
}

function firstIdOf(layout: Layout, { where }: Site): string {
  try {
    return knownObjectId(layout, where());
  } catch (error) {
    if (where().network) throw error;
    // The client may yet be on a network that has the id. If not, serializing throws this error.
    return NO_ID;
  }
}

/**
 * Points an argument at the input for `objectId`. Its old input is not rewritten, as another argument may have been
 * given that id outright, and the new id may have an input already: an object can be an input only once.
 */
function redirect(data: TransactionDataBuilder, place: { call: MoveCall; position: number }, objectId: string): void {
  const { inputs } = data;
  const { Input: before } = place.call.arguments[place.position] as Argument & { Input: number };
  let index = inputs.findIndex((input) => isInputFor(input, objectId));
  if (index === before) return;
  if (index === -1) index = inputs.push({ $kind: 'UnresolvedObject', UnresolvedObject: { objectId } }) - 1;
  place.call.arguments[place.position] = { $kind: 'Input', Input: index, type: 'object' };
  removeIfUnused(data, before);
}

function isInputFor(
  { UnresolvedObject, Object: resolved }: TransactionDataBuilder['inputs'][number],
  id: string,
): boolean {
  const reference = UnresolvedObject ?? resolved?.SharedObject ?? resolved?.ImmOrOwnedObject;
  return !!reference && BigInt(reference.objectId) === BigInt(id);
}

/** A node looks up even an unused input. The last one takes its place, so that the others keep their indexes. */
function removeIfUnused(data: TransactionDataBuilder, index: number): void {
  let isUsed = false;
  data.getInputUses(index, () => {
    isUsed = true;
  });
  if (isUsed) return;
  const last = data.inputs.length - 1;
  data.inputs.copyWithin(index, last).pop();
  data.mapArguments((argument) =>
    'Input' in argument && argument.Input === last ? { ...argument, Input: index } : argument,
  );
}
