import { basename } from 'node:path';
import { MoveError } from '../model/error.ts';
import { fullAddress, isAddress } from '../model/package.ts';
import type { Position } from '../model/types.ts';
import { didYouMean } from './suggest.ts';
import { isTable, positionOfKey, type TomlFile } from './toml.ts';

/** A value in a TOML file or in the plugin's options. It knows its own path, so every complaint names the key. */
export class Setting {
  readonly value: unknown;
  readonly #toml: TomlFile | undefined;
  readonly #path: readonly string[];

  constructor(value: unknown, toml?: TomlFile, path: readonly string[] = []) {
    this.value = value;
    this.#toml = toml;
    this.#path = path;
  }

  static of(toml: TomlFile): Setting {
    return new Setting(toml.data, toml);
  }

  get key(): string {
    return this.#path.at(-1) ?? '';
  }

  get isSet(): boolean {
    return this.value !== undefined;
  }

  get position(): Position | undefined {
    return this.#toml && positionOfKey(this.#toml, this.#path);
  }

  /** Where it was set, in a few words. */
  get origin(): string {
    const name = this.#path.join('.');
    return this.#toml ? `${basename(this.#toml.file)} [${name}]` : `the option ${name}`;
  }

  /** Itself when set, so that `setting.optional?.text()` reads an optional value. */
  get optional(): Setting | undefined {
    return this.isSet ? this : undefined;
  }

  get(key: string): Setting {
    const table = this.#table();
    return new Setting(Object.hasOwn(table, key) ? table[key] : undefined, this.#toml, [...this.#path, key]);
  }

  /** The set values of a table. An unset table has none. */
  entries(): Setting[] {
    return Object.keys(this.#table())
      .map((key) => this.get(key))
      .filter((setting) => setting.isSet);
  }

  items(): Setting[] {
    const list = this.value ?? [];
    if (!Array.isArray(list)) throw this.mismatch('a list');
    return list.map((item) => new Setting(item, this.#toml, this.#path));
  }

  text(): string {
    if (typeof this.value !== 'string') throw this.mismatch('a string');
    return this.value;
  }

  flag(): boolean {
    if (typeof this.value !== 'boolean') throw this.mismatch('true or false');
    return this.value;
  }

  oneOf<const Choice extends string | boolean>(choices: readonly Choice[]): Choice {
    if (choices.includes(this.value as Choice)) return this.value as Choice;
    const hint = typeof this.value === 'string' ? didYouMean(this.value, choices.map(String)) : '';
    throw this.mismatch(`one of ${choices.map((choice) => JSON.stringify(choice)).join(', ')}`, hint);
  }

  address(): string {
    const text = typeof this.value === 'string' ? this.value.trim() : '';
    // Sui also takes all 64 digits without the prefix.
    const prefixed = /^[0-9a-f]{64}$/i.test(text) ? `0x${text}` : text;
    if (!isAddress(prefixed)) throw this.mismatch('a string of "0x" and up to 64 hex digits');
    return fullAddress(prefixed);
  }

  /** A complaint for each key of this table that is not among `known`. */
  unknownKeys(known: readonly string[]): { error: MoveError; isMisspelling: boolean }[] {
    return this.entries()
      .filter(({ key }) => !known.includes(key))
      .map((setting) => {
        const hint = didYouMean(setting.key, known);
        const error = setting.error(`is not known.${hint || ` The keys here are ${known.join(', ')}.`}`);
        return { error, isMisspelling: hint !== '' };
      });
  }

  only(known: readonly string[]): this {
    const [first] = this.unknownKeys(known);
    if (first) throw first.error;
    return this;
  }

  error(predicate: string): MoveError {
    const name = this.#path.join('.');
    const subject = this.#toml ? `The key "${name}"` : name ? `The option "${name}"` : "The plugin's argument";
    return new MoveError(`${subject} ${predicate}`, { position: this.position });
  }

  mismatch(expected: string, hint = ''): MoveError {
    if (!this.isSet) return this.error(`is missing. It must be ${expected}.`);
    const found = typeof this.value === 'string' ? JSON.stringify(this.value) : describe(this.value);
    return this.error(`must be ${expected}, not ${found}.${hint}`);
  }

  #table(): Record<string, unknown> {
    if (!this.isSet) return {};
    if (!isTable(this.value)) throw this.mismatch(this.#toml ? 'a table' : 'an object');
    return this.value;
  }
}

function describe(value: unknown): string {
  if (Array.isArray(value)) return 'a list';
  if (typeof value === 'function') return 'a function';
  return isTable(value) ? 'a table' : String(value);
}
