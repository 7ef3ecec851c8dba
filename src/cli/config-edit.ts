import { isDeepStrictEqual } from 'node:util';
import { CONFIG_FILE } from '../config/config.ts';
import { MoveError } from '../model/error.ts';
import { isTable, parseToml, type Table } from '../support/toml.ts';

// No TOML library keeps comments, so the text is edited line by line, and parsed again to prove the edit right.

interface Statement {
  text: string;
  /** The keys from the top of the file to what it sets. Absent for comments and blank lines. */
  path?: string[];
  isHeader?: boolean;
}

export function withPackage(text: string, key: string, value: unknown): string {
  const newline = text.includes('\r\n') ? '\r\n' : '\n';
  const line = `${key} = ${inline(value)}${newline}`;
  const ended = text === '' || text.endsWith('\n') ? text : text + newline;
  const statements = split(ended);
  const header = statements.findIndex(({ isHeader, path }) => isHeader && path?.join() === 'packages');
  let last = header;
  for (let at = header + 1; header !== -1 && at < statements.length && !statements[at]?.isHeader; at++) {
    if (statements[at]?.path) last = at;
  }
  const edited =
    header === -1
      ? `${ended}${ended && newline}[packages]${newline}${line}`
      : statements.map((statement, index) => statement.text + (index === last ? line : '')).join('');
  return proven(
    text,
    edited,
    (packages) => ({ ...packages, [key]: value }),
    `Add this to its packages: ${line.trim()}`,
  );
}

export function withoutPackage(text: string, key: string): string {
  const kept = split(text).filter(({ path }) => path?.[0] !== 'packages' || path[1] !== key);
  const change = (packages: Table): Table =>
    Object.fromEntries(Object.entries(packages).filter(([name]) => name !== key));
  return proven(text, kept.map((statement) => statement.text).join(''), change, `Remove "${key}" from its packages.`);
}

function proven(before: string, after: string, change: (packages: Table) => Table, byHand: string): string {
  const [old, edited] = [plain(before) ?? {}, plain(after)];
  const expected = { ...old, packages: change(isTable(old.packages) ? old.packages : {}) };
  if (edited && isDeepStrictEqual({ packages: {}, ...edited }, expected)) return after;
  throw new MoveError(`${CONFIG_FILE} is laid out in a way that cannot be edited safely. ${byHand}`);
}

function plain(text: string): Table | undefined {
  try {
    return JSON.parse(JSON.stringify(parseToml(text, CONFIG_FILE).data));
  } catch {
    return undefined;
  }
}

function split(text: string): Statement[] {
  const statements: Statement[] = [];
  let table: string[] = [];
  let pending = '';
  for (const line of text.split(/(?<=\n)/)) {
    pending += line;
    // A value may run over several lines.
    const data = plain(pending);
    if (!data) continue;
    const isHeader = /^\s*\[/.test(pending);
    const keys = isHeader ? keysOf(data) : keysOf(plain(`${pending.slice(0, pending.indexOf('='))}= 0`) ?? {});
    if (isHeader) table = keys;
    const isBlank = Object.keys(data).length === 0;
    statements.push(
      isBlank ? { text: pending } : { text: pending, isHeader, path: isHeader ? keys : [...table, ...keys] },
    );
    pending = '';
  }
  return statements;
}

function keysOf(value: unknown): string[] {
  const [entry] = isTable(value) ? Object.entries(value) : [];
  return entry ? [entry[0], ...keysOf(entry[1])] : [];
}

function inline(value: unknown): string {
  if (!isTable(value)) return JSON.stringify(value);
  const pairs = Object.entries(value).map(
    ([key, inner]) => `${/^[\w-]+$/.test(key) ? key : JSON.stringify(key)} = ${inline(inner)}`,
  );
  return `{ ${pairs.join(', ')} }`;
}
