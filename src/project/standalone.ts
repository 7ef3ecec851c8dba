import { readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { MoveError } from '../model/error.ts';
import { INTERNAL_ENTRY, RUN_ENTRY } from '../model/target.ts';
import { HEADER } from './output-folder.ts';

/** Beside the packages' folders. */
const RUNTIME_FOLDER = 'move-runtime';
const BUILT_RUNTIME = new URL('../runtime/', import.meta.url);

/** What the SDK's own code may import. The others are copied when generated code does. */
const PUBLIC_ENTRIES = ['index', 'query'];
const PRIVATE_ENTRIES = new Map([
  [INTERNAL_ENTRY, 'internal'],
  [RUN_ENTRY, 'internal-run'],
]);

/** Text from Move never begins a line of generated code, so this finds only real imports. */
const GENERATED_IMPORT = /^(import [^"\n]*from )"([^"\n]+)"/gm;
const RELATIVE_IMPORT = /\b(?:from |import\()['"](\.[^'"]+)\.[jt]s['"]/g;

/** The generated files, made to import a copy of the runtime, and that copy. */
export function withRuntime(generated: Map<string, string>): Map<string, string> {
  const stems = new Set(PUBLIC_ENTRIES);
  const files = new Map<string, string>();
  for (const [path, text] of generated) {
    if (path.startsWith(`${RUNTIME_FOLDER}/`))
      throw new MoveError(`The runtime is written to ${RUNTIME_FOLDER}, so give that package another name.`);
    const relinked = text.replace(GENERATED_IMPORT, (statement, start, specifier) => {
      const stem = PRIVATE_ENTRIES.get(specifier);
      if (stem) stems.add(stem);
      return stem ? `${start}"../${RUNTIME_FOLDER}/${stem}.js"` : statement;
    });
    files.set(path, relinked);
  }
  for (const stem of stems) {
    for (const path of [`${stem}.js`, `${stem}.d.ts`]) {
      const text = readFileSync(new URL(path, BUILT_RUNTIME), 'utf8');
      files.set(`${RUNTIME_FOLDER}/${path}`, HEADER + text);
      for (const [, other = ''] of text.matchAll(RELATIVE_IMPORT)) stems.add(posix.join(posix.dirname(stem), other));
    }
  }
  return files;
}
