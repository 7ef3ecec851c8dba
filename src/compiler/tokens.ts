import { MoveError } from '../model/error.ts';
import { Lexer, SourceText } from '../parser/lexer.ts';
import { digestOf } from '../support/files.ts';
import { type MoveFile, oncePerFile } from './files.ts';

/** The compiler refuses these even in a comment: controls, unusual spaces, and marks of the text's direction. */
const REFUSED_CHARACTER = /[^\P{Cc}\t\r\n]|\r(?!\n)|[^\P{Z} ]|[\u202a-\u202e\u2066-\u2069]/u;
const STRING_OR_COMMENT = /"[^"\\]*(?:\\.[^"\\]*)*"?|\/[/*]/g;

/** Equal for texts with the same tokens in the same places. Bytecode holds the lines of aborts, and reports the columns. */
export const digestOfTokens: (file: MoveFile) => string = oncePerFile((file) => {
  if (REFUSED_CHARACTER.test(file.text)) return digestOf(`text ${file.text}`);
  try {
    const lines = withoutComments(file).trimEnd().split('\n');
    return digestOf(`tokens ${lines.map((line) => line.trimEnd()).join('\n')}`);
  } catch (error) {
    if (error instanceof MoveError) return digestOf(`text ${file.text}`);
    throw error;
  }
});

/** Comments become spaces. A doc comment leaves a mark, since one in the wrong place gets a warning. */
function withoutComments({ path, text }: MoveFile): string {
  const source = new SourceText(path, text);
  const landmarks = new RegExp(STRING_OR_COMMENT);
  let code = '';
  let copiedUpTo = 0;
  for (let found = landmarks.exec(text); found; found = landmarks.exec(text)) {
    if (found[0].startsWith('"')) continue;
    const { start: nextToken, doc } = new Lexer(source, found.index);
    const spaces = text.slice(found.index, nextToken).replace(/.+/g, (line) => ' '.repeat(line.length));
    code += text.slice(copiedUpTo, found.index) + spaces + (doc === undefined ? '' : '///');
    copiedUpTo = nextToken;
    landmarks.lastIndex = nextToken;
  }
  return code + text.slice(copiedUpTo);
}
