import { readFileSync } from 'node:fs';
import type { MoveModule } from '../model/module.ts';
import type { SystemPackageName } from '../model/package.ts';

/** Where the package's build puts the interface of a system package: a module a line, sorted, each as JSON. */
export function snapshotFile(name: SystemPackageName): URL {
  return new URL(`../../dist/framework/${name}.jsonl`, import.meta.url);
}

/** The embedded interface of a system package. It may lack newer names, but what it has never changes on chain. */
export class EmbeddedPackage {
  readonly #name: SystemPackageName;
  #modules: Map<string, MoveModule | string> | undefined;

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
    if (typeof entry !== 'string') return entry;
    const module: MoveModule = JSON.parse(entry);
    modules.set(name, module);
    return module;
  }

  #index(): Map<string, MoveModule | string> {
    if (!this.#modules) {
      const lines = readFileSync(snapshotFile(this.#name), 'latin1').split('\n');
      this.#modules = new Map(lines.map((line) => [/^\{"name":"(\w+)"/.exec(line)![1]!, line]));
    }
    return this.#modules;
  }
}
