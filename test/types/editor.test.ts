import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { runCli } from '../support/cli.ts';
import { createApp, REPOSITORY } from '../support/files.ts';
import { SHOP_FILES } from '../support/shop.ts';
import { tsconfig } from '../support/typescript.ts';

const MAIN = `import * as store from 'move:shop/store';
import { wrapAll } from 'move:shop/store';
store.buy;
wrapAll;
store.Store.parse(new Uint8Array()).till;
let receipt: store.Receipt;
store.State.parse(new Uint8Array()).Closed?.until;
store.E_SOLD_OUT;
store.old;
`;

let [root, server, sequence] = [undefined, undefined, 0];
const waiting = new Map();

/** Asks the language server that editors use about the last `word` in the file. */
function ask(command, word) {
  const lines = MAIN.slice(0, MAIN.lastIndexOf(word) + 1).split('\n');
  const request = {
    seq: ++sequence,
    type: 'request',
    command,
    arguments: { file: `${root}/src/main.ts`, line: lines.length, offset: lines.at(-1).length },
  };
  server.stdin.write(`${JSON.stringify(request)}\n`);
  return new Promise((resolve) => waiting.set(request.seq, resolve));
}

beforeAll(async () => {
  const store = `${SHOP_FILES['shop/sources/store.move']}\n/* 😀 */ #[deprecated(note = b"Call buy.")] public fun old() {}`;
  root = createApp({
    ...SHOP_FILES,
    'shop/sources/store.move': store,
    'tsconfig.json': tsconfig({ skipLibCheck: true }),
    'src/main.ts': MAIN,
  });
  await runCli(root, ['sync'], { MOVE_OFFLINE: '1' });
  server = spawn(process.execPath, [
    join(REPOSITORY, 'node_modules/typescript/lib/tsserver.js'),
    '--disableAutomaticTypingAcquisition',
  ]);
  createInterface(server.stdout).on('line', (line) => {
    const message = line.startsWith('{') && JSON.parse(line);
    waiting.get(message.request_seq)?.(message.body);
  });
  ask('open', 'store');
});
afterAll(() => server.kill());

test.for([
  ['buy', 'fun buy'],
  ['wrapAll', 'fun wrap_all'],
  ['Store', 'struct Store'],
  ['Receipt', 'struct Receipt'],
  ['till', ' till'],
  ['until', ' until'],
  ['E_SOLD_OUT', 'const E_SOLD_OUT'],
  ['old', 'fun old'],
])('go-to-definition on %s lands on its name in the .move file', async ([word, declaration]) => {
  const definitions = await ask('definition', word);
  expect(definitions.length).toBeGreaterThan(0);
  for (const { file, start, end } of definitions) {
    expect(file).toBe(`${root}/shop/sources/store.move`);
    const line = readFileSync(file, 'utf8').split('\n')[start.line - 1];
    expect(line.slice(start.offset - 1, end.offset - 1)).toBe(declaration.split(' ')[1]);
    expect(line.slice(0, end.offset - 1).endsWith(declaration)).toBe(true);
  }
});

test('hover shows the Move docs, the signature and a deprecation', async () => {
  const { documentation } = await ask('quickinfo', 'buy');
  expect(documentation).toContain('Buys one item.');
  expect(documentation).toContain(
    'public fun buy<T>(store: &mut Store<T>, payment: Coin<T>, clock: &Clock, ctx: &mut TxContext): (Item, Receipt)',
  );
  expect((await ask('quickinfo', 'till')).documentation).toBe('What it has earned.');
  expect((await ask('quickinfo', 'old')).tags).toEqual([{ name: 'deprecated', text: 'Call buy.' }]);
});
