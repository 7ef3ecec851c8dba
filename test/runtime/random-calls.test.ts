import { SerialTransactionExecutor, Transaction } from '@mysten/sui/transactions';
import * as fc from 'fast-check';
import { view } from 'vite-plugin-sui-move/runtime';
import { beforeAll, expect, test } from 'vitest';
import { importBindings } from '../support/bindings.ts';
import { createFolder, movePackage } from '../support/files.ts';
import { startNode } from '../support/node/server.ts';
import { normalizeTag } from '../support/node/types.ts';
import { transactionWith } from '../support/transactions.ts';
import { ArgumentDrawer } from './random-arguments.ts';
import { KINDS_MODULE, PLAIN, randomSignatures, tagOf } from './random-signatures.ts';

/** Set MOVE_TEST_SEED to try other signatures and arguments. */
const seed = Number(process.env.MOVE_TEST_SEED ?? 1);
const SIGNATURES = await randomSignatures(60, seed);

const FILES = movePackage(
  'random',
  'random',
  { kinds: KINDS_MODULE, calls: SIGNATURES.map(({ source }) => source).join('\n') },
  '[dependencies]\nsui_system = { system = "sui_system" }\n',
);
// The node is on mainnet, and the default network is testnet.
const IDS = {
  testnet: { packageId: '0x77' },
  mainnet: { packageId: '0xa2', originalId: '0xa1', types: { 'kinds::Late': '0xa2' } },
};
const PACKAGES = { random: { local: 'random', ids: IDS } };

let bindings;
beforeAll(async () => {
  const modules = { kinds: 'random', calls: 'random', coin: 'sui', balance: 'sui', transfer: 'sui', option: 'std' };
  const imports = Object.entries(modules).map(([name, from]) => [name, `move:${from}/${name}`]);
  bindings = await importBindings(Object.fromEntries(imports), { root: createFolder(FILES), packages: PACKAGES });
});

/** A generated type where there is one, and else a tag. */
function typeArgumentOf(type) {
  const { kinds, coin, balance, transfer, option } = bindings;
  if (type.kind === 'option') return option.Option(typeArgumentOf(type.element));
  if (type.kind === 'vector' || type.kind in PLAIN) return tagOf(type);
  const generated = {
    thing: kinds.Thing,
    late: kinds.Late,
    potato: kinds.Potato,
    choice: kinds.Choice,
    coin: coin.Coin(kinds.GOLD),
    balance: balance.Balance(kinds.GOLD),
    receiving: transfer.Receiving(kinds.Thing),
  };
  return generated[type.kind];
}

/** Each sends `[call, ...cleanUp]` to the node, and throws if it is refused. */
const WAYS = {
  'built by the node, over gRPC': (node, signer, calls) => checkOver('grpc', node, signer, calls),
  'built by the node, over GraphQL': (node, signer, calls) => checkOver('graphql', node, signer, calls),
  async 'built by the SDK'(node, signer, calls) {
    const client = node.client();
    const bytes = await new SerialTransactionExecutor({ client, signer }).buildTransaction(transactionWith(...calls));
    await node.check(Transaction.from(bytes));
  },
  viewed: (node, signer, [call]) => view(node.client(), call, { sender: signer.toSuiAddress() }),
};

const checkOver = (transport, node, signer, calls) =>
  node.check(transactionWith(...calls), { client: node.client(transport), sender: signer.toSuiAddress() });

test.for(Object.keys(WAYS))('a call of any signature, %s, gives the function its arguments', async (way) => {
  const node = await startNode('mainnet');
  const { ledger } = node;
  await node.deploy(FILES, PACKAGES);
  const signer = node.account();
  const sender = signer.toSuiAddress();
  ledger.addCoin(sender, 1000n, '0xa1::kinds::GOLD');
  const genesis = new Map(ledger.objects);
  let received;
  ledger.onCall = (call) => {
    if (call.module === 'calls') received = call;
    return call.function === 'make' ? { returns: [lengthless(call.arguments[0].bytes)] } : {};
  };
  const { kinds, calls } = bindings;
  const make = (type, bytes) => kinds.make({ typeArguments: [typeArgumentOf(type)], arguments: [bytes] });

  for (const [index, { name, source, parameters, typeArguments, isContextEarly }] of SIGNATURES.entries()) {
    // Sui's own resolver gives an object that follows the context the type of the parameter before it.
    if (isContextEarly && way !== 'built by the SDK') continue;
    const property = fc.asyncProperty(fc.gen(), fc.context(), async (draw, context) => {
      ledger.objects = new Map(genesis);
      const drawer = new ArgumentDrawer({ draw, ledger, sender, make, isView: way === 'viewed' });
      const drawn = parameters.map((parameter) => drawer.forParameter(parameter));
      const values = drawn.map(({ value }) => value);
      context.log(`${source} with <${typeArguments.map(tagOf)}> and ${fc.stringify(values.map(shown))}`);
      const call = calls[name]({
        typeArguments: typeArguments.map(typeArgumentOf),
        arguments: draw(fc.boolean) ? values : Object.fromEntries(parameters.map(({ name }, at) => [name, values[at]])),
      });
      const cleanUp = drawer.leftOver.map(({ type, value }) =>
        kinds.take({ typeArguments: [typeArgumentOf(type)], arguments: [value] }),
      );
      await WAYS[way](node, signer, [call, ...cleanUp]);

      const passed = received.arguments.filter(
        ({ type }) => !/::(Clock|DenyList|CoinRegistry|SuiSystemState)$/.test(type),
      );
      expect(received.function).toBe(name);
      expect(passed.map(({ type, bytes }) => ({ type, bytes: Buffer.from(bytes).toString('hex') }))).toEqual(
        parameters.map(({ type }, at) => ({
          type: normalizeTag(tagOf(type)),
          bytes: expect.stringMatching(`^${drawn[at].bytes}$`),
        })),
      );
    });
    // Each way gets other arguments.
    const options = { seed: seed + index * 10 + Object.keys(WAYS).indexOf(way), numRuns: 1, unbiased: true };
    await fc.assert(property, { ...options, endOnFailure: true });
  }
});

/** The elements of a `vector<u8>` in BCS. */
const lengthless = (vector) => vector.subarray(vector.findIndex((byte) => byte < 0x80) + 1);

function shown(value) {
  if (Array.isArray(value)) return value.map(shown);
  return typeof value === 'function' ? 'a result' : (value?.toHex?.() ?? value);
}
