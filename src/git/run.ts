import { spawn } from 'node:child_process';
import { devNull } from 'node:os';
import { MoveError } from '../model/error.ts';
import { withoutCredentials } from './source.ts';

const TIME_LIMIT_MINUTES = 10;

const SETTINGS = [
  'protocol.ext.allow=never',
  `core.hooksPath=${devNull}`,
  'core.autocrlf=false',
  'gc.auto=0',
  // A stalled transfer gives up after a minute.
  'http.lowSpeedLimit=1',
  'http.lowSpeedTime=60',
  'maintenance.auto=false',
];

/** A git hook that runs a build would otherwise aim our commands at the user's own repository. */
const REPOSITORY_VARIABLES = /^GIT_(?:DIR|WORK_TREE|INDEX_FILE|COMMON_DIR|OBJECT_DIRECTORY|NAMESPACE|PREFIX)$/;

const NO_PROMPTS = {
  GIT_TERMINAL_PROMPT: '0',
  GIT_ASKPASS: '',
  SSH_ASKPASS_REQUIRE: 'never',
  GCM_INTERACTIVE: 'never',
  GIT_LFS_SKIP_SMUDGE: '1',
};

/** Windows looks for a program in the working directory first, and git starts programs of its own in the work tree. */
const ONLY_PATH = { NoDefaultCurrentDirectoryInExePath: '1' };

/** Runs the user's git, without a shell, and returns its output. `cwd` must hold nothing that was fetched. */
export function runGit(args: string[], options: { cwd: string; signal: AbortSignal }): Promise<string> {
  const inherited = Object.entries(process.env).filter(([name]) => !REPOSITORY_VARIABLES.test(name));
  // In a session of its own, ssh has no terminal to prompt on.
  const detached = process.platform !== 'win32';
  const signal = AbortSignal.any([options.signal, AbortSignal.timeout(TIME_LIMIT_MINUTES * 60_000)]);
  return new Promise((resolve, reject) => {
    if (signal.aborted) throw new MoveError('git was stopped.');
    const child = spawn('git', [...SETTINGS.flatMap((setting) => ['-c', setting]), ...args], {
      cwd: options.cwd,
      env: { ...Object.fromEntries(inherited), ...NO_PROMPTS, ...ONLY_PATH },
      stdio: ['ignore', 'pipe', 'pipe'],
      detached,
      windowsHide: true,
    });
    const output = { stdout: '', stderr: '' };
    for (const name of ['stdout', 'stderr'] as const) {
      child[name].setEncoding('utf8').on('data', (text: string) => {
        output[name] += text;
      });
    }
    const stop = (): void => {
      try {
        if (child.pid) process.kill(detached ? -child.pid : child.pid);
      } catch {
        // It has just ended by itself.
      }
    };
    signal.addEventListener('abort', stop);
    child.on('error', (cause) =>
      reject(new MoveError('git could not be run. Install it and put it on PATH.', { cause })),
    );
    child.on('close', (code) => {
      signal.removeEventListener('abort', stop);
      if (code === 0) resolve(output.stdout);
      else if (signal.aborted) reject(new MoveError(`git was stopped, or ran over ${TIME_LIMIT_MINUTES} minutes.`));
      else reject(new MoveError(withoutCredentials(causeIn(output.stderr))));
    });
  });
}

function causeIn(stderr: string): string {
  const lines = stderr.split('\n').filter((line) => line.trim() && !/^(?:warning|hint):/.test(line));
  return (lines[0] ?? 'git failed').replace(/^(?:fatal|error): /, '').trim();
}
