import type { MoveModule } from './module.ts';
import type { DatatypeRef, MoveType } from './types.ts';

/** Every mention of a datatype in the module's fields and signatures, in order. */
export function refsOf({ datatypes, functions }: MoveModule): DatatypeRef[] {
  const refs: DatatypeRef[] = [];
  const visit = (type: MoveType): void => {
    if (type.kind === 'vector') visit(type.element);
    else if (type.kind === 'reference') visit(type.target);
    else if (type.kind === 'datatype') {
      refs.push(type);
      type.typeArguments.forEach(visit);
    }
  };
  const visitTyped = ({ type }: { type: MoveType }): void => visit(type);
  for (const datatype of datatypes) {
    for (const { fields } of datatype.kind === 'struct' ? [datatype] : datatype.variants) fields.forEach(visitTyped);
  }
  for (const { parameters, returns } of functions) {
    parameters.forEach(visitTyped);
    returns.forEach(visit);
  }
  return refs;
}

/** The same for every mention of a datatype under one address. */
export function refKey({ package: address, module, name }: DatatypeRef): string {
  return `${address}::${module}::${name}`;
}
