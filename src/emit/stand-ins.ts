import type { Datatype } from '../model/module.ts';
import type { Target } from '../model/target.ts';
import type { Context } from './context.ts';
import { angled, type Emitted, finish, quote } from './output.ts';

/** The JavaScript of a module that stands for `target`, which is the same under the package's own key. */
export function emitAliasScript(target: Target, context: Context): Emitted {
  const from = quote(context.specifier(target));
  const lines = [`export * from ${from};`];
  if (target.kind === 'ids' || target.kind === 'errors') lines.push(`export { default } from ${from};`);
  if (target.kind === 'index') {
    lines.push(
      `import $extension from ${from};`,
      '',
      'export default function extension(options) {',
      `  return $extension({ ...options, name: options?.name ?? ${quote(context.package)} });`,
      '}',
    );
  }
  return finish(lines);
}

/** The statements of a module that cannot be linked yet. Other declarations may name its types, so each is there. */
export function placeholderTypes(datatypes: Datatype[]): string[] {
  const types = datatypes.map(({ name, typeParameters }) => {
    const parameters = angled(typeParameters.map((_, index) => `_${index} = unknown`));
    return `export type ${name}${parameters} = unknown;`;
  });
  return [...types, 'export interface $Generics<_How> {}'];
}
