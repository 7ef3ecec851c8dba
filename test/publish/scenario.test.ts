// This runs against a real node too:
//   sui start --with-faucet --force-regenesis
//   MOVE_TEST_NODE=http://127.0.0.1:9000 MOVE_TEST_FAUCET=http://127.0.0.1:9123 npx vitest run test/publish/scenario
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { bcs } from '@mysten/sui/bcs';
import { getFaucetHost } from '@mysten/sui/faucet';
import { SuiGrpcClient } from '@mysten/sui/grpc';
import { fromBase58, toHex } from '@mysten/sui/utils';
import { expect, test } from 'vitest';
import { runCli } from '../support/cli.ts';
import { acceptingMain, eventually, openClient, startDevServer } from '../support/dev-server.ts';
import { writeFiles } from '../support/files.ts';
import { createRepository } from '../support/git.ts';
import { startNode } from '../support/node/server.ts';
import {
  barePackage,
  configFor,
  createGame,
  localDependency,
  publishingTo,
  readPub,
  recordOf,
  scriptGame,
} from './app.ts';

async function nodeToUse() {
  const { MOVE_TEST_NODE: url, MOVE_TEST_FAUCET: faucetUrl = getFaucetHost('localnet') } = process.env;
  if (url) return { url, faucetUrl };
  const node = await startNode('localnet');
  node.ledger.lag = 1;
  scriptGame(node);
  return node;
}

const mathsModule = (factor, fields = '') =>
  `public struct Rate has store { n: u64${fields} } public fun scale(n: u64): u64 { n * ${factor} * units::units::one() }`;

/** It notes the type of what it creates, which is the one thing that both kinds of node can tell. */
const SETUP = `import { appendFileSync } from 'node:fs';
import * as counter from 'move:game/counter';

export default async function setup({ client, signer }: Record<string, any>) {
  const transaction = new (await import('@mysten/sui/transactions')).Transaction();
  transaction.add(counter.create());
  const result = await signer.signAndExecuteTransaction({ transaction, client });
  const { objectId } = result.Transaction.effects.changedObjects.find((change) => change.idOperation === 'Created');
  appendFileSync(new URL('runs.txt', import.meta.url), (await client.core.getObject({ objectId })).object.type + '\\n');
}`;

