import { type Exit, type Instruction, isExit, type Step } from './instructions.ts';

/** A run of instructions that is entered only at its start. The operand stack is empty between two blocks. */
export interface Block {
  /** The offset of its first instruction. */
  start: number;
  steps: Step[];
  exit: Exit;
  /** In the order of `targetsOf(exit)`. */
  successors: Block[];
  /** Once for each edge. */
  predecessors: Block[];
}

/** A function's first block, and all that it reaches. Each comes before its successors, but for the jumps back in loops. */
export function blocksOf(instructions: Instruction[]): Block[] {
  const starts = new Set(instructions.filter(isExit).flatMap(targetsOf));
  const byStart = new Map<number, Block>();
  const finished: Block[] = [];
  const visit = (start: number): Block => {
    const known = byStart.get(start);
    if (known) return known;
    const block = blockAt(instructions, start, starts);
    byStart.set(start, block);
    // The last is visited first, so that the reversed order is close to that of the source.
    block.successors = targetsOf(block.exit).toReversed().map(visit).reverse();
    for (const successor of block.successors) successor.predecessors.push(block);
    finished.push(block);
    return block;
  };
  visit(0);
  return finished.reverse();
}

function blockAt(instructions: Instruction[], start: number, starts: Set<number>): Block {
  const steps: Step[] = [];
  const ending = (exit: Exit): Block => ({ start, steps, exit, successors: [], predecessors: [] });
  for (let offset = start; ; offset++) {
    const instruction = instructions[offset];
    if (!instruction) throw new Error('it runs past its last instruction');
    if (offset > start && starts.has(offset)) return ending({ kind: 'jump', target: offset });
    if (isExit(instruction)) return ending(instruction);
    steps.push(instruction);
  }
}

function targetsOf(exit: Exit): number[] {
  if (exit.kind === 'jump') return [exit.target];
  if (exit.kind === 'branch') return [exit.ifTrue, exit.ifFalse];
  return exit.kind === 'switch' ? exit.targets : [];
}
