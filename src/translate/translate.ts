import type { ModuleContext } from '../emit/context.ts';
import { Imports } from '../emit/imports.ts';
import { aliasExports } from '../emit/names.ts';
import { type Emitted, finish, paragraphs } from '../emit/output.ts';
import { runnableFunctions } from '../emit/run-types.ts';
import type { MoveModule } from '../model/module.ts';
import { RUN_ENTRY } from '../model/target.ts';
import { CallSyntax } from './calls.ts';
import { type Entry, entryScript } from './entry-script.ts';
import { examining, type Program } from './program.ts';
import { routineScript } from './routine-script.ts';

/** The JavaScript of `move:<package>/<module>?run`. It is functions alone, so a bundler keeps only those it reaches. */
export function translate(module: MoveModule, program: Program, context: ModuleContext): Emitted {
  const imports = new Imports(context);
  const syntax = new CallSyntax(imports);
  const entries = runnableFunctions(module).flatMap((named): Entry[] => {
    const callee = program.entries.get(named.signature.name);
    return callee ? [{ ...named, module: module.name, callee }] : [];
  });
  const functions = [
    ...entries.map((entry) => entryScript(entry, syntax, context)),
    ...program.routines.map((routine) =>
      examining(routine.module, routine.name, () => routineScript(routine, syntax, context)),
    ),
  ];
  return finish(
    paragraphs([imports.statements(RUN_ENTRY), ...functions.map((script) => [script]), aliasExports(entries)]),
  );
}
