import { dirname, join } from 'node:path';
import { setImmediate as breathe } from 'node:timers/promises';
import { declarationFile } from '../emit/declaration-file.ts';
import { placeholderTypes } from '../emit/stand-ins.ts';
import { NeedsFetch, parseErrorOf } from '../link/linker.ts';
import type { Package } from '../link/package.ts';
import { MoveError } from '../model/error.ts';
import type { Datatype } from '../model/module.ts';
import { SYSTEM_PACKAGE_NAMES } from '../model/package.ts';
import { type RunTarget, specifierOf, stemOf, type Target } from '../model/target.ts';
import { readIfPresent, relativePath, writeAtomically } from '../support/files.ts';
import type { Log } from '../support/log.ts';
import { appImports } from './app-imports.ts';
import type { Generated } from './bindings.ts';
import { type Fault, mayHide } from './faults.ts';
import { filesOf, HEADER, OutputFolder } from './output-folder.ts';
import { checkTsconfig } from './tsconfig.ts';
import type { Workspace } from './workspace.ts';

/** In the root. It ignores itself, so nothing generated is committed. */
export const GENERATED_FOLDER = '.move-bindings';

/** How long the writer may hold the event loop, in milliseconds, before a request gets its turn. */
const TURN = 4;

/** Keeps the ambient declarations of every package that can be had without a fetch. A broken module keeps its last ones. */
export class TypeFiles {
  readonly #log: Log;
  readonly #rendered = new WeakMap<Generated, [string, string][]>();
  /** The `?run` modules that the app imports, by specifier. No others get declarations, which would slow `tsc` for nothing. */
  readonly #runs = new Map<string, RunTarget>();
  #folder: OutputFolder | undefined;

  constructor(log: Log) {
    this.#log = log;
  }

  include(target: RunTarget): void {
    this.#runs.set(specifierOf(target), target);
  }

