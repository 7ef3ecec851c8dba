import { INTERNAL_ENTRY, type Target } from '../model/target.ts';
import type { Context } from './context.ts';
import { quote } from './output.ts';

/** The imports of one generated JavaScript file. Their names begin with `$$`, which nothing else there does. */
export class Imports {
  readonly #context: Context;
  readonly #bySpecifier = new Map<string, { name: string; clause: string }>();

  constructor(context: Context) {
    this.#context = context;
  }

  /** The name of the target's namespace; for ids and errors, of its default export. */
  of(target: Target): string {
    const specifier = this.#context.specifier(target);
    let entry = this.#bySpecifier.get(specifier);
    if (!entry) {
      const name = this.#freeName(
        target.kind === 'module' ? target.module : target.package + (target.kind === 'errors' ? 'Errors' : 'Ids'),
      );
      entry = { name, clause: target.kind === 'ids' || target.kind === 'errors' ? name : `* as ${name}` };
      this.#bySpecifier.set(specifier, entry);
    }
    return entry.name;
  }

  /** Only a name that is taken gets a number. */
  #freeName(word: string): string {
    const wanted = `$$${word.replace(/\W/g, '_')}`;
    const taken = new Set([...this.#bySpecifier.values()].map(({ name }) => name));
    let name = wanted;
    for (let number = 2; taken.has(name); number++) name = `${wanted}$${number}`;
    return name;
  }

  statements(runtime: string = INTERNAL_ENTRY): string[] {
    return [`import * as $ from ${quote(runtime)};`, ...this.generatedStatements()];
  }

  generatedStatements(): string[] {
    return [...this.#bySpecifier].map(([specifier, { clause }]) => `import ${clause} from ${quote(specifier)};`);
  }
}
