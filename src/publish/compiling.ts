import type { Compiler } from '../compiler/compiler.ts';
import type { MoveFile } from '../compiler/files.ts';
import { compilerInput, type InputOptions } from '../compiler/input.ts';
import type { BuildPlan } from '../graph/build-plan.ts';
import type { CompiledPackage } from '../model/package.ts';
import { type PackageCode, packageCode } from './package-code.ts';

export interface Built extends CompiledPackage {
  code: PackageCode;
  /** The package's own files, as they were compiled. */
  files: MoveFile[];
}

/** Throws the compiler's first error. */
export async function build(compiler: Compiler, plan: BuildPlan, options?: InputOptions): Promise<Built> {
  const input = await compilerInput(plan, options);
  const { compiled, errors } = await compiler.compile(input);
  if (!compiled) throw errors[0];
  return { ...compiled, code: packageCode(compiled.modules), files: input.root.files };
}
