import type { MoveFunction, MoveModule } from '../model/module.ts';
import { fullAddress } from '../model/package.ts';
import { isBytes, type MoveType } from '../model/types.ts';
import type { ModuleContext } from './context.ts';
import type { LayoutSyntax } from './layout-syntax.ts';
import { makersOf } from './makers.ts';
import { block, quote } from './output.ts';
import { type CallParameter, CLOCK_ID, innermost, type Passing, RECEIVING, type SystemObject } from './passing.ts';

/** The function whose parameters are being written. */
export interface FunctionScope {
  module: MoveModule;
  signature: MoveFunction;
  context: ModuleContext;
  layouts: LayoutSyntax;
}

/** One item of the list of parameters that a binding gives to the runtime's `call`. */
export function parameterScript(parameter: CallParameter, scope: FunctionScope): string {
  const { declared } = parameter;
  if ('system' in parameter) return systemScript(parameter.system, declared);
  const { name, passing, isKnown } = parameter;
  // Bytes alone are common, and results among them are not, so they bundle no command for it.
  const accept = isBytes(passing.type) ? '$.pure($.byteVector)' : acceptScript(passing, scope);
  const mayBeLeftOver = 'element' in passing ? innermost(passing) !== 'pure' : passing.kind === 'generic';
  const needsDestroying = declared.kind === 'reference' && mayBeLeftOver && !hasDrop(passing.type, scope);
  const parts = [quote(name), needsDestroying ? `$.borrowed(${accept})` : accept];
  if (isKnown) parts.push(`$.known(${scope.layouts.of(passing.type)})`);
  return `[${parts.join(', ')}]`;
}

function systemScript({ id, initialSharedVersion }: SystemObject, declared: MoveType): string {
  const isMutable = declared.kind === 'reference' && declared.mutable;
  if (id === CLOCK_ID && !isMutable) return '$.clock';
  const version = initialSharedVersion ? `, /* shared at version */ ${initialSharedVersion}` : '';
  return `$.${isMutable ? 'mutableSystem' : 'system'}(${quote(id)}${version})`;
}

function hasDrop(type: MoveType, scope: FunctionScope): boolean {
  switch (type.kind) {
    case 'primitive':
    case 'reference':
      return true;
    case 'parameter':
      return !!scope.signature.typeParameters[type.index]?.constraints.includes('drop');
    case 'vector':
      return hasDrop(type.element, scope);
    case 'datatype': {
      const { abilities, typeParameters } = scope.context.definition(type).head;
      const isDroppable = (argument: MoveType, index: number): boolean =>
        typeParameters[index]?.phantom || hasDrop(argument, scope);
      return abilities.includes('drop') && type.typeArguments.every(isDroppable);
    }
  }
}

function acceptScript(passing: Passing, scope: FunctionScope): string {
  const { layouts } = scope;
  const core = innermost(passing);
  if (core === 'generic') return `$.generic(${layouts.of(passing.type)})`;
  if ('coinType' in passing) return `$.${passing.kind}(${layouts.of(passing.coinType)})`;
  if (passing.kind === 'result') return resultScript(passing.type, scope);
  const whole = core === 'pure' ? `$.pure(${writerScript(passing)})` : undefined;
  if (!('element' in passing)) return whole ?? `$.${passing.kind}`;
  if (whole && passing.kind === 'option') return whole;
  const parts = [acceptScript(passing.element, scope), layouts.of(passing.element.type), ...(whole ? [whole] : [])];
  return `$.${passing.kind}Of(${parts.join(', ')})`;
}

function resultScript(type: MoveType, { module, context }: FunctionScope): string {
  const makers = type.kind === 'datatype' ? makersOf(type, module, context) : [];
  return makers.length > 0 ? `$.resultOf(${quote(makers.join(', '))})` : '$.result';
}

/** The parameters as the SDK's resolver wants them. It asks only how each is borrowed, and whether it is a `Receiving`. */
export function argumentTypesScript(parameters: CallParameter[], { context }: FunctionScope): string {
  const items = parameters.map(({ declared }) => {
    const type = declared.kind === 'reference' ? declared.target : declared;
    const reference = declared.kind !== 'reference' ? 'null' : quote(declared.mutable ? 'mutable' : 'immutable');
    const isReceiving = type.kind === 'datatype' && context.definition(type).fullName === RECEIVING;
    const datatype = `{ typeName: "${fullAddress('0x2')}::transfer::Receiving", typeParameters: [] }`;
    const body = isReceiving ? `{ $kind: "datatype", datatype: ${datatype} }` : '{ $kind: "unknown" }';
    return `{ reference: ${reference}, body: ${body} }`;
  });
  return block('[', items, ']');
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
