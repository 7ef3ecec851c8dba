import { join } from 'node:path';
import stringify from '@iarna/toml/stringify.js';
import { MoveError } from '../model/error.ts';
import { isAddress } from '../model/package.ts';
import { debug } from '../support/debug.ts';
import { writeAtomically } from '../support/files.ts';
import { isTable, positionOfKey, readToml, type Table, type TomlFile } from '../support/toml.ts';

export const LOCK_FILE = 'move-bindings.lock';
const FORMAT_VERSION = 1;
const HEADER = '# Written by vite-plugin-sui-move. Commit it; change it with `move-bindings update`.\n';

/** What identifies a pin, and what it is pinned to, for each table of the lock. */
interface PinTables {
  /** `url` holds no credentials and no absolute path. */
  git: { key: { url: string; rev: string }; value: { commit: string } };
  /** `id` is absent where the name is not registered on that network. */
  mvr: { key: { name: string; network: string }; value: { id?: string } };
  /** One version of a published package. `hash` is absent when only its type origins were needed. */
  package: {
    key: { network: string; id: string };
    value: { 'original-id': string; hash?: string; types?: Record<string, string> };
  };
}

type PinKind = keyof PinTables;
type Check = (value: unknown) => boolean;

const isText: Check = (value) => typeof value === 'string';
const isId: Check = (value) => typeof value === 'string' && value.length === 66 && isAddress(value);
const isCommit: Check = (value) => typeof value === 'string' && /^(?:[0-9a-f]{40}|[0-9a-f]{64})$/.test(value);
const isIdTable: Check = (value) => isTable(value) && Object.values(value).every(isId);
const optional =
  (check: Check): Check =>
  (value) =>
    value === undefined || check(value);

const SCHEMA: Record<PinKind, { key: Record<string, Check>; value: Record<string, Check> }> = {
  git: { key: { url: isText, rev: isText }, value: { commit: isCommit } },
  mvr: { key: { name: isText, network: isText }, value: { id: optional(isId) } },
  package: {
    key: { network: isText, id: isId },
    value: { 'original-id': isId, hash: optional(isText), types: optional(isIdTable) },
  },
};

interface Row {
  kind: PinKind;
  row: Table;
}

/** `move-bindings.lock`. Changes stay in memory until `save`, so a failed command leaves the file as it was. */
export class Lockfile {
  readonly file: string;
  readonly #used = new Set<string>();
  readonly #pins: Map<string, Row>;
  #saved: Map<string, Row>;
  readonly #unsaved = new Map<string, Row | undefined>();

  constructor(root: string) {
    this.file = join(root, LOCK_FILE);
    this.#saved = readPins(this.file);
    this.#pins = new Map(this.#saved);
  }

  get<Kind extends PinKind>(kind: Kind, key: PinTables[Kind]['key']): PinTables[Kind]['value'] | undefined {
    const handle = handleOf(kind, key);
    this.#used.add(handle);
    return this.#pins.get(handle)?.row as PinTables[Kind]['value'] | undefined;
  }

  set<Kind extends PinKind>(kind: Kind, key: PinTables[Kind]['key'], value: PinTables[Kind]['value']): void {
    const handle = handleOf(kind, key);
    this.#used.add(handle);
    this.#change(handle, rowOf(kind, { ...value, ...key }));
  }

  /** `wasUsed` tells whether this run has read or set the pin. */
  drop(applies: (row: Table, wasUsed: boolean) => boolean): void {
    for (const [handle, { row }] of [...this.#pins])
      if (applies(row, this.#used.has(handle))) this.#change(handle, undefined);
  }

  /** Brings back the dropped pins that were not made anew. */
  restoreDropped(): void {
    for (const [handle, pin] of [...this.#unsaved]) if (!pin) this.#change(handle, this.#saved.get(handle));
  }

  /** The pins that `save` would change, in words. */
  get changes(): string[] {
    return [...this.#unsaved.keys()].map((handle) => JSON.parse(handle).join(' '));
  }

  /** Applies the changes to the file as it is now, since another process may have added pins. */
  save(): void {
    if (this.#unsaved.size === 0) return;
    debug('saved the pins of %s in %s', this.changes.join('; '), this.file);
    writeAtomically(this.file, render(this.#withUnsaved(readPins(this.file))));
    this.#unsaved.clear();
    this.#saved = new Map(this.#pins);
  }

  /** Whether somebody else changed the file's pins. */
  isStale(): boolean {
    return render(this.#withUnsaved(readPins(this.file))) !== render(this.#pins);
  }

  #withUnsaved(pins: Map<string, Row>): Map<string, Row> {
    for (const [handle, pin] of this.#unsaved) {
      if (pin) pins.set(handle, pin);
      else pins.delete(handle);
    }
    return pins;
  }

  #change(handle: string, pin: Row | undefined): void {
    if (pin) this.#pins.set(handle, pin);
    else this.#pins.delete(handle);
    if (JSON.stringify(pin) === JSON.stringify(this.#saved.get(handle))) this.#unsaved.delete(handle);
    else this.#unsaved.set(handle, pin);
  }
}

function handleOf(kind: PinKind, row: Table): string {
  return JSON.stringify([kind, ...Object.keys(SCHEMA[kind].key).map((field) => row[field])]);
}

/** Puts fields in the schema's order and tables in key order, so equal pins have equal text. */
function rowOf(kind: PinKind, fields: Table): Row {
  const row: Table = {};
  for (const name of Object.keys({ ...SCHEMA[kind].key, ...SCHEMA[kind].value })) {
    const value = fields[name];
    if (!isTable(value)) {
      if (value !== undefined) row[name] = value;
    } else if (Object.keys(value).length > 0) {
      row[name] = Object.fromEntries(Object.entries(value).sort(byKey));
    }
  }
  return { kind, row };
}

function byKey([a]: [string, unknown], [b]: [string, unknown]): number {
  return a < b ? -1 : 1;
}

function render(pins: Map<string, Row>): string {
  const tables: Record<string, Table[]> = {};
  for (const [, { kind, row }] of [...pins].sort(byKey)) tables[kind] = [...(tables[kind] ?? []), row];
  return HEADER + stringify({ version: FORMAT_VERSION, ...tables });
}

function readPins(file: string): Map<string, Row> {
  const pins = new Map<string, Row>();
  const toml = readToml(file);
  if (!toml) return pins;
  const { version, ...tables } = toml.data;
  if (typeof version === 'number' && version > FORMAT_VERSION) {
    throw new MoveError(
      `${LOCK_FILE} has format version ${version}, and this release reads version ${FORMAT_VERSION}. Upgrade vite-plugin-sui-move.`,
      { position: positionOfKey(toml, ['version']) },
    );
  }
  if (version !== FORMAT_VERSION) throw damaged(toml, ['version']);
  for (const [name, rows] of Object.entries(tables)) {
    if (!Object.hasOwn(SCHEMA, name) || !Array.isArray(rows) || !rows.every(isTable)) throw damaged(toml, [name]);
    const kind = name as PinKind;
    for (const row of rows) {
      for (const [field, check] of Object.entries({ ...SCHEMA[kind].key, ...SCHEMA[kind].value })) {
        if (!check(row[field])) throw damaged(toml, [kind, field]);
      }
      pins.set(handleOf(kind, row), rowOf(kind, row));
    }
  }
  return pins;
}

function damaged(toml: TomlFile, path: string[]): MoveError {
  return new MoveError(
    `${LOCK_FILE} has a missing or invalid "${path.join('.')}". Restore the file from version control, or delete it to pin everything anew.`,
    { position: positionOfKey(toml, path) },
  );
}
