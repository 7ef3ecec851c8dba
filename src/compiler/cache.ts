import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf } from '../model/error.ts';
import { debug } from '../support/debug.ts';
import { cacheDirectory, digestOf, isOlderThan, readIfPresent, writeAtomically } from '../support/files.ts';
import { quotedLines } from './diagnostics.ts';
import type { CompilerInput, InputPackage } from './packages.ts';
import { digestOfTokens } from './tokens.ts';
import { COMPILER_VERSION } from './version.ts';
import type { Reply } from './worker.ts';

const CACHE_LIFE = 30 * 24 * 60 * 60 * 1000;

interface Entry {
  reply: Reply;
  /** A digest of the lines that the reply quotes. Their comments are not in the key. */
  quoted: string;
}

/** The compiler's replies, in the per-user cache, by all that they depend on. */
export function lookUp(input: CompilerInput): { reply: Reply } | { reply?: undefined; reason: string } {
  // An entry is its own checksum, a line break and JSON: it holds bytecode that may be published.
  const [checksum, json = ''] =
    readIfPresent(entryFile(keyOf(input)))
      ?.toString()
      .split('\n') ?? [];
  if (checksum === undefined) return { reason: 'no result is cached for these tokens, dependencies and ids' };
  if (checksum !== digestOf(json)) return { reason: 'its cached result is damaged' };
  const { reply, quoted }: Entry = JSON.parse(json);
  if (quoted !== quotedDigest(reply, input)) return { reason: 'a line that its cached report quotes has changed' };
  debug('compile of %s: reused, as no token changed or moved in it or its dependencies', input.root.name);
  return { reply };
}

export function cacheReply(input: CompilerInput, reply: Reply): void {
  const key = keyOf(input);
  const json = JSON.stringify({ reply, quoted: quotedDigest(reply, input) } satisfies Entry);
  try {
    writeAtomically(entryFile(key), `${digestOf(json)}\n${json}`);
    // Every save adds an entry. Each looks after those that start as it does.
    for (const name of readdirSync(cacheDirectory('compiled'))) {
      if (name[0] !== key[0] || !/^[0-9a-f]{64}$/.test(name) || !isOlderThan(entryFile(name), CACHE_LIFE)) continue;
      debug('compile cache: dropped %s, which is over 30 days old', name);
      rmSync(entryFile(name), { force: true });
    }
  } catch (error) {
    // The next run only takes longer.
    debug('compile of %s: not cached: %s', input.root.name, messageOf(error));
  }
}

/** Equal for packages that the compiler cannot tell apart. */
export function digestOfPackages(packages: InputPackage[]): string {
  const described = packages.map((pkg) => ({
    ...pkg,
    files: pkg.files.map((file) => [file.name, digestOfTokens(file)]),
  }));
  return digestOf(`${COMPILER_VERSION.builder}\n${JSON.stringify(described)}`);
}

function keyOf({ root, dependencies }: CompilerInput): string {
  return digestOfPackages([root, ...dependencies]);
}

function entryFile(key: string): string {
  return join(cacheDirectory('compiled'), key);
}

function quotedDigest({ output }: Reply, input: CompilerInput): string {
  return digestOf(quotedLines(output, input).join('\n'));
}
