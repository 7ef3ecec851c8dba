// The compiler checks and translates all that it is given, and most of that is code that the package never touches.
import { MoveError } from '../model/error.ts';
import type { MoveFile } from './files.ts';
import { outlineOf, type Span } from './outline.ts';
import type { CompilerInput } from './packages.ts';
import { mentionsOf, type Reached, reach } from './reach.ts';

export interface Pruned {
  input: CompilerInput;
  /** The modules of editable dependencies that this input checks, as `prune` wants to be told of them. */
  checks: string[];
}

/**
 * Cuts the dependencies down to the declarations that the root reaches, without the bodies of functions. The root's
 * bytecode stays the same. An editable module stays whole until it is among `checked`, so that its errors show.
 * Throws a `MoveError` if a file cannot be read for certain.
 */
export function prune(input: CompilerInput, checked: ReadonlySet<string>): Pruned {
  const editable = new Set(input.dependencies.flatMap(({ isEditable, files }) => (isEditable ? files : [])));
  const checks = new Set<string>();
  const files = input.dependencies.flatMap((pkg) => pkg.files);
  const reached = reach(files, input.root.files.map(mentionsOf), (file, module) => {
    const check = `${file.path} ${module.name}`;
    if (editable.has(file) && !checked.has(check)) checks.add(check);
    return checks.has(check);
  });
  const dependencies = input.dependencies.map((pkg) => ({ ...pkg, files: prunedFiles(pkg.files, reached) }));
  return { input: { ...input, dependencies }, checks: [...checks] };
}

/** Of one package's files, these modules and those that they reach, whole. In doubt it is all of them. */
export function onlyModules(files: MoveFile[], modules: string[]): MoveFile[] {
  try {
    return prunedFiles(
      files,
      reach(files, [{ names: new Set(), modules: new Set(modules) }], () => true),
    );
  } catch (error) {
    if (error instanceof MoveError) return files;
    throw error;
  }
}

function prunedFiles(files: MoveFile[], reached: Reached): MoveFile[] {
  return files
    .filter((file) => outlineOf(file).modules.some((module) => reached.has(module)))
    .map((file) => ({ ...file, text: prunedText(file, reached) }));
}

/** What is kept stays at its line and column. */
function prunedText(file: MoveFile, reached: Reached): string {
  const { text } = file;
  let pruned = '';
  let copiedUpTo = 0;
  const leaveOut = ({ start, end }: Span, standIn = ''): void => {
    pruned += text.slice(copiedUpTo, start) + blank(text.slice(start, end), standIn);
    copiedUpTo = end;
  };
  for (const module of outlineOf(file).modules) {
    if (!reached.has(module)) {
      leaveOut(module);
      continue;
    }
    for (const declaration of module.declarations) {
      const kept = reached.get(declaration);
      if (!kept) leaveOut(declaration);
      else if (kept.end < declaration.end) leaveOut({ start: kept.end, end: declaration.end }, 'abort 0 }');
    }
  }
  return pruned + text.slice(copiedUpTo);
}

/** White space that takes the same room, with `standIn` at the start of its second line. */
function blank(text: string, standIn: string): string {
  const lines = text.split('\n');
  const indent = (lines.at(-1) ?? '').replace(/[^\t]/gu, ' ');
  return lines.length === 1 ? indent : `\n${standIn}${'\n'.repeat(lines.length - 2)}${indent}`;
}
