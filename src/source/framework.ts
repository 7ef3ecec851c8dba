import { readFileSync } from 'node:fs';
import type { MoveModule } from '../model/module.ts';
import type { SystemPackageName } from '../model/package.ts';

/** Where the package's build puts the interface of a system package. */
export function snapshotFile(name: SystemPackageName): URL {
  return new URL(`../../dist/framework/${name}.json`, import.meta.url);
}

const loaded = new Map<SystemPackageName, Map<string, MoveModule>>();

/** The embedded interface. It may lack newer names, but what it has never changes on chain. */
export function frameworkModules(name: SystemPackageName): Map<string, MoveModule> {
  let modules = loaded.get(name);
  if (!modules) {
    const list: MoveModule[] = JSON.parse(readFileSync(snapshotFile(name), 'utf8'));
    modules = new Map(list.map((module) => [module.name, module]));
    loaded.set(name, modules);
  }
  return modules;
}
