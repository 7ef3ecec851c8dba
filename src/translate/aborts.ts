import { cleverError } from '../chain/clever-errors.ts';
import { errorOf } from '../emit/error-tables.ts';
import { quote } from '../emit/output.ts';
import type { Constant } from '../model/module.ts';
import type { Operand } from './operands.ts';
import type { Routine } from './program.ts';

/** The expression for the error that an abort with this code throws. */
export function abortError({ module: { pkg, reader }, name }: Routine, { code, literal }: Operand): string {
  const place = [`module: ${quote(reader.self.name)}`, `function: ${quote(name)}`];
  // Source knows the names of plain constants, and the docs of all.
  const constants = pkg.module(reader.self.name)?.constants ?? [];
  const plain = constants.filter(
    (constant) => !constant.error && errorOf(constant) && (literal === undefined || constant.value === literal),
  );
  // A plain code may happen to have the top bits of a clever one.
  const clever = literal !== undefined && plain.length === 0 ? cleverError(reader, literal) : undefined;
  if (!clever) {
    const errors = plain.map((constant) => `{ ${propertiesOf(constant).join(', ')} }`);
    return `$.aborted({ ${place.join(', ')} }, ${code}${errors.length > 0 ? `, [${errors.join(', ')}]` : ''})`;
  }
  const compiled = clever.named?.constant;
  const constant = constants.find(({ name, error }) => error && name === compiled?.name) ?? compiled;
  const properties = [...place, ...(constant ? propertiesOf(constant) : []), `line: ${clever.line}`];
  return `new $.MoveAbortError({ ${properties.join(', ')} })`;
}

function propertiesOf(constant: Constant): string[] {
  const { code, message } = errorOf(constant) ?? {};
  return [
    `name: ${quote(constant.name)}`,
    ...(code === undefined ? [] : [`code: ${code}n`]),
    ...(message ? [`message: ${quote(message)}`] : []),
  ];
}
