import type { Constant, MoveModule } from '../model/module.ts';
import type { Context } from './context.ts';
import { moveValue, textOf } from './docs.ts';
import { Imports } from './imports.ts';
import { block, type Emitted, finish, paragraphs, propertyKey, quote } from './output.ts';

/** What `explainAbort` needs of one package. Each names only its direct dependencies, so output grows linearly. */
export interface ErrorsOverview {
  /** They need not be linked. */
  modules: MoveModule[];
  /** By key, without the framework. */
  dependencies: string[];
}

/** `EZero` and `E_ZERO`, but not `EPOCH_LENGTH`. */
const ERROR_NAME = /^E(?:_|[A-Z0-9]\w*[a-z])/;

/** The module from which the packages above this one take its errors. */
export function emitErrorsScript(overview: ErrorsOverview, context: Context): Emitted {
  const imports = new Imports(context);
  const tree = errorTree(overview, imports, context);
  return finish(paragraphs([imports.generatedStatements(), [`export default ${tree};`]]));
}

/** An expression for the runtime's `ErrorTree`. */
export function errorTree({ modules, dependencies }: ErrorsOverview, imports: Imports, context: Context): string {
  const ids = imports.of({ kind: 'ids', package: context.package });
  const errors = modules.map(({ name, constants }) =>
    block(`${propertyKey(name)}: [`, constants.flatMap(knownError), ']'),
  );
  const below = dependencies.map((key) => imports.of({ kind: 'errors', package: key }));
  return block('{', [`package: ${ids}`, block('errors: {', errors, '}'), block('dependencies: [', below, ']')], '}');
}

/** What an abort with this constant is explained as, if it is an error constant. */
export function errorOf(
  constant: Constant,
): { name: string; code: bigint | undefined; message: string | undefined } | undefined {
  const { name, type, value, error, doc } = constant;
  if (error) {
    const message = textOf(constant) ?? doc ?? (value === undefined ? undefined : moveValue(value));
    return { name, code: error.code === undefined ? undefined : BigInt(error.code), message };
  }
  const isPlain = type.kind === 'primitive' && type.name === 'u64' && ERROR_NAME.test(name);
  return isPlain && typeof value === 'bigint' ? { name, code: value, message: doc?.replace(/\s+/g, ' ') } : undefined;
}

function knownError(constant: Constant): string[] {
  const explained = errorOf(constant);
  if (!explained) return [];
  const { name, code, message } = explained;
  const { error } = constant;
  const properties = [
    `name: ${quote(name)}`,
    code !== undefined && `code: ${code}n`,
    message && `message: ${quote(message)}`,
    error && 'clever: true',
    error?.nameIndexes && `nameIndexes: ${JSON.stringify(error.nameIndexes)}`,
  ];
  return [`{ ${properties.filter(Boolean).join(', ')} }`];
}
