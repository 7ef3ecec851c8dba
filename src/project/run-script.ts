// This file loads the translator and a WASM module, so it is imported only when an app asks for `?run`.
import type { Compiler } from '../compiler/compiler.ts';
import { planOf } from '../compiler/input.ts';
import { runnableFunctions } from '../emit/run-types.ts';
import type { Package, SourcePackage } from '../link/package.ts';
import { linkRunnable } from '../link/runnable.ts';
import { MoveError } from '../model/error.ts';
import { type RunTarget, specifierOf } from '../model/target.ts';
import { chainSource } from '../translate/chain-source.ts';
import { CompiledSource, CompileMemory } from '../translate/compiled-source.ts';
import { type BytecodeSource, Library } from '../translate/library.ts';
import { loadProgram } from '../translate/program.ts';
import { translate } from '../translate/translate.ts';
import type { Generated } from './bindings.ts';
import type { Workspace } from './workspace.ts';

/** A new workspace has new packages, and so starts afresh. */
const memories = new WeakMap<SourcePackage, CompileMemory>();

/** The JavaScript of `move:<package>/<module>?run`. */
export async function runScript(
  workspace: Workspace,
  compiler: Compiler,
  pkg: Package,
  target: RunTarget,
): Promise<Generated> {
  const { catalog, context, config, bindings } = workspace;
  const linked = await linkRunnable(pkg, target.module, 'fetch');
  catalog.verify(pkg);
  // The embedded framework has no bodies. Those of the revision that the project is built with stand in, or a chain's.
  const root = pkg.kind === 'embedded' ? ((await catalog.firstSourcePackage('fetch')) ?? pkg) : pkg;
  if (root.kind === 'source' && config.compile === false)
    throw new MoveError(`${specifierOf(target)} needs the compiler, but "compile" is false. Remove that option.`);
  const source = root.kind === 'source' ? await compiledSource(root, compiler) : chainSource(root, context);
  const library = new Library(source, {
    embedded: (name) => catalog.system(name),
    pinned: (name) => root.framework(name, 'fetch'),
  });
  const names = runnableFunctions(linked.module).map(({ signature }) => signature.name);
  const program = await loadProgram(library, await library.module(pkg, target.module), names);
  return bindings.fromLinked(pkg, target, linked, (moduleContext) => translate(linked.module, program, moduleContext));
}

async function compiledSource(root: SourcePackage, compiler: Compiler): Promise<BytecodeSource> {
  const plan = await planOf(root);
  // Loading the dependencies is also what gets their files watched.
  const packages = [root, ...(await root.dependencies('cache', []))].filter((pkg) => pkg.kind === 'source');
  const memory = memories.get(root) ?? new CompileMemory();
  memories.set(root, memory);
  return new CompiledSource({ plan, packages, compiler, memory });
}
