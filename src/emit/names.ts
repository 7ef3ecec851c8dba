import type { MoveModule, Parameter } from '../model/module.ts';

const RESERVED = new Set(
  `arguments await break case catch class const continue debugger default delete do else enum eval export extends false
  finally for function if implements import in instanceof interface let new null package private protected public return
  static super switch this throw true try typeof undefined var void while with yield`.split(/\s+/),
);

export interface ExportName {
  /** A name that can be declared. */
  local: string;
  /** Every name that it is exported under. */
  exported: string[];
}

function camelCase(name: string): string {
  if (!name.includes('_')) return name;
  return name.replace(/_([a-z])/g, (_, letter: string) => letter.toUpperCase());
}

/** Converts each name, but leaves alone those that would then meet another, or one of `taken`. */
function distinctNames(names: string[], convert: (name: string) => string, taken: string[] = []): string[] {
  let result = names.map(convert);
  if (new Set(taken.concat(result)).size === taken.length + result.length) return result;
  // Going back to the Move spelling can cause a new collision.
  for (let changed = true; changed; ) {
    const counts = new Map(taken.map((name) => [name, 1]));
    for (const name of result) counts.set(name, (counts.get(name) ?? 0) + 1);
    const next = result.map((name, index) => (counts.get(name)! > 1 ? names[index]! : name));
    changed = next.some((name, index) => name !== result[index]);
    result = next;
  }
  return result;
}

function unused(name: string, used: Set<string>): string {
  const free = used.has(name) ? unused(`${name}_`, used) : name;
  used.add(free);
  return free;
}

/** `hidden` names are exported only with an underscore. */
function exportNames(moveNames: string[], taken: string[], hidden: string[]): ExportName[] {
  const names = distinctNames(moveNames, camelCase, taken);
  const used = new Set([...names, ...taken]);
  return names.map((name) => {
    const isHidden = hidden.includes(name) || taken.includes(name);
    if (!isHidden && !RESERVED.has(name)) return { local: name, exported: [name] };
    const local = unused(`_${name}`, used);
    return { local, exported: isHidden ? [local] : [local, name] };
  });
}

/** The names of the module's functions, in order. A namespace with a `then` would hang a dynamic import. */
export function functionNames({ functions, datatypes, constants }: MoveModule): ExportName[] {
  const taken = [...datatypes, ...constants].map(({ name }) => name);
  return exportNames(
    functions.map(({ name }) => name),
    taken,
    ['then'],
  );
}

/** The names of a package's module namespaces, in order. */
export function namespaceNames(modules: string[]): ExportName[] {
  return exportNames(modules, ['packageIds', 'explainAbort', 'typeFromTag'], ['then', 'default']);
}

/** The names of the parameters that the caller passes, in order. */
export function parameterNames(parameters: Parameter[]): string[] {
  // Nearly always they need no more than this.
  const plain = parameters.map(({ name }, index) =>
    name === undefined ? `arg${index}` : name.startsWith('_') ? '' : camelCase(name),
  );
  if (!plain.includes('') && new Set(plain).size === plain.length) return plain;
  const written = parameters.flatMap(({ name }) => (name && /[^_]/.test(name) ? [name] : []));
  const names = distinctNames(written, (name) => camelCase(name.replace(/^_+(?=[A-Za-z])/, '')));
  const used = new Set(names);
  return parameters.map(({ name }, index) =>
    name && /[^_]/.test(name) ? names.shift()! : unused(`arg${index}`, used),
  );
}

/** `export { … }` for the names that a declaration cannot have itself. */
export function aliasExports(names: ExportName[]): string[] {
  const aliases = names.flatMap(({ local, exported }) => exported.slice(1).map((name) => `${local} as ${name}`));
  return aliases.length > 0 ? [`export { ${aliases.join(', ')} };`] : [];
}