test('from an empty chain through upgrades and a new layout, to a restart and the command line', async () => {
  const node = await nodeToUse();
  const client = new SuiGrpcClient({ network: 'localnet', baseUrl: node.url });
  const packageAt = async (objectId) =>
    bcs.Object.parse((await client.core.getObject({ objectId, include: { objectBcs: true } })).object.objectBcs).data
      .Package;

  const units = createRepository(barePackage('units', { units: 'public fun one(): u64 { 1 }' }));
  const fromGit = `units = { git = "${units.url}", subdir = "units", rev = "main" }`;
  const maths = (...args) => barePackage('maths', { maths: mathsModule(...args) }, fromGit);
  const { root, edit } = createGame(
    {
      ...maths(2),
      'game/sources/score.move': 'module game::score; public fun of(n: u64): u64 { maths::maths::scale(n) }',
      'main.js': acceptingMain('move:game/counter'),
      'move.setup.ts': SETUP,
    },
    localDependency('maths'),
  );
  const setupRuns = () => readFileSync(join(root, 'runs.txt'), 'utf8').trim().split('\n');
  const options = publishingTo(node, { setup: './move.setup.ts' });
  const dev = await startDevServer(root, options);
  const page = await openClient(dev);
  const next = async (change) => {
    const before = recordOf(root, 'game');
    change();
    await eventually(() => expect(recordOf(root, 'game')?.id ?? before?.id, dev.logs.join('\n')).not.toBe(before?.id));
    const record = recordOf(root, 'game');
    await eventually(async () => expect(await page.load()).toContain(record.id));
    return record;
  };

  // The dependencies go first, each linked with those before it, and the file is as the Sui CLI writes it.
  await eventually(() => expect(setupRuns(), dev.logs.join('\n')).toHaveLength(1));
  const first = recordOf(root, 'game');
  const [unitsRecord, mathsRecord] = readPub(root).published;
  const slug = units.url.replace(/[/:.@]/g, '_');
  expect(unitsRecord.source.local).toBe(join(process.env.MOVE_HOME, 'git', `${slug}_${units.head}`, 'units'));
  const chainId = toHex(fromBase58((await client.core.getChainIdentifier()).chainIdentifier).slice(0, 4));
  const text = readFileSync(join(root, 'Pub.localnet.toml'), 'utf8');
  expect(text).toContain(`source control\n\nbuild-env = "testnet"\nchain-id = "${chainId}"\n\n[[published]]\n`);
  expect(text).toContain(`[[published]]
source = { local = "${join(root, 'game')}" }
published-at = "${first.id}"
original-id = "${first.id}"
version = 1
toolchain-version = "1.71.1"
build-config = { flavor = "sui", edition = "2024" }
upgrade-capability = "${first.cap}"
`);
  const linked = [...(await packageAt(first.id)).linkageTable.keys()];
  expect(linked).toEqual(expect.arrayContaining([unitsRecord['original-id'], mathsRecord['original-id']]));
  expect(setupRuns()).toEqual([`${first.id}::counter::Counter`]);

  // A new body and a new type are an upgrade, and the type belongs to the version that brought it.
  const more = 'public struct Bumped has copy, drop {}';
  const second = await next(() => edit({ step: 2, more }));
  expect(second).toMatchObject({ originalId: first.id, version: 2, cap: first.cap });
  expect(dev.logs).toContainEqual(
    expect.stringMatching(/Upgraded "game" on localnet to version 2, as the type counter::Bumped was added/),
  );

  // An upgraded dependency runs only once its dependent links the new version.
  const third = await next(() => writeFiles(root, maths(3)));
  expect(third).toMatchObject({ originalId: first.id, version: 3 });
  expect((await packageAt(third.id)).linkageTable.get(mathsRecord['original-id']).upgradedId).toBe(
    recordOf(root, 'maths').id,
  );
  const { Bumped, Counter } = await dev.server.ssrLoadModule('move:game/counter');
  expect([Counter.typeTag(), Bumped.typeTag()]).toEqual([
    `${first.id}::counter::Counter`,
    `${second.id}::counter::Bumped`,
  ]);
  expect(setupRuns()).toHaveLength(1);

  // A new field in a dependency takes its dependent along, and leaves what is below it alone.
  const fourth = await next(() => writeFiles(root, maths(3, ', d: u64')));
  expect(fourth).toMatchObject({ originalId: fourth.id, version: 1 });
  expect(dev.logs).toContainEqual(
    expect.stringMatching(/Published "maths" anew on localnet, as the field maths::Rate.d was added/),
  );
  expect(dev.logs).toContainEqual(
    expect.stringMatching(/Published "game" anew on localnet, as its dependency "maths"/),
  );
  expect(readPub(root).published[0]).toEqual(unitsRecord);
  await eventually(() => expect(dev.logs.filter((line) => line.includes('setup module has run'))).toHaveLength(2));
  expect(setupRuns()[1]).toBe(`${fourth.id}::counter::Counter`);
  expect(page.overlay()).toBeUndefined();
  await dev.server.close();

  // The command line goes on from there.
  const settled = readPub(root);
  writeFiles(root, configFor(node, 'publish = { setup = "move.setup.ts" }'));
  expect((await runCli(root, ['publish'])).stdout).toContain(`"game" is up to date on localnet: ${fourth.id}`);
  expect(readPub(root)).toEqual(settled);
  expect(await runCli(root, ['verify'])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('game: same bytecode'),
  });
  edit({ fields: ', owner: address', values: ', owner: @0x1' });
  expect(await runCli(root, ['verify', 'game'])).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('game: incompatible'),
  });
  const { code, stderr } = await runCli(root, ['publish', 'game']);
  expect(code, stderr).toBe(0);
  expect(setupRuns()[2]).toBe(`${recordOf(root, 'game').id}::counter::Counter`);
});
