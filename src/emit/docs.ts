import type { Constant, ConstantValue, Datatype, Declaration, MoveFunction, TypeParameter } from '../model/module.ts';
import { isBytes, type MoveType } from '../model/types.ts';
import { angled } from './output.ts';

// biome-ignore lint/suspicious/noControlCharactersInRegex: these would break a line for TypeScript, or pass for marks.
const UNSAFE_IN_COMMENT = /\*\/|[\0-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029]/g;

/** A JSDoc comment and a line break, or nothing. `signature` is shown as Move code. */
export function jsDoc({ doc, deprecated }: Declaration, signature?: string): string {
  const sections = [
    doc,
    signature && `\`\`\`move\n${signature}\n\`\`\``,
    deprecated !== undefined && `@deprecated ${deprecated}`,
  ];
  const text = sections.filter(Boolean).join('\n\n').replace(UNSAFE_IN_COMMENT, replacementOf);
  if (!text) return '';
  if (!text.includes('\n')) return `/** ${text} */\n`;
  const lines = text.split('\n').map((line) => (line ? ` * ${line}` : ' *'));
  return `/**\n${lines.join('\n')}\n */\n`;
}

function replacementOf(unsafe: string): string {
  return unsafe === '*/' ? '*\\/' : ' ';
}

export function typeParameterName(parameters: TypeParameter[], index: number): string {
  return parameters[index]?.name ?? `T${index}`;
}

export function moveType(type: MoveType, parameters: TypeParameter[]): string {
  switch (type.kind) {
    case 'primitive':
      return type.name;
    case 'parameter':
      return typeParameterName(parameters, type.index);
    case 'reference':
      return `&${type.mutable ? 'mut ' : ''}${moveType(type.target, parameters)}`;
    case 'vector':
      return `vector<${moveType(type.element, parameters)}>`;
    case 'datatype':
      return type.name + angled(type.typeArguments.map((argument) => moveType(argument, parameters)));
  }
}

function moveTypeParameters(parameters: TypeParameter[]): string {
  const declared = parameters.map(({ phantom, constraints }, index) => {
    const bound = constraints.length > 0 ? `: ${constraints.join(' + ')}` : '';
    return `${phantom ? 'phantom ' : ''}${typeParameterName(parameters, index)}${bound}`;
  });
  return angled(declared);
}

const VISIBILITIES = { public: 'public ', package: 'public(package) ', private: '' };

export function functionSignature({
  name,
  visibility,
  entry,
  typeParameters,
  parameters,
  returns,
}: MoveFunction): string {
  const list = parameters
    .map((parameter) => `${parameter.name ?? '_'}: ${moveType(parameter.type, typeParameters)}`)
    .join(', ');
  const results = returns.map((type) => moveType(type, typeParameters)).join(', ');
  const result = returns.length > 1 ? `: (${results})` : results && `: ${results}`;
  return `${VISIBILITIES[visibility]}${entry ? 'entry ' : ''}fun ${name}${moveTypeParameters(typeParameters)}(${list})${result}`;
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
