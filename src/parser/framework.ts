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
  /** The JSON of each module, by name. */
  #lines: Map<string, string> | undefined;
  readonly #modules = new Map<string, MoveModule>();

  constructor(name: SystemPackageName) {
    this.#name = name;
  }

  moduleNames(): string[] {
    return [...this.#readLines().keys()];
  }

  /** An app uses few of the modules, so each is parsed when it is first asked for. */
  module(name: string): MoveModule | undefined {
    const line = this.#readLines().get(name);
    if (line && !this.#modules.has(name)) this.#modules.set(name, JSON.parse(line));
    return this.#modules.get(name);
  }

  #readLines(): Map<string, string> {
    if (!this.#lines) {
      const file = snapshotFile(this.#name);
      const lines = readFileSync(file, 'utf8').split('\n');
      if (lines.pop() !== '') throw new Error(`${file} is cut short. Reinstall vite-plugin-sui-move.`);
      this.#lines = new Map(lines.map((line) => [/^{"name":"(\w+)"/.exec(line)?.[1] ?? '', line]));
    }
    return this.#lines;
  }
}
