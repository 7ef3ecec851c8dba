import { join } from 'node:path';
import { projectFolders } from '../config/discovery.ts';
import { parseSpecifier, type Target } from '../model/target.ts';
import type { Position } from '../model/types.ts';
import { readIfPresent } from '../support/files.ts';

const SCRIPT = /\.(?:[cm]?[jt]sx?|vue|svelte|astro|mdx|html)$/;

const IMPORT = /\b(?:from|import|require)\s*(?:\(\s*(?:\/\*.{0,80}?\*\/\s*)?)?['"`](?<specifier>move:[^'"`\s]+)['"`]/;
const COMMENT = /\/\/.*|\/\*[\s\S]*?(?:\*\/|$)|<!--[\s\S]*?(?:-->|$)/;
const STRING = /'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*"|`[^`]*`/;
/** Comments and strings are matched too, so that what stands inside them is passed over. */
const TOKENS = new RegExp([IMPORT, COMMENT, STRING].map(({ source }) => source).join('|'), 'g');

export interface AppImport {
  target: Target;
  /** The first place that imports it. */
  position: Position;
}

/** The `move:` imports in the app's own files, sorted, as far as a look at their text can tell. */
export function appImports(root: string): AppImport[] {
  const positions = new Map<string, Position>();
  for (const { folder, files } of projectFolders([root], () => {})) {
    for (const file of files.filter((name) => SCRIPT.test(name)).map((name) => join(folder, name))) {
      const bytes = readIfPresent(file);
      if (!bytes?.includes('move:')) continue;
      const text = bytes.toString();
      for (const { groups, index } of text.matchAll(TOKENS)) {
        const specifier = groups?.specifier;
        if (!specifier || positions.has(specifier)) continue;
        const lines = text.slice(0, text.indexOf(specifier, index)).split('\n');
        positions.set(specifier, { file, line: lines.length, column: lines.at(-1)?.length ?? 0 });
      }
    }
  }
  return [...positions]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .flatMap(([specifier, position]) => {
      const target = parseSpecifier(specifier);
      return target ? [{ target, position }] : [];
    });
}
