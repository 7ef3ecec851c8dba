import { join } from 'node:path';
import { findMoveFiles } from '../manifest/move-files.ts';
import type { Edition } from '../model/entry.ts';
import { MoveError } from '../model/error.ts';
import type { MoveModule } from '../model/module.ts';
import { SOURCE_FOLDERS } from '../model/package.ts';
import { isInside } from '../support/files.ts';
import { readText } from '../support/text.ts';
import { SourceText } from './lexer.ts';
import { parseFile } from './parse-file.ts';
import { Scope } from './scope.ts';
import { toModel } from './to-model.ts';

interface ParsedFile {
  text: string | undefined;
  scopes: Scope[];
  error?: MoveError;
}

export interface ParsedPackageOptions {
  directory: string;
  edition: Edition;
  /** The value of a named address, if it is the same on every network. */
  addressValue(name: string): string | undefined;
}

/** The Move files of one package. Each is parsed once, and again only when `refresh` finds it changed. */
export class ParsedPackage {
  readonly #options: ParsedPackageOptions;
  readonly #files = new Map<string, ParsedFile>();
  readonly #models = new WeakMap<Scope, MoveModule>();
  /** The modules whose constants use another module's, and so may change with any file. */
  readonly #borrowers = new Set<Scope>();
  #scopes = new Map<string, Scope>();
  #folders: string[] = [];
  /** The first file that cannot be parsed. Its modules are missing until it is mended. */
  error: MoveError | undefined;

  constructor(options: ParsedPackageOptions) {
    this.#options = options;
    this.#list();
    this.#index();
  }

  get files(): string[] {
    return [...this.#files.keys()];
  }

  /** Where a new file may appear. */
  get folders(): string[] {
    return [...SOURCE_FOLDERS.map((folder) => join(this.#options.directory, folder)), ...this.#folders];
  }

  textOf(file: string): string | undefined {
    return this.#files.get(file)?.text;
  }

  moduleNames(): string[] {
    return [...this.#scopes.keys()].sort();
  }

  /** The same object is returned until the module's file changes. */
  module(name: string): MoveModule | undefined {
    const scope = this.#scopes.get(name);
    if (!scope) return undefined;
    let model = this.#models.get(scope);
    if (!model) {
      const scopeOf = (other: string): Scope | undefined => {
        this.#borrowers.add(scope);
        return this.#scopes.get(other);
      };
      model = toModel(scope, { scopeOf, addressValue: this.#options.addressValue });
      this.#models.set(scope, model);
    }
    return model;
  }

  /** Takes in a change of the file or folder at `path`, and tells whether it made a difference. */
  refresh(path: string): boolean {
    const isKnown = this.#files.has(path);
    if (!isKnown && !this.folders.some((folder) => isInside(folder, path) || isInside(path, folder))) return false;
    let changed = false;
    for (const file of isKnown ? [path] : this.files.filter((each) => isInside(path, each))) {
      if (this.#read(file)) changed = true;
    }
    // Only an edit to a file that is still there leaves the list of files as it is.
    if (this.#files.get(path)?.text === undefined && this.#list()) changed = true;
    if (changed) this.#index();
    return changed;
  }

  /** Reads new files and forgets missing ones, and tells whether there were any. */
  #list(): boolean {
    const { files, folders } = findMoveFiles(this.#options.directory);
    this.#folders = folders;
    const present = new Set(files);
    const removed = this.files.filter((file) => !present.has(file));
    const added = files.filter((file) => !this.#files.has(file));
    for (const file of removed) this.#files.delete(file);
    for (const file of added) this.#read(file);
    return removed.length + added.length > 0;
  }

  /** Tells whether the file differs from what was read before. */
  #read(file: string): boolean {
    const before = this.#files.get(file);
    const parsed: ParsedFile = { text: undefined, scopes: [] };
    try {
      parsed.text = readText(file);
      if (parsed.text !== undefined && parsed.text === before?.text) return false;
      const source = new SourceText(file, parsed.text ?? '');
      parsed.scopes = parseFile(source).map((module) => new Scope(source, module, this.#options.edition));
    } catch (error) {
      if (!(error instanceof MoveError)) throw error;
      parsed.error = error;
    }
    this.#files.set(file, parsed);
    return true;
  }

  #index(): void {
    this.error = undefined;
    this.#scopes = new Map();
    for (const [, { scopes, error }] of [...this.#files].sort(([a], [b]) => (a < b ? -1 : 1))) {
      this.error ??= error;
      for (const scope of scopes) {
        const { name, position } = scope.module.head;
        const first = this.#scopes.get(name);
        if (!first) this.#scopes.set(name, scope);
        else {
          const message = `The module "${name}" is also declared in ${first.source.file}. Rename or remove one.`;
          this.error ??= new MoveError(message, { position });
        }
      }
    }
    for (const scope of this.#borrowers) this.#models.delete(scope);
    this.#borrowers.clear();
  }
}
