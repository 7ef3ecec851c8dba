// Which declarations some code may need: all whose names occur in it, or in what it needs. No name is resolved, so this
// errs by keeping too much, and no name that is kept can come to mean something else.
import { SourceText } from '../parser/lexer.ts';
import { type MoveFile, oncePerFile } from './files.ts';
import { type Declaration, type Mentions, type ModuleOutline, mentionsIn, outlineOf, type Span } from './outline.ts';

/** The modules and declarations that are needed, each with the part of it that is. */
export type Reached = Map<ModuleOutline | Declaration, Span>;

/** What the compiler uses unasked: the modules of its implicit aliases, and what it makes string literals with. */
const IMPLICIT: Mentions = {
  names: new Set(['String', 'string', 'utf8']),
  modules: new Set(['ascii', 'internal', 'object', 'option', 'string', 'transfer', 'tx_context', 'vector']),
};

/** A body that starts on the line of its signature stays, since errors in its callers quote that line. */
const BODY_ON_LINES_OF_ITS_OWN = /\{[ \t]*(?:\/\/.*)?\r?\n/y;

export const mentionsOf: (file: MoveFile) => Mentions = oncePerFile(({ path, text }) =>
  mentionsIn(new SourceText(path, text), { start: 0, end: text.length }),
);

/** How much is needed of a module that is reached. */
export interface Extent {
  declarations: 'named' | 'all';
  /** Such a module needs the bodies of its functions, and all that it declares but friends that nothing reaches. */
  isWhole(file: MoveFile, module: ModuleOutline): boolean;
}

export function reach(files: MoveFile[], from: Mentions[], extent: Extent): Reached {
  const reached: Reached = new Map();
  const [names, modules] = [new Set<string>(), new Set<string>()];
  const take = (mentions: Mentions): void => {
    for (const name of mentions.names) names.add(name);
    for (const name of mentions.modules) modules.add(name);
  };
  const isNeeded = (declaration: Declaration, isWhole: boolean): boolean => {
    if (declaration.isExcluded) return false;
    if (extent.declarations === 'all') return true;
    if (declaration.friend) return modules.has(declaration.friend);
    return isWhole || declaration.isImplicit || declaration.names.some((name) => names.has(name));
  };
  const visit = (file: MoveFile, module: ModuleOutline): void => {
    reached.set(module, module);
    const isWhole = extent.isWhole(file, module);
    for (const declaration of module.declarations) {
      if (reached.has(declaration) || !isNeeded(declaration, isWhole)) continue;
      const part = isWhole ? declaration : withoutBody(declaration, file);
      reached.set(declaration, part);
      take(mentionsIn(outlineOf(file).source, part));
    }
  };

  for (const mentions of [IMPLICIT, ...from]) take(mentions);
  // What is reached brings new names, and those may reach more.
  for (let before = -1; before < reached.size; ) {
    before = reached.size;
    for (const file of files) {
      for (const module of outlineOf(file).modules) {
        if (!module.isExcluded && (module.isImplicit || modules.has(module.name))) visit(file, module);
      }
    }
  }
  return reached;
}

function withoutBody(declaration: Declaration, { text }: MoveFile): Span {
  const { start, bodyStart } = declaration;
  if (bodyStart === undefined) return declaration;
  BODY_ON_LINES_OF_ITS_OWN.lastIndex = bodyStart;
  return BODY_ON_LINES_OF_ITS_OWN.test(text) ? { start, end: bodyStart + 1 } : declaration;
}
