import { mentionsTypeParameter } from '../emit/collections.ts';
import type { ModuleContext } from '../emit/context.ts';
import type { NamedFunction } from '../emit/names.ts';
import { block, mark, quote } from '../emit/output.ts';
import { CLOCK_ID, callParameters } from '../emit/passing.ts';
import type { MoveFunction } from '../model/module.ts';
import { dereferenced, type MoveType } from '../model/types.ts';
import type { CallSyntax } from './calls.ts';
import { bitsOf, isWide } from './integers.ts';
import { held, isMutableReference, isScalar, referent } from './operands.ts';
import { type Callee, isRoutine } from './program.ts';

export interface Entry extends NamedFunction {
  module: string;
  callee: Callee;
}

/** Where one argument of the Move function comes from. */
type Source = { type: MoveType } & ({ from: 'caller'; name: string } | { from: 'runtime'; code: string });

type LayoutOf = (type: MoveType) => string;

/** The function that the app calls. It checks the arguments, and decodes the results. */
export function entryScript(entry: Entry, syntax: CallSyntax, context: ModuleContext): string {
  const { module, signature, local, callee } = entry;
  const label = `${context.package}::${module}::${signature.name}`;
  const layoutOf: LayoutOf = (type) => syntax.layout(type, context);
  const declaredLayoutOf: LayoutOf = (type) => syntax.declaredLayout(type, context);
  const at = mark(signature.position);
  const sources = sourcesOf(signature, context);
  const names = sources.flatMap((source) => (source.from === 'caller' ? [source.name] : []));

  const options = `$options, ${quote(label)}`;
  const typeCount = signature.typeParameters.length;
  const needsRun = callee.needs.run || sources.some(({ from }) => from === 'runtime');
  const reading = [
    `const $given = $.argumentsOf(${options}, ${names.length}, (named) => [${names.map(ownValue).join(', ')}]);`,
    ...(typeCount > 0 ? [`const $types = $.typeArgumentsOf(${options}, ${typeCount});`] : []),
    ...(needsRun ? [`const $run = $.runOf(${options});`] : []),
  ];
  const checking = sources.map((source, index) => {
    const value =
      source.from === 'runtime'
        ? source.code
        : checked(
            `$given[${names.indexOf(source.name)}]`,
            source.type,
            `${label} argument ${source.name}`,
            declaredLayoutOf,
          );
    return `${at}const $${index} = ${isMutableReference(source.type) ? `[[${value}], 0]` : value};`;
  });
  const values = sources.map((_, index) => `$${index}`);
  const call = syntax.call(callee, values, { types: () => '$types', depth: '1' });
  const running = returning(at + call, signature.returns, layoutOf);
  const guarded = failsByItself(callee) ? running : naming(`${module}::${signature.name}`, running);
  return block(`${at}export function ${local}($options) {`, [...reading, ...checking, ...guarded], '}', '');
}

function checked(value: string, declared: MoveType, path: string, layoutOf: LayoutOf): string {
  const type = dereferenced(declared);
  if (type.kind !== 'primitive' || !isScalar(type))
    return `$.fromDecoded(${value}, ${layoutOf(type)}, ${quote(path)}${mentionsTypeParameter(type) ? ', $types' : ''})`;
  // These spare a bundle the code for all other types.
  if (type.name === 'bool') return `$.boolean(${value}, ${quote(path)})`;
  if (type.name === 'address') return `$.address(${value}, ${quote(path)})`;
  return `$.${isWide(type) ? 'wide' : 'narrow'}(${value}, ${bitsOf(type)}, ${quote(path)})`;
}

function returning(call: string, returns: MoveType[], layoutOf: LayoutOf): string[] {
  if (returns.length === 0) return [`${call};`];
  const isTuple = returns.length > 1;
  const results = returns.map((declared, index) => {
    const { code } = referent(held(isTuple ? `$result[${index}]` : '$result', declared));
    const type = dereferenced(declared);
    return isScalar(type) ? code : `$.toDecoded(${code}, ${layoutOf(type)})`;
  });
  return [`const $result = ${call};`, `return ${isTuple ? `[${results.join(', ')}]` : results[0]};`];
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
