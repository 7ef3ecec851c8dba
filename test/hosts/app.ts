import { readFileSync } from 'node:fs';
import { stripVTControlCharacters } from 'node:util';
import { expect, inject } from 'vitest';
import { run } from '../support/cli.ts';
import { createFolder, movePackage, publishedToml, writeFiles } from '../support/files.ts';
import { startProgram } from '../support/program.ts';

export const ENVIRONMENT = {
  MOVE_OFFLINE: '1',
  DO_NOT_TRACK: '1',
  NEXT_TELEMETRY_DISABLED: '1',
  NUXT_TELEMETRY_DISABLED: '1',
  ASTRO_TELEMETRY_DISABLED: '1',
  ASTRO_DISABLE_UPDATE_CHECK: 'true',
  YARN_ENABLE_TELEMETRY: '0',
};

/** The oldest that the peer ranges allow. */
export const OLDEST_SDK = ['@mysten/sui@2.26.1', '@mysten/bcs@2.1.1'];

/** It needs no framework, so the compiler really runs. */
export const counter = (folder, step = 1) => ({
  ...movePackage(
    folder,
    'counter',
    {
      count: `const STEP: u8 = ${step}; public struct Count has drop { n: u8 } public fun add(c: &mut Count, n: u8) { c.n = c.n + n * STEP } public fun zero(): Count { Count { n: 0 } } public fun scaled(n: u8): u8 { n * STEP }`,
    },
    'implicit-dependencies = false',
  ),
  [`${folder}/Published.toml`]: publishedToml({ testnet: '0xc0' }),
});

/** A module whose `report` is `REPORT` when the bindings, the runtime and the SDK work together. */
export const USE = `
  import { add, Count, STEP, zero } from 'move:counter/count';
  import { Transaction } from '@mysten/sui/transactions';
  import { eventsOf } from 'vite-plugin-sui-move/runtime';
  const tx = new Transaction();
  tx.add(add({ arguments: { c: zero(), n: 2 } }));
  const [event] = eventsOf(Count, [{ eventType: '0xc0::count::Count', bcs: Uint8Array.of(7) }]);
  export const report = [tx.getData().commands[1]?.MoveCall?.function, event?.json.n, STEP].join(' ');`;
export const REPORT = 'add 7 1';

export async function succeed(cwd, program, args) {
  const { code, output, stdout } = await run(cwd, program, args, ENVIRONMENT);
  expect(code, output).toBe(0);
  return stdout.trim();
}

/** An app outside the checkout, with the packed plugin and `packages` installed by npm. */
export async function installApp(files, packages, plugin = inject('tarball')) {
  const root = createFolder({ 'package.json': '{ "type": "module", "private": true }', ...files });
  await succeed(root, 'npm', ['install', '--prefer-offline', '--no-audit', '--no-fund', plugin, ...packages]);
  return root;
}

export const bin = (root, name, ...args) => succeed(root, `${root}/node_modules/.bin/${name}`, args);

/** The output of an installed program that must fail. */
export async function failure(root, name, ...args) {
  const { code, output } = await run(root, `${root}/node_modules/.bin/${name}`, args, ENVIRONMENT);
  expect(code, output).not.toBe(0);
  return stripVTControlCharacters(output);
}

export function editFile(root, path, from, to) {
  const text = readFileSync(`${root}/${path}`, 'utf8');
  expect(text).toContain(from);
  writeFiles(root, { [path]: text.replace(from, to) });
}

export const startBin = (root, name, ...args) =>
  startProgram(root, `${root}/node_modules/.bin/${name}`, args, ENVIRONMENT);
