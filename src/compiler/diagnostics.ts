import { MoveError } from '../model/error.ts';
import type { OriginalFile } from './input.ts';

export interface Diagnostic {
  isError: boolean;
  /** Absent when the compiler names no file. */
  owner: OriginalFile['owner'] | undefined;
  error: MoveError;
}

const HEADING = /^(error|warning|bug)(?:\[([^\]]+)\])?: (.*)/;
const PLACE = /┌─ (.*):(\d+):(\d+)$/m;

/** Splits the compiler's report, and puts real paths in the place of the names that it was given. */
export function parseDiagnostics(output: string, originals: Map<string, OriginalFile>): Diagnostic[] {
  return output.split(/^(?=(?:error|warning|bug)[[:])/m).flatMap((block) => {
    const [heading, severity, code, title] = HEADING.exec(block) ?? [];
    if (!heading) return [];
    const [, name = '', line, characters] = PLACE.exec(block) ?? [];
    const original = originals.get(name);
    // The compiler counts characters, and editors count UTF-16 units.
    const before = [...(original?.text.split('\n')[Number(line) - 1] ?? '')].slice(0, Number(characters) - 1);
    const position = original && { file: original.path, line: Number(line), column: before.join('').length };
    const excerpt = block
      .slice(heading.length)
      .replace(/^.*┌─ .*\n/m, '')
      .replace(/(?<=┌─ )(.*)(?=:\d+:\d+$)/gm, (other) => originals.get(other)?.path ?? other)
      .replace(/^\n+|\s+$/g, '');
    const label = primaryLabel(excerpt);
    const message = `${title![0]!.toUpperCase()}${title!.slice(1)}${code ? ` [${code}]` : ''}${label ? `: ${label}` : ''}`;
    return [
      {
        isError: severity !== 'warning',
        owner: original?.owner,
        error: new MoveError(message, { position, excerpt: asFrame(excerpt) }),
      },
    ];
  });
}

/** The text that belongs to the carets: beside them, or below their start where several labels share a line. */
function primaryLabel(excerpt: string): string | undefined {
  const lines = excerpt.split('\n');
  const at = lines.findIndex((line) => /^\s*│[^\w]*\^/.test(line));
  const column = lines[at]?.indexOf('^');
  const below = lines.slice(at + 1).find((line) => /^\s*│/.test(line) && line.search(/\w/) === column);
  return /\^ (\w.*)/.exec(lines[at] ?? '')?.[1] ?? below?.slice(column);
}

/** Vite's overlay shows a frame only if it has `12 | code` lines, and trims its start. */
function asFrame(excerpt: string): string {
  return excerpt
    .replace(/^ *│\n/, '')
    .replace(/^( *)(\d*)( )│/gm, (_, indent: string, line: string) => `${line}${indent} |`);
}
