import type { Constant, ConstantValue, Datatype, Declaration, MoveFunction, TypeParameter } from '../model/module.ts';
import { isBytes, type MoveType } from '../model/types.ts';

// biome-ignore lint/suspicious/noControlCharactersInRegex: these would break a line for TypeScript, or pass for marks.
const UNSAFE_IN_COMMENT = /\*\/|[\0-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029]/g;

/** A JSDoc comment and a line break, or nothing. `signature` is shown as Move code. */
export function jsDoc({ doc, deprecated }: Declaration, signature?: string): string {
  let text = doc ?? '';
  if (signature) text += `${text && '\n\n'}\`\`\`move\n${signature}\n\`\`\``;
  if (deprecated !== undefined) text += `${text && '\n\n'}@deprecated ${deprecated}`;
  if (!text) return '';
  const safe = text.replace(UNSAFE_IN_COMMENT, (found) => (found === '*/' ? '*\\/' : ' '));
  return safe.includes('\n') ? `/**\n * ${safe.replaceAll('\n', '\n * ')}\n */\n` : `/** ${safe} */\n`;
}

function parameterName(parameters: TypeParameter[], index: number): string {
  return parameters[index]?.name ?? `T${index}`;
}

export function moveType(type: MoveType, parameters: TypeParameter[]): string {
  switch (type.kind) {
    case 'primitive':
      return type.name;
    case 'parameter':
      return parameterName(parameters, type.index);
    case 'reference':
      return `&${type.mutable ? 'mut ' : ''}${moveType(type.target, parameters)}`;
    case 'vector':
      return `vector<${moveType(type.element, parameters)}>`;
    case 'datatype':
      return type.name + angled(type.typeArguments.map((argument) => moveType(argument, parameters)));
  }
}

export function angled(items: string[]): string {
  return items.length > 0 ? `<${items.join(', ')}>` : '';
}

function moveTypeParameters(parameters: TypeParameter[]): string {
  return angled(
    parameters.map(({ phantom, constraints }, index) => {
      const bound = constraints.length > 0 ? `: ${constraints.join(' + ')}` : '';
      return `${phantom ? 'phantom ' : ''}${parameterName(parameters, index)}${bound}`;
    }),
  );
}

export function functionSignature({
  name,
  visibility,
  entry,
  typeParameters,
  parameters,
  returns,
}: MoveFunction): string {
  const modifiers = `${{ public: 'public ', package: 'public(package) ', private: '' }[visibility]}${entry ? 'entry ' : ''}`;
  const list = parameters.map((parameter) => `${parameter.name ?? '_'}: ${moveType(parameter.type, typeParameters)}`);
  const results = returns.map((type) => moveType(type, typeParameters));
  const result = results.length > 1 ? `: (${results.join(', ')})` : results.length === 1 ? `: ${results[0]}` : '';
  return `${modifiers}fun ${name}${moveTypeParameters(typeParameters)}(${list.join(', ')})${result}`;
}

export function datatypeSignature({ kind, name, typeParameters, abilities }: Datatype): string {
  return `public ${kind} ${name}${moveTypeParameters(typeParameters)}${abilities.length > 0 ? ` has ${abilities.join(', ')}` : ''}`;
}

export function constantSignature(constant: Constant): string {
  const text = textOf(constant);
  const value = text === undefined ? moveValue(constant.value) : `b${JSON.stringify(text)}`;
  return `const ${constant.name}: ${moveType(constant.type, [])}${value.length > 200 ? '' : ` = ${value}`}`;
}

export function moveValue(value: ConstantValue | undefined): string {
  if (Array.isArray(value)) return `vector[${value.map(moveValue).join(', ')}]`;
  return typeof value === 'string' ? `@${value}` : `${value}`;
}

/** A `vector<u8>` constant as text, if it is text. */
export function textOf({ type, value }: Constant): string | undefined {
  if (!isBytes(type) || !Array.isArray(value)) return undefined;
  const text = Buffer.from(value.map(Number)).toString();
  return /\uFFFD|[^\P{Cc}\s]/u.test(text) ? undefined : text;
}
