import { createHash, randomUUID } from 'node:crypto';
import {
  type Dirent,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';

export function isMissing(error: unknown): boolean {
  const code = (error as NodeJS.ErrnoException).code;
  return code === 'ENOENT' || code === 'ENOTDIR';
}

export function readIfPresent(file: string): Buffer | undefined {
  try {
    // Asking first is several times cheaper than the exception.
    return statSync(file, { throwIfNoEntry: false }) && readFileSync(file);
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw error;
  }
}

/** A missing folder has none. With `skipForbidden`, neither has one that may not be read. */
export function entriesOf(folder: string, { skipForbidden = false }: { skipForbidden?: boolean } = {}): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    if (isMissing(error) || (skipForbidden && isForbidden(error))) return [];
    throw error;
  }
}

/** Follows links. One that dangles, loops or may not be followed leads nowhere. */
export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch (error) {
    if (isMissing(error) || isForbidden(error) || (error as NodeJS.ErrnoException).code === 'ELOOP') return undefined;
    throw error;
  }
}

/** `age` is in milliseconds. A file that another process has just removed is not old. */
export function isOlderThan(path: string, age: number): boolean {
  const stats = statSync(path, { throwIfNoEntry: false });
  return stats !== undefined && Date.now() - stats.mtimeMs > age;
}

function isForbidden(error: unknown): boolean {
  const code = (error as NodeJS.ErrnoException).code;
  return code === 'EACCES' || code === 'EPERM';
}

/** The path with symbolic links resolved, as far as it exists. */
export function realPath(path: string): string {
  try {
    return realpathSync.native(path);
  } catch (error) {
    if (!isMissing(error) || dirname(path) === path) throw error;
    return join(realPath(dirname(path)), basename(path));
  }
}

/** Replaces the file in one step, keeping its permissions and any link to it. Equal content is not rewritten. */
export function writeAtomically(file: string, content: string | Uint8Array): void {
  const existing = readIfPresent(file);
  if (existing?.equals(Buffer.from(content))) return;
  if (!existing) mkdirSync(dirname(file), { recursive: true });
  replaceFile(existing ? realPath(file) : file, content, existing && statSync(file).mode);
}

const TEMPORARY_SUFFIX = `.${randomUUID()}.tmp`;

/** Writes beside the file and renames, so that nobody ever reads half of it. Its folder must exist. */
export function replaceFile(file: string, content: string | Uint8Array, mode?: number): void {
  const temporary = file + TEMPORARY_SUFFIX;
  try {
    writeFileSync(temporary, content, { encoding: 'utf8', mode });
    renamePatiently(temporary, file);
  } catch (error) {
    if (existsSync(temporary)) rmSync(temporary, { force: true });
    throw error;
  }
}

/** On Windows a rename fails while a virus scanner or an indexer holds either file, which lasts a moment. */
export function renamePatiently(from: string, to: string): void {
  for (let delay = 10; ; delay *= 2) {
    try {
      renameSync(from, to);
      return;
    } catch (error) {
      const isHeld = isForbidden(error) || (error as NodeJS.ErrnoException).code === 'EBUSY';
      if (process.platform !== 'win32' || !isHeld || delay > 1000) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, delay);
    }
  }
}

/** Whether the system refused to read or write a file, as opposed to a fault of ours. */
export function isSystemError(error: unknown): error is NodeJS.ErrnoException {
  return error instanceof Error && 'syscall' in error;
}

/** A folder of the per-user cache, which all projects share. */
export function cacheDirectory(name: string): string {
  const { MOVE_BINDINGS_CACHE, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (MOVE_BINDINGS_CACHE) return resolve(MOVE_BINDINGS_CACHE, name);
  const base = XDG_CACHE_HOME || (process.platform === 'win32' && LOCALAPPDATA) || join(homedir(), '.cache');
  return resolve(base, 'move-bindings', name);
}

/** The way from one path to another, with forward slashes on every system. */
export function relativePath(from: string, to: string): string {
  return relative(from, to).split(sep).join('/');
}

/** Whether `path` is `directory` or lies below it. */
export function isInside(directory: string, path: string): boolean {
  const way = relative(directory, path);
  return way !== '..' && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

export function digestOf(content: string | Uint8Array): string {
  return createHash('sha256').update(content).digest('hex');
}

/** The folder and its parents, up to the top of its repository or workspace. With no such top, the folder alone. */
export function foldersUpToRepository(directory: string): string[] {
  const folders = [directory];
  for (let folder = directory; ; folders.push(folder)) {
    if (['.git', 'pnpm-workspace.yaml'].some((marker) => existsSync(join(folder, marker)))) return folders;
    folder = dirname(folder);
    // A home folder under version control is nobody's project.
    if (folder === folders.at(-1) || folder === homedir()) return [directory];
  }
}
