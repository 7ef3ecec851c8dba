import type { MoveFunction, MoveModule, Parameter } from '../model/module.ts';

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
  return name.replace(/_([a-z])/g, (_, letter: string) => letter.toUpperCase());
}

/** Converts each name, but leaves alone those that would then meet another, or one of `taken`. */
function distinctNames(names: string[], convert: (name: string) => string, taken: string[] = []): Map<string, string> {
  const converted = new Map(names.map((name) => [name, convert(name)]));
  for (;;) {
    const counts = new Map(taken.map((name) => [name, 1]));
    for (const name of converted.values()) counts.set(name, (counts.get(name) ?? 0) + 1);
    const clashing = [...converted].filter(([original, name]) => name !== original && counts.get(name) !== 1);
    if (clashing.length === 0) return converted;
    // Going back to the Move spelling can cause a new collision, so look again.
    for (const [original] of clashing) converted.set(original, original);
  }
}

function unused(name: string, used: Set<string>): string {
  const free = used.has(name) ? unused(`${name}_`, used) : name;
  used.add(free);
  return free;
}

/** `hidden` names are exported only with an underscore. */
function withExportNames<Item extends { name: string }>(
  items: Item[],
  { taken, hidden }: { taken: string[]; hidden: string[] },
): (ExportName & { item: Item })[] {
  const names = distinctNames(
    items.map(({ name }) => name),
    camelCase,
    taken,
  );
  const used = new Set([...names.values(), ...taken]);
  return items.map((item) => {
    const name = names.get(item.name) ?? item.name;
    const isHidden = hidden.includes(name) || taken.includes(name);
    if (!isHidden && !RESERVED.has(name)) return { item, local: name, exported: [name] };
    const local = unused(`_${name}`, used);
    return { item, local, exported: isHidden ? [local] : [local, name] };
  });
}

export interface NamedFunction extends ExportName {
  signature: MoveFunction;
}

/** The module's functions with their names, in order. A namespace with a `then` would hang a dynamic import. */
export function functionNames(
  { functions, datatypes, constants }: MoveModule,
  alsoTaken: string[] = [],
): NamedFunction[] {
  const taken = [...[...datatypes, ...constants].map(({ name }) => name), ...alsoTaken];
  const named = withExportNames(functions, { taken, hidden: ['then'] });
  return named.map(({ item, local, exported }) => ({ signature: item, local, exported }));
}

/** Each name under which a package exports one of its modules, in order. */
export function namespaceNames(modules: string[]): { module: string; name: string }[] {
  const named = withExportNames(
    modules.map((name) => ({ name })),
    { taken: ['packageIds', 'explainAbort', 'typeFromTag'], hidden: ['then', 'default'] },
  );
  return named.flatMap(({ item, exported }) => exported.map((name) => ({ module: item.name, name })));
}

/** The names of the parameters that the caller passes, in order. */
export function parameterNames(parameters: Parameter[]): string[] {
  const written = parameters.flatMap(({ name }) => (name && /[^_]/.test(name) ? [name] : []));
  const names = distinctNames(written, (name) => camelCase(name.replace(/^_+(?=[A-Za-z])/, '')));
  const used = new Set(names.values());
  return parameters.map(({ name = '' }, index) => names.get(name) ?? unused(`arg${index}`, used));
}

/** `export { … }` for the names that a declaration cannot have itself. */
export function aliasExports(names: ExportName[]): string[] {
  const aliases = names.flatMap(({ local, exported }) => exported.slice(1).map((name) => `${local} as ${name}`));
  return aliases.length > 0 ? [`export { ${aliases.join(', ')} };`] : [];
}
