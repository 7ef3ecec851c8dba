import type { Declaration } from '../model/module.ts';
import type { Position } from '../model/types.ts';

/** Generated column, source index (always 0), source line, source column: a source map's segment, counted from 0. */
export type Segment = [number, number, number, number];

export interface Emitted {
  code: string;
  /** The segments of each line. Empty when the code has no Move source. */
  mappings: Segment[][];
}

/** Emitters build plain strings, with a mark wherever the text that follows stems from a place in the Move file. */
export function mark(position: Position | undefined, shift = 0): string {
  return position ? `\0${position.line - 1},${position.column + shift}\0` : '';
}

/** `text` stands for the declaration's name. Editors look up both its start and its end. */
export function marked(declaration: Declaration, text: string = declaration.name): string {
  return mark(declaration.position) + text + mark(declaration.position, declaration.name.length);
}

/** Joins the parts into lines, and turns their marks into mappings. */
export function finish(parts: string[]): Emitted {
  const text = `${parts.join('\n')}\n`;
  if (!text.includes('\0')) return { code: text, mappings: [] };
  const mappings: Segment[][] = [];
  const lines = text.split('\n').map((line) => {
    const segments: Segment[] = [];
    mappings.push(segments);
    if (!line.includes('\0')) return line;
    const pieces = line.split('\0');
    let code = pieces[0]!;
    for (let index = 1; index < pieces.length; index += 2) {
      const [sourceLine, sourceColumn] = pieces[index]!.split(',');
      segments.push([code.length, 0, Number(sourceLine), Number(sourceColumn)]);
      code += pieces[index + 1];
    }
    return code;
  });
  return { code: lines.join('\n'), mappings };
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
