import type { Config } from '../config/config.ts';
import type { ObjectEntry } from '../config/objects.ts';
import type { ObjectsByNetwork } from '../emit/package-script.ts';
import type { Catalog } from '../link/catalog.ts';
import { parseErrorOf } from '../link/linker.ts';
import type { Package } from '../link/package.ts';
import { MoveError } from '../model/error.ts';
import type { Datatype } from '../model/module.ts';
import { CHAIN_IDS } from '../model/network.ts';
import { isAddress, systemPackageAt } from '../model/package.ts';
import type { DatatypeRef, MoveType } from '../model/types.ts';
import { createdObjects } from '../publish/created-objects.ts';
import { debug } from '../support/debug.ts';
import { didYouMean } from '../support/suggest.ts';

/** The `objects` option, held against the packages. It is checked anew each time, as an edit can remove a type. */
export class KnownObjects {
  readonly #config: Config;
  readonly #catalog: Catalog;

  constructor(config: Config, catalog: Catalog) {
    this.#config = config;
    this.#catalog = catalog;
  }

  /** The full names of the types that it names, on any network. */
  async types(): Promise<Set<string>> {
    const names = new Set<string>();
    for (const entry of this.#config.objects) {
      const { family } = await this.#ownerOf(entry);
      names.add(`${family}::${entry.type.module}::${entry.type.name}`);
    }
    return names;
  }

  /** The objects of the package's types. Every version of a package has the same. */
  async of(pkg: Package): Promise<ObjectsByNetwork> {
    const byNetwork = new Map<string, ObjectsByNetwork[string]>();
    for (const entry of this.#config.objects) {
      if ((await this.#ownerOf(entry)).family !== pkg.family) continue;
      const tag = await this.#tagOf(entry.type, entry);
      const key = tag.slice(tag.indexOf('::') + '::'.length);
      const id = entry.id === 'auto' ? this.#createdWith(tag, entry.network) : entry.id;
      byNetwork.set(entry.network, { ...byNetwork.get(entry.network), [key]: id });
    }
    // A client says `testnet` for whichever deployment there is the default one, and package ids follow the same rule.
    for (const lasting of CHAIN_IDS.keys()) {
      const deployment = this.#catalog.graph.survey.networks.deploymentFor(lasting);
      if (deployment !== lasting && byNetwork.size > 0) byNetwork.set(lasting, byNetwork.get(deployment) ?? {});
    }
    return Object.fromEntries(byNetwork);
  }

  /** No object, or several, is no fault yet: the page loads before the first publish, and `setup` uses the bindings. */
  #createdWith(tag: string, network: string): string | string[] {
    const created = createdObjects({ root: this.#config.root, network });
    const ids = created.filter(({ type }) => type.replaceAll(' ', '') === tag).map(({ id }) => id);
    debug('"auto" on %s found %d objects of type %s', network, ids.length, tag);
    return ids.length === 1 && ids[0] ? ids[0] : ids;
  }

  async #ownerOf(entry: ObjectEntry): Promise<Package> {
    const { type, setting } = entry;
    if (!namesPackage(type)) throw setting.error('must begin with the name of a package, as in "move:<name>".');
    const { pkg, datatype } = await this.#find(type, entry);
    if (!datatype.abilities.includes('key'))
      throw setting.error(`names no object: ${type.name} lacks the ability key.`);
    return pkg;
  }

  async #find(type: DatatypeRef, { setting }: ObjectEntry): Promise<{ pkg: Package; datatype: Datatype }> {
    const pkg = await this.#catalog.open(systemPackageAt(type.package) ?? type.package).catch((cause: unknown) => {
      throw cause instanceof MoveError ? setting.error(`names a package that cannot be had. ${cause.message}`) : cause;
    });
    const module = pkg.module(type.module);
    const datatype = module?.datatypes.find(({ name }) => name === type.name);
    if (!datatype) {
      const names = module?.datatypes.map(({ name }) => name);
      const lack = names
        ? `${pkg.key}::${type.module} has no type "${type.name}".${didYouMean(type.name, names)}`
        : `"${pkg.key}" has no module "${type.module}".${didYouMean(type.module, pkg.moduleNames())}`;
      throw parseErrorOf(pkg) ?? setting.error(`names an unknown type: ${lack}`);
    }
    const [expected, given] = [datatype.typeParameters.length, type.typeArguments.length];
    if (given !== expected)
      throw setting.error(`gives ${type.name} ${given} type arguments, but it takes ${expected}.`);
    return { pkg, datatype };
  }

  /** The tag on the entry's network, as the runtime spells it. A package with no id there keeps its name, which nothing matches. */
  async #tagOf(type: MoveType, entry: ObjectEntry): Promise<string> {
    if (type.kind === 'vector') return `vector<${await this.#tagOf(type.element, entry)}>`;
    if (type.kind !== 'datatype') return type.kind === 'primitive' ? type.name : '';
    const name = `${type.module}::${type.name}`;
    const tags = await Promise.all(type.typeArguments.map((argument) => this.#tagOf(argument, entry)));
    const address = await this.#addressOf(type, entry);
    return `${address}::${name}${tags.length > 0 ? `<${tags.join(',')}>` : ''}`;
  }

  async #addressOf(type: DatatypeRef, entry: ObjectEntry): Promise<string> {
    if (isAddress(type.package) || !namesPackage(type)) return type.package;
    const { pkg } = await this.#find(type, entry);
    const byNetwork = await pkg.ids();
    const [ids] = pkg.kind === 'embedded' ? Object.values(byNetwork) : [byNetwork[entry.network]];
    return ids?.types[`${type.module}::${type.name}`] ?? ids?.originalId ?? type.package;
  }
}

/** As opposed to an address outside the framework, or a name in the Move Registry. */
function namesPackage({ package: owner }: DatatypeRef): boolean {
  return isAddress(owner) ? systemPackageAt(owner) !== undefined : !owner.includes('/');
}
