import { existsSync, type FSWatcher, watch } from 'node:fs';
import { dirname, join } from 'node:path';
import { messageOf } from '../model/error.ts';
import { entriesOf, isInside, statOf } from './files.ts';
import type { Log } from './log.ts';

/** An editor may empty or remove a file just before it writes the new one. */
const SETTLE_TIME = 40;

/**
 * Watches folders, each without its subfolders. Vite's watcher is no use here: it cannot watch a repository's top
 * folder for one new file without walking all of it, and the command line has no Vite.
 */
export class Watcher {
  readonly #onChange: (paths: string[]) => void;
  readonly #log: Log;
  readonly #pollInterval: number | undefined;
  readonly #watchers = new Map<string, Pick<FSWatcher, 'close'>>();
  readonly #pending = new Set<string>();
  #nextTurn: NodeJS.Immediate | undefined;
  #settling: NodeJS.Timeout | undefined;
  #isClosed = false;

  constructor(onChange: (paths: string[]) => void, log: Log, pollInterval?: number) {
    this.#onChange = onChange;
    this.#log = log;
    this.#pollInterval = pollInterval;
  }

  /** Adds folders, and returns those that are new. For a missing one, the nearest folder above it is watched. */
  add(folders: string[]): string[] {
    const added: string[] = [];
    for (let folder of this.#isClosed ? [] : new Set(folders)) {
      while (!this.#watchers.has(folder) && !existsSync(folder) && dirname(folder) !== folder) folder = dirname(folder);
      if (this.#watchers.has(folder)) continue;
      this.#watchers.set(folder, this.#pollInterval ? this.#poll(folder, this.#pollInterval) : this.#watch(folder));
      added.push(folder);
    }
    return added;
  }

  close(): void {
    this.#isClosed = true;
    clearImmediate(this.#nextTurn);
    clearTimeout(this.#settling);
    for (const watcher of this.#watchers.values()) watcher.close();
  }

  #watch(folder: string): Pick<FSWatcher, 'close'> {
    try {
      return watch(folder, (event, name) => {
        const path = join(folder, name ?? '');
        if (event === 'rename') this.#forget(path);
        if (event === 'rename' || !this.#watchers.has(path)) this.#report(path);
      }).on('error', () => this.#forget(folder));
    } catch (error) {
      this.#log.warn(`A folder cannot be watched, so it is polled: ${messageOf(error)}`);
      return this.#poll(folder, 500);
    }
  }

  #poll(folder: string, interval: number): Pick<FSWatcher, 'close'> {
    const look = (): Map<string, string> =>
      new Map(
        entriesOf(folder, { skipForbidden: true }).map((entry) => {
          const stats = entry.isDirectory() ? undefined : statOf(join(folder, entry.name));
          return [entry.name, `${stats?.mtimeMs} ${stats?.size}`];
        }),
      );
    let before = look();
    const timer = setInterval(() => {
      const now = look();
      for (const name of new Set([...before.keys(), ...now.keys()])) {
        if (before.get(name) !== now.get(name)) this.#report(join(folder, name));
      }
      before = now;
    }, interval);
    return { close: () => clearInterval(timer) };
  }

  /** A watch dies with its folder, even if another takes the name. */
  #forget(path: string): void {
    if (!this.#watchers.has(path)) return;
    for (const [folder, watcher] of this.#watchers) {
      if (!isInside(path, folder)) continue;
      watcher.close();
      this.#watchers.delete(folder);
    }
  }

  #report(path: string): void {
    this.#pending.add(path);
    this.#nextTurn ??= setImmediate(() => {
      this.#nextTurn = undefined;
      const isUnsettled = (file: string): boolean => /\.(?:move|toml|lock)$/.test(file) && !statOf(file)?.size;
      if ([...this.#pending].some(isUnsettled)) this.#settling ??= setTimeout(() => this.#flush(), SETTLE_TIME);
      else this.#flush();
    });
  }

  #flush(): void {
    const paths = [...this.#pending];
    this.#pending.clear();
    clearTimeout(this.#settling);
    this.#settling = undefined;
    this.#onChange(paths);
  }
}
