import { MoveError } from '../model/error.ts';
import type { Datatype, Fields, MoveFunction, MoveModule } from '../model/module.ts';
import type { Position } from '../model/types.ts';
import { type ConstantSurroundings, Constants } from './constants.ts';
import type { Scope } from './scope.ts';
import type { DatatypeSyntax, FieldsSyntax, FunctionSyntax, Head } from './syntax.ts';

/** Resolves a module's names and evaluates its constants. */
export function toModel(scope: Scope, surroundings: ConstantSurroundings): MoveModule {
  const { head, address, datatypes, functions, packageFunctions, constants } = scope.module;
  requireValidNames([scope.module]);
  requireValidNames([...datatypes, ...functions, ...constants]);
  for (const { head } of [...datatypes, ...constants]) requireCapital(head);
  const evaluator = new Constants(surroundings);
  return {
    ...head,
    address,
    datatypes: datatypes.map((datatype) => toDatatype(scope, datatype)),
    functions: functions.map((signature) => toFunction(scope, signature)),
    packageFunctions: packageFunctions.flatMap((signature) => toPackageFunction(scope, signature) ?? []),
    constants: constants.map((constant) => evaluator.read(scope, constant)),
  };
}

function toDatatype(scope: Scope, { head, abilities, typeParameters, body }: DatatypeSyntax): Datatype {
  const toFields = ({ positional, fields }: FieldsSyntax): Fields => {
    requireValidNames(fields);
    return {
      positional,
      fields: fields.map((field) => ({ ...field.head, type: scope.valueType(field.type, typeParameters) })),
    };
  };
  if (body.kind === 'struct') return { ...head, abilities, typeParameters, ...body, ...toFields(body) };
  requireValidNames(body.variants);
  for (const variant of body.variants) requireCapital(variant.head);
  const variants = body.variants.map((variant) => ({ ...variant.head, ...toFields(variant) }));
  return { kind: 'enum', ...head, abilities, typeParameters, variants };
}

function toFunction(scope: Scope, syntax: FunctionSyntax): MoveFunction {
  const { head, visibility, entry, typeParameters, parameters, returns } = syntax;
  const seen = new Set<string>();
  for (const { name } of parameters) if (name !== '_') requireValidName(name, head.position, seen);
  return {
    ...head,
    visibility,
    entry,
    typeParameters,
    parameters: parameters.map(({ name, type }) => ({ name, type: scope.signatureType(type, typeParameters) })),
    returns: returns.map((type) => scope.signatureType(type, typeParameters)),
  };
}

/** The bindings do not depend on it, so a fault in its signature is left for the compiler to report. */
function toPackageFunction(scope: Scope, syntax: FunctionSyntax): MoveFunction | undefined {
  try {
    return toFunction(scope, syntax);
  } catch (error) {
    if (error instanceof MoveError) return undefined;
    throw error;
  }
}

function requireValidNames(declarations: { head: Head }[]): void {
  const seen = new Set<string>();
  for (const { head } of declarations) requireValidName(head.name, head.position, seen);
}

/** Generated code relies on these: its own names begin with `$`, and cannot meet a Move name. */
function requireValidName(name: string, position: Position, seen: Set<string>): void {
  if (name.startsWith('$')) throw new MoveError(`Only a macro's parameters may begin with '$'.`, { position });
  if (seen.has(name)) throw new MoveError(`"${name}" is declared twice. Rename or remove one.`, { position });
  seen.add(name);
}

function requireCapital({ name, position }: Head): void {
  if (!/^[A-Z]/.test(name)) throw new MoveError(`The name "${name}" must begin with a capital letter.`, { position });
}
