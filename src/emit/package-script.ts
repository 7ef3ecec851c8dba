import { type CompiledPackage, type IdsByNetwork, type PackageIds, SYSTEM_PACKAGE_NAMES } from '../model/package.ts';
import type { Target } from '../model/target.ts';
import type { Context } from './context.ts';
import { type ErrorsOverview, errorTree } from './error-tables.ts';
import { Imports } from './imports.ts';
import { namespaceNames } from './names.ts';
import { block, type Emitted, finish, paragraphs, propertyKey, quote } from './output.ts';

export interface PackageOverview extends ErrorsOverview {
  /** The modules of other packages that its declarations mention. */
  mentioned: Target[];
}

/** The JavaScript of `move:<package>`. */
export function emitIndexScript(overview: PackageOverview, context: Context): Emitted {
  const imports = new Imports(context);
  const modules = overview.modules.map(({ name }) => name);
  const namespaceOf = (module: string): string => imports.of({ kind: 'module', package: context.package, module });
  const namespaces = namespaceNames(modules);
  const exported = namespaces.map(({ module, name }) => `${namespaceOf(module)} as ${name}`);
  const members = namespaces.map(({ module, name }) => `${propertyKey(name)}: ${namespaceOf(module)}`);
  const errors = errorTree(overview, imports, context);
  // The embedded interface has no constants, so the framework's aborts get only a module and a code.
  const framework = SYSTEM_PACKAGE_NAMES.filter((key) => key !== context.package).map((key) =>
    imports.of({ kind: 'ids', package: key }),
  );
  const withTypes = [...modules.map(namespaceOf), ...overview.mentioned.map((target) => imports.of(target))];
  const functionOf = (head: string, result: string): string[] => [block(`${head} {`, [`return ${result}`], '}', ';')];
  return finish(
    paragraphs([
      imports.statements(),
      [
        block('export {', exported, '};'),
        `export { packageIds } from ${quote(context.specifier({ kind: 'ids', package: context.package }))};`,
      ],
      [block('const $errors = () => $.errorTables(', [errors, `[${framework.join(', ')}]`], ');')],
      functionOf('export function explainAbort(failure, where)', '$.explainAbort($errors(), failure, where)'),
      functionOf('export function typeFromTag(tag, where)', block('$.typeFromTag([', withTypes, '], tag, where)')),
      functionOf(
        'export default function extension(options)',
        block('$.extension({', members, '}, $errors(), options)'),
      ),
    ]),
  );
}

/** By network, then by `module::Name` and any type arguments. A list is an `"auto"` that found no object, or several. */
export type ObjectsByNetwork = Record<string, Record<string, string | string[]>>;

export interface IdsOverview {
  key: string;
  /** The other names that importers know the package by. */
  aliases?: string[];
  /** The default network. */
  network: string;
  ids: IdsByNetwork;
  isSystem: boolean;
  /** The known objects of the package's types. */
  objects?: ObjectsByNetwork;
}

/** The module that every binding of a package gets its ids from. */
export function emitIdsScript({ key, aliases = [], network, ids, isSystem, objects = {} }: IdsOverview): Emitted {
  const entries = Object.entries(ids);
  const unknown = entries.flatMap(([name, { originsUnknown }]) => (originsUnknown ? [quote(name)] : []));
  const [everywhere] = isSystem ? Object.values(ids) : [];
  const properties = [
    `name: ${quote(key)}`,
    ...(aliases.length > 0 ? [`aliases: [${aliases.map(quote).join(', ')}]`] : []),
    `network: ${quote(network)}`,
    ...(everywhere ? ['ids: {}', `everywhere: ${idsScript(everywhere)}`] : ['ids: packageIds']),
    ...(unknown.length > 0 ? [`originsUnknown: [${unknown.join(', ')}]`] : []),
    ...(Object.keys(objects).length > 0 ? [objectsScript(objects)] : []),
  ];
  const byNetwork = entries.map(([name, ofNetwork]) => `${propertyKey(name)}: ${idsScript(ofNetwork)}`);
  return finish([
    block('export const packageIds = {', byNetwork, '};'),
    '',
    block('export default {', properties, '};'),
  ]);
}

function objectsScript(objects: ObjectsByNetwork): string {
  const networks = Object.entries(objects).map(([network, ofNetwork]) => {
    const entries = Object.entries(ofNetwork).map(([type, id]) => `${quote(type)}: ${JSON.stringify(id)}`);
    return block(`${propertyKey(network)}: {`, entries, '}');
  });
  return block('objects: {', networks, '}');
}

function idsScript({ packageId, originalId, types }: PackageIds): string {
  const origins = Object.entries(types).map(([name, id]) => `${propertyKey(name)}: ${quote(id)}`);
  const properties = [
    `packageId: ${quote(packageId)}`,
    `originalId: ${quote(originalId)}`,
    block('types: {', origins.sort(), '}'),
  ];
  return block('{', properties, '}');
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
