import { basename, dirname, join } from 'node:path';
import { MoveError } from '../model/error.ts';
import { SOURCE_FOLDERS } from '../model/package.ts';
import { entriesOf, realPath, statOf } from '../support/files.ts';
import { readText } from '../support/text.ts';

const MAX_ENTRIES = 20_000;
const COMMENTS = /\/\/.*|\/\*[\s\S]*?(?:\*\/|$)/g;

/** Editors leave `.#pool.move` and `._pool.move` beside the real file. */
function isMoveFile(path: string): boolean {
  return path.endsWith('.move') && !basename(path).startsWith('.');
}

export interface MoveFiles {
  /** Real paths, sorted. */
  files: string[];
  /** Every real folder that holds them, or that a link leads to. */
  folders: string[];
}

export function findMoveFiles(directory: string, folders: readonly string[] = SOURCE_FOLDERS): MoveFiles {
  const [files, visited] = [new Set<string>(), new Set<string>()];
  let entries = 0;
  const visit = (folder: string): void => {
    if (visited.has(folder)) return;
    visited.add(folder);
    for (const entry of entriesOf(folder)) {
      if (++entries > MAX_ENTRIES) {
        throw new MoveError(
          `The sources of ${directory} hold more than the limit of ${MAX_ENTRIES} files and folders.`,
        );
      }
      const path = join(folder, entry.name);
      if (entry.isSymbolicLink()) follow(path);
      else if (entry.isDirectory()) visit(path);
      else if (isMoveFile(path)) files.add(path);
    }
  };
  const follow = (path: string): void => {
    const stats = statOf(path);
    if (!stats || (!stats.isDirectory() && !isMoveFile(path))) return;
    const real = realPath(path);
    if (stats.isDirectory()) visit(real);
    else files.add(real);
  };
  for (const folder of folders) follow(join(directory, folder));
  return { files: [...files].sort(), folders: [...new Set([...visited, ...[...files].map((file) => dirname(file))])] };
}

/** The text of each source file without its comments. One that cannot be read is reported when its modules are. */
export function* codeOfPackage(directory: string): Generator<string> {
  for (const file of findMoveFiles(directory).files) {
    try {
      yield readText(file)?.replace(COMMENTS, ' ') ?? '';
    } catch (error) {
      if (!(error instanceof MoveError)) throw error;
    }
  }
}
