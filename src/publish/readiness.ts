import { nodeEndpoint } from '../chain/endpoints.ts';
import { hostOf } from '../chain/requests.ts';
import type { Config } from '../config/config.ts';
import type { ProjectContext } from '../lockfile/context.ts';
import { MoveError } from '../model/error.ts';

export const OFFLINE_NOTICE = 'Nothing is published, as "offline" is on.';

export function requireCompiler({ compile }: Config): void {
  if (compile === false)
    throw new MoveError('Publishing needs the compiler, but "compile" is false. Remove that option.');
}

export function isLocalNode(context: ProjectContext): boolean {
  return /^(?:localhost|127\.[\d.]+|0\.0\.0\.0|\[::1\])$/.test(
    new URL(nodeEndpoint(context, context.network).url).hostname,
  );
}

/** One line for a node that cannot be reached. */
export function noNodeAdvice(context: ProjectContext, error: MoveError): string {
  if (!isLocalNode(context)) return error.message;
  const host = hostOf(nodeEndpoint(context, context.network).url);
  return `No Sui node answers at ${host}. Start one with \`sui start --with-faucet --force-regenesis\`.`;
}
