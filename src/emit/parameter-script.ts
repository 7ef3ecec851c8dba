import { isBytes } from '../model/types.ts';
import type { LayoutSyntax } from './layout-syntax.ts';
import { quote } from './output.ts';
import { type CallParameter, CLOCK_ID, innermost, type Passing } from './passing.ts';

/** One item of the list of parameters that a binding gives to the runtime's `call`. */
export function parameterScript(parameter: CallParameter, layouts: LayoutSyntax): string {
  if ('name' in parameter) return `[${quote(parameter.name)}, ${acceptScript(parameter.passing, layouts)}]`;
  const { id, initialSharedVersion } = parameter.system;
  if (id === CLOCK_ID && !parameter.mutable) return '$.clock';
  const version = initialSharedVersion ? `, /* shared at version */ ${initialSharedVersion}` : '';
  return `$.${parameter.mutable ? 'mutableSystem' : 'system'}(${quote(id)}${version})`;
}

function acceptScript(passing: Passing, layouts: LayoutSyntax): string {
  const core = innermost(passing);
  if (core === 'generic') return `$.generic(${layouts.of(passing.type)})`;
  const whole = core === 'pure' ? `$.pure(${writerScript(passing)})` : undefined;
  if (!('element' in passing)) return whole ?? `$.${passing.kind}`;
  if (whole && (passing.kind === 'option' || isBytes(passing.type))) return whole;
  const parts = [acceptScript(passing.element, layouts), layouts.of(passing.element.type), ...(whole ? [whole] : [])];
  return `$.${passing.kind}Of(${parts.join(', ')})`;
}

function writerScript(passing: Passing): string {
  const { type } = passing;
  if (isBytes(type)) return '$.byteVector';
  if ('element' in passing) {
    const element = writerScript(passing.element);
    const isNestedOption = passing.kind === 'option' && passing.element.kind === 'option';
    return `$.${passing.kind}(${isNestedOption ? `$.wrapped(${element})` : element})`;
  }
  if (type.kind === 'datatype') return type.module === 'object' ? '$.address' : `$.${type.module}`;
  const name = type.kind === 'primitive' ? type.name : '';
  return name.startsWith('u') ? `$.unsigned(/* bits */ ${name.slice(1)})` : `$.${name}`;
}
