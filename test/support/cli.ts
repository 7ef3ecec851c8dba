import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { REPOSITORY } from './files.ts';

export const CLI = join(REPOSITORY, 'dist/cli/bin.js');

/** How npm reaches its registry. It finds its global settings from Node's path, which differs inside an npm script. */
const NPM_SETTINGS = /^npm_config_(registry|cache|userconfig|globalconfig|cafile|proxy|https_proxy|noproxy)$/;

/** Without the variables from which a child would take itself for part of this test run, or of this npm script. */
export function childEnvironment(more = {}) {
  const inherited = Object.entries(process.env).filter(
    ([name]) => NPM_SETTINGS.test(name) || !/^(VITEST|NODE_ENV$|TEST$|npm_)/.test(name),
  );
  return { ...Object.fromEntries(inherited), NO_COLOR: '1', ...more };
}

/** Runs a program to its end. `output` is both streams. */
export function run(cwd, program, args, env) {
  return new Promise((resolve) => {
    execFile(program, args, { cwd, env: childEnvironment(env), maxBuffer: 1 << 28 }, (error, stdout, stderr) =>
      resolve({ code: error ? (error.code ?? error.signal) : 0, stdout, stderr, output: stdout + stderr }),
    );
  });
}

export const runNode = (cwd, args, env) => run(cwd, process.execPath, args, env);

export const runCli = (cwd, args, env) => runNode(cwd, [CLI, ...args], env);
