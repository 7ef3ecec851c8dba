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

/** A map by a datatype's address, module and name. It is asked for every type that is emitted, so it builds no key. */
export class RefMap<Value> {
  readonly #entries: Entry<Value>[] = [];
  readonly #lastByName = new Map<string, Entry<Value>>();

  get(ref: DatatypeRef): Value | undefined {
    return this.#find(ref)?.value;
  }

  set(ref: DatatypeRef, value: Value): void {
    const known = this.#find(ref);
    if (known) known.value = value;
    else {
      const entry = { ref, value, namesake: this.#lastByName.get(ref.name) };
      this.#lastByName.set(ref.name, entry);
      this.#entries.push(entry);
    }
  }

  /** In the order in which they were first set. */
  values(): Value[] {
    return this.#entries.map(({ value }) => value);
  }

  #find({ package: address, module, name }: DatatypeRef): Entry<Value> | undefined {
    let entry = this.#lastByName.get(name);
    while (entry && (entry.ref.module !== module || entry.ref.package !== address)) entry = entry.namesake;
    return entry;
  }
}

interface Entry<Value> {
  ref: DatatypeRef;
  value: Value;
  /** An earlier entry whose datatype has the same name. */
  namesake: Entry<Value> | undefined;
}
