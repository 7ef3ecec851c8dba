import { globSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { expect, test } from 'vitest';
import { REPOSITORY } from './support/files.ts';

/** Each imports only from those before it. */
const FOLDERS =
  'model support lockfile git manifest graph config parser chain emit link compiler translate publish project hosts cli'.split(
    ' ',
  );
const RUNTIME_FOLDERS = ['codec', 'reads', 'calls', 'queries', 'run'];

/** Each file's imports, of types too: files by their path in src, and packages by name. */
const imports = new Map(
  globSync('**/*.ts', { cwd: `${REPOSITORY}/src` }).map((path) => {
    const file = path.replaceAll('\\', '/');
    const text = readFileSync(`${REPOSITORY}/src/${file}`, 'utf8');
    const specifiers = [
      ...text.matchAll(/^(?:import|export|\})(?:[^'"`\n]* from)? '([^']+)';$|\bimport\('([^']+)'\)/gm),
    ].map((match) => match[1] ?? match[2]);
    return [file, specifiers.map((each) => (each.startsWith('.') ? posix.join(posix.dirname(file), each) : each))];
  }),
);

const edges = [...imports].flatMap(([from, all]) => all.map((to) => ({ from, to })));
const refused = (isRefused) => edges.filter(isRefused).map(({ from, to }) => `${from} imports ${to}`);
const isRuntime = (file) => file.startsWith('runtime/');

test('every folder is in the order, and imports only from those before it', () => {
  const folderOf = (file) => file.split('/')[0];
  expect([...imports.keys()].filter((file) => !isRuntime(file) && !FOLDERS.includes(folderOf(file)))).toEqual([]);
  const rank = (file) => (isRuntime(file) ? Number.POSITIVE_INFINITY : FOLDERS.indexOf(folderOf(file)));
  expect(refused(({ from, to }) => imports.has(to) && rank(to) > rank(from))).toEqual([]);
});

test('the model imports no package, and emit none that reaches the system', () => {
  expect(refused(({ from, to }) => from.startsWith('model/') && !imports.has(to))).toEqual([]);
  expect(refused(({ from, to }) => from.startsWith('emit/') && !/^(?:model|emit)\//.test(to))).toEqual([]);
});

test("the runtime imports only itself, the SDK and the SDK's hash library, and its folders have an order too", () => {
  expect(refused(({ from, to }) => isRuntime(from) && !/^(?:runtime|@mysten|@noble\/hashes)\//.test(to))).toEqual([]);
  // The entries lie beside the folders, and come last.
  const rank = (file) => [...RUNTIME_FOLDERS, undefined].indexOf(/^runtime\/(\w+)\//.exec(file)?.[1]);
  expect(refused(({ from, to }) => isRuntime(from) && isRuntime(to) && rank(to) > rank(from))).toEqual([]);
});

test('no file is part of a circle of imports', () => {
  const circles = [];
  const done = new Set();
  const visit = (file, path) => {
    if (path.includes(file)) circles.push([...path.slice(path.indexOf(file)), file].join(' → '));
    else if (!done.has(file)) for (const next of imports.get(file) ?? []) visit(next, [...path, file]);
    done.add(file);
  };
  for (const file of imports.keys()) visit(file, []);
  expect(edges.length).toBeGreaterThan(imports.size);
  expect(circles).toEqual([]);
});
