import assert from 'node:assert/strict';
import { appendFileSync, cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { createServer } from 'vite';
import move from 'vite-plugin-sui-move';
import { type BuilderInput, builderInput } from '../src/compiler/builder-format.ts';
import { compilerInput, planOf, SourcesUnavailable } from '../src/compiler/input.ts';
import { Project } from '../src/project/project.ts';
import { cacheDirectory } from '../src/support/files.ts';
import { createLog } from '../src/support/log.ts';
import { createApp, REPOSITORY } from '../test/support/files.ts';
import { madeApp } from './apps.ts';
import { compileWhole } from './children/whole-compile.ts';
import { runCommand, runScript } from './commands.ts';
import { lendFramework } from './environment.ts';
import { inTurn, type Row } from './measure.ts';

const WHOLE = 'The compiler alone, with the whole framework';

/** Long enough for the types to be rewritten, so that one sample does not run into the next. */
const PAUSE = 400;

/** A package in the folder of its name, with one module to edit. */
interface Subject {
  root: string;
  name: string;
  module: string;
}

interface Session {
  /** The time from the write until the dev server gives the new bytecode. */
  save(): Promise<number>;
  digest(): Promise<number[]>;
  close(): Promise<void>;
}

/** No two saves are alike, so none is answered from the cache. */
let revision = 0;

export async function* compiling(): AsyncGenerator<Row | string> {
  const takeBack = lendFramework();
  try {
    const amm = ammIn(createApp());
    yield await inNewProcess(amm);
    yield await againstWhole("From a save to new bytecode, the playground's AMM", amm, 9);
    yield await againstWhole(
      'From a save to new bytecode, 40 modules',
      { root: madeApp(40), name: 'made', module: 'm0' },
      3,
    );
    yield await withUnreached();
  } catch (error) {
    if (!(error instanceof SourcesUnavailable)) throw error;
    yield "The compiler was not measured, as the framework's sources are not in the cache. `node dist/cli/bin.js check amm` fetches them.";
  } finally {
    takeBack();
  }
}

async function inNewProcess(subject: Subject): Promise<Row> {
  const { root, name } = subject;
  writeFileSync(join(root, 'whole.json'), JSON.stringify(await wholeInputOf(subject)));
  const samples = await inTurn(
    3,
    () => {
      rmSync(cacheDirectory('compiled'), { recursive: true, force: true });
      return runCommand(root, 'check', name).milliseconds;
    },
    () => runScript(root, join(import.meta.dirname, 'children/whole-compile.ts'), 'whole.json').milliseconds,
  );
  return { work: "`move-bindings check`, the playground's AMM", unit: 'ms', beside: WHOLE, ...samples };
}

async function againstWhole(work: string, subject: Subject, rounds: number): Promise<Row> {
  const session = await startSession(subject);
  const whole = async (): Promise<number> => {
    const input = await wholeInputOf(subject);
    const start = performance.now();
    const digest = await compileWhole(input);
    const time = performance.now() - start;
    assert.deepEqual(await session.digest(), digest);
    return time;
  };
  const samples = await inTurn(rounds, session.save, whole, 2).finally(session.close);
  return { work, unit: 'ms', beside: WHOLE, ...samples };
}

async function withUnreached(): Promise<Row> {
  const dependingOn = (count: number): Promise<Session> => {
    const subject = ammIn(madeApp(count));
    appendFileSync(join(subject.root, 'amm/Move.toml'), '\n[dependencies]\nmade = { local = "../made" }\n');
    appendFileSync(fileOf(subject), 'public fun keep(order: made::m0::Order): made::m0::Order { order }\n');
    return startSession(subject);
  };
  const large = await dependingOn(401);
  const small = await dependingOn(1);
  const samples = await inTurn(9, large.save, small.save, 2).finally(() => Promise.all([large.close(), small.close()]));
  const work = 'From a save to new bytecode, with 400 more modules in a dependency';
  return { work, unit: 'ms', beside: 'Only the one that is reached', ...samples };
}

function ammIn(root: string): Subject {
  cpSync(join(REPOSITORY, 'playground/move/amm'), join(root, 'amm'), { recursive: true });
  return { root, name: 'amm', module: 'pool' };
}

function fileOf({ root, name, module }: Subject): string {
  return join(root, name, `sources/${module}.move`);
}

async function startSession(subject: Subject): Promise<Session> {
  const server = await createServer({
    root: subject.root,
    configFile: false,
    logLevel: 'silent',
    plugins: [move({ compile: true })],
    optimizeDeps: { noDiscovery: true },
    server: { middlewareMode: true, ws: false },
  });
  const digest = async (): Promise<number[]> => (await server.ssrLoadModule(`move:${subject.name}?bytecode`)).digest;
  const text = readFileSync(fileOf(subject), 'utf8');
  const save = async (): Promise<number> => {
    const before = `${await digest()}`;
    await sleep(PAUSE);
    const start = performance.now();
    writeFileSync(fileOf(subject), `${text}\npublic fun revision(): u64 { ${++revision} }\n`);
    while (`${await digest()}` === before) await sleep(2);
    return performance.now() - start;
  };
  return { save, digest, close: () => server.close() };
}

async function wholeInputOf({ root, name }: Subject): Promise<BuilderInput> {
  const project = new Project({}, { root, production: true, log: createLog({ info() {}, warn() {} }) });
  try {
    const pkg = await project.open(name);
    assert(pkg.kind === 'source');
    return builderInput(await compilerInput(await planOf(pkg)));
  } finally {
    await project.close();
  }
}
