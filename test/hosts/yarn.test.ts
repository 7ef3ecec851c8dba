import { readFileSync } from 'node:fs';
import { expect, inject, test } from 'vitest';
import { run } from '../support/cli.ts';
import { createFolder } from '../support/files.ts';
import { counter, ENVIRONMENT, REPORT, succeed, USE } from './app.ts';

const YARNS = {
  'Yarn 1': { install: 'yarn@1' },
  "Yarn 4 with Plug'n'Play": { install: '@yarnpkg/cli-dist@4', linker: 'pnp' },
  'Yarn 4 with node_modules': { install: '@yarnpkg/cli-dist@4', linker: 'node-modules' },
};

test.for(Object.keys(YARNS))("%s needs no more than the README's lines", async (name) => {
  const { install, linker } = YARNS[name];
  const tools = createFolder({ 'package.json': '{}' });
  await succeed(tools, 'npm', ['install', '--prefer-offline', '--no-audit', '--no-fund', install]);
  const registry = await succeed(tools, 'npm', ['config', 'get', 'registry']);
  const root = createFolder({
    ...counter('move'),
    'package.json': '{ "name": "app", "type": "module", "private": true }',
    'yarn.lock': '',
    'move-bindings.toml': 'compile = true',
    'main.js': `${USE}\nconsole.log(report);`,
  });
  const settings = linker
    ? { YARN_NPM_REGISTRY_SERVER: registry, YARN_NODE_LINKER: linker, YARN_GLOBAL_FOLDER: `${tools}/global` }
    : { YARN_REGISTRY: registry, YARN_CACHE_FOLDER: `${tools}/cache`, YARN_DISABLE_SELF_UPDATE_CHECK: 'true' };
  const yarn = async (...args) => {
    const { code, output } = await run(root, `${tools}/node_modules/.bin/yarn`, args, { ...ENVIRONMENT, ...settings });
    expect(code, output).toBe(0);
    return output;
  };

  await yarn('add', '@mysten/sui', 'vite@8');
  await yarn('add', '--dev', `vite-plugin-sui-move@file:${inject('tarball')}`);
  await yarn('move-bindings', 'init');
  expect(readFileSync(`${root}/.move-bindings/types/counter/count.d.ts`, 'utf8')).toContain('function add');
  await yarn('vite', 'build', '--ssr', 'main.js');
  expect(await yarn('node', 'dist/main.js')).toContain(REPORT);
  expect(await yarn('node', '--import', 'vite-plugin-sui-move/register', 'main.js')).toContain(REPORT);
});
