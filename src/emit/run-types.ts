import type { MoveFunction, MoveModule } from '../model/module.ts';
import { RUN_ENTRY } from '../model/target.ts';
import type { ModuleContext } from './context.ts';
import { functionSignature, jsDoc } from './docs.ts';
import { aliasExports, functionNames, type NamedFunction } from './names.ts';
import { block, marked, paragraphs, quote } from './output.ts';
import { callParameters } from './passing.ts';
import { TypeSyntax, typeArgumentDeclarations } from './type-syntax.ts';

/** The `public` and `public(package)` functions. Those that have a binding keep its name. */
export function runnableFunctions(module: MoveModule): NamedFunction[] {
  const bound = functionNames(module);
  const taken = bound.flatMap(({ local, exported }) => [local, ...exported]);
  const others = functionNames({ ...module, functions: module.packageFunctions ?? [] }, taken);
  return [...bound.filter(({ signature }) => signature.visibility !== 'private'), ...others];
}

/** The statements that declare `move:<package>/<module>?run`. They need no bytecode. */
export function runTypes(module: MoveModule, context: ModuleContext): string[] {
  // The types are declared by the bindings, so none is this file's own.
  const syntax = new TypeSyntax(module, { ...context, isOwn: () => false });
  const functions = runnableFunctions(module);
  return paragraphs([
    [`import type * as $run from ${quote(RUN_ENTRY)};`],
    ...functions.map((named) => [functionTypes(named, syntax, context)]),
    aliasExports(functions),
  ]);
}

function functionTypes({ signature, local }: NamedFunction, syntax: TypeSyntax, context: ModuleContext): string {
  const { typeParameters, returns } = signature;
  const names = syntax.names(typeParameters);
  const values = returns.map((type) => syntax.value(type, names)).join(', ');
  const head = `export function ${marked(signature, local)}${typeArgumentDeclarations(typeParameters, names)}(`;
  const declaration = block(head, [optionsParameter(signature, syntax, context)], ')');
  return `${jsDoc(signature, functionSignature(signature))}${declaration}: ${returns.length > 1 ? `[${values}]` : values || 'undefined'};`;
}

function optionsParameter(signature: MoveFunction, syntax: TypeSyntax, context: ModuleContext): string {
  const names = syntax.names(signature.typeParameters);
  const typeArguments = `[${names.join(', ')}]`;
  const passed = callParameters(signature, context)
    .filter((parameter) => 'name' in parameter)
    .map(({ name, passing }) => ({ name, input: `$.Input<${syntax.value(passing.type, names)}>` }));
  if (passed.length === 0) return `options?: $run.NoArguments<${typeArguments}>`;
  const members = passed.map(({ name, input }) => `${name}: ${input}`);
  const values = signature.parameters.some(({ name }) => name !== undefined)
    ? `$.Named<${block('{', members, '}', ';')}, [${passed.map(({ name }) => quote(name)).join(', ')}]>`
    : block(
        'readonly [',
        passed.map(({ input }) => input),
        ']',
      );
  return `options: $run.RunOptions<${typeArguments}, ${values}>`;
}
