import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';

/** Generates the packages into `<root>/<side>`. Every run starts with an empty folder, and shares no cache with the last. */
export type Generator = (root: string, names: string[]) => Promise<number>;

function timed(side: string, generate: (root: string, names: string[], out: string) => Promise<unknown>): Generator {
  return async (root, names) => {
    rmSync(join(root, side), { recursive: true, force: true });
    const start = performance.now();
    await generate(root, names, join(root, side));
    return performance.now() - start;
  };
}

/** Loading a generator's own code is not timed. */
export const GENERATORS: Record<'ours' | 'theirs', () => Promise<Generator>> = {
  async ours() {
    const { relativeImport, writeBindings } = await import('../src/cli/generate.ts');
    const { terminalLog } = await import('../src/cli/terminal.ts');
    const { OutputFolder } = await import('../src/project/output-folder.ts');
    const { Project } = await import('../src/project/project.ts');
    return timed('ours', (root, names, out) => {
      const project = new Project({}, { root, log: terminalLog(), production: true, linkage: relativeImport });
      return writeBindings(project, names, new OutputFolder(out));
    });
  },
  async theirs() {
    const { generateFromPackageSummary } = await import('@mysten/codegen');
    return timed('theirs', async (root, names, outputDir) => {
      for (const name of names) {
        const pkg = { package: `@local-pkg/${name}`, packageName: name, path: join(root, name) };
        await generateFromPackageSummary({ package: pkg, prune: true, outputDir, importExtension: '.ts' });
      }
    });
  },
};

/** Generates nothing: it reads the Move files and writes a ready copy of `<root>/ours`. */
export function fileWorkAlone(root: string): Generator {
  const filesIn = (folder: string): string[] =>
    readdirSync(folder, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map(({ parentPath, name }) => join(parentPath, name));
  const ours = join(root, 'ours');
  const outputs = filesIn(ours).map((file) => [relative(ours, file), readFileSync(file)] as const);
  const folders = new Set(outputs.map(([path]) => dirname(path)));
  const sources = [...folders]
    .map((folder) => join(root, folder, 'sources'))
    .filter(existsSync)
    .flatMap(filesIn);
  return timed('copy', async (_root, _names, out) => {
    for (const file of sources) readFileSync(file);
    for (const folder of folders) mkdirSync(join(out, folder), { recursive: true });
    for (const [path, bytes] of outputs) {
      writeFileSync(`${out}/${path}.tmp`, bytes);
      renameSync(`${out}/${path}.tmp`, `${out}/${path}`);
    }
  });
}