  async write(workspace: Workspace): Promise<Fault[]> {
    const { config, catalog, context } = workspace;
    if (!config.dts) return [];
    const directory = join(config.root, GENERATED_FOLDER, 'types');
    const folder = this.#folder?.directory === directory ? this.#folder : new OutputFolder(directory);
    // A dev server has not been asked for every page yet, and must not remove what `sync` wrote for them.
    if (folder !== this.#folder)
      for (const { target } of appImports(config.root)) if (target.kind === 'run') this.include(target);
    const faults = await loadAvailable(workspace);
    const unopened = faults.map(({ error }) => error);
    const files = new Map<string, string>();
    /** The declarations whose last good version stays. */
    const lastGood = new Set<string>();
    const written = new Set(folder.inventory());
    let turnStart = performance.now();
    // Linking may load more packages, which this loop then reaches too.
    for (const pkg of catalog.loaded.values()) {
      const parts: [string, string][] = [];
      for (const target of targetsOf(pkg, workspace, [...this.#runs.values()])) {
        if (performance.now() - turnStart > TURN) turnStart = await breathe().then(() => performance.now());
        if (context.signal.aborted) return [];
        const path = `${stemOf(target)}.d.ts`;
        try {
          parts.push(...this.#render(directory, path, await workspace.bindings.types(pkg, target, 'cache')));
        } catch (error) {
          if (!(error instanceof MoveError)) throw error;
          const isFault = !(error instanceof NeedsFetch);
          if (isFault) faults.push({ pkg, error });
          // The package's own declarations import every module, so each needs some.
          if (isFault && written.has(path)) lastGood.add(path);
          else parts.push([path, placeholder(pkg, target)]);
        }
      }
      // The framework has a hundred modules and no sources to map to, so one file for each package loads faster.
      if (pkg.kind === 'embedded') files.set(`${pkg.key}.d.ts`, parts.map(([, text]) => text).join(''));
      else for (const [path, text] of parts) files.set(path, text);
    }

    const isKept = (path: string): boolean => {
      const [key = '', file] = path.split('/');
      const pkg = catalog.loaded.get(key);
      if (pkg) return parseErrorOf(pkg) !== undefined || lastGood.has(path.replace(/\.map$/, ''));
      return file !== undefined && unopened.some((error) => mayHide(error, key));
    };
    const kept = [...written].filter((path) => !files.has(path) && isKept(path));
    const declarations = [...files.keys(), ...kept].filter((path) => path.endsWith('.d.ts')).sort();
    files.set('index.d.ts', HEADER + declarations.map((path) => `/// <reference path="./${path}" />\n`).join(''));
    writeAtomically(join(config.root, GENERATED_FOLDER, '.gitignore'), '*\n');
    folder.update(files, kept);
    this.#writeStub(config.dts, join(directory, 'index.d.ts'));
    if (folder !== this.#folder) await checkTsconfig(config.root, config.dts, this.#log);
    this.#folder = folder;
    return faults;
  }

  #render(directory: string, path: string, generated: Generated): [string, string][] {
    const files = this.#rendered.get(generated) ?? filesOf(directory, path, generated);
    this.#rendered.set(generated, files);
    return files;
  }

  #writeStub(stub: string, index: string): void {
    const reference = `/// <reference path="${relativePath(dirname(stub), index)}" />`;
    const existing = readIfPresent(stub)?.toString();
    if (existing === undefined) {
      const lines = [
        '// The types of `move:` imports, from vite-plugin-sui-move. Commit this file; it never changes.',
        '// eslint-disable-next-line',
        reference,
      ];
      writeAtomically(stub, `${lines.join('\n')}\n`);
    } else if (!existing.includes(relativePath(dirname(stub), index))) {
      this.#log.warn(
        `${stub} exists, and does not bring in the types of move: imports. Add this as its first line: ${reference}`,
      );
    }
  }
}

async function loadAvailable({ graph, catalog }: Workspace): Promise<Fault[]> {
  const { packages, errors } = graph.survey;
  const faults: Fault[] = errors.map((error) => ({ error }));
  for (const name of SYSTEM_PACKAGE_NAMES) catalog.system(name);
  for (const { node, route } of packages.values()) {
    // A checkout of the framework in the repository is served by the embedded interface.
    if (node.place.kind === 'folder' && node.place.system && !route.entry.key) continue;
    await catalog.load(route, 'cache').catch((error: unknown) => {
      if (!(error instanceof MoveError)) throw error;
      faults.push({ error });
    });
  }
  return faults;
}

function targetsOf(pkg: Package, { catalog }: Workspace, runs: RunTarget[]): Target[] {
  // A pinned framework, once it is loaded, adds the modules that the embedded one lacks.
  const pinned = [...(pkg.kind === 'embedded' ? catalog.loaded.values() : [])].filter(
    (other) => other.kind === 'source' && other.family === pkg.key && other.key.includes('~'),
  );
  const moduleNames = [...new Set([pkg, ...pinned].flatMap((each) => each.moduleNames()))];
  const names = [pkg.key, ...catalog.keys.aliasesOf(pkg.key)];
  return names.flatMap((name): Target[] => {
    const modules = moduleNames.map((module): Target => ({ kind: 'module', package: name, module }));
    // Asking for any module of a package that cannot be parsed gives its error.
    if (parseErrorOf(pkg)) return modules.length > 0 ? modules : [{ kind: 'module', package: name, module: 'index' }];
    const bytecode: Target[] = pkg.kind === 'source' ? [{ kind: 'bytecode', package: name }] : [];
    const wanted = runs.filter((run) => names.includes(run.package) && moduleNames.includes(run.module));
    const ownRuns = [...new Set(wanted.map(({ module }) => module))].map(
      (module): Target => ({ kind: 'run', package: name, module }),
    );
    return [...modules, { kind: 'index', package: name }, ...bytecode, ...ownRuns];
  });
}

function placeholder(pkg: Package, target: Target): string {
  const doc =
    '/** Its types are written once it has no errors and its dependencies are fetched: import it, or run `move-bindings sync`. */\n';
  let datatypes: Datatype[] = [];
  try {
    if (target.kind === 'module') datatypes = pkg.module(target.module)?.datatypes ?? [];
  } catch (error) {
    // No other module can be linked to one that cannot be read, so none names its types.
    if (!(error instanceof MoveError)) throw error;
  }
  return HEADER + declarationFile(placeholderTypes(datatypes), { ambient: specifierOf(target), doc }).code;
}
