import { constantSignature, datatypeSignature, functionSignature, moveType } from '../emit/docs.ts';
import type { Package } from '../link/package.ts';
import type { Datatype, Fields } from '../model/module.ts';

/** A package's ids and members, each as one line of text under its name. */
export type Outline = Map<string, string>;

export async function outlineOf(pkg: Package): Promise<Outline> {
  const outline: Outline = new Map();
  const commit = pkg.kind === 'source' && pkg.folder.git?.rev;
  if (commit) outline.set('commit', commit);
  for (const [network, { packageId }] of Object.entries(await pkg.ids())) outline.set(`id on ${network}`, packageId);
  for (const name of pkg.moduleNames()) {
    const { datatypes = [], functions = [], constants = [] } = pkg.module(name) ?? {};
    for (const datatype of datatypes)
      outline.set(`${name}::${datatype.name}`, datatypeSignature(datatype) + bodyOf(datatype));
    for (const signature of functions) outline.set(`${name}::${signature.name}`, functionSignature(signature));
    for (const constant of constants) outline.set(`${name}::${constant.name}`, constantSignature(constant));
  }
  return outline;
}

function bodyOf(datatype: Datatype): string {
  const list = ({ positional, fields }: Fields): string => {
    const items = fields.map(
      ({ name, type }) => `${positional ? '' : `${name}: `}${moveType(type, datatype.typeParameters)}`,
    );
    return positional ? `(${items.join(', ')})` : items.length > 0 ? ` { ${items.join(', ')} }` : '';
  };
  return datatype.kind === 'struct'
    ? list(datatype)
    : ` { ${datatype.variants.map((variant) => variant.name + list(variant)).join(', ')} }`;
}

/** What went with `-` and what came with `+`. A member that changed has both. */
export function differences(before: Outline, after: Outline): string[] {
  return [...new Set([...before.keys(), ...after.keys()])].flatMap((name) => {
    const [old, current] = [before.get(name), after.get(name)];
    return old === current
      ? []
      : [...(old ? [`- ${name}: ${old}`] : []), ...(current ? [`+ ${name}: ${current}`] : [])];
  });
}
