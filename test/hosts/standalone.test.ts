import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { id, movePackage, publishedToml, REPOSITORY, writeFiles } from '../support/files.ts';
import { tsconfig, typeCheck } from '../support/typescript.ts';
import { bin, counter, installApp, succeed } from './app.ts';

/** The package.json and the source of the SDK are the ones in the docs. */
const section = readFileSync(`${REPOSITORY}/docs/hosts.md`, 'utf8').split('## Publishing an SDK')[1];
const exampleIn = (language) => new RegExp(`\`\`\`${language}\\n(.*?)\`\`\``, 's').exec(section)[1];

const SHOP = {
  ...movePackage(
    'shop',
    'shop',
    { till: 'use counter::count::Count; public fun ring(c: &Count): u8 { 1 }' },
    'implicit-dependencies = false\n[dependencies]\ncounter = { local = "../counter" }',
  ),
  'shop/Published.toml': publishedToml({ testnet: '0x5b' }),
};

const MIX = `
  import { Transaction } from '@mysten/sui/transactions';
  import { count } from 'counter-sdk';
  import { add } from 'move:counter/count';
  import { ring } from 'move:shop/till';
  import { eventsOf } from 'vite-plugin-sui-move/runtime';
  const tx = new Transaction();
  const c = tx.add(count.zero());
  tx.add(add({ arguments: { c, n: 2 } }));
  tx.add(count.add({ arguments: { c, n: ring({ arguments: [c] }) } }));
  const { commands } = JSON.parse(await tx.toJSON());
  const [event] = eventsOf(count.Count, [{ eventType: '0xc0::count::Count', bcs: Uint8Array.of(7) }]);
  console.log(JSON.stringify([event?.json.n, commands.map(({ MoveCall }: any) => [MoveCall.package, MoveCall.function])]));
  // @ts-expect-error
  export const wrong = () => count.add({ arguments: { c: ring({ arguments: [c] }), n: 1 } });`;

test('an SDK built as the docs say needs only @mysten/*, and mixes with the bindings of an app', async () => {
  const sdk = await installApp(
    {
      ...counter('counter'),
      'src/index.ts': exampleIn('js'),
      'tsconfig.json': tsconfig({
        ...{ module: 'nodenext', moduleResolution: 'nodenext', skipLibCheck: true },
        ...{ noEmit: false, declaration: true, rootDir: 'src', outDir: 'dist' },
      }),
    },
    ['typescript@6', '@mysten/sui'],
  );
  writeFiles(sdk, { 'package.json': exampleIn('json') });
  await succeed(sdk, 'npm', ['run', 'build']);
  const tarball = `${sdk}/${await succeed(sdk, 'npm', ['pack', '--silent'])}`;

  const plain = await installApp({}, [], tarball);
  const lock = JSON.parse(readFileSync(`${plain}/package-lock.json`, 'utf8'));
  expect(Object.keys(lock.packages).join()).not.toContain('vite-plugin-sui-move');
  expect(await succeed(plain, 'node', ['-p', "require('counter-sdk').count.Count.typeTag()"])).toBe(
    `${id('0xc0')}::count::Count`,
  );

  const app = await installApp({ ...counter('counter'), ...SHOP, 'src/mix.ts': MIX, 'tsconfig.json': tsconfig() }, [
    tarball,
    'vite@8',
  ]);
  await bin(app, 'move-bindings', 'init');
  expect(await typeCheck(app)).toBe('');
  await bin(app, 'vite', 'build', '--ssr', 'src/mix.ts');
  expect(JSON.parse(await succeed(app, 'node', ['dist/mix.js']))).toEqual([
    7,
    [
      [id('0xc0'), 'zero'],
      [id('0xc0'), 'add'],
      [id('0x5b'), 'ring'],
      [id('0xc0'), 'add'],
    ],
  ]);
});
