import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { isInside, realPath } from '../support/files.ts';
import type { Log } from '../support/log.ts';
import { Watcher } from '../support/watcher.ts';

/**
 * Rolldown cannot watch a file that does not exist yet, such as the Published.toml of a first publish.
 * So the host watches `signal`, which is touched when one of them appears.
 */
export class AwaitedFiles {
  readonly signal: string = join(realPath(mkdtempSync(join(tmpdir(), 'move-bindings-'))), 'signal');
  readonly #watcher: Watcher;
  #files: string[] = [];

  constructor(log: Log) {
    const touch = (): void => writeFileSync(this.signal, `${performance.now()}`);
    touch();
    this.#watcher = new Watcher((paths) => {
      if (paths.some((path) => this.#files.some((file) => isInside(path, file)))) touch();
    }, log);
  }

  expect(files: string[]): void {
    this.#files = files;
    this.#watcher.add(files.map((file) => dirname(file)));
  }

  close(): void {
    this.#watcher.close();
    rmSync(dirname(this.signal), { recursive: true, force: true });
  }
}
