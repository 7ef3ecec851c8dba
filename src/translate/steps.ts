import { rowOf } from '../chain/tables.ts';
import { quote } from '../emit/output.ts';
import type { ConstantValue } from '../model/module.ts';
import { dereferenced, type MoveType, primitive } from '../model/types.ts';
import type { Call, Step, VectorStep } from './instructions.ts';
import { arithmetic, cast, integerLiteral } from './integers.ts';
import {
  borrowed,
  grouped,
  held,
  isMutableReference,
  isScalar,
  negation,
  type Operand,
  referent,
  type Stack,
  settled,
} from './operands.ts';

/** What the instructions of one function share. */
export interface Frame {
  locals: MoveType[];
  /** The locals that are borrowed mutably. Each lives in an array of one, which a reference can point into. */
  boxed: Set<number>;
  /** The call as an expression, given the code of its arguments. */
  call(call: Call, values: string[]): string;
}

const BOOL = primitive('bool');

export function localName(index: number): string {
  return `v${index}`;
}

/** Takes the instruction's operands from the stack, writes the statements that it needs, and gives its results. */
export function translateStep(step: Step, stack: Stack, frame: Frame): Operand[] {
  const variable = (local: number): string => `${localName(local)}${frame.boxed.has(local) ? '[0]' : ''}`;
  switch (step.kind) {
    case 'nothing':
      return [];
    case 'discard': {
      const { code } = stack.pop();
      // Only a call can fail or have an effect.
      return code.includes('(') ? resultsOf(code, [], stack) : [];
    }
    case 'load': {
      const { type, value } = step;
      const literal = typeof value === 'bigint' && { literal: value };
      return [{ code: constant(value, type), type, isSettled: isScalar(type), ...literal }];
    }
    case 'moveLocal':
      return [held(variable(step.local), rowOf(frame.locals, step.local))];
    case 'copyLocal':
      return [copied(variable(step.local), rowOf(frame.locals, step.local))];
    case 'storeLocal':
      return resultsOf(`${variable(step.local)} = ${stack.pop().code}`, [], stack);
    case 'borrowLocal': {
      const name = localName(step.local);
      const target = rowOf(frame.locals, step.local);
      return [frame.boxed.has(step.local) ? borrowed(name, 0, target, step) : frozen(name, target)];
    }
    case 'borrowField':
      return [borrowed(referent(stack.pop()).code, step.index, step.type, step)];
    case 'freeze':
    case 'read': {
      const reference = stack.pop();
      const make = step.kind === 'read' ? copied : frozen;
      return [make(referent(reference).code, dereferenced(reference.type))];
    }
    case 'write': {
      const { code: place } = referent(stack.pop());
      // JavaScript would find the place before it works out the value, which may move it.
      stack.settle();
      return resultsOf(`${place} = ${stack.pop().code}`, [], stack);
    }
    case 'cast':
      return [cast(stack.pop(), step.to)];
    case 'not':
      return [{ ...negation(stack.pop()), type: BOOL }];
    case 'arithmetic':
    case 'order':
    case 'equality':
    case 'logic':
      return [translateBinary(step, stack)];
    case 'pack': {
      const fields = codesOf(stack.popMany(step.fields.length));
      const elements = step.tag === undefined ? fields : [step.tag, ...fields];
      return [{ code: `[${elements.join(', ')}]`, type: step.type }];
    }
    case 'unpack':
      return translateUnpack(step, stack);
    case 'call':
      return resultsOf(frame.call(step, codesOf(stack.popMany(step.parameterCount))), step.returns, stack);
    default:
      return translateVectorStep(step, stack);
  }
}

function translateBinary(step: Extract<Step, { operator: string }>, stack: Stack): Operand {
  // The VM has worked out both sides, and JavaScript might skip the right one.
  if (step.kind === 'logic') stack.settle();
  const right = stack.pop();
  const left = stack.pop();
  if (step.kind === 'arithmetic') return arithmetic(step.operator, left, right);
  const [a, b] = [referent(left), referent(right)];
  if (isScalar(dereferenced(left.type)))
    return { code: `${grouped(a)} ${step.operator} ${grouped(b)}`, isCompound: true, type: BOOL };
  return { code: `${step.operator === '===' ? '' : '!'}$.equal(${a.code}, ${b.code})`, type: BOOL };
}

function translateUnpack({ access, fields, tag }: Extract<Step, { kind: 'unpack' }>, stack: Stack): Operand[] {
  const { code } = referent(stack.pop());
  const array = stack.keep(tag === undefined ? code : `$.ofVariant(${code}, ${tag}, $at)`);
  return fields.map((type, position) => {
    const index = tag === undefined ? position : position + 1;
    if (access === 'value') return settled(`${array}[${index}]`, type);
    return { ...borrowed(array, index, type, { mutable: access === 'mutable' }), isSettled: true };
  });
}

function translateVectorStep(step: VectorStep, stack: Stack): Operand[] {
  const { element } = step;
  /** A call of the runtime, whose first operand refers to the vector. */
  const helper = (name: string, count: number): string => {
    const values = stack.popMany(count).map((operand) => referent(operand).code);
    return `$.${name}(${values.join(', ')}, $at)`;
  };
  switch (step.kind) {
    case 'vectorPack':
      return [{ code: `[${codesOf(stack.popMany(step.length)).join(', ')}]`, type: { kind: 'vector', element } }];
    case 'vectorUnpack':
      return elementsOf(
        `$.ofLength(${stack.pop().code}, ${step.length}, $at)`,
        Array(step.length).fill(element),
        stack,
      );
    case 'vectorLength':
      return [{ code: `$.length(${referent(stack.pop()).code})`, type: primitive('u64') }];
    case 'vectorBorrow': {
      const type: MoveType = { kind: 'reference', mutable: step.mutable, target: element };
      return resultsOf(helper(step.mutable ? 'elementSlot' : 'element', 2), [type], stack);
    }
    case 'vectorPush':
      return resultsOf(helper('push', 2), [], stack);
    case 'vectorPop':
      return resultsOf(helper('pop', 1), [element], stack);
    case 'vectorSwap':
      return resultsOf(helper('swap', 3), [], stack);
  }
}

/** The operands for what an expression gives: nothing, a value, or an array of several. */
function resultsOf(code: string, types: MoveType[], stack: Stack): Operand[] {
  const [type] = types;
  if (!type || types.length > 1) return elementsOf(code, types, stack);
  // Using a mutable reference mentions it twice.
  return [isMutableReference(type) ? settled(stack.keep(code), type) : { code, type }];
}

function elementsOf(code: string, types: MoveType[], stack: Stack): Operand[] {
  if (types.length === 0) {
    stack.write(`${code};`);
    return [];
  }
  const array = stack.keep(code);
  return types.map((type, index) => settled(`${array}[${index}]`, type));
}

function copied(code: string, type: MoveType): Operand {
  return isScalar(type) || type.kind === 'reference' ? held(code, type) : { code: `$.copy(${code})`, type };
}

function frozen(code: string, target: MoveType): Operand {
  return { code, type: { kind: 'reference', mutable: false, target } };
}

function constant(value: ConstantValue, type: MoveType): string {
  if (typeof value === 'bigint') return integerLiteral(value, type);
  if (!Array.isArray(value)) return typeof value === 'string' ? quote(value) : `${value}`;
  return `[${value.map((element) => constant(element, type.kind === 'vector' ? type.element : type)).join(', ')}]`;
}

export function codesOf(operands: Operand[]): string[] {
  return operands.map(({ code }) => code);
}
