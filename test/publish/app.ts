import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import parse from '@iarna/toml/parse-string.js';
import { createApp, movePackage, writeFiles } from '../support/files.ts';
import { createFramework } from '../support/framework.ts';
import { standInFiles } from '../support/node/stand-in.ts';

/** A package that needs no framework, and so compiles at once. */
export const barePackage = (name, modules, dependencies = '') =>
  movePackage(name, name, modules, `implicit-dependencies = false\n[dependencies]\n${dependencies}`);

export const localDependency = (name) => `${name} = { local = "../${name}" }`;

export const localnetOf = ({ url, faucetUrl }, more = {}) => ({
  network: 'localnet',
  networks: { localnet: { url, faucet: faucetUrl, ...more } },
});

/** The options of a dev server that publishes. */
export const publishingTo = (node, publish = true) => ({
  ...localnetOf(node),
  offline: false,
  compile: 'auto',
  publish,
});

/** The same, for the command line. */
export const configFor = ({ url, faucetUrl }, more = '', network = 'localnet') => ({
  'move-bindings.toml': `network = "${network}"\n${more}\n[networks.${network}]\nurl = "${url}"\nfaucet = "${faucetUrl}"\n`,
});

export function readPub(root, network = 'localnet') {
  const file = join(root, `Pub.${network}.toml`);
  return existsSync(file) ? parse(readFileSync(file, 'utf8')) : undefined;
}

/** A local package's record in the Pub file. */
export function recordOf(root, folder) {
  const record = readPub(root)?.published.find(({ source }) => source.local === join(root, folder));
  if (!record) return undefined;
  const { 'published-at': id, 'original-id': originalId, 'upgrade-capability': cap, version } = record;
  return { id, originalId, version, cap };
}

/** What the test node has published or upgraded, oldest first. */
export const packagesOn = (node) => node.ledger.executed.flatMap(({ packages }) => packages);

export const counterModule = ({ step = 1, fields = '', values = '', more = '' } = {}) => `
public struct Registry has key { id: UID }
public struct Counter has key { id: UID, value: u64${fields} }

fun init(ctx: &mut TxContext) { transfer::share_object(Registry { id: object::new(ctx) }) }

public fun create(ctx: &mut TxContext) { transfer::share_object(Counter { id: object::new(ctx), value: 0${values} }) }
public fun bump(counter: &mut Counter) { counter.value = counter.value + ${step} }
${more}`;

export const SETUP = `import * as counter from 'move:game/counter';
import { execute } from 'vite-plugin-sui-move/runtime';

export default async function setup({ client, signer }: { client: never; signer: never }) {
  await execute({ client, signer, transaction: counter.create() });
}`;

/** An app with the package `game`. Its framework has Sui's true signatures, so the bytecode links on a real node too. */
export function createGame(files = {}, dependencies = '') {
  const framework = createFramework(standInFiles(counterModule()));
  const root = createApp(
    {
      ...movePackage('game', 'game', { counter: counterModule() }, `[dependencies]\n${dependencies}`),
      'game/Move.lock': framework.lock,
      'move.setup.ts': SETUP,
      ...files,
    },
    ['vite'],
  );
  const edit = (changes) =>
    writeFiles(root, { 'game/sources/counter.move': `module game::counter;\n${counterModule(changes)}` });
  return { root, edit };
}

/** The test node runs no Move, so this says what the game's functions create. */
export function scriptGame({ ledger }) {
  const shared = (call, name) => ({ objects: [{ type: `${call.package}::counter::${name}`, owner: 'shared' }] });
  ledger.onInit = (call) => shared(call, 'Registry');
  ledger.onCall = (call) => (call.function === 'create' ? shared(call, 'Counter') : {});
}
