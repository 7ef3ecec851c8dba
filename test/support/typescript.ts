import { join } from 'node:path';
import { runNode } from './cli.ts';
import { REPOSITORY } from './files.ts';

export const COMPILERS = { 5: 'typescript-5', 6: 'typescript', 7: 'typescript-7' };

export const STRICTEST = {
  target: 'es2022',
  module: 'esnext',
  moduleResolution: 'bundler',
  lib: ['esnext', 'dom'],
  types: [],
  noEmit: true,
  strict: true,
  exactOptionalPropertyTypes: true,
  noUncheckedIndexedAccess: true,
  noPropertyAccessFromIndexSignature: true,
  noImplicitReturns: true,
  noUnusedParameters: true,
  verbatimModuleSyntax: true,
  isolatedModules: true,
  erasableSyntaxOnly: true,
  skipLibCheck: false,
};

export const tsconfig = (options = {}) =>
  JSON.stringify({ compilerOptions: { ...STRICTEST, ...options }, include: ['src'] });

/** What `tsc` reports, apart from errors inside the SDK and its dependencies, whose declarations are not ours. */
export async function typeCheck(root, version = 7) {
  const { output } = await runNode(root, [
    join(REPOSITORY, 'node_modules', COMPILERS[version], 'bin/tsc'),
    '--pretty',
    'false',
  ]);
  const errors = output
    .split(/\n(?=\S)/)
    .filter((error) => !/^\S*node_modules\/(?!vite-plugin-sui-move\/dist)/.test(error));
  return errors.join('\n').trim();
}
