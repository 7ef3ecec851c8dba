/** One generated module. `package` is the key that it is imported under. */
export type Target =
  | { kind: 'module'; package: string; module: string }
  | RunTarget
  /**
   * Two are internal. `ids` lets a republish update the page without touching the bindings, and `errors` holds a
   * package's error constants once for all that depend on it.
   */
  | { kind: 'index' | 'ids' | 'errors' | 'bytecode'; package: string };

/** A module's functions, translated to JavaScript. */
export interface RunTarget {
  kind: 'run';
  package: string;
  module: string;
}

export const PREFIX = 'move:';

/** What generated code imports the runtime from. */
export const INTERNAL_ENTRY = 'vite-plugin-sui-move/internal';

/** The runtime of translated functions. It is apart, so that other apps never load it or its hash library. */
export const RUN_ENTRY = 'vite-plugin-sui-move/internal/run';

export function specifierOf(target: Target): string {
  if (target.kind === 'module') return `${PREFIX}${target.package}/${target.module}`;
  if (target.kind === 'run') return `${PREFIX}${target.package}/${target.module}?run`;
  return `${PREFIX}${target.package}${target.kind === 'index' ? '' : `?${target.kind}`}`;
}

export function parseSpecifier(specifier: string): Target | undefined {
  const [, name, module, run, query] =
    /^move:([\w~-]+)(?:\/(\w+)(\?run)?|\?(ids|errors|bytecode))?$/.exec(specifier) ?? [];
  if (!name) return undefined;
  if (module) return { kind: run ? 'run' : 'module', package: name, module };
  return { kind: query === 'ids' || query === 'errors' || query === 'bytecode' ? query : 'index', package: name };
}

/** The target's path without an extension. A Move name has no hyphen, so a module cannot take one of our own names. */
export function stemOf(target: Target): string {
  if (target.kind === 'run') return `${target.package}/${target.module}-run`;
  // On some file systems `Index` is the same name as `index`.
  if (target.kind === 'module') return `${target.package}/${target.module.replace(/^index$/i, '$&-module')}`;
  return `${target.package}/${target.kind === 'index' ? 'index' : `package-${target.kind}`}`;
}

export function parseStem(stem: string): Target | undefined {
  const specifier = stem
    .replace(/-run$/, '?run')
    .replace(/\/index$/, '')
    .replace(/(?<=\/index)-module$/i, '')
    .replace('/package-', '?');
  return parseSpecifier(PREFIX + specifier);
}
