import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { MoveAbortError } from 'vite-plugin-sui-move/runtime';
import { importBindings } from '../support/bindings.ts';
import { runCli } from '../support/cli.ts';

/** The framework and git dependencies of these tests are `file://` repositories, which `offline` would not fetch. */
export const COMPILING = { compile: 'auto', offline: false };

/** What an app gets from `move:<path>?run`. */
export async function importRun(path, root, options = {}) {
  return (await importBindings({ run: `move:${path}?run` }, { root, ...COMPILING, ...options })).run;
}

/** In the order of the VM's minor statuses, which count from 1. */
const VECTOR_ERRORS = ['is outside a vector', 'no element to pop', 'was destroyed'];

/** What a call gives, in the words of `calc.jsonl`. */
export function outcomeOf(call) {
  try {
    return { returns: call() };
  } catch (error) {
    if (error instanceof MoveAbortError) return { aborts: error.abort.code, module: error.abort.module };
    if (!(error instanceof RangeError)) throw error;
    const status = 1 + VECTOR_ERRORS.findIndex((words) => error.message.includes(words));
    return { fails: status ? 'vector' : 'arithmetic', status, module: error.message.split('::')[0] };
  }
}

/**
 * A Move test that passes only if the VM has the same outcome. `call` is Move code, and `expected` has that of each
 * returned value. `locationOf` gives a module's name its address.
 */
export function moveTest(name, call, outcome, expected, locationOf = () => 'Self') {
  if ('returns' in outcome) {
    const names = expected.map((_, index) => `r${index}`);
    const checks = expected.map((value, index) => `assert!(r${index} == ${value}, ${index});`);
    return `#[test] fun ${name}() { let (${names}) = ${call}; ${checks.join(' ')} }`;
  }
  const status = outcome.status ? `, minor_status = ${outcome.status}` : '';
  const failure = outcome.fails ? `${outcome.fails}_error${status}` : `abort_code = ${outcome.aborts}`;
  const ignored = expected.map(() => '_');
  return `#[test, expected_failure(${failure}, location = ${locationOf(outcome.module)})] fun ${name}() { let (${ignored}) = ${call}; }`;
}

/** Appends tests to a module, and runs them in the VM. Gives the names of those that fail, and how many passed. */
export async function askVm(root, file, tests) {
  appendFileSync(join(root, file), `\n${tests.join('\n')}\n`);
  const { output } = await runCli(root, ['test']);
  const [, passed] = /passed: (\d+)/.exec(output) ?? [];
  if (!passed) throw new Error(output.slice(-4000));
  return {
    passed: Number(passed),
    failed: [...output.matchAll(/^\[ (?:FAIL|TIMEOUT) +\] \S*::(\w+)/gm)].map(([, name]) => name),
  };
}
