import { mentionsTypeParameter } from '../emit/collections.ts';
import type { ModuleContext } from '../emit/context.ts';
import type { Imports } from '../emit/imports.ts';
import { LayoutSyntax } from '../emit/layout-syntax.ts';
import type { MoveType } from '../model/types.ts';
import { type Callee, isRoutine, type Routine } from './program.ts';

/** What a caller has to give to a callee that needs more than its arguments. */
export interface Supplies {
  types(): string;
  depth: string;
}

/** Writes the calls between the functions of one generated file. */
export class CallSyntax {
  readonly #imports: Imports;
  readonly #names = new Map<Routine, string>();
  readonly #taken = new Set<string>();

  constructor(imports: Imports) {
    this.#imports = imports;
  }

  /** `$module$function`, which no Move name can be. Only a name that another package has taken gets a number. */
  nameOf(routine: Routine): string {
    const known = this.#names.get(routine);
    if (known) return known;
    const wanted = `$${routine.module.reader.self.name}$${routine.name}`;
    let name = wanted;
    for (let number = 2; this.#taken.has(name); number++) name = `${wanted}$${number}`;
    this.#taken.add(name);
    this.#names.set(routine, name);
    return name;
  }

  call(callee: Callee, values: string[], supplies: Supplies): string {
    const { types, run, depth } = callee.needs;
    const more = [types && supplies.types(), run && '$run', depth && supplies.depth].filter(Boolean);
    return `${isRoutine(callee) ? this.nameOf(callee) : `$.${callee.name}`}(${[...values, ...more].join(', ')})`;
  }

  /** The type's layout, with the caller's `$types` in the places of its type parameters. */
  layout(type: MoveType, context: Omit<ModuleContext, 'isOwn'>): string {
    if (type.kind === 'parameter') return `$types[${type.index}]`;
    const layout = this.declaredLayout(type, context);
    return mentionsTypeParameter(type) ? `$.substitute(${layout}, $types)` : layout;
  }

  /** The same with its type parameters left in. */
  declaredLayout(type: MoveType, context: Omit<ModuleContext, 'isOwn'>): string {
    // Every datatype's layout comes from the bindings, so none is this file's own.
    return new LayoutSyntax({ ...context, isOwn: () => false }, this.#imports, []).of(type);
  }
}
