import { dirname, join } from 'node:path';
import { setImmediate as breathe } from 'node:timers/promises';
import { Unfetched } from '../link/linker.ts';
import type { Package } from '../link/package.ts';
import { MoveError } from '../model/error.ts';
import { isSystemPackageName, SYSTEM_PACKAGE_NAMES } from '../model/package.ts';
import { stemOf, type Target } from '../model/target.ts';
import { readIfPresent, relativePath, writeAtomically } from '../support/files.ts';
import type { Log } from '../support/log.ts';
import type { Generated } from './bindings.ts';
import { filesOf, HEADER, OutputFolder } from './output-folder.ts';
import { checkTsconfig } from './tsconfig.ts';
import type { Workspace } from './workspace.ts';

/** In the root. It ignores itself, so nothing generated is committed. */
export const GENERATED_FOLDER = '.move-bindings';

/** How long the writer may hold the event loop, in milliseconds, before a request gets its turn. */
const TURN = 4;

export interface TypeFault {
  /** Absent when a package could not even be opened. */
  pkg?: Package;
  error: MoveError;
}

/** Keeps the ambient declarations of every package that can be had without a fetch. A broken module keeps its last ones. */
export class TypeFiles {
  readonly #log: Log;
  readonly #rendered = new WeakMap<Generated, [string, string][]>();
  #folder: OutputFolder | undefined;

  constructor(log: Log) {
    this.#log = log;
  }

  async write(workspace: Workspace): Promise<TypeFault[]> {
    const { config, catalog, context } = workspace;
    if (!config.dts) return [];
    const directory = join(config.root, GENERATED_FOLDER, 'types');
    const folder = this.#folder?.directory === directory ? this.#folder : new OutputFolder(directory);
    const faults = await loadAvailable(workspace);
    const hasUnknownPackages = faults.length > 0;
    const files = new Map<string, string>();
    const skipped = new Set<string>();
    // One broken file fails every module of its package, so the list is read once.
    let written: Set<string> | undefined;
    let turnStart = performance.now();
    // Linking may load more packages, which this loop then reaches too.
    for (const pkg of catalog.loaded.values()) {
      const parts: [string, string][] = [];
      for (const target of targetsOf(pkg, workspace)) {
        if (performance.now() - turnStart > TURN) turnStart = await breathe().then(() => performance.now());
        if (context.signal.aborted) return [];
        const path = `${stemOf(target)}.d.ts`;
        try {
          parts.push(...this.#render(directory, path, await workspace.bindings.types(pkg, target, 'cache')));
        } catch (error) {
          if (!(error instanceof MoveError)) throw error;
          if (!(error instanceof Unfetched)) faults.push({ pkg, error });
          skipped.add(path);
          // The package's own declarations import every module, so each needs some.
          written ??= new Set(folder.inventory());
          if (target.kind === 'module' && !written.has(path)) parts.push([path, placeholder(pkg, target.module)]);
        }
      }
      // The framework has a hundred modules and no sources to map to, so one file for each package loads faster.
      if (isSystemPackageName(pkg.key)) files.set(`${pkg.key}.d.ts`, parts.map(([, text]) => text).join(''));
      else for (const [path, text] of parts) files.set(path, text);
    }

    const isKept = (path: string): boolean => {
      const pkg = catalog.loaded.get(path.split('/')[0]!);
      if (pkg) return pkg.parsed?.error !== undefined || skipped.has(path.replace(/\.map$/, ''));
      return hasUnknownPackages && path.includes('/');
    };
    const kept = folder.inventory().filter((path) => !files.has(path) && isKept(path));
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

async function loadAvailable({ catalog }: Workspace): Promise<TypeFault[]> {
  const { nodes, errors } = await catalog.survey();
  const faults: TypeFault[] = errors.map((error) => ({ error }));
  for (const name of SYSTEM_PACKAGE_NAMES) catalog.system(name);
  // A checkout of the framework in the repository is served by the embedded interface.
  for (const node of nodes.filter(({ source, tree }) => !source?.system || tree.entry.key)) {
    await catalog.packagesOf([node], false).catch((error: unknown) => {
      if (!(error instanceof MoveError)) throw error;
      faults.push({ error });
    });
  }
  return faults;
}

function targetsOf(pkg: Package, { catalog }: Workspace): Target[] {
  // A pinned framework, once it is loaded, adds the modules that the embedded one lacks.
  const pinned = [...catalog.loaded.values()].filter(
    ({ family, node }) => node?.edge && node.source?.system && family === pkg.key,
  );
  const modules = [...new Set([pkg, ...pinned].flatMap((each) => each.moduleNames()))].map(
    (module): Target => ({ kind: 'module', package: pkg.key, module }),
  );
  if (pkg.parsed?.error) return modules.length > 0 ? modules : [{ kind: 'module', package: pkg.key, module: 'index' }];
  return [
    ...modules,
    { kind: 'index', package: pkg.key },
    ...(pkg.parsed ? [{ kind: 'bytecode', package: pkg.key } as const] : []),
  ];
}

function placeholder({ key }: Package, module: string): string {
  const doc =
    '/** Its types are written once it has no errors and its dependencies are fetched: import it, or run `move-bindings sync`. */';
  return `${HEADER}${doc}\ndeclare module "move:${key}/${module}" {\nexport interface $Generics<_How> {}\n}\n`;
}
