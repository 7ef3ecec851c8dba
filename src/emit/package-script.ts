import type { Constant, MoveModule } from '../model/module.ts';
import type { CompiledPackage, IdsByNetwork, PackageIds } from '../model/package.ts';
import type { Target } from '../model/target.ts';
import type { Context } from './context.ts';
import { moveValue, textOf } from './docs.ts';
import { Imports } from './imports.ts';
import { namespaceNames } from './names.ts';
import { type Emitted, finish, propertyKey, quote } from './output.ts';

export interface PackageOverview {
  /** The package itself, then its dependencies. Their modules need not be linked. */
  packages: { key: string; modules: MoveModule[] }[];
  /** The modules of other packages that its declarations mention. */
  mentioned: Target[];
}

/** `EZero` and `E_ZERO`, but not `EPOCH_LENGTH`. */
const ERROR_NAME = /^E(?:_|[A-Z0-9]\w*[a-z])/;

/** The JavaScript of `move:<package>`. */
export function emitIndexScript({ packages, mentioned }: PackageOverview, context: Context): Emitted {
  const imports = new Imports(context);
  const modules = packages[0]!.modules.map(({ name }) => name);
  const namespaces = modules.map((module) => imports.of({ kind: 'module', package: context.package, module }));
  const exported = namespaceNames(modules).flatMap((name, index) =>
    name.exported.map((as) => [as, namespaces[index]!] as const),
  );
  const tables = packages.map(({ key, modules }) => {
    const errors = modules.map(
      ({ name, constants }) => `${propertyKey(name)}: [${constants.flatMap(knownError).join(', ')}]`,
    );
    return `  [${imports.of({ kind: 'ids', package: key })}, { ${errors.join(', ')} }],`;
  });
  const withTypes = [...namespaces, ...mentioned.map((target) => imports.of(target))];
  const body = [
    `export { ${exported.map(([as, namespace]) => `${namespace} as ${as}`).join(', ')} };`,
    `export { packageIds } from ${quote(context.specifier({ kind: 'ids', package: context.package }))};`,
    `const $errors = () => [\n${tables.join('\n')}\n];`,
    'export function explainAbort(failure, where) {\n  return $.explainAbort($errors(), failure, where);\n}',
    `export function typeFromTag(tag, where) {\n  return $.typeFromTag([${withTypes.join(', ')}], tag, where);\n}`,
    `export default function extension(options) {\n  return $.extension({ ${exported.map(([as, namespace]) => `${propertyKey(as)}: ${namespace}`).join(', ')} }, $errors(), options);\n}`,
  ];
  return finish([...imports.statements(), '', ...body]);
}

function knownError(constant: Constant): string[] {
  const { name, type, value, error, doc } = constant;
  const isPlain = type.kind === 'primitive' && type.name === 'u64' && value !== undefined && ERROR_NAME.test(name);
  if (!error && !isPlain) return [];
  const code = error ? error.code : value;
  const message = error
    ? (textOf(constant) ?? doc ?? (value === undefined ? undefined : moveValue(value)))
    : doc?.replace(/\s+/g, ' ');
  const properties = [
    `name: ${quote(name)}`,
    code !== undefined && `code: ${code}n`,
    message && `message: ${quote(message)}`,
    error && 'clever: true',
    error?.nameIndexes && `nameIndexes: ${JSON.stringify(error.nameIndexes)}`,
  ];
  return [`{ ${properties.filter(Boolean).join(', ')} }`];
}

/** The module that every binding of a package gets its ids from. */
export function emitIdsScript(about: { key: string; network: string; ids: IdsByNetwork; isSystem: boolean }): Emitted {
  const { key, network, ids, isSystem } = about;
  const entries = Object.entries(ids);
  const unknown = entries.flatMap(([name, { originsUnknown }]) => (originsUnknown ? [quote(name)] : []));
  const properties = [
    `name: ${quote(key)}`,
    `network: ${quote(network)}`,
    isSystem ? `ids: {}, everywhere: ${idsScript(entries[0]![1])}` : 'ids: packageIds',
    ...(unknown.length > 0 ? [`originsUnknown: [${unknown.join(', ')}]`] : []),
  ];
  return finish([
    'export const packageIds = {',
    ...entries.map(([name, ofNetwork]) => `  ${propertyKey(name)}: ${idsScript(ofNetwork)},`),
    '};',
    `export default { ${properties.join(', ')} };`,
  ]);
}

function idsScript({ packageId, originalId, types }: PackageIds): string {
  const origins = Object.keys(types)
    .sort()
    .map((name) => `${propertyKey(name)}: ${quote(types[name]!)}`);
  return `{ packageId: ${quote(packageId)}, originalId: ${quote(originalId)}, types: {${origins.join(', ')}} }`;
}

export function emitBytecodeScript({ modules, dependencies, digest }: CompiledPackage): Emitted {
  return finish(
    Object.entries({ modules, dependencies, digest }).map(
      ([name, value]) => `export const ${name} = ${JSON.stringify(value)};`,
    ),
  );
}

/** The statement that makes one generated module stand for another, in JavaScript and in declarations alike. */
export function reexport(target: Target, context: Context): string {
  return `export * from ${quote(context.specifier(target))};`;
}
