// Edits to a host's config. Each gives `undefined` where it cannot be certain, and changes only the spots that it must.
import { parse } from '@babel/parser';
import { type ListRecipe, propertyText, type Recipe } from './recipes.ts';

type Statement = ReturnType<typeof parse>['program']['body'][number];
type Expression = Extract<Statement, { type: 'ExpressionStatement' }>['expression'];
type ObjectExpression = Extract<Expression, { type: 'ObjectExpression' }>;

interface Source {
  text: string;
  body: Statement[];
  newline: string;
}

interface Insertion {
  at: number;
  text: string;
}

const DEFINE_CONFIG = /^define(?:Nuxt)?Config$/;

export function withPlugin(text: string, recipe: Recipe): string | undefined {
  let body: Statement[];
  try {
    body = parse(text, { sourceType: 'module', plugins: ['typescript'] }).program.body;
  } catch {
    return undefined;
  }
  const source = { text, body, newline: text.includes('\r\n') ? '\r\n' : '\n' };
  const insertions = recipe.kind === 'wrap' ? wrapping(source, recipe.entry) : listing(source, recipe);
  return insertions
    ?.sort((a, b) => b.at - a.at)
    .reduce((edited, { at, text }) => edited.slice(0, at) + text + edited.slice(at), text);
}

/** `withMove(…)` around what the file exports. */
function wrapping(source: Source, entry: string): Insertion[] | undefined {
  const name = isUsed(source, 'withMove') ? 'withSuiMove' : 'withMove';
  const fromModule = defaultExport(source);
  const exported = fromModule ?? commonJsExport(source);
  if (!exported || exported.type.endsWith('Declaration') || exported.type === 'SequenceExpression') return undefined;
  const required = `const ${name} = require('${entry}').default;${source.newline}`;
  return [
    fromModule ? importing(source, name, entry) : { at: topOf(source), text: required },
    { at: startOf(exported), text: `${name}(` },
    { at: endOf(exported), text: ')' },
  ];
}

/** One more item in the list at the recipe's path. */
function listing(source: Source, { kind, entry, path }: ListRecipe): Insertion[] | undefined {
  const name = isUsed(source, 'move') ? 'suiMove' : 'move';
  const config = configObject(source, defaultExport(source));
  const item = config && appending(source, config, path, kind === 'name' ? `'${entry}'` : `${name}()`);
  return item && (kind === 'name' ? [item] : [importing(source, name, entry), item]);
}

function appending(source: Source, object: ObjectExpression, path: string[], item: string): Insertion | undefined {
  // A spread or a computed key may bring a list of its own.
  if (object.properties.some((property) => property.type === 'SpreadElement' || property.computed)) return undefined;
  const [key, ...rest] = path;
  const property = object.properties.findLast(
    (each) => each.type !== 'SpreadElement' && textOf(source, each.key).replace(/['"]/g, '') === key,
  );
  if (!property) return addingProperty(source, object, propertyText(path, item));
  if (property.type !== 'ObjectProperty') return undefined;
  const { value } = property;
  if (rest.length > 0) return value.type === 'ObjectExpression' ? appending(source, value, rest, item) : undefined;
  if (value.type !== 'ArrayExpression') return undefined;
  const last = value.elements.at(-1);
  if (last === undefined) return { at: startOf(value) + 1, text: item };
  return last && !last.extra?.parenthesized ? { at: endOf(last), text: `, ${item}` } : undefined;
}

function addingProperty(source: Source, object: ObjectExpression, property: string): Insertion {
  const at = startOf(object) + 1;
  if (object.properties.length === 0) return { at, text: `${source.newline}  ${property},${source.newline}` };
  const gap = /^\s*/.exec(source.text.slice(at))?.[0] ?? '';
  return { at, text: `${gap}${property},` };
}

/** In the style of the last import, and after it. */
function importing(source: Source, name: string, entry: string): Insertion {
  const last = source.body.findLast(({ type }) => type === 'ImportDeclaration');
  const model = last ? textOf(source, last) : "';";
  const quote = model.includes('"') ? '"' : "'";
  const statement = `import ${name} from ${quote}${entry}${quote}${model.endsWith(';') ? ';' : ''}`;
  if (last) return { at: endOf(last), text: source.newline + statement };
  return { at: topOf(source), text: statement + source.newline };
}

/** Below the lines that must come first, and above a comment that types the config. */
function topOf({ text }: Source): number {
  return /^\uFEFF?(?:(?:#!|\/\/\/|\/\/ @ts-|['"]use strict).*\r?\n)*/.exec(text)?.[0].length ?? 0;
}

function defaultExport({ body }: Source): Expression | undefined {
  return body.find((statement) => statement.type === 'ExportDefaultDeclaration')?.declaration as Expression | undefined;
}

function commonJsExport(source: Source): Expression | undefined {
  if (source.text.split('module.exports').length !== 2) return undefined;
  return source.body
    .map((statement) => (statement.type === 'ExpressionStatement' ? statement.expression : undefined))
    .filter((expression) => expression?.type === 'AssignmentExpression')
    .find(({ left }) => textOf(source, left) === 'module.exports')?.right;
}

/** Sees through `defineConfig(…)`, `satisfies`, an arrow function that is only an object, and a constant. */
function configObject(source: Source, node: Expression | null | undefined): ObjectExpression | undefined {
  switch (node?.type) {
    case 'ObjectExpression':
      return node;
    case 'TSSatisfiesExpression':
    case 'TSAsExpression':
      return configObject(source, node.expression);
    case 'ArrowFunctionExpression':
      return node.body.type === 'BlockStatement' ? undefined : configObject(source, node.body);
    case 'CallExpression':
      return DEFINE_CONFIG.test(textOf(source, node.callee))
        ? configObject(source, node.arguments[0] as Expression)
        : undefined;
    case 'Identifier':
      return configObject(source, soleValueOf(source, node.name));
    default:
      return undefined;
  }
}

/** The value of a constant that is declared and exported, and that nothing else could change. */
function soleValueOf(source: Source, name: string): Expression | null | undefined {
  if (wordsOf(source).filter((word) => word === name).length !== 2) return undefined;
  return source.body
    .flatMap((statement) => (statement.type === 'VariableDeclaration' ? statement.declarations : []))
    .find(({ id }) => id.type === 'Identifier' && id.name === name)?.init;
}

function isUsed(source: Source, name: string): boolean {
  return wordsOf(source).includes(name);
}

function wordsOf({ text }: Source): string[] {
  return text.replace(/(['"]).*?\1/g, '').match(/[\w$]+/g) ?? [];
}

interface Span {
  start?: number | null;
  end?: number | null;
}

const startOf = (node: Span): number => node.start ?? 0;
const endOf = (node: Span): number => node.end ?? 0;
const textOf = ({ text }: Source, node: Span): string => text.slice(startOf(node), endOf(node));
