import { MoveError } from '../model/error.ts';
import type { Position } from '../model/types.ts';
import { reportedName } from './builder-format.ts';
import { type MoveFile, oncePerFile } from './files.ts';
import type { CompilerInput, InputPackage } from './packages.ts';
import type { Reply } from './worker.ts';

export interface Diagnostic {
  isError: boolean;
  /** Such as `E04007`. */
  code: string | undefined;
  /** The package that it lies in. Absent when the compiler names no file. */
  pkg: InputPackage | undefined;
  error: MoveError;
}

type ReportedFiles = Map<string, { file: MoveFile; pkg: InputPackage }>;

const HEADING = /^(error|warning|bug)(?:\[([^\]]+)\])?: (.*)/;
const PLACE = /┌─ (.*):(\d+):(\d+)$/m;

const linesOf = oncePerFile(({ text }) => text.split('\n'));

/** Splits the compiler's report, and puts real paths in the place of the names that it was given. */
export function parseDiagnostics(output: string, input: CompilerInput): Diagnostic[] {
  const files = reportedFiles(input);
  return output.split(/^(?=(?:error|warning|bug)[[:])/m).flatMap((block) => {
    const [heading, severity, code, title = ''] = HEADING.exec(block) ?? [];
    if (!heading) return [];
    const [, name = '', line, character] = PLACE.exec(block) ?? [];
    const { file, pkg } = files.get(name) ?? {};
    const excerpt = block
      .slice(heading.length)
      .replace(/^.*┌─ .*\n/m, '')
      .replace(/(?<=┌─ )(.*)(?=:\d+:\d+$)/gm, (other) => files.get(other)?.file.path ?? other)
      .replace(/^\n+/, '')
      .trimEnd();
    const label = primaryLabel(excerpt);
    const message = `${title.charAt(0).toUpperCase()}${title.slice(1)}${code ? ` [${code}]` : ''}${label ? `: ${label}` : ''}`;
    const position = file && positionIn(file, Number(line), Number(character));
    const error = new MoveError(message, { position, excerpt: asFrame(excerpt) });
    return [{ isError: severity !== 'warning', code, pkg, error }];
  });
}

/** It failed, and names no error. */
export function hasCrashed({ passed, output }: Reply): boolean {
  return !passed && !/^error[[:]/m.test(output);
}

/** The lines that a report quotes, as the input's files have them now. */
export function quotedLines(output: string, input: CompilerInput): string[] {
  const files = reportedFiles(input);
  return output.split(/(?=┌─ )/).flatMap((excerpt) => {
    const file = files.get(PLACE.exec(excerpt)?.[1] ?? '')?.file;
    const lines = file ? linesOf(file) : [];
    return [...excerpt.matchAll(/^ *(\d+) │/gm)].map(([, line]) => lines[Number(line) - 1] ?? '');
  });
}

function reportedFiles({ root, dependencies }: CompilerInput): ReportedFiles {
  return new Map(
    [root, ...dependencies].flatMap((pkg) =>
      pkg.files.map((file) => [reportedName(pkg, file), { file, pkg }] as const),
    ),
  );
}

/** The compiler counts characters from 1, and editors count UTF-16 units. */
function positionIn(file: MoveFile, line: number, character: number): Position {
  const before = [...(linesOf(file)[line - 1] ?? '')].slice(0, character - 1);
  return { file: file.path, line, column: before.join('').length };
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
