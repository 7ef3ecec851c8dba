import type { Declaration } from '../model/module.ts';
import type { Position } from '../model/types.ts';

/** A place in generated code, and the place in the Move file that it stems from. All four count from 0. */
export interface Mark {
  line: number;
  column: number;
  moveLine: number;
  moveColumn: number;
}

export interface Emitted {
  code: string;
  marks: Mark[];
}

const MARK = /\0(\d+):(\d+)\0/g;

/** Emitters build plain strings, with a mark wherever the text that follows stems from a place in the Move file. */
export function mark(position: Position | undefined, shift = 0): string {
  return position ? `\0${position.line - 1}:${position.column + shift}\0` : '';
}

/** `text` stands for the declaration's name. Editors look up both its start and its end. */
export function marked(declaration: Declaration, text: string = declaration.name): string {
  return mark(declaration.position) + text + mark(declaration.position, declaration.name.length);
}

/** The items in angle brackets, or nothing. */
export function angled(items: readonly string[]): string {
  return items.length > 0 ? `<${items.join(', ')}>` : '';
}

/** Every line that is not empty, one step further in. */
export function indented(text: string): string {
  return text.replace(/^(?=.)/gm, '  ');
}

/** The items between two brackets, each on a line of its own and followed by `terminator`. */
export function block(open: string, items: readonly string[], close: string, terminator = ','): string {
  if (items.length === 0) return open + close;
  return `${open}\n${indented(items.map((item) => item + terminator).join('\n'))}\n${close}`;
}

/** Joins the groups of lines that are not empty, with a blank line between two. */
export function paragraphs(groups: readonly (readonly string[])[]): string[] {
  return groups.filter((lines) => lines.length > 0).flatMap((lines, index) => (index > 0 ? ['', ...lines] : lines));
}

/** Joins the parts into lines, and takes their marks out. */
export function finish(parts: string[]): Emitted {
  const marks: Mark[] = [];
  const lines = parts
    .join('\n')
    .split('\n')
    .map((text, line) => {
      if (!text.includes('\0')) return text;
      let removed = 0;
      return text.replace(MARK, (found: string, moveLine: string, moveColumn: string, offset: number) => {
        marks.push({ line, column: offset - removed, moveLine: Number(moveLine), moveColumn: Number(moveColumn) });
        removed += found.length;
        return '';
      });
    });
  return { code: `${lines.join('\n')}\n`, marks };
}

/** A string literal. `<` is escaped so that a bundle inlined in HTML cannot be closed from a doc comment. */
export function quote(text: string): string {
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
