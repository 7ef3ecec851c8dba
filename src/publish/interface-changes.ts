import { moveType } from '../emit/docs.ts';
import type { Datatype, Enum, Field, MoveFunction, MoveModule, TypeParameter } from '../model/module.ts';
import type { DatatypeRef, MoveType } from '../model/types.ts';

/** What `ownerOf` gives for a package's own types: its address is another on a chain than in source. */
export const SELF = 'self';

/** A module's declarations, from source or from bytecode. */
export interface ModuleInterface {
  declarations: MoveModule;
  /** The original id of the package that has a type, or `SELF`. An unknown owner passes for any. */
  ownerOf(type: DatatypeRef): string | undefined;
}

/** By module name. */
export type PackageInterface = ReadonlyMap<string, ModuleInterface>;

export interface Change {
  /** A clause, such as "the field pool::Pool.fee was added". */
  text: string;
  /** Sui refuses an upgrade with this change, under every policy. */
  isIncompatible: boolean;
  /** The source's bindings would have something that the chain has not, or has otherwise. */
  affectsBindings: boolean;
}

/** How the types and the `public` and `entry` functions differ. The rules are those of Sui's `compatibility.rs`. */
export function interfaceChanges(published: PackageInterface, source: PackageInterface): Change[] {
  return byName(published, source).flatMap(({ name, before, after }) => {
    if (!before) return [added(`the module ${name}`)];
    if (!after) return [removed(`the module ${name}`)];
    return new ModuleComparison(before, after).changes();
  });
}

const added = (what: string): Change => ({ text: `${what} was added`, isIncompatible: false, affectsBindings: true });
const removed = (what: string): Change => ({
  text: `${what} was removed`,
  isIncompatible: true,
  affectsBindings: false,
});
const breaking = (text: string): Change => ({ text, isIncompatible: true, affectsBindings: true });

/** Pairs the entries of two maps. Each pair has at least one side. */
export function byName<Value>(
  before: ReadonlyMap<string, Value>,
  after: ReadonlyMap<string, Value>,
): { name: string; before: Value | undefined; after: Value | undefined }[] {
  const names = new Set([...after.keys(), ...before.keys()]);
  return [...names].map((name) => ({ name, before: before.get(name), after: after.get(name) }));
}

function named<Member extends { name: string }>(members: Member[]): Map<string, Member> {
  return new Map(members.map((member) => [member.name, member]));
}

/** One change, or none where the two texts are equal. */
function ifDifferent(what: string, before: string, after: string): Change[] {
  return before === after ? [] : [breaking(`${what} changed from ${before || 'none'} to ${after || 'none'}`)];
}

function typeParametersText(parameters: TypeParameter[]): string {
  const texts = parameters.map(({ phantom, constraints }, index) =>
    [`${phantom ? 'phantom ' : ''}T${index}`, constraints.join(' + ')].filter(Boolean).join(': '),
  );
  return texts.length > 0 ? `<${texts.join(', ')}>` : '';
}

/** Fields and variants are stored by place, so none may come, go or move. */
function listChanges(noun: string, prefix: string, before: { name: string }[], after: { name: string }[]): Change[] {
  const changes = byName(named(before), named(after)).flatMap(({ name, before: old, after: current }) =>
    old && current ? [] : [breaking(`the ${noun} ${prefix}${name} was ${old ? 'removed' : 'added'}`)],
  );
  const moved = after.find(({ name }, index) => name !== before[index]?.name);
  return changes.length === 0 && moved ? [breaking(`the ${noun} ${prefix}${moved.name} was moved`)] : changes;
}

class ModuleComparison {
  readonly #before: ModuleInterface;
  readonly #after: ModuleInterface;

  constructor(before: ModuleInterface, after: ModuleInterface) {
    this.#before = before;
    this.#after = after;
  }

