import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { SuiGraphQLClient } from '@mysten/sui/graphql';
import { SuiGrpcClient } from '@mysten/sui/grpc';
import { Ed25519Keypair } from '@mysten/sui/keypairs/ed25519';
import { Transaction } from '@mysten/sui/transactions';
import { id } from '../files.ts';
import { answerFaucet } from './faucet.ts';
import { answerGraphql } from './graphql.ts';
import { answerGrpc } from './grpc.ts';
import { ALICE, Ledger, newChainId } from './ledger.ts';
import { reservePort } from './port.ts';
import { GAS_COIN } from './types.ts';

function send(response, { status = 200, body }) {
  const isText = typeof body === 'string';
  response.writeHead(status, { 'content-type': isText ? 'text/plain' : 'application/json' });
  response.end(isText ? body : JSON.stringify(body));
}

function resolveNames(ledger, { names }) {
  const entries = names.map((name) => [name, { package_id: ledger.names[name] ? id(ledger.names[name]) : null }]);
  return { resolution: Object.fromEntries(entries) };
}

async function answer({ ledger, requests, faults, faucet }, request, response) {
  const body = await buffer(request).catch(() => undefined);
  if (!body) return;
  for (const header of ['allow-origin', 'allow-headers', 'expose-headers']) {
    response.setHeader(`access-control-${header}`, '*');
  }
  if (request.method === 'OPTIONS') return response.writeHead(204).end();
  requests.push(request.url);
  if (faults.length > 0) return faults.shift()(response);
  if (request.method === 'GET') return send(response, request.url === '/' ? { body: 'OK' } : { status: 404, body: '' });
  if (request.url === '/graphql') return send(response, { body: await answerGraphql(ledger, JSON.parse(body)) });
  if (request.url === '/v2/gas') return send(response, answerFaucet(ledger, faucet, JSON.parse(body)));
  if (request.url === '/v1/resolution/bulk') return send(response, { body: resolveNames(ledger, JSON.parse(body)) });
  return answerGrpc(ledger, request, body, response);
}

/** A node on loopback, which speaks gRPC-web, GraphQL, the faucet's API and the Move Registry's. See README.md. */
export async function createNode(network = 'testnet', { chainId, isListening = true } = {}) {
  const ledger = new Ledger(network, chainId);
  const server = createServer((request, response) =>
    answer(node, request, response).catch((error) => {
      // A fault of the node or of a script must fail the test, even where the client would try again.
      response.destroy();
      throw error;
    }),
  );
  const port = await reservePort(server);
  if (!isListening) port.shut();
  const { url } = port;
  const node = {
    ledger,
    url,
    faucetUrl: url,
    faucet: { mode: 'open', requests: [] },
    /** The path of each request. */
    requests: [],
    /** Each function here answers one request in the node's place. */
    faults: [],

    /** For the `networks` option. */
    endpoint: (transport = 'grpc') => ({ url: transport === 'grpc' ? url : `${url}/graphql`, transport, mvrUrl: url }),
    client: (transport = 'grpc') =>
      transport === 'grpc'
        ? new SuiGrpcClient({ network, baseUrl: url, mvr: { url } })
        : new SuiGraphQLClient({ network, url: `${url}/graphql`, mvr: { url } }),

    async deploy(files, packages) {
      // Most tests never need the compiler.
      const { deploy } = await import('./deploy.ts');
      await deploy(ledger, files, packages);
    },

    /** A new key with SUI. */
    account() {
      const keypair = new Ed25519Keypair();
      ledger.addCoin(keypair.toSuiAddress());
      return keypair;
    },

    /** Builds a transaction and runs its very bytes with every check on. Gives their data, or throws why they fail. */
    async check(transaction, { client = node.client(), sender = ALICE } = {}) {
      if (ledger.owned(sender, GAS_COIN).length === 0) ledger.addCoin(sender);
      transaction.setSenderIfNotSet(sender);
      const bytes = await transaction.build({ client });
      const { FailedTransaction } = await client.core.simulateTransaction({ transaction: bytes });
      if (FailedTransaction) throw new Error(`The built transaction fails: ${FailedTransaction.status.error.message}`);
      return Transaction.from(bytes).getData();
    },

    start: port.open,
    stop: async () => port.shut(),
    /** As after `--force-regenesis`. */
    async restart({ chainId = newChainId() } = {}) {
      port.shut();
      ledger.reset(chainId);
      await port.open();
    },
    close: port.release,
  };
  return node;
}
