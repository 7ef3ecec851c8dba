import type { ProjectContext } from '../lockfile/context.ts';
import type { ChainSource } from '../model/entry.ts';
import { MoveError } from '../model/error.ts';
import type { MoveModule } from '../model/module.ts';
import { type IdsByNetwork, systemPackageAt } from '../model/package.ts';
import { registryEndpoints } from './endpoints.ts';
import { type Closure, matchNetworks } from './match-networks.ts';
import { resolveName } from './mvr.ts';
import { Unreachable } from './requests.ts';
import { loadPackages, type PublishedPackage } from './store.ts';

/** A published package with its ids on every network that it was asked for. */
export interface ChainDeployment {
  /** Whose bytecode the modules come from. The addresses in them are this network's. */
  network: string;
  modules: Map<string, MoveModule>;
  /** In Base64, by module name. */
  bytecode: Map<string, string>;
  ids: IdsByNetwork;
  /** By original id: the versions that the package which was asked for links against, and that package. */
  linked: Map<string, ChainDeployment>;
}

export async function loadChainPackage(
  context: ProjectContext,
  source: ChainSource,
  label: string,
): Promise<ChainDeployment> {
  const closures = source.kind === 'id' ? await loadById(context, source.ids) : await loadByName(context, source.name);
  const main = closures.find(({ network }) => network === context.network) ?? closures[0];
  if (!main) throw new MoveError(`${label} has no id on any network.`);
  const matches = closures
    .filter((closure) => closure !== main)
    .map((other) => ({ other, pairs: matchNetworks(label, main, other) }));
  const linked = new Map<string, ChainDeployment>();
  const deploymentOf = (published: PublishedPackage): ChainDeployment => {
    const ids = { [main.network]: published.ids };
    for (const { other, pairs } of matches) {
      const twin = pairs.get(published);
      if (!twin) continue;
      ids[other.network] = twin.ids;
      adoptErrors(published, twin);
    }
    const { modules, bytecode } = published;
    return { network: main.network, modules, bytecode, ids, linked };
  };
  const root = deploymentOf(main.root);
  for (const [originalId, published] of main.packages)
    linked.set(originalId, published === main.root ? root : deploymentOf(published));
  return root;
}

async function loadById(context: ProjectContext, ids: Record<string, string>): Promise<Closure[]> {
  const closures: Closure[] = [];
  const sorted = Object.entries(ids).sort(([a], [b]) => (a < b ? -1 : 1));
  for (const [network, id] of sorted) closures.push(await loadClosure(context, network, id));
  return closures;
}

/** A name is looked up on every network with a registry. Only the default network has to be reachable. */
async function loadByName(context: ProjectContext, name: string): Promise<Closure[]> {
  const closures: Closure[] = [];
  const answers = new Map<string, string | undefined>();
  const unreachable = new Map<string, Unreachable>();
  for (const [network, url] of registryEndpoints(context)) {
    try {
      const id = await resolveName(context, name, network, url);
      if (id) closures.push(await loadClosure(context, network, id));
      answers.set(network, id);
    } catch (error) {
      if (!(error instanceof Unreachable) || network === context.network) throw error;
      unreachable.set(network, error);
    }
  }
  if (closures.length === 0) {
    const unknown = `The Move Registry has no package named ${name} on ${[...answers.keys()].join(' or ')}. Check the name.`;
    const [failure] = unreachable.values();
    throw failure && !answers.has(context.network) ? failure : new MoveError(unknown);
  }
  for (const [network, error] of unreachable) context.log.warn(`${name} gets no ids for ${network}: ${error.message}`);
  // Pinned last, so that a name that could not be loaded leaves nothing in the lock.
  for (const [network, id] of answers) context.lock.set('mvr', { name, network }, id ? { id } : {});
  return closures;
}

async function loadClosure(context: ProjectContext, network: string, id: string): Promise<Closure> {
  const [root] = await loadPackages(context, network, [id]);
  if (!root) throw new MoveError(`There is no package ${id} on ${network}.`);
  const linkedIds = root.linkage.filter(([originalId]) => !systemPackageAt(originalId)).map(([, linkedId]) => linkedId);
  const all = [root, ...(await loadPackages(context, network, linkedIds))];
  return { network, root, packages: new Map(all.map((published) => [published.ids.originalId, published])) };
}

/** Each network's build numbers its constants in its own way, and may have errors of its own. */
function adoptErrors(ours: PublishedPackage, theirs: PublishedPackage): void {
  for (const [name, module] of ours.modules) {
    for (const constant of theirs.modules.get(name)?.constants ?? []) {
      const known = module.constants.find((candidate) => candidate.name === constant.name);
      if (known?.error) known.error.nameIndexes = { ...known.error.nameIndexes, ...constant.error?.nameIndexes };
      else if (![...module.datatypes, ...module.functions].some((member) => member.name === constant.name))
        module.constants.push(constant);
    }
  }
}
