import type { Reach } from '../lockfile/context.ts';
import { type Linked, linkModule, requireModule } from './linker.ts';
import type { Package } from './package.ts';

/** Links a module for `?run`, whose `public(package)` functions may mention types that the bindings do not. */
export async function linkRunnable(pkg: Package, name: string, reach: Reach): Promise<Linked> {
  const module = requireModule(pkg, name);
  const functions = [...module.functions, ...(module.packageFunctions ?? [])];
  return { ...(await linkModule(pkg, { ...module, functions }, reach)), module };
}
