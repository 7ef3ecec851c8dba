import { readFileSync } from 'node:fs';
import type { MoveModule } from '../model/module.ts';
import type { SystemPackageName } from '../model/package.ts';

/** Where the package's build puts the interface of a system package: a module a line, sorted, each as JSON. */
export function snapshotFile(name: SystemPackageName): URL {
  return new URL(`../../dist/framework/${name}.jsonl`, import.meta.url);
}

/** The embedded interface of a system package. It may lack newer names, but what it has never changes on chain. */
export class EmbeddedInterface {
  readonly #name: SystemPackageName;
  #modules: Map<string, MoveModule | Buffer> | undefined;

  constructor(name: SystemPackageName) {
    this.#name = name;
  }

  moduleNames(): string[] {
    return [...this.#index().keys()];
  }

  /** An app uses few of the modules, so each is parsed when it is first asked for. */
  module(name: string): MoveModule | undefined {
    const modules = this.#index();
    const entry = modules.get(name);
    if (!Buffer.isBuffer(entry)) return entry;
    const module: MoveModule = JSON.parse(entry.toString('latin1'));
    modules.set(name, module);
    return module;
  }

  #index(): Map<string, MoveModule | Buffer> {
    if (!this.#modules) {
      const bytes = readFileSync(snapshotFile(this.#name));
      this.#modules = new Map();
      for (let start = 0, end = 0; start < bytes.length; start = end + 1) {
        end = bytes.indexOf('\n', start);
        if (end === -1) throw new Error(`${snapshotFile(this.#name)} is cut short. Reinstall vite-plugin-sui-move.`);
        const nameStart = start + '{"name":"'.length;
        this.#modules.set(
          bytes.toString('latin1', nameStart, bytes.indexOf('"', nameStart)),
          bytes.subarray(start, end),
        );
      }
    }
    return this.#modules;
  }
}
