import type { Context, ModuleContext } from '../emit/context.ts';
import { block, quote } from '../emit/output.ts';
import { abortError } from './aborts.ts';
import type { Block } from './blocks.ts';
import type { CallSyntax } from './calls.ts';
import { type BlockScript, structure } from './control-flow.ts';
import type { Instruction } from './instructions.ts';
import { qualifiedName } from './natives.ts';
import { referent, Stack } from './operands.ts';
import type { Routine } from './program.ts';
import { codesOf, type Frame, localName, translateStep } from './steps.ts';

/** One Move function as a JavaScript one. */
export function routineScript(routine: Routine, syntax: CallSyntax, context: Context): string {
  const { module, name, parameters, instructions, needs } = routine;
  const more = [needs.types && '$types', needs.run && '$run', needs.depth && '$depth'].filter(Boolean);
  const names = [...parameters.map((_, index) => localName(index)), ...more];
  const body = instructions
    ? statementsOf(routine, instructions, frameOf(routine, instructions, syntax, context))
    : [`return $.unsupported(${quote(qualifiedName(module.reader.self, name))});`];
  return block(`function ${syntax.nameOf(routine)}(${names.join(', ')}) {`, body, '}', '');
}

function frameOf(routine: Routine, instructions: Instruction[], syntax: CallSyntax, context: Context): Frame {
  const definition: ModuleContext['definition'] = (ref) => found(routine.definitions.get(ref));
  return {
    locals: routine.locals,
    boxed: new Set(instructions.flatMap((step) => (step.kind === 'borrowLocal' && step.mutable ? [step.local] : []))),
    call: (call, values) =>
      syntax.call(found(routine.callees.get(call)), values, {
        types: () =>
          `[${call.typeArguments.map((type) => syntax.layout(type, { ...context, definition })).join(', ')}]`,
        // No recursion lies above a function that does not count.
        depth: routine.needs.depth ? '$depth + 1' : '1',
      }),
  };
}

function statementsOf(routine: Routine, instructions: Instruction[], frame: Frame): string[] {
  let constants = 0;
  const body = [
    ...(routine.needs.depth ? ['$.checkDepth($depth, $at);'] : []),
    ...declarations(routine, frame),
    ...structure(instructions, (each) => blockScript(routine, each, new Stack(() => `t${constants++}`), frame)),
  ];
  const canFail = body.some((statement) => statement.includes(', $at)'));
  const at = `const $at = ${quote(`${routine.module.reader.self.name}::${routine.name}`)};`;
  return canFail ? [at, ...body] : body;
}

function declarations({ parameters, locals }: Routine, { boxed }: Frame): string[] {
  const indexes = [...locals.keys()];
  const declared = indexes
    .slice(parameters.length)
    .map((index) => localName(index) + (boxed.has(index) ? ' = []' : ''));
  const boxedParameters = indexes.slice(0, parameters.length).filter((index) => boxed.has(index));
  return [
    ...boxedParameters.map(localName).map((name) => `${name} = [${name}];`),
    ...(declared.length > 0 ? [`let ${declared.join(', ')};`] : []),
  ];
}

function blockScript(routine: Routine, { steps, exit }: Block, stack: Stack, frame: Frame): BlockScript {
  const { statements } = stack;
  for (const step of steps) stack.push(translateStep(step, stack, frame));
  switch (exit.kind) {
    case 'jump':
      return { statements };
    case 'branch':
      return { statements, subject: stack.pop() };
    case 'switch':
      return { statements, subject: { code: `${referent(stack.pop()).code}[0]` } };
    case 'abort':
      stack.write(`throw ${abortError(routine, stack.pop())};`);
      return { statements };
    case 'return': {
      const values = codesOf(stack.popMany(routine.returns.length));
      stack.write(values.length > 1 ? `return [${values.join(', ')}];` : `${['return', ...values].join(' ')};`);
      return { statements };
    }
  }
}

function found<Value>(value: Value | undefined): Value {
  if (value === undefined) throw new Error('it names something that was not looked up');
  return value;
}
