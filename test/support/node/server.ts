import { onTestFinished } from 'vitest';
import { createNode } from './node.ts';

export const TRANSPORTS = ['grpc', 'graphql'];

/** A node that lasts for the running test. */
export async function startNode(network, options) {
  const node = await createNode(network, options);
  onTestFinished(node.close);
  return node;
}
