import { indented } from '../emit/output.ts';
import { type Block, blocksOf } from './blocks.ts';
import type { Instruction } from './instructions.ts';
import { type Nest, nestsOf } from './nesting.ts';
import { type Expression, negation } from './operands.ts';

/** A block's statements, with its `return` or `throw` if it has one. */
export interface BlockScript {
  statements: string[];
  /** What a branch or a switch decides by. */
  subject?: Expression;
}

/** The statements of a function's body. */
export function structure(instructions: Instruction[], scriptOf: (block: Block) => BlockScript): string[] {
  const blocks = blocksOf(instructions);
  const nestOf = nestsOf(blocks);

  // Each of these gives statements that control never runs off the end of.
  const write = (nest: Nest): string[] => {
    const { statements, subject } = scriptOf(nest.block);
    const ways = nest.block.successors.map((successor) => jump(nest, nestOf(successor)));
    const exit = subject ? choice(nest.block, subject, ways) : ways.flat();
    const body = [...statements, ...nest.followers.reduce(followedBy, exit)];
    if (!nest.loops.includes(nest)) return body;
    const loop = braced(`${loopLabel(nest)}: for (;;)`, without(body, `continue ${loopLabel(nest)};`));
    return nest.afterLoop.reduce(followedBy, [loop]);
  };
  const jump = (from: Nest, to: Nest): string[] => {
    if (to.rank <= from.rank) return [`continue ${loopLabel(to)};`];
    return to.isInline ? write(to) : [`break ${endLabel(to)};`];
  };
  const followedBy = (statements: string[], next: Nest): string[] => [
    braced(`${endLabel(next)}:`, without(statements, `break ${endLabel(next)};`)),
    ...write(next),
  ];
  return blocks.slice(0, 1).map(nestOf).flatMap(write);
}

/** The longest way is left outside the braces, so that a chain of assertions stays flat. */
function choice({ exit }: Block, subject: Expression, ways: string[][]): string[] {
  const [first = [], second = []] = ways;
  if (exit.kind === 'branch') {
    return first.length < second.length
      ? [braced(`if (${subject.code})`, first), ...second]
      : [braced(`if (${negation(subject).code})`, second), ...first];
  }
  const cases = ways.map((way, tag) => braced(tag === ways.length - 1 ? 'default:' : `case ${tag}:`, way));
  return [braced(`switch (${subject.code})`, cases)];
}

const loopLabel = ({ block }: Nest): string => `loop${block.start}`;

const endLabel = ({ block }: Nest): string => `to${block.start}`;

function braced(head: string, statements: string[]): string {
  return `${head} {\n${indented(statements.join('\n'))}\n}`;
}

/** Drops a last jump that leads where control would go anyway. */
function without(statements: string[], jump: string): string[] {
  return statements.at(-1) === jump ? statements.slice(0, -1) : statements;
}
