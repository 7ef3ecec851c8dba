import assert from 'node:assert/strict';
import { type Linked, link, useIn } from '../src/link/linker.ts';
import type { Package } from '../src/link/package.ts';
import type { Datatype, Fields, MoveModule, TypeParameter } from '../src/model/module.ts';
import type { MoveType } from '../src/model/types.ts';
import { Project } from '../src/project/project.ts';
import { createLog } from '../src/support/log.ts';
import { writeFiles } from '../test/support/files.ts';

/**
 * Writes what `sui move summary` would into each package's folder, for @mysten/codegen.
 * Only the modules that the package reaches are written, which spares it most of the framework.
 */
export async function writeSummaries(root: string, names: string[]): Promise<void> {
  const project = new Project({}, { root, production: true, log: createLog({ info() {}, warn() {} }) });
  for (const name of names) {
    const top = await project.open(name);
    assert(top.kind === 'source');
    const wanted = new Map<string, [Package, string]>(
      top.moduleNames().map((module) => [`${name}/${module}`, [top, module]]),
    );
    const files: Record<string, string> = {};
    const addresses: Record<string, string> = {};
    for (const [path, [pkg, module]] of wanted) {
      const linked = await link(pkg, module, 'fetch');
      for (const use of linked.uses.values())
        wanted.set(`${use.pkg.key}/${use.module.name}`, [use.pkg, use.module.name]);
      files[`${path}.json`] = JSON.stringify(summaryOf(pkg.key, linked));
      addresses[pkg.key] = (await pkg.ids()).testnet!.originalId;
    }
    writeFiles(`${top.folder.directory}/package_summaries`, {
      ...files,
      'address_mapping.json': JSON.stringify(addresses),
    });
  }
  await project.close();
}

function summaryOf(address: string, linked: Linked): object {
  const { module } = linked;
  const capitalised = (word: string): string => word[0]!.toUpperCase() + word.slice(1);
  const type = (of: MoveType): unknown => {
    if (of.kind === 'primitive') return of.name;
    if (of.kind === 'vector') return { vector: type(of.element) };
    if (of.kind === 'parameter') return { TypeParameter: of.index };
    if (of.kind === 'reference') return { Reference: [of.mutable, type(of.target)] };
    const { owner, head } = useIn(linked, of);
    const type_arguments = of.typeArguments.map((argument, index) => ({
      phantom: head.typeParameters[index]!.phantom,
      argument: type(argument),
    }));
    return { Datatype: { module: { address: owner.package, name: of.module }, name: of.name, type_arguments } };
  };
  const generics = (list: TypeParameter[]): object[] =>
    list.map((parameter) => ({ ...parameter, constraints: parameter.constraints.map(capitalised) }));
  const byName = <Item extends { name: string; doc?: string }>(items: Item[], rest: (item: Item) => object): object =>
    Object.fromEntries(
      items.map((item, index) => [item.name, { index, doc: item.doc, attributes: [], ...rest(item) }]),
    );
  const fields = (owner: Fields): object => ({
    positional_fields: owner.positional,
    fields: byName(owner.fields, (field) => ({ type_: type(field.type) })),
  });
  const datatypes = (kind: Datatype['kind']): object =>
    byName(
      module.datatypes.filter((datatype) => datatype.kind === kind),
      (datatype) => ({
        abilities: datatype.abilities.map(capitalised),
        type_parameters: generics(datatype.typeParameters),
        ...(datatype.kind === 'struct'
          ? { fields: fields(datatype) }
          : { variants: byName(datatype.variants, (variant) => ({ fields: fields(variant) })) }),
      }),
    );
  const functions = byName<MoveModule['functions'][number]>(module.functions, (signature) => ({
    visibility: capitalised(signature.visibility),
    entry: signature.entry,
    type_parameters: generics(signature.typeParameters),
    parameters: signature.parameters.map((parameter) => ({ name: parameter.name, type_: type(parameter.type) })),
    return_: signature.returns.map(type),
  }));
  return {
    id: { address, name: module.name },
    doc: module.doc,
    immediate_dependencies: [],
    functions,
    structs: datatypes('struct'),
    enums: datatypes('enum'),
  };
}
