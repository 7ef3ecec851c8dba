import assert from 'node:assert/strict';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { builderInput } from '../src/compiler/builder-format.ts';
import { compilerInput, planOf } from '../src/compiler/input.ts';
import { Project } from '../src/project/project.ts';
import { createLog } from '../src/support/log.ts';
import { importBindings } from '../test/support/bindings.ts';
import { launchBrowser } from '../test/support/browser.ts';
import { createApp, movePackage, REPOSITORY } from '../test/support/files.ts';
import { compileWhole } from './children/whole-compile.ts';
import { timeOf, WITH_PLUGIN, withPage } from './dev-server.ts';
import { inTurn, millisecondsOf, type Row } from './measure.ts';

const ROOTS = `public fun sqrt(x: u128): u64 {
    let (mut rest, mut result, mut bit) = (x, 0u128, 1u128 << 126);
    while (bit != 0) {
        if (rest >= result + bit) { rest = rest - (result + bit); result = (result >> 1) + bit }
        else result = result >> 1;
        bit = bit >> 2;
    };
    result as u64
}`;

const QUOTES = `use amm::math;
public struct Reserve<phantom T> has store { value: u64 }
public struct Pool<phantom A, phantom B> has store {
    admin: address,
    reserve_a: Reserve<A>,
    reserve_b: Reserve<B>,
    shares: u64,
    fee_bps: u16,
}
public fun quote<A, B>(pool: &Pool<A, B>, amount_in: u64): u64 {
    math::amount_out(amount_in, pool.reserve_a.value, pool.reserve_b.value, pool.fee_bps)
}`;

const MAX_U64 = 2n ** 64n - 1n;

// The ports fail where Move would, but check nothing that cannot go wrong, and trust their arguments.
function portedAmountOut(amountIn: bigint, reserveIn: bigint, reserveOut: bigint, feeBps: number): bigint {
  if (feeBps > 10_000) throw new RangeError('The fee is above 100%.');
  const afterFee = amountIn * (10_000n - BigInt(feeBps));
  const out = (afterFee * reserveOut) / (reserveIn * 10_000n + afterFee);
  if (out > MAX_U64) throw new RangeError('The amount does not fit in a u64.');
  return out;
}

function portedSqrt(x: bigint): bigint {
  let [rest, result] = [x, 0n];
  for (let bit = 1n << 126n; bit !== 0n; bit >>= 2n) {
    if (rest >= result + bit) {
      rest -= result + bit;
      result = (result >> 1n) + bit;
    } else result >>= 1n;
  }
  return result;
}

/** Holds each result, so that no call can be optimised away. */
export const sink: bigint[] = [];

export async function* translated(): AsyncGenerator<Row> {
  const root = createApp(movePackage('roots', 'roots', { roots: ROOTS }), ['vite']);
  cpSync(join(REPOSITORY, 'playground/move/amm'), join(root, 'amm'), { recursive: true });
  writeFileSync(join(root, 'amm/sources/quotes.move'), `module amm::quotes;\n${QUOTES}`);
  const { math, quotes, roots } = await importBindings(
    { math: 'move:amm/math?run', quotes: 'move:amm/quotes?run', roots: 'move:roots/roots?run' },
    { root, compile: 'auto' },
  );
  const [reserveIn, reserveOut] = [25_000_000_000_000n, 100_000_000_000n];
  yield await besidePort(
    "Run the playground's `amount_out`",
    (amountIn) => math.amountOut({ arguments: [amountIn, reserveIn, reserveOut, 30] }),
    (amountIn) => portedAmountOut(amountIn, reserveIn, reserveOut, 30),
    100_000,
  );
  yield await besidePort(
    'The same, with the arguments by name',
    (amountIn) => math.amountOut({ arguments: { amountIn, reserveIn, reserveOut, feeBps: 30 } }),
    (amountIn) => portedAmountOut(amountIn, reserveIn, reserveOut, 30),
    100_000,
  );
  const pool = {
    admin: `0x${'5e'.repeat(32)}`,
    reserve_a: { value: reserveIn },
    reserve_b: { value: reserveOut },
    shares: 1n,
    fee_bps: 30,
  };
  yield await besidePort(
    'The same, from a struct of five fields',
    (amountIn) => quotes.quote({ arguments: [pool, amountIn] }),
    (amountIn) => portedAmountOut(amountIn, pool.reserve_a.value, pool.reserve_b.value, pool.fee_bps),
    100_000,
  );
  yield await besidePort(
    'Run a 128-bit square root, a loop of 64 rounds',
    (amount) => roots.sqrt({ arguments: [amount * reserveIn] }),
    (amount) => portedSqrt(amount * reserveIn),
    3000,
  );
  yield await fromSaveToPage(root);
}

type Formula = (amount: bigint) => bigint;

async function besidePort(work: string, ours: Formula, theirs: Formula, times: number): Promise<Row> {
  const amounts = Array.from({ length: 1024 }, (_, index) => 1_000_000_007n * BigInt(index + 1));
  assert.deepEqual(amounts.map(ours), amounts.map(theirs));
  const sample = (formula: Formula) => (): number =>
    (1e6 / times) *
    millisecondsOf(() => {
      for (let round = 0; round < times; round++) sink[round & 15] = formula(amounts[round & 1023]);
    });
  return {
    work,
    unit: 'ns',
    beside: 'A port by hand to bigint',
    ...(await inTurn(21, sample(ours), sample(theirs), 3)),
  };
}

async function fromSaveToPage(root: string): Promise<Row> {
  const page = `import { standardFeeBps } from 'move:amm/math?run';
    window.fee = { value: standardFeeBps(), at: performance.timeOrigin + performance.now() };
    import.meta.hot.accept();`;
  writeFileSync(join(root, 'vite.config.js'), WITH_PLUGIN);
  writeFileSync(
    join(root, 'index.html'),
    '<link rel="icon" href="data:,"><script type="module" src="/main.js"></script>',
  );
  writeFileSync(join(root, 'main.js'), page);
  const file = join(root, 'amm/sources/math.move');
  const source = readFileSync(file, 'utf8');
  // No two texts are alike, so no compile is answered from the cache.
  let fee = 30;
  const edited = (): string => source.replace(/^ {4}30$/m, `    ${++fee}`);

  const project = new Project({}, { root, production: true, log: createLog({ info() {}, warn() {} }) });
  const amm = await project.open('amm');
  assert(amm.kind === 'source');
  const input = await compilerInput({ ...(await planOf(amm)), frameworkNames: [] }, { modules: ['math'] });
  const compile = async (): Promise<number> => {
    await sleep(400);
    const files = input.root.files.map((each) => ({ ...each, text: edited() }));
    const start = performance.now();
    await compileWhole(builderInput({ ...input, root: { ...input.root, files } }));
    return performance.now() - start;
  };

  const browser = await launchBrowser();
  const samples = await withPage(browser, root, async (tab) => {
    await timeOf(tab, 'fee', 30);
    const save = async (): Promise<number> => {
      await sleep(200);
      const savedAt = performance.timeOrigin + performance.now();
      writeFileSync(file, edited());
      // Polling the page sooner would slow the update that is being timed.
      await sleep(150);
      return (await timeOf(tab, 'fee', fee)) - savedAt;
    };
    return inTurn(11, save, compile, 3);
  }).finally(() => Promise.all([browser.close(), project.close()]));
  return {
    work: 'From a save of a body to the page, with `?run`',
    unit: 'ms',
    beside: 'Its compile alone',
    isPart: true,
    ...samples,
  };
}
