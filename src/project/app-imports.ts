import { join } from 'node:path';
import { projectFolders } from '../config/discovery.ts';
import { PREFIX, parseSpecifier, type Target } from '../model/target.ts';
import type { Position } from '../model/types.ts';
import { readIfPresent } from '../support/files.ts';
import { positionAt } from '../support/text.ts';

export const SCRIPT: RegExp = /\.(?:[cm]?[jt]sx?|vue|svelte|astro|mdx|html)$/;

const IMPORT = /\b(?:from|import|require)\s*(?:\(\s*(?:\/\*.{0,80}?\*\/\s*)?)?['"`](?<specifier>[^'"`\s]+)['"`]/;
const COMMENT = /\/\/.*|\/\*[\s\S]*?(?:\*\/|$)|<!--[\s\S]*?(?:-->|$)/;
const STRING = /'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*"|`[^`]*`/;
/** Comments and strings are matched too, so that what stands inside them is passed over. */
const TOKENS = new RegExp([IMPORT, COMMENT, STRING].map(({ source }) => source).join('|'), 'g');

export interface AppImport {
  target: Target;
  /** The first place that imports it. */
  position: Position;
}

export interface FoundImport {
  specifier: string;
  position: Position;
}

/** The `move:` imports in the app's own files, sorted, each once. */
export function appImports(root: string): AppImport[] {
  const bySpecifier = Map.groupBy(findImports(root, PREFIX), ({ specifier }) => specifier);
  return [...bySpecifier]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .flatMap(([specifier, [first]]) => {
      const target = parseSpecifier(specifier);
      return target && first ? [{ target, position: first.position }] : [];
    });
}

/** The imports in the app's own files whose specifier holds `needle`, as far as a look at the text can tell. */
export function findImports(root: string, needle: string): FoundImport[] {
  const found: FoundImport[] = [];
  for (const { folder, files } of projectFolders([root], () => {})) {
    for (const file of files.filter((name) => SCRIPT.test(name)).map((name) => join(folder, name))) {
      const bytes = readIfPresent(file);
      if (bytes?.includes(needle)) found.push(...importsIn(file, bytes.toString(), needle));
    }
  }
  return found;
}

function importsIn(file: string, text: string, needle: string): FoundImport[] {
  const found = new Map<string, FoundImport>();
  for (const { groups, index } of text.matchAll(TOKENS)) {
    const specifier = groups?.specifier;
    if (!specifier?.includes(needle) || found.has(specifier)) continue;
    found.set(specifier, { specifier, position: positionAt(file, text, text.indexOf(specifier, index)) });
  }
  return [...found.values()];
}
