import type { Context } from './context.ts';
import { namespaceNames } from './names.ts';
import { block, quote } from './output.ts';
import { union } from './type-syntax.ts';

/**
 * The statements that declare `move:<package>`. They depend on the modules' names and not on their content,
 * so an edit leaves them alone. `replaceable` are the packages whose ids the extension takes.
 */
export function indexTypes(modules: string[], replaceable: string[], context: Context): string[] {
  const namespaces = namespaceNames(modules);
  const imports = modules.map((module) => {
    const specifier = context.specifier({ kind: 'module', package: context.package, module });
    return `import * as $$${module} from ${quote(specifier)};`;
  });
  const table = (typeOf: (namespace: string) => string): string => {
    const members = namespaces.map(({ module, name }) => `${quote(name)}: ${typeOf(`$$${module}`)}`);
    return block('{', members, '}', ';');
  };
  const tables = [
    table((namespace) => `typeof ${namespace}`),
    table((namespace) => `${namespace}.$Generics<"tx">`),
    table((namespace) => `${namespace}.$Generics<"view">`),
  ];
  return [
    ...imports,
    '',
    block(
      'export {',
      namespaces.map(({ module, name }) => `$$${module} as ${name}`),
      '};',
    ),
    '',
    "/** The package's ids on each network where it is published. */",
    'export const packageIds: $.IdTable;',
    '/** What is known of an abort in this package or its dependencies: from a result, an execution error or a thrown error. */',
    'export function explainAbort(failure: unknown, where?: $.Where): $.Abort | undefined;',
    '/** The type for a tag, among the types that this package declares or mentions. */',
    'export function typeFromTag(tag: string, where?: $.Where): $.UnknownType;',
    '/** The client extension, for `client.$extend`. */',
    `export default function extension<const Name extends string = ${quote(context.package)}>(`,
    `  options?: $.ExtensionOptions<Name, ${union(replaceable)}>,`,
    `): $.Registration<Name, $.Extension<${tables.join(', ')}>>;`,
  ];
}

export const BYTECODE_TYPES: readonly string[] = [
  '/** The compiled modules in Base64, for `tx.publish` and `tx.upgrade`. */',
  'export const modules: string[];',
  '/** The ids of the packages that it links against, on the default network. */',
  'export const dependencies: string[];',
  '/** What `sui::package::authorize_upgrade` takes. */',
  'export const digest: number[];',
];
