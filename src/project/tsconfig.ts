import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { TsConfigResult } from 'get-tsconfig';
import { relativePath } from '../support/files.ts';
import type { Log } from '../support/log.ts';

/** Says what to add when TypeScript would not see the types that `stub` brings in. */
export async function checkTsconfig(root: string, stub: string, log: Log): Promise<void> {
  const file = join(root, 'tsconfig.json');
  if (!existsSync(file)) return;
  const { createFilesMatcher, parseTsconfig } = await import('get-tsconfig');
  let configs: [top: TsConfigResult, ...referenced: TsConfigResult[]];
  try {
    const top = { path: file, config: parseTsconfig(file) };
    const referenced = (top.config.references ?? []).map(({ path }) =>
      resolve(root, path.endsWith('.json') ? path : join(path, 'tsconfig.json')),
    );
    configs = [top, ...referenced.map((path) => ({ path, config: parseTsconfig(path) }))];
  } catch {
    // TypeScript reports a broken tsconfig better than we could.
    return;
  }
  const seeing = configs.find((config) => createFilesMatcher(config)(stub));
  if (!seeing) {
    const { path, config } = configs.find((candidate) => candidate.config.files?.length !== 0) ?? configs[0];
    // A framework writes the tsconfig in its hidden folder, and our Nuxt module adds the file to it.
    if (/^\.\w/.test(relativePath(root, path))) return;
    const key = config.files && !config.include ? 'files' : 'include';
    log.warn(
      `TypeScript will not see the types of move: imports. Add "${relativePath(dirname(path), stub)}" to "${key}" in ${relativePath(root, path)}.`,
    );
  } else if (/^(?:node|node10|classic)$/i.test(seeing.config.compilerOptions?.moduleResolution ?? '')) {
    log.warn(
      `The types of move: imports need package exports. Set "moduleResolution": "bundler" in ${relativePath(root, seeing.path)}.`,
    );
  }
}
