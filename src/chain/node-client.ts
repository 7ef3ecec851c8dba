import type { ClientWithCoreApi, SuiClientTypes } from '@mysten/sui/client';
import type { ProjectContext } from '../lockfile/context.ts';
import { MoveError } from '../model/error.ts';
import { type NodeEndpoint, nodeEndpoint } from './endpoints.ts';
import { hostOf, withRetries } from './requests.ts';

/** Asks a network's node, with a time limit and retries. Each try has a new client, so nothing is cached. */
export function askNode<Result>(
  context: ProjectContext,
  network: string,
  ask: (client: ClientWithCoreApi) => Promise<Result>,
): Promise<Result> {
  const endpoint = nodeEndpoint(context, network);
  return withRetries(context, {
    url: endpoint.url,
    option: `networks.${network}.url`,
    inspect: (response, body) => requireTransport(endpoint, response, body),
    run: async (fetch) => ask(await clientFor(endpoint, fetch)),
  });
}

/** As the node gives it: usually the genesis digest. */
export async function chainIdOf(context: ProjectContext, network: string): Promise<string> {
  return (await askNode(context, network, (client) => client.core.getChainIdentifier())).chainIdentifier;
}

/** Those of the objects that exist, by id. The SDK splits them into batches. */
export async function findObjects<Include extends SuiClientTypes.ObjectInclude>(
  context: ProjectContext,
  network: string,
  objectIds: string[],
  include: Include,
): Promise<Map<string, SuiClientTypes.Object<Include>>> {
  const { objects } = await askNode(context, network, (client) => client.core.getObjects({ objectIds, include }));
  const found = new Map<string, SuiClientTypes.Object<Include>>();
  for (const [index, id] of objectIds.entries()) {
    const object = objects[index];
    if (object && !(object instanceof Error)) found.set(id, object);
    else if (Object(object).reason !== 'notFound' && Object(object).reason !== 'deleted') {
      const host = hostOf(nodeEndpoint(context, network).url);
      throw new MoveError(`${host} could not return ${id}: ${object?.message ?? 'it was left out'}.`);
    }
  }
  return found;
}

export async function clientFor(
  { network, url, transport }: NodeEndpoint,
  fetch: typeof globalThis.fetch,
): Promise<ClientWithCoreApi> {
  if (transport === 'graphql')
    return new (await import('@mysten/sui/graphql')).SuiGraphQLClient({ network, url, fetch });
  const { GrpcWebFetchTransport, SuiGrpcClient } = await import('@mysten/sui/grpc');
  // Older clients ignore a `fetch` of their own, and with it our time limit and retries.
  return new SuiGrpcClient({ network, transport: new GrpcWebFetchTransport({ baseUrl: url, fetch }) });
}

function requireTransport({ network, url, transport }: NodeEndpoint, response: Response, body: Buffer): void {
  const type = response.headers.get('content-type') ?? '';
  if (transport === 'grpc' && (type.includes('grpc') || response.headers.has('grpc-status'))) return;
  const speaksJsonRpc = body.subarray(0, 200).includes('"jsonrpc"');
  if (transport === 'graphql' && response.ok && type.includes('json') && !speaksJsonRpc) return;
  const wanted = transport === 'grpc' ? 'gRPC' : 'GraphQL';
  const finding = speaksJsonRpc
    ? `speaks JSON-RPC, which cannot return a package's bytecode, and not ${wanted}`
    : `does not answer in ${wanted} (HTTP ${response.status}); it may serve only JSON-RPC`;
  throw new MoveError(
    `${hostOf(url)} ${finding}. Set networks.${network} to a gRPC or GraphQL endpoint, with its transport.`,
  );
}
