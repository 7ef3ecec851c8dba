import type { Declaration } from '../model/module.ts';
import type { Position } from '../model/types.ts';

const PLAIN_TEXT = /^[\w:./ -]*$/;

export interface Emitted {
  code: string;
  /** Four numbers for each mark, counted from 0: its line and column in the code, then those in the Move file. */
  marks: number[];
}

/** Emitters build plain strings, with a mark wherever the text that follows stems from a place in the Move file. */
export function mark(position: Position | undefined, shift = 0): string {
  return position ? `\0${position.line - 1}\0${position.column + shift}\0` : '';
}

/** `text` stands for the declaration's name. Editors look up both its start and its end. */
export function marked(declaration: Declaration, text: string = declaration.name): string {
  return mark(declaration.position) + text + mark(declaration.position, declaration.name.length);
}

/** Like `map` and `join`, without the array between: emitting is mostly this. */
export function listed<Item>(
  items: readonly Item[],
  write: (item: Item, index: number) => string,
  separator = ', ',
): string {
  let text = items.length > 0 ? write(items[0]!, 0) : '';
  for (let index = 1; index < items.length; index++) text += separator + write(items[index]!, index);
  return text;
}

/** The same in angle brackets, or nothing. */
export function angled<Item>(items: readonly Item[], write: (item: Item, index: number) => string = String): string {
  return items.length > 0 ? `<${listed(items, write)}>` : '';
}

/** Joins the parts into lines, and takes their marks out. */
export function finish(parts: string[]): Emitted {
  const pieces = [...parts, ''].join('\n').split('\0');
  const marks: number[] = [];
  let code = '';
  let line = 0;
  let column = 0;
  for (let index = 0; index < pieces.length; index += 3) {
    const text = pieces[index]!;
    code += text;
    column += text.length;
    for (let at = text.indexOf('\n'); at !== -1; at = text.indexOf('\n', at + 1)) {
      line++;
      column = text.length - at - 1;
    }
    if (index + 1 < pieces.length) marks.push(line, column, Number(pieces[index + 1]), Number(pieces[index + 2]));
  }
  return { code, marks };
}

/** A string literal. `<` is escaped so that a bundle inlined in HTML cannot be closed from a doc comment. */
export function quote(text: string): string {
  if (PLAIN_TEXT.test(text)) return `"${text}"`;
  return JSON.stringify(text).replace(
    /<(?=[/!])|[\u2028\u2029]/g,
    (found) => `\\u${found.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** A key of an object literal. Written plainly, `__proto__` would set the prototype. */
export function propertyKey(name: string): string {
  if (name === '__proto__') return `[${quote(name)}]`;
  return /^[A-Za-z_]\w*$/.test(name) ? name : quote(name);
}
