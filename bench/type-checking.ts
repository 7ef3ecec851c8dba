import { join } from 'node:path';
import { REPOSITORY, writeFiles } from '../test/support/files.ts';
import { COMPILERS } from '../test/support/typescript.ts';
import { madeApp } from './apps.ts';
import { generateBoth, runCommand, runScript } from './commands.ts';
import type { Row } from './measure.ts';

const OPTIONS = {
  target: 'es2022',
  module: 'esnext',
  moduleResolution: 'bundler',
  strict: true,
  skipLibCheck: true,
  noEmit: true,
  allowImportingTsExtensions: true,
  types: [],
};

/** It uses a function and a type from each of ten modules. */
function appOn(specifierOf: (module: string) => string): string {
  const uses = Array.from({ length: 10 }, (_, index) => `m${index * 40}`).map(
    (module) => `
      import * as ${module} from '${specifierOf(module)}';
      tx.add(${module}.trade_0({ typeArguments: ['a', 'b'], arguments: { pool: '0x1', input: tx.gas, amount: 1n, to: '0x2' } }));
      export const ${module}Maker: string = ${module}.Traded.parse(new Uint8Array()).maker;`,
  );
  return `import { Transaction } from '@mysten/sui/transactions';\nconst tx = new Transaction();${uses.join('')}`;
}

export async function* typeChecking(): AsyncGenerator<Row> {
  const root = madeApp(400);
  await generateBoth(root);
  const config = (include: string[]): string => JSON.stringify({ compilerOptions: OPTIONS, include });
  writeFiles(root, {
    'src/main.ts': appOn((module) => `move:made/${module}`),
    'other.ts': appOn((module) => `./theirs/made/${module}.ts`),
    'ours.json': config(['src']),
    'inside.json': config(['other.ts', 'theirs']),
    'outside.json': config(['other.ts']),
  });
  runCommand(root, 'sync');
  for (const version of [6, 7] as const) {
    // It throws unless the app checks.
    const check = (project: string): number =>
      runScript(root, join(REPOSITORY, 'node_modules', COMPILERS[version], 'bin/tsc'), '-p', `${project}.json`)
        .milliseconds;
    const rounds = Array.from({ length: 3 }, () => ({
      ours: check('ours'),
      inside: check('inside'),
      outside: check('outside'),
    }));
    for (const place of ['inside', 'outside'] as const) {
      yield {
        work: `\`tsc\` ${version}, 20 bindings of 400 modules`,
        unit: 'ms',
        ours: rounds.map(({ ours }) => ours),
        beside: `@mysten/codegen, its output ${place} \`include\``,
        theirs: rounds.map((round) => round[place]),
      };
    }
  }
}
