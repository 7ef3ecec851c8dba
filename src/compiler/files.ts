import type { PackageFolder } from '../graph/places.ts';
import { findMoveFiles } from '../manifest/move-files.ts';
import { SOURCE_FOLDERS, TEST_FOLDERS } from '../model/package.ts';
import { relativePath, statOf } from '../support/files.ts';
import { readText } from '../support/text.ts';

/** The same object stands for a file until it changes, so what is worked out from it can be kept. */
export interface MoveFile {
  /** Within the package. The compiler sees no absolute path, so its results can be reused in any folder. */
  readonly name: string;
  readonly path: string;
  readonly text: string;
}

/** In milliseconds. Some file systems give writes this close together the same time. */
const COARSEST_CLOCK = 2000;

const lastRead = new WeakMap<PackageFolder, MoveFile[]>();
/** The size and times that a file had before it was read, if any later write must change them. */
const stamps = new WeakMap<MoveFile, string | undefined>();

/** The files of a normal build. A package in a git cache never changes, so it is read once. */
export function moveFilesOf(folder: PackageFolder): MoveFile[] {
  const last = lastRead.get(folder);
  if (last && !folder.isEditable) return last;
  const files = read(folder, SOURCE_FOLDERS, last);
  lastRead.set(folder, files);
  return files;
}

/** The files that only a test build adds. */
export function testFilesOf(folder: PackageFolder): MoveFile[] {
  return read(folder, TEST_FOLDERS);
}

/** Gives a function that does the work once for each text of a file. */
export function oncePerFile<Result extends object | string | boolean>(
  work: (file: MoveFile) => Result,
): (file: MoveFile) => Result {
  const results = new WeakMap<MoveFile, Result>();
  return (file) => {
    const result = results.get(file) ?? work(file);
    results.set(file, result);
    return result;
  };
}

function read({ directory }: PackageFolder, subfolders: readonly string[], last: MoveFile[] = []): MoveFile[] {
  const known = new Map(last.map((file) => [file.name, file]));
  return subfolders.flatMap((subfolder) =>
    findMoveFiles(directory, [subfolder]).files.map((path, index) => {
      const way = relativePath(directory, path);
      const name = way.startsWith(`${subfolder}/`) ? way : `${subfolder}/linked-${index}.move`;
      const before = known.get(name);
      return readFile(name, path, before?.path === path ? before : undefined);
    }),
  );
}

function readFile(name: string, path: string, before: MoveFile | undefined): MoveFile {
  const stamp = stampOf(path);
  if (before && stamp !== undefined && stamp === stamps.get(before)) return before;
  const text = readText(path) ?? '';
  const file = before?.text === text ? before : { name, path, text };
  stamps.set(file, stamp);
  return file;
}

function stampOf(path: string): string | undefined {
  const stats = statOf(path);
  if (!stats || Date.now() - stats.ctimeMs < COARSEST_CLOCK) return undefined;
  return `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
}
