import { ABILITIES } from './bytecode.ts';
import { Failure } from './errors.ts';
import { systemPackage } from './framework.ts';
import { instantiate, isDatatype, isReference, parseTag, placeOf, typeNamed } from './types.ts';

/** What an ability of a container asks of its type arguments. */
const ASKS = { copy: 'copy', drop: 'drop', store: 'store', key: 'store' };

/** The objects at one moment, and what their packages say. Every type that it gives has defining ids. */
export class Chain {
  /** `objectAt` takes a whole id. */
  constructor(objectAt) {
    this.objectAt = objectAt;
  }

  packageAt(packageId) {
    return systemPackage(packageId) ?? this.objectAt(packageId)?.package;
  }

  functionAt({ package: packageId, module, function: name }) {
    return this.packageAt(packageId)?.modules.get(module)?.functions.get(name);
  }

  /** A type argument may name any version that has the type (`load_vm_type_from_type_input`). */
  loadTag(tag, argumentIdx = 0) {
    const refuse = (kind, type) =>
      new Failure('TypeArgumentError', { argumentIdx, kind: { [kind]: true } }, `${kind}: ${type.name}`);
    const load = (type) => {
      const args = type.args.map(load);
      if (!isDatatype(type)) return typeNamed(type.name, ...args);
      const { address, module, name } = placeOf(type);
      const origin = originIn(this.packageAt(address), module, name);
      if (!origin) throw refuse('TypeNotFound', type);
      const loaded = typeNamed(`${origin}::${module}::${name}`, ...args);
      const { typeParameters } = this.#declarationOf(loaded);
      if (typeParameters.length !== args.length) throw new Failure('TypeArityMismatch');
      if (!this.satisfies(args, typeParameters)) throw refuse('ConstraintNotSatisfied', type);
      return loaded;
    };
    return load(parseTag(tag));
  }

  /** A type as the bytecode of `home` writes it, with original ids. */
  link(home, type) {
    const args = type.args.map((inner) => this.link(home, inner));
    if (!isDatatype(type)) return typeNamed(type.name, ...args);
    const { address, module, name } = placeOf(type);
    const linked = address === home.originalId ? home : this.packageAt(home.linkage[address] ?? address);
    if (!linked) throw new Error(`The test node lacks ${address}, on which ${home.id} depends.`);
    return typeNamed(`${originIn(linked, module, name) ?? address}::${module}::${name}`, ...args);
  }

  abilitiesOf(type) {
    if (isReference(type)) return ['copy', 'drop'];
    if (type.name === 'signer') return ['drop'];
    const { abilities, typeParameters } = isDatatype(type)
      ? this.#declarationOf(type)
      : { abilities: ABILITIES.filter((ability) => ability !== 'key'), typeParameters: [{}] };
    const held = type.args.filter((_, index) => !typeParameters[index].isPhantom);
    const heldAbilities = held.map((inner) => this.abilitiesOf(inner));
    return abilities.filter((ability) => heldAbilities.every((list) => list.includes(ASKS[ability])));
  }

  has(type, ability) {
    return this.abilitiesOf(type).includes(ability);
  }

  satisfies(types, typeParameters) {
    return typeParameters.every(({ constraints }, index) =>
      constraints.every((ability) => this.has(types[index], ability)),
    );
  }

  /** The types of a datatype's fields: `{ fields }` of a struct, or `{ variants }` with a list for each. */
  layoutOf(type) {
    const home = this.packageAt(placeOf(type).address);
    const { fields, variants } = this.#declarationOf(type);
    const typesOf = (list) => list.map((field) => instantiate(this.link(home, field.type), type.args));
    return fields ? { fields: typesOf(fields) } : { variants: variants.map((variant) => typesOf(variant.fields)) };
  }

  #declarationOf(type) {
    const { address, module, name } = placeOf(type);
    const declaration = this.packageAt(address)?.modules.get(module)?.datatypes.get(name);
    if (!declaration) throw new Error(`The test node lacks the type ${type.name}. Deploy its package first.`);
    return declaration;
  }
}

/** System packages, and those that a test adds with no table, define all their types themselves. */
function originIn(home, module, name) {
  if (!home?.modules.get(module)?.datatypes.has(name)) return undefined;
  return Object.keys(home.origins).length > 0 ? home.origins[`${module}::${name}`] : home.id;
}
