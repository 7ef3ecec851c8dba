import { MoveError } from '../model/error.ts';
import { relativePath } from './files.ts';
import { readText } from './text.ts';

export interface Sink {
  info(line: string): void;
  warn(line: string): void;
}

export interface Log {
  /** A progress line. */
  info(message: string): void;
  /** A remark, which is shown once. */
  note(message: string): void;
  /** The same warning is shown once. */
  warn(message: string | MoveError): void;
}

/** Control characters and marks of direction would let a file or a chain write what it likes on the terminal. */
export function printable(text: string): string {
  return text.replaceAll('\r\n', '\n').replace(/[^\P{Cc}\t\n]|[\u202a-\u202e\u2066-\u2069]/gu, '\uFFFD');
}

export function createLog(output: Sink): Log {
  const sink: Sink = { info: (line) => output.info(printable(line)), warn: (line) => output.warn(printable(line)) };
  const shown = new Set<string>();
  const isNew = (key: string): boolean => {
    if (shown.has(key)) return false;
    shown.add(key);
    return true;
  };
  return {
    info: (message) => sink.info(message),
    note(message) {
      if (isNew(message)) sink.info(message);
    },
    warn(warning) {
      if (typeof warning === 'string') {
        if (isNew(warning)) sink.warn(warning);
        return;
      }
      // Without line numbers, so that an edit above a warning does not bring it back.
      const key = `${warning.position?.file} ${warning.message} ${warning.excerpt?.replace(/^[ \d]+/gm, '')}`;
      if (isNew(key)) sink.warn(describeError(warning));
    },
  };
}

/** `file:line:column: message`, as editors and terminals follow it. */
export function headline({ message, position }: MoveError): string {
  const place = position && `${relativePath(process.cwd(), position.file)}:${position.line}:${position.column + 1}: `;
  return printable(`${place ?? ''}${message}`);
}

export function describeError(error: MoveError): string {
  return [headline(error), frameOf(error)].filter(Boolean).join('\n');
}

/** The lines around the error, with a caret under its column. */
export function frameOf({ position, excerpt }: MoveError): string | undefined {
  if (excerpt || !position) return excerpt && printable(excerpt);
  let lines: string[];
  try {
    lines = readText(position.file)?.split(/\r?\n/) ?? [];
  } catch (error) {
    if (error instanceof MoveError) return undefined;
    throw error;
  }
  const first = Math.max(1, position.line - 2);
  const width = `${position.line + 2}`.length;
  // A very long line is cut to the part around the column.
  const from = Math.max(0, position.column - 120);
  const shown = lines.slice(first - 1, position.line + 2).flatMap((line, index) => {
    const text = printable(line.slice(from, from + 200));
    const row = `${`${first + index}`.padEnd(width)} | ${text}`;
    const caret = `${' '.repeat(width)} | ${text.slice(0, position.column - from).replace(/[^\t]/g, ' ')}^`;
    return first + index === position.line ? [row, caret] : [row];
  });
  return shown.join('\n') || undefined;
}
