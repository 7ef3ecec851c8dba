/** One generated module. `package` is the key that it is imported under. */
export type Target =
  | { kind: 'module'; package: string; module: string }
  /** `ids` is internal: it lets a republish update the page without touching the bindings. */
  | { kind: 'index' | 'ids' | 'bytecode'; package: string };

export const PREFIX = 'move:';

/** What generated code imports the runtime from. */
export const INTERNAL_ENTRY = 'vite-plugin-sui-move/internal';

export function specifierOf(target: Target): string {
  if (target.kind === 'module') return `${PREFIX}${target.package}/${target.module}`;
  return `${PREFIX}${target.package}${target.kind === 'index' ? '' : `?${target.kind}`}`;
}

export function parseSpecifier(specifier: string): Target | undefined {
  const match = /^move:([\w~-]+)(?:\/(\w+)|\?(ids|bytecode))?$/.exec(specifier);
  if (!match) return undefined;
  const [, name, module, query] = match as unknown as [string, string, string?, ('ids' | 'bytecode')?];
  return module ? { kind: 'module', package: name, module } : { kind: query ?? 'index', package: name };
}

/** The target's path without an extension. A Move name has no hyphen, so a module cannot take one of our own names. */
export function stemOf(target: Target): string {
  if (target.kind === 'module')
    return `${target.package}/${target.module === 'index' ? 'index-module' : target.module}`;
  return `${target.package}/${target.kind === 'index' ? 'index' : `package-${target.kind}`}`;
}

export function parseStem(stem: string): Target | undefined {
  const specifier = stem
    .replace(/\/index$/, '')
    .replace(/\/index-module$/, '/index')
    .replace('/package-', '?');
  return parseSpecifier(PREFIX + specifier);
}
