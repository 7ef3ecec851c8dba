import type { PackageFolder } from '../graph/places.ts';
import { findMoveFiles, SOURCE_FOLDERS } from '../manifest/move-files.ts';
import { isInside, relativePath } from '../support/files.ts';
import { readText } from '../support/text.ts';

/** The same object stands for a file until its text changes, so what is worked out from it can be kept. */
export interface MoveFile {
  /** Within the package. The compiler sees no absolute path, so its results can be reused in any folder. */
  readonly name: string;
  readonly path: string;
  readonly text: string;
}

const lastRead = new WeakMap<PackageFolder, MoveFile[]>();

/** The files of a normal build. A package in a git cache never changes, so it is read once. */
export function moveFilesOf(folder: PackageFolder): MoveFile[] {
  const last = lastRead.get(folder);
  if (last && !folder.isEditable) return last;
  const byName = new Map(last?.map((file) => [file.name, file]));
  const files = read(folder, SOURCE_FOLDERS).map((file) => {
    const known = byName.get(file.name);
    return known?.path === file.path && known.text === file.text ? known : file;
  });
  lastRead.set(folder, files);
  return files;
}

/** The files that only a test build adds. */
export function testFilesOf(folder: PackageFolder): MoveFile[] {
  return read(folder, ['tests', 'examples']);
}

/** Gives a function that does the work once for each text of a file. */
export function oncePerFile<Result extends object | string>(
  work: (file: MoveFile) => Result,
): (file: MoveFile) => Result {
  const results = new WeakMap<MoveFile, Result>();
  return (file) => {
    const result = results.get(file) ?? work(file);
    results.set(file, result);
    return result;
  };
}

function read({ directory }: PackageFolder, subfolders: readonly string[]): MoveFile[] {
  return subfolders.flatMap((subfolder) =>
    findMoveFiles(directory, [subfolder]).files.map((path, index) => {
      const isLinked = !isInside(`${directory}/${subfolder}`, path);
      const name = isLinked ? `${subfolder}/linked-${index}.move` : relativePath(directory, path);
      return { name, path, text: readText(path) ?? '' };
    }),
  );
}
