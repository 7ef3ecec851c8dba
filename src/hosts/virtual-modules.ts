import { join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { MoveError } from '../model/error.ts';
import { INTERNAL_ENTRY, PREFIX, parseSpecifier, parseStem, RUN_ENTRY, stemOf, type Target } from '../model/target.ts';
import type { Generated } from '../project/bindings.ts';
import { type RawSourceMap, sourceMapOf } from '../project/source-maps.ts';
import { GENERATED_FOLDER } from '../project/type-files.ts';
import { relativePath } from '../support/files.ts';

export const PLUGIN_NAME = 'vite-plugin-sui-move';

export const SPECIFIER_FILTER: RegExp = new RegExp(`^(?:${PREFIX}|${INTERNAL_ENTRY})|/\\${GENERATED_FOLDER}/modules/`);
export const ID_FILTER: RegExp = new RegExp(`/\\${GENERATED_FOLDER}/modules/`);

/** The entries that generated code imports, with their files. */
export const RUNTIME_FILES: ReadonlyMap<string, string> = new Map([
  [INTERNAL_ENTRY, fileURLToPath(new URL('../runtime/internal.js', import.meta.url))],
  [RUN_ENTRY, fileURLToPath(new URL('../runtime/internal-run.js', import.meta.url))],
]);

/** Vite fills a map that has no text from the disk, so a hidden file needs some. */
const HIDDEN_TEXT = '// The dev server does not serve this file. See `server.fs` in the Vite config.';

/**
 * The ids of generated modules. Each looks like a file in the app, though none is written: Rollup leaves a `\0` id
 * out of source maps, and from a place in the app the runtime resolves under any package manager.
 */
export class VirtualModules {
  readonly #folder: string;
  readonly #mayShow: (file: string) => boolean;

  /** `mayShow` tells whether a source map may hold a Move file's text. */
  constructor(root: string, mayShow: (file: string) => boolean = () => true) {
    this.#mayShow = mayShow;
    this.#folder = `${join(root, GENERATED_FOLDER, 'modules').split(sep).join('/')}/`;
  }

  idOf(target: Target): string {
    return `${this.#folder}${stemOf(target)}.move`;
  }

  targetOf(id: string): Target | undefined {
    const stem = id.startsWith(this.#folder)
      ? /^([^?]*)\.move(?:\?|$)/.exec(id.slice(this.#folder.length))?.[1]
      : undefined;
    return stem === undefined ? undefined : parseStem(stem);
  }

  /** Takes a `move:` specifier, or an id as the browser asks for it. Whether the module exists is found out on loading. */
  resolve(source: string): string | undefined {
    const path = `/${GENERATED_FOLDER}/modules/`;
    const target = source.startsWith(PREFIX)
      ? targetOfImport(source)
      : this.targetOf(source.startsWith(path) ? this.#folder + source.slice(path.length) : source);
    return target && this.idOf(target);
  }

  /** What a `load` hook returns. A fetched file is named as if it lay in the app, so that no map shows the cache's path. */
  loaded(
    target: Target,
    generated: Generated,
  ): { code: string; map: RawSourceMap | { mappings: '' }; moduleSideEffects: false; moduleType: 'js' } {
    const { code, source } = generated;
    const result = { code, moduleSideEffects: false, moduleType: 'js' } as const;
    if (!source) return { ...result, map: { mappings: '' } };
    const from = source.folder.isEditable ? this.#folder + target.package : source.folder.directory;
    const map = sourceMapOf(generated, relativePath(from, source.file), { withContent: true });
    return { ...result, map: this.#mayShow(source.file) ? map : { ...map, sourcesContent: [HIDDEN_TEXT] } };
  }
}

export function targetOfImport(specifier: string): Target {
  const target = parseSpecifier(specifier);
  if (target) return target;
  throw new MoveError(
    `"${specifier}" is no Move import. Write move:package/module, move:package, move:package/module?run or move:package?bytecode.`,
  );
}
