import { once } from 'node:events';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { SuiGraphQLClient } from '@mysten/sui/graphql';
import { SuiGrpcClient } from '@mysten/sui/grpc';
import { onTestFinished } from 'vitest';
import { id } from '../files.ts';
import { answerGraphql } from './graphql.ts';
import { answerGrpc } from './grpc.ts';
import { Ledger } from './ledger.ts';

export const TRANSPORTS = ['grpc', 'graphql'];

/**
 * A node on loopback for the running test, which speaks gRPC-web, GraphQL and the Move Registry's API.
 * Each function in `faults` answers one request in its place.
 */
export async function startNode(network = 'testnet') {
  const ledger = new Ledger(network);
  const [requests, faults] = [[], []];
  const server = createServer(async (request, response) => {
    const body = await buffer(request);
    requests.push(request.url);
    if (faults.length > 0) faults.shift()(response);
    else if (request.url === '/graphql') answerGraphql(ledger, body, response);
    else if (request.url !== '/v1/resolution/bulk') answerGrpc(ledger, request, body, response);
    else {
      const resolution = JSON.parse(body).names.map((name) => [
        name,
        { package_id: ledger.names[name] ? id(ledger.names[name]) : null },
      ]);
      response
        .writeHead(200, { 'content-type': 'application/json' })
        .end(JSON.stringify({ resolution: Object.fromEntries(resolution) }));
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close();
    server.closeAllConnections();
  });
  const url = `http://127.0.0.1:${server.address().port}`;
  return {
    ledger,
    requests,
    faults,
    /** For the `networks` option. */
    endpoint: (transport = 'grpc') => ({ url: transport === 'grpc' ? url : `${url}/graphql`, transport, mvrUrl: url }),
    client: (transport = 'grpc') =>
      transport === 'grpc'
        ? new SuiGrpcClient({ network, baseUrl: url, mvr: { url } })
        : new SuiGraphQLClient({ network, url: `${url}/graphql`, mvr: { url } }),
  };
}