  changes(): Change[] {
    const [old, current] = [this.#before.declarations, this.#after.declarations];
    return [
      ...byName(named(old.datatypes), named(current.datatypes)).flatMap(({ name, before, after }) =>
        this.#datatype(`${current.name}::${name}`, before, after),
      ),
      ...byName(named(old.functions), named(current.functions)).flatMap(({ name, before, after }) =>
        this.#function(`${current.name}::${name}`, before, after),
      ),
    ];
  }

  #datatype(path: string, before: Datatype | undefined, after: Datatype | undefined): Change[] {
    if (!before) return [added(`the type ${path}`)];
    if (!after) return [removed(`the type ${path}`)];
    const head = [
      ...ifDifferent(`the abilities of ${path}`, before.abilities.join(', '), after.abilities.join(', ')),
      ...ifDifferent(
        `the type parameters of ${path}`,
        typeParametersText(before.typeParameters),
        typeParametersText(after.typeParameters),
      ),
    ];
    if (before.kind === 'struct' && after.kind === 'struct')
      return [...this.#fields(path, before.fields, after.fields), ...head];
    if (before.kind === 'enum' && after.kind === 'enum') return [...this.#variants(path, before, after), ...head];
    return ifDifferent(path, before.kind, after.kind);
  }

  #variants(path: string, old: Enum, current: Enum): Change[] {
    return [
      ...listChanges('variant', `${path}::`, old.variants, current.variants),
      ...byName(named(old.variants), named(current.variants)).flatMap(({ name, before, after }) =>
        before && after ? this.#fields(`${path}::${name}`, before.fields, after.fields) : [],
      ),
    ];
  }

  #fields(path: string, old: Field[], current: Field[]): Change[] {
    return [
      ...listChanges('field', `${path}.`, old, current),
      ...byName(named(old), named(current)).flatMap(({ name, before, after }) =>
        before && after ? this.#types(`the type of ${path}.${name}`, [before.type], [after.type]) : [],
      ),
    ];
  }

  #function(path: string, before: MoveFunction | undefined, after: MoveFunction | undefined): Change[] {
    if (!before) return [added(`the function ${path}`)];
    const isPublic = before.visibility === 'public';
    if (!after)
      return [{ ...removed(`the ${isPublic ? 'public' : 'entry'} function ${path}`), isIncompatible: isPublic }];
    const typesOf = ({ parameters }: MoveFunction): MoveType[] => parameters.map(({ type }) => type);
    const isNoStricter =
      before.typeParameters.length === after.typeParameters.length &&
      after.typeParameters.every(({ constraints }, index) =>
        constraints.every((ability) => before.typeParameters[index]?.constraints.includes(ability)),
      );
    const changes = [
      ...this.#types(`the parameters of ${path}`, typesOf(before), typesOf(after)),
      ...this.#types(`the result of ${path}`, before.returns, after.returns),
      ...ifDifferent(
        `the type parameters of ${path}`,
        typeParametersText(before.typeParameters),
        typeParametersText(after.typeParameters),
      ).map((change) => ({ ...change, isIncompatible: !isNoStricter })),
      ...ifDifferent(path, modifiersOf(before), modifiersOf(after)).map((change) => ({
        ...change,
        isIncompatible: after.visibility !== 'public',
        // A transaction may call a public function whether or not it is `entry`.
        affectsBindings: !isPublic && after.visibility === 'public',
      })),
    ];
    // No other package can have linked against a function that is not public.
    return changes.map((change) => ({ ...change, isIncompatible: isPublic && change.isIncompatible }));
  }

  #types(what: string, before: MoveType[], after: MoveType[]): Change[] {
    if (this.#areSame(before, after)) return [];
    const textOf = (types: MoveType[]): string => {
      const text = types.map((type) => moveType(type, [])).join(', ');
      return types.length === 1 ? text : `(${text})`;
    };
    const changes = ifDifferent(what, textOf(before), textOf(after));
    return changes.length > 0 ? changes : [breaking(`${what} changed to a namesake from another module or package`)];
  }

  #areSame(before: MoveType[], after: MoveType[]): boolean {
    return before.length === after.length && before.every((type, index) => this.#isSame(type, after[index]));
  }

  #isSame(before: MoveType, after: MoveType | undefined): boolean {
    switch (before.kind) {
      case 'primitive':
        return after?.kind === 'primitive' && after.name === before.name;
      case 'parameter':
        return after?.kind === 'parameter' && after.index === before.index;
      case 'vector':
        return after?.kind === 'vector' && this.#isSame(before.element, after.element);
      case 'reference':
        return (
          after?.kind === 'reference' && after.mutable === before.mutable && this.#isSame(before.target, after.target)
        );
      case 'datatype': {
        if (after?.kind !== 'datatype' || after.module !== before.module || after.name !== before.name) return false;
        const owner = this.#after.ownerOf(after);
        const hasSameOwner = owner === undefined || owner === this.#before.ownerOf(before);
        return hasSameOwner && this.#areSame(before.typeArguments, after.typeArguments);
      }
    }
  }
}

function modifiersOf({ visibility, entry }: MoveFunction): string {
  const words = { public: 'public', package: 'public(package)', private: '' };
  return `${words[visibility]}${entry ? ' entry' : ''}`.trim();
}
