// JavaScript has no `goto`. Sui accepts only control flow in which every loop has one way in, and all such flow can be
// written with labelled blocks and loops: see Norman Ramsey, "Beyond Relooper" (2022).
import type { Block } from './blocks.ts';

/** Where a block's code stands, among the code of the others. */
export interface Nest {
  block: Block;
  /** Its place in the order of `blocksOf`. */
  rank: number;
  /** The nearest block that every path to this one goes through. The first block has none. */
  dominator: Nest | undefined;
  /** The first block of each loop that it lies in, outermost first. */
  loops: Nest[];
  /** Its code stands at the only jump to it. */
  isInline: boolean;
  /** The blocks whose code follows this one's, and which a `break` leads to. */
  followers: Nest[];
  /** The same, outside the loop that begins here. */
  afterLoop: Nest[];
}

/** `blocks` are in the order of `blocksOf`. */
export function nestsOf(blocks: Block[]): (block: Block) => Nest {
  const nests = new Map<Block, Nest>(
    blocks.map((block, rank) => [
      block,
      { block, rank, dominator: undefined, loops: [], isInline: false, followers: [], afterLoop: [] },
    ]),
  );
  const nestOf = (block: Block): Nest => nests.get(block) as Nest;
  const sourcesOf = ({ block }: Nest): Nest[] => block.predecessors.map(nestOf);

  for (const nest of nests.values()) {
    // A walk from the jumps back to `nest`, against the flow, finds the loop that begins there.
    const members = new Set(sourcesOf(nest).filter(({ rank }) => rank >= nest.rank));
    for (const member of members) {
      if (member.rank < nest.rank) throw new Error('a loop has two ways in');
      member.loops.push(nest);
      if (member !== nest) for (const source of sourcesOf(member)) members.add(source);
    }
    const earlier = sourcesOf(nest).filter(({ rank }) => rank < nest.rank);
    if (earlier.length > 0) place(nest, earlier);
  }
  return nestOf;
}

/** `sources` are the blocks that jump forwards to it, once for each jump. */
function place(nest: Nest, sources: Nest[]): void {
  const dominator = sources.reduce(commonDominator);
  nest.dominator = dominator;
  const loopLeft = dominator.loops.find((loop) => !nest.loops.includes(loop));
  const isDeadEnd = nest.block.successors.length === 0;
  // Moving code out of the loop before it only keeps a function with many loops flat.
  if (sources.length === 1 && (!loopLeft || isDeadEnd)) nest.isInline = true;
  else if (loopLeft) loopLeft.afterLoop.push(nest);
  else dominator.followers.push(nest);
}

function commonDominator(first: Nest, second: Nest): Nest {
  let [a, b] = [first, second];
  while (a !== b) {
    if (a.rank > b.rank) a = a.dominator ?? b;
    else b = b.dominator ?? a;
  }
  return a;
}
