// Whole commands, each in a new process, as a user runs them.
import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { CLI } from '../test/support/cli.ts';
import { REPOSITORY, writeFiles } from '../test/support/files.ts';
import { writeSummaries } from './summaries.ts';

const CODEGEN = join(REPOSITORY, 'node_modules/@mysten/codegen/dist/bin/cli.mjs');
const PRINT_PEAK_MEMORY = 'data:text/javascript,process.on("exit",()=>console.log(process.resourceUsage().maxRSS))';

export interface Cost {
  milliseconds: number;
  /** The peak resident size. */
  megabytes: number;
}

/** Throws unless the script succeeds. */
export function runScript(cwd: string, script: string, ...args: string[]): Cost {
  const start = performance.now();
  const output = execFileSync(process.execPath, ['--import', PRINT_PEAK_MEMORY, script, ...args], {
    cwd,
    stdio: 'pipe',
  });
  const kibibytes = Number(output.toString().trim().split('\n').at(-1));
  return { milliseconds: performance.now() - start, megabytes: (kibibytes * 1024) / 1e6 };
}

export function runCommand(cwd: string, ...args: string[]): Cost {
  return runScript(cwd, CLI, ...args);
}

/** Writes our bindings to the emptied folder `ours`. */
export function generateOurs(root: string, names: string[]): Cost {
  rmSync(join(root, 'ours'), { recursive: true, force: true });
  return runCommand(root, 'generate', '--out', 'ours', ...names);
}

/** Writes the configuration of @mysten/codegen, and the summaries that it would have the Sui CLI make. */
export async function prepareTheirs(root: string, names: string[]): Promise<void> {
  await writeSummaries(root, names);
  const packages = names.map((name) => ({ package: `@local-pkg/${name}`, packageName: name, path: join(root, name) }));
  const config = { output: 'theirs', generateSummaries: false, importExtension: '.ts', packages };
  writeFiles(root, { '.sui-codegenrc.json': JSON.stringify(config) });
}

/** Writes the bindings of @mysten/codegen to the emptied folder `theirs`. */
export function generateTheirs(root: string): Cost {
  rmSync(join(root, 'theirs'), { recursive: true, force: true });
  return runScript(root, CODEGEN, 'generate');
}

/** Both sides' bindings of the package `made`. */
export async function generateBoth(root: string): Promise<void> {
  generateOurs(root, ['made']);
  await prepareTheirs(root, ['made']);
  generateTheirs(root);
}
