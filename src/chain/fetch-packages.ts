// This file loads the SDK's clients, so it is imported only when a request is due.
import { bcs } from '@mysten/sui/bcs';
import type { ClientWithCoreApi, SuiClientTypes } from '@mysten/sui/client';
import type { ProjectContext } from '../lockfile/context.ts';
import { MoveError } from '../model/error.ts';
import { CHAIN_IDS } from '../model/network.ts';
import { fullAddress } from '../model/package.ts';
import { type NodeEndpoint, nodeEndpoint } from './endpoints.ts';
import { hostOf, withRetries } from './requests.ts';
import type { StoredPackage } from './store.ts';

/** The package objects with these ids, in order. The SDK splits them into batches. */
export async function fetchPackages(
  context: ProjectContext,
  network: string,
  objectIds: string[],
): Promise<StoredPackage[]> {
  const endpoint = nodeEndpoint(context, network);
  const ask = <Result>(use: (client: ClientWithCoreApi) => Promise<Result>): Promise<Result> =>
    withRetries(context, {
      url: endpoint.url,
      option: `networks.${network}.url`,
      inspect: (response, body) => requireTransport(endpoint, response, body),
      run: async (fetch) => use(await clientFor(endpoint, fetch)),
    });
  const { objects } = await ask((client) => client.core.getObjects({ objectIds, include: { objectBcs: true } }));
  const packages: StoredPackage[] = [];
  for (const [index, id] of objectIds.entries()) {
    const object = objects[index];
    if (object && !(object instanceof Error)) packages.push(toStoredPackage(id, network, object));
    else if (Object(object).reason !== 'notFound' && Object(object).reason !== 'deleted') {
      throw new MoveError(`${hostOf(endpoint.url)} could not return ${id}: ${object?.message ?? 'it was left out'}.`);
    } else {
      const served = await ask((client) => client.core.getChainIdentifier()).catch(() => undefined);
      throw notFound(id, endpoint, served?.chainIdentifier);
    }
  }
  return packages;
}

async function clientFor(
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

function notFound(id: string, { network, url }: NodeEndpoint, chainId: string | undefined): MoveError {
  if (chainId && CHAIN_IDS.get(network)?.includes(chainId) === false) {
    const actual = [...CHAIN_IDS].find(([, ids]) => ids.includes(chainId))?.[0] ?? `the chain ${chainId}`;
    return new MoveError(`${hostOf(url)} serves ${actual}, not ${network}. Correct networks.${network}.url.`);
  }
  return new MoveError(
    `There is no package ${id} on ${network}. If it is on another network, say which, as in id: { mainnet: '0x…' }.`,
  );
}

function toStoredPackage(
  id: string,
  network: string,
  object: SuiClientTypes.Object<{ objectBcs: true }>,
): StoredPackage {
  if (object.type !== 'package') {
    throw new MoveError(
      `${id} on ${network} is not a package, but an object of type ${object.type}. Give the package's id.`,
    );
  }
  let data: ReturnType<typeof bcs.Object.parse>['data']['Package'];
  try {
    data = bcs.Object.parse(object.objectBcs).data.Package;
  } catch {
    // Reported below.
  }
  if (data?.id !== id)
    throw new MoveError(`The node returned malformed data for the package ${id} on ${network}. Try another endpoint.`);
  const sorted = (entries: [string, string][]): [string, string][] => entries.sort(([a], [b]) => (a < b ? -1 : 1));
  return {
    id,
    modules: sorted([...data.moduleMap].map(([name, bytes]) => [name, Buffer.from(bytes).toString('base64')])),
    origins: sorted(
      data.typeOriginTable.map((origin) => [
        `${origin.moduleName}::${origin.datatypeName}`,
        fullAddress(origin.package),
      ]),
    ),
    linkage: sorted(
      [...data.linkageTable].map(([original, { upgradedId }]) => [fullAddress(original), fullAddress(upgradedId)]),
    ),
  };
}
