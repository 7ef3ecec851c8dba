import { styleText } from 'node:util';
import { MoveError, messageOf } from '../model/error.ts';
import { createLog, describeError, type Log, printable } from '../support/log.ts';

export function hasColor(stream: NodeJS.WriteStream): boolean {
  return stream.isTTY === true && stream.hasColors();
}

function label(color: 'red' | 'yellow', text: string): string {
  return hasColor(process.stderr) ? styleText(color, text, { stream: process.stderr }) : text;
}

/** Results go to standard output; progress, warnings and errors to standard error. */
export function print(text: string): void {
  printStyled(printable(text));
}

/** For text that is printable already, but for its colours. */
export function printStyled(text: string): void {
  process.stdout.write(`${text}\n`);
}

export function printError(error: unknown): void {
  const text = describeError(error instanceof MoveError ? error : new MoveError(messageOf(error)));
  process.stderr.write(`${label('red', 'error:')} ${text}\n`);
}

export function terminalLog(): Log {
  return createLog({
    info: (line) => process.stderr.write(`${line}\n`),
    warn: (line) => process.stderr.write(`${label('yellow', 'warning:')} ${line}\n`),
  });
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** An indented table. */
export function columns(rows: string[][]): string {
  const widthOf = (column: number): number => Math.max(...rows.map((row) => row[column]?.length ?? 0));
  return rows
    .map((row) => `  ${row.map((cell, column) => cell.padEnd(widthOf(column))).join('  ')}`.trimEnd())
    .join('\n');
}
