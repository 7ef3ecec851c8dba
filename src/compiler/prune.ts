// The compiler checks and translates all that it is given, and most of that is code that the package never touches.
// Whatever is left out here, the package's own bytecode stays the same.
import { MoveError } from '../model/error.ts';
import { debug } from '../support/debug.ts';
import type { MoveFile } from './files.ts';
import { outlineOf, type Span } from './outline.ts';
import type { CompilerInput } from './packages.ts';
import { type Extent, mentionsOf, type Reached, reach } from './reach.ts';

/** Whether there is anything to cut, and every file can be read for certain. */
export function canPrune({ root, dependencies }: CompilerInput): boolean {
  if (dependencies.length === 0) return false;
  return isReadable(root.files, mentionsOf) && dependencies.every(({ files }) => isReadable(files, outlineOf));
}

/**
 * The dependencies cut down to the declarations that the root reaches, without the bodies of functions. An editable
 * module stays whole until it is among `checked`, so that its errors show: `checks` are those that did.
 */
export function withNamedDeclarations(
  input: CompilerInput,
  checked: ReadonlySet<string>,
): { input: CompilerInput; checks: Set<string> } {
  const editable = editableFilesOf(input);
  const checks = new Set<string>();
  const reached = reachFromRoot(input, {
    declarations: 'named',
    isWhole(file, module) {
      const check = `${file.path} ${module.name}`;
      if (editable.has(file) && !checked.has(check)) checks.add(check);
      return checks.has(check);
    },
  });
  return { input: prunedInput(input, reached), checks };
}

/** No module is missing, and one that is reached lacks no declaration, so a misspelt name gets its hint. Others are empty. */
export function withAllDeclarations(input: CompilerInput): CompilerInput {
  const editable = editableFilesOf(input);
  const reached = reachFromRoot(input, { declarations: 'all', isWhole: (file) => editable.has(file) });
  for (const file of input.dependencies.flatMap(({ files }) => files)) {
    for (const module of outlineOf(file).modules) reached.set(module, module);
  }
  return prunedInput(input, reached);
}

/** Of one package's files, these modules and those that they reach, whole. In doubt it is all of them. */
export function onlyModules(files: MoveFile[], modules: string[]): MoveFile[] {
  if (!isReadable(files, outlineOf)) return files;
  const from = { names: new Set<string>(), modules: new Set(modules) };
  return prunedFiles(files, reach(files, [from], { declarations: 'named', isWhole: () => true }));
}

function isReadable(files: MoveFile[], read: (file: MoveFile) => unknown): boolean {
  try {
    for (const file of files) read(file);
    return true;
  } catch (error) {
    if (!(error instanceof MoveError)) throw error;
    debug('compile: nothing is pruned, as %s is in doubt: %s', error.position?.file, error.message);
    return false;
  }
}

function editableFilesOf({ dependencies }: CompilerInput): Set<MoveFile> {
  return new Set(dependencies.flatMap(({ isEditable, files }) => (isEditable ? files : [])));
}

function reachFromRoot({ root, dependencies }: CompilerInput, extent: Extent): Reached {
  const files = dependencies.flatMap((pkg) => pkg.files);
  return reach(files, root.files.map(mentionsOf), extent);
}

function prunedInput(input: CompilerInput, reached: Reached): CompilerInput {
  return {
    ...input,
    dependencies: input.dependencies.map((pkg) => ({ ...pkg, files: prunedFiles(pkg.files, reached) })),
  };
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
