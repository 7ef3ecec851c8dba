import type { ModuleContext } from '../emit/context.ts';
import type { NamedFunction } from '../emit/names.ts';
import { block, mark, quote } from '../emit/output.ts';
import { CLOCK_ID, callParameters } from '../emit/passing.ts';
import type { MoveFunction } from '../model/module.ts';
import type { MoveType } from '../model/types.ts';
import type { CallSyntax } from './calls.ts';
import { bitsOf, isWide } from './integers.ts';
import { dereferenced, held, isMutableReference, isScalar, referent } from './operands.ts';
import { type Callee, isRoutine } from './program.ts';

export interface Entry extends NamedFunction {
  module: string;
  callee: Callee;
}

/** Where one argument of the Move function comes from. */
type Source = { type: MoveType } & ({ from: 'caller'; name: string } | { from: 'runtime'; code: string });

/** The function that the app calls. It checks the arguments, and decodes the results. */
export function entryScript(entry: Entry, syntax: CallSyntax, context: ModuleContext): string {
  const { module, signature, local, callee } = entry;
  const label = `${context.package}::${module}::${signature.name}`;
  const sources = sourcesOf(signature, context);
  const names = sources.flatMap((source) => (source.from === 'caller' ? [source.name] : []));
  const values = sources.map((source) => {
    const { type } = source;
    const value =
      source.from === 'runtime'
        ? source.code
        : checked(`$given[${names.indexOf(source.name)}]`, dereferenced(type), `${label} argument ${source.name}`);
    return isMutableReference(type) ? `[[${value}], 0]` : value;
  });

  function checked(value: string, type: MoveType, path: string): string {
    if (type.kind !== 'primitive' || !isScalar(type))
      return `$.fromDecoded(${value}, ${syntax.layout(type, context)}, ${quote(path)})`;
    // These spare a bundle the code for all other types.
    if (type.name === 'bool') return `$.boolean(${value}, ${quote(path)})`;
    if (type.name === 'address') return `$.address(${value}, ${quote(path)})`;
    return `$.${isWide(type) ? 'wide' : 'narrow'}(${value}, ${bitsOf(type)}, ${quote(path)})`;
  }

  const results = signature.returns.map((type, index) => {
    const { code } = referent(held(signature.returns.length > 1 ? `$result[${index}]` : '$result', type));
    const target = dereferenced(type);
    return isScalar(target) ? code : `$.toDecoded(${code}, ${syntax.layout(target, context)})`;
  });
  const variables = values.map((_, index) => `$${index}`);
  const call = syntax.call(callee, variables, { types: () => '$types', depth: '1' });
  const at = mark(signature.position);
  const running =
    results.length === 0
      ? [`${at}${call};`]
      : [`${at}const $result = ${call};`, `return ${results.length > 1 ? `[${results.join(', ')}]` : results[0]};`];

  const count = signature.typeParameters.length;
  const needsRun = callee.needs.run || sources.some(({ from }) => from === 'runtime');
  const body = [
    `const $given = $.argumentsOf($options, ${quote(label)}, ${names.length}, (named) => [${names.map(ownValue).join(', ')}]);`,
    ...(count > 0 ? [`const $types = $.typeArgumentsOf($options, ${quote(label)}, ${count});`] : []),
    ...(needsRun ? [`const $run = $.runOf($options, ${quote(label)});`] : []),
    ...values.map((value, index) => `${at}const ${variables[index]} = ${value};`),
    ...(failsByItself(callee) ? running : naming(`${module}::${signature.name}`, running)),
  ];
  return block(`${at}export function ${local}($options) {`, body, '}', '');
}

/** An argument named `toString` must not be found on the prototype. */
function ownValue(name: string): string {
  return name in Object.prototype ? `$.own(named, ${quote(name)})` : `named.${name}`;
}

function sourcesOf(signature: MoveFunction, context: ModuleContext): Source[] {
  const inCall = callParameters(signature, context);
  return signature.parameters.map(({ type }): Source => {
    const target = dereferenced(type);
    const fullName = target.kind === 'datatype' ? context.definition(target).fullName : '';
    // `TxContext` is the one parameter that is no part of a call.
    const parameter = type !== target && fullName === 'sui::tx_context::TxContext' ? undefined : inCall.shift();
    if (!parameter) return { type, from: 'runtime', code: '$.txContext($run)' };
    if ('name' in parameter) return { type, from: 'caller', name: parameter.name };
    const code = parameter.system.id === CLOCK_ID ? '$.clock($run)' : `$.unavailable(${quote(fullName)})`;
    return { type, from: 'runtime', code };
  });
}

/** Whether an error can come from nowhere else, and so names the function already. */
function failsByItself(callee: Callee): boolean {
  return isRoutine(callee) && callee.callees.size === 0;
}

function naming(name: string, statements: string[]): string[] {
  const handler = block(' catch ($error) {', [`throw $.reachedFrom(${quote(name)}, $error);`], '}', '');
  return [block('try {', statements, '}', '') + handler];
}
