import { mentionsTypeParameter } from '../emit/collections.ts';
import type { Definition } from '../emit/context.ts';
import { MoveError, messageOf } from '../model/error.ts';
import { type DatatypeRef, partsOf } from '../model/types.ts';
import type { Call, FunctionCode } from './instructions.ts';
import { type CompiledModule, type Library, lacking } from './library.ts';
import { bodyOf, type Native, type Needs, nativeFor, qualifiedName } from './natives.ts';
import { readCode } from './read-code.ts';

/** A Move function that is translated. */
export interface Routine extends FunctionCode {
  module: CompiledModule;
  name: string;
  needs: Needs;
  callees: Map<Call, Callee>;
  /** For the types that it hands to the callees that need them. */
  definitions: Map<DatatypeRef, Definition>;
}

export type Callee = Routine | Native;

/** Some functions of one module, and all that they call. */
export interface Program {
  /** By name. One that the bytecode lacks is left out. */
  entries: Map<string, Callee>;
  routines: Routine[];
}

export function isRoutine(callee: Callee): callee is Routine {
  return 'module' in callee;
}

export async function loadProgram(library: Library, root: CompiledModule, names: string[]): Promise<Program> {
  const byModule = new Map<CompiledModule, Map<string, Routine>>();
  const routines: Routine[] = [];
  const routineOf = (module: CompiledModule, name: string): Routine | undefined => {
    const known = byModule.get(module) ?? new Map<string, Routine>();
    byModule.set(module, known);
    const routine = known.get(name) ?? readRoutine(module, name);
    if (routine && !known.has(name)) {
      known.set(name, routine);
      routines.push(routine);
    }
    return routine;
  };

  const entries = new Map<string, Callee>();
  for (const name of names) {
    const callee = nativeFor(root.reader.self, name) ?? routineOf(root, name);
    if (callee) entries.set(name, callee);
  }
  const calleeOf = async (from: CompiledModule, { module, name }: Call): Promise<Callee> => {
    const callee =
      nativeFor(module, name) ??
      routineOf(await library.module(await library.ownerOf(from, module), module.name), name);
    if (!callee) throw lacking(`the function ${qualifiedName(module, name)}`);
    return callee;
  };
  // The list grows while it is walked.
  for (const { module, instructions = [], callees } of routines) {
    for (const step of instructions) if (step.kind === 'call') callees.set(step, await calleeOf(module, step));
  }
  findNeeds(routines);
  for (const routine of routines) await findDefinitions(library, routine);
  return { entries, routines };
}

/** Does some work on a function's bytecode, which only a verifier has vouched for. */
export function examining<Result>(module: CompiledModule, name: string, work: () => Result): Result {
  try {
    return work();
  } catch (cause) {
    const subject = `${module.reader.self.name}::${name} of "${module.pkg.key}"`;
    throw new MoveError(`The function ${subject} has malformed bytecode: ${messageOf(cause)}.`, { cause });
  }
}

function readRoutine(module: CompiledModule, name: string): Routine | undefined {
  const code = examining(module, name, () => readCode(module.reader, name));
  if (!code) return undefined;
  const instructions = bodyOf(module.reader.self, name, code);
  return { ...code, instructions, module, name, needs: {}, callees: new Map(), definitions: new Map() };
}

/** Most functions need nothing but their arguments, and so cost nothing more. */
function findNeeds(routines: Routine[]): void {
  const callsOf = ({ callees }: Routine): { call: Call; callee: Callee }[] =>
    [...callees].map(([call, callee]) => ({ call, callee }));
  const typed = closure(routines, (routine, found) =>
    callsOf(routine).some(
      ({ call, callee }) => (callee.needs.types || found.has(callee)) && call.typeArguments.some(mentionsTypeParameter),
    ),
  );
  const contextual = closure(routines, (routine, found) =>
    callsOf(routine).some(({ callee }) => callee.needs.run || found.has(callee)),
  );
  const bounded = closure(routines, (routine, found) =>
    callsOf(routine).every(({ callee }) => !isRoutine(callee) || found.has(callee)),
  );
  // Only under recursion can calls nest deeper than the VM allows.
  const deep = new Set(routines.filter((routine) => !bounded.has(routine)));
  for (const routine of deep) for (const callee of routine.callees.values()) if (isRoutine(callee)) deep.add(callee);
  for (const routine of routines)
    routine.needs = { types: typed.has(routine), run: contextual.has(routine), depth: deep.has(routine) };
}

/** The smallest set that holds every routine which `belongs`, given those found so far. */
function closure(routines: Routine[], belongs: (routine: Routine, found: Set<Callee>) => boolean): Set<Callee> {
  const found = new Set<Callee>();
  for (let before = -1; found.size > before; ) {
    before = found.size;
    // Callees were listed after their callers.
    for (const routine of routines.toReversed()) if (!found.has(routine) && belongs(routine, found)) found.add(routine);
  }
  return found;
}

async function findDefinitions(library: Library, { module, callees, definitions }: Routine): Promise<void> {
  for (const [call, callee] of callees) {
    for (const type of callee.needs.types ? call.typeArguments.flatMap(partsOf) : [])
      if (type.kind === 'datatype') definitions.set(type, await library.definition(module, type));
  }
}
