import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { stripVTControlCharacters } from 'node:util';
import { onTestFinished } from 'vitest';
import { childEnvironment } from './cli.ts';

/** Starts a program for the running test, which ends it with its children. `output()` is all that it has printed. */
export function startProgram(cwd, program, args, env = {}) {
  const child = spawn(program, args, { cwd, env: childEnvironment(env), detached: true });
  onTestFinished(() => {
    try {
      process.kill(-child.pid, 'SIGKILL');
    } catch (error) {
      if (error.code !== 'ESRCH') throw error;
    }
  });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (data) => {
      output += data;
    });
  }
  return {
    output: () => stripVTControlCharacters(output),
    /** Asks the program alone to end, as a process manager would. */
    async stop() {
      child.kill('SIGTERM');
      await once(child, 'exit');
    },
  };
}
