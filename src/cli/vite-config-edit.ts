import { parse } from '@babel/parser';
import { PLUGIN_NAME } from '../hosts/virtual-modules.ts';

type Statement = ReturnType<typeof parse>['program']['body'][number];
type Expression = Extract<Statement, { type: 'ExpressionStatement' }>['expression'];
type ObjectExpression = Extract<Expression, { type: 'ObjectExpression' }>;

/** The config with the plugin added, or `undefined` where that cannot be done with certainty. Only two spots change. */
export function withPlugin(text: string): string | undefined {
  let body: Statement[];
  try {
    body = parse(text, { sourceType: 'module', plugins: ['typescript'] }).program.body;
  } catch {
    return undefined;
  }
  const config = configObject(
    body.find((statement) => statement.type === 'ExportDefaultDeclaration')?.declaration as Expression | undefined,
  );
  // A spread may bring plugins of its own.
  if (!config || config.properties.some(({ type }) => type === 'SpreadElement')) return undefined;
  const name = /\bmove\b/.test(text.replace(/(['"]).*?\1/g, '')) ? 'suiMove' : 'move';
  const newline = text.includes('\r\n') ? '\r\n' : '\n';
  const call = pluginInsertion(text, config, `${name}()`, newline);
  if (!call) return undefined;

  const lastImport = body.findLast(({ type }) => type === 'ImportDeclaration');
  const model = lastImport ? text.slice(lastImport.start!, lastImport.end!) : "';";
  const quote = model.includes('"') ? '"' : "'";
  const statement = `import ${name} from ${quote}${PLUGIN_NAME}${quote}${model.endsWith(';') ? ';' : ''}`;
  const withCall = text.slice(0, call.at) + call.text + text.slice(call.at);
  if (!lastImport) return statement + newline + withCall;
  const at = lastImport.end! + (lastImport.end! > call.at ? call.text.length : 0);
  return withCall.slice(0, at) + newline + statement + withCall.slice(at);
}

/** Sees through `defineConfig(…)`, `satisfies` and an arrow function that is only an object. */
function configObject(node: Expression | undefined): ObjectExpression | undefined {
  switch (node?.type) {
    case 'ObjectExpression':
      return node;
    case 'TSSatisfiesExpression':
    case 'TSAsExpression':
      return configObject(node.expression);
    case 'ArrowFunctionExpression':
      return node.body.type === 'BlockStatement' ? undefined : configObject(node.body);
    case 'CallExpression':
      return node.callee.type === 'Identifier' && node.callee.name === 'defineConfig'
        ? configObject(node.arguments[0] as Expression)
        : undefined;
    default:
      return undefined;
  }
}

function pluginInsertion(
  text: string,
  config: ObjectExpression,
  call: string,
  newline: string,
): { at: number; text: string } | undefined {
  const plugins = config.properties.find(
    (property) =>
      property.type !== 'SpreadElement' &&
      /^['"]?plugins['"]?$/.test(text.slice(property.key.start!, property.key.end!)),
  );
  if (!plugins) return { at: config.start! + 1, text: `${newline}  plugins: [${call}],` };
  if (plugins.type !== 'ObjectProperty' || plugins.value.type !== 'ArrayExpression') return undefined;
  const last = plugins.value.elements.at(-1);
  if (last === undefined) return { at: plugins.value.start! + 1, text: call };
  return last && !last.extra?.parenthesized ? { at: last.end!, text: `, ${call}` } : undefined;
}
