import { symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { eventually, openClient, startDevServer } from '../support/dev-server.ts';
import { createApp, createFolder, movePackage, writeFiles } from '../support/files.ts';
import { createRepository } from '../support/git.ts';

const BODY = 'public fun f() { /* the plan */ }';
const plan = (folder, body = BODY) => movePackage(folder, 'q', { plan: body });

/** All that a browser can get of the module: the code, the error page and the maps, decoded. */
async function everythingOf({ url }) {
  let all = '';
  for (const path of [
    '/@id/move:q/plan',
    '/.move-bindings/modules/q/plan.move',
    '/.move-bindings/modules/q/plan.move.map',
  ]) {
    const text = await (await fetch(url + path)).text();
    all += text + Buffer.from(/;base64,(.*)/.exec(text)?.[1] ?? '', 'base64');
  }
  return all;
}

const start = (root, q, fs = {}) =>
  startDevServer(root, { packages: { q }, offline: false }, { server: { fs: { allow: [root], ...fs } } });

const HIDDEN = {
  'a denied package': () => start(createApp(plan('secret')), 'secret', { deny: ['**/secret/**'] }),
  'a denied file': () => start(createApp(plan('q')), 'q', { deny: ['plan.*'] }),
  'a package denied by its path through a linked root': () => {
    const link = `${createFolder()}/link`;
    symlinkSync(createApp(plan('secret')), link, 'junction');
    const config = { resolve: { preserveSymlinks: true }, server: { fs: { deny: [`${link}/secret/**`] } } };
    return startDevServer(link, {}, config);
  },
  'a package outside what is allowed': () => start(createApp(), createFolder(plan('.'))),
  'a fetched package': () => start(createApp(), { git: createRepository(plan('.')).url }),
};

test.for(Object.keys(HIDDEN))('%s has bindings, and shows no source', async (name) => {
  const all = await everythingOf(await HIDDEN[name]());
  expect(all).toContain('function f(');
  expect(all).not.toContain('the plan');
});

test('a package that Vite serves has its source in the map', async () => {
  expect(await everythingOf(await start(createApp(plan('q')), 'q'))).toContain('the plan');
});

test('an error in a denied package gives the browser its place, and only the terminal its lines', async () => {
  const root = createApp({ ...plan('secret'), 'main.js': "import 'move:q/plan';" });
  const dev = await start(root, 'secret', { deny: ['**/secret/**'] });
  const client = await openClient(dev);
  writeFiles(root, plan('secret', `${BODY} const`));
  await eventually(() => expect(client.overlay()?.loc.file).toContain('plan.move'));
  const all = await everythingOf(dev);
  expect(all + JSON.stringify(client.messages)).not.toContain('the plan');
  expect(dev.logs.join()).toContain('the plan');
});
