import { portableUrl } from '../git/source.ts';
import { walk } from '../graph/node.ts';
import type { Package } from '../link/package.ts';
import { LOCK_FILE } from '../lockfile/lockfile.ts';
import type { DependencySource } from '../manifest/dependency.ts';
import type { GitSource, PackageSource } from '../model/entry.ts';
import { MoveError } from '../model/error.ts';
import { appImports } from '../project/app-imports.ts';
import type { Project } from '../project/project.ts';
import { generateAll, indexOf, selectPackages, usablePackages } from '../project/selection.ts';
import type { Table } from '../support/toml.ts';
import type { Command } from './command.ts';
import { differences, type Outline, outlineOf } from './interface-diff.ts';
import { touchPins } from './pins.ts';
import { print } from './terminal.ts';

/** How things stand before an update. */
interface Before {
  /** By key. */
  outlines: Map<string, Outline>;
  /** The pins to move, as `identifierOf` tells them. */
  pins: Set<unknown>;
  /** The packages that were named, and those that share a pin with them. Without any, all move. */
  names: string[];
}

export const update: Command = {
  summary: `Move the pins in ${LOCK_FILE} to what branches and names point at now, and show what changed`,
  operands: '[name]',
  flags: {},
  async run({ operands, setup: readSetup }) {
    const setup = await readSetup();
    const quiet = { ...setup.log, warn() {} };
    const before = await setup.withProject({ holdsLock: true, log: quiet }, (project) => lookBack(project, operands));
    return setup.withProject({ holdsLock: true }, async (project) => {
      const { lock } = project.workspace.context;
      const revisions = new Set<unknown>();
      lock.drop((row) => {
        const applies = operands.length === 0 || before.pins.has(identifierOf(row));
        if (applies) revisions.add(row.rev);
        return applies;
      });
      const { outlines, isComplete } = await outlinesOf(project, before.names, ({ rev }) => revisions.has(rev));
      const report = [...outlines].flatMap(([key, outline]) => {
        const old = before.outlines.get(key);
        const lines = old ? differences(old, outline) : key.includes('~') ? [] : ['pinned anew'];
        return lines.length > 0 ? [`${key}:`, ...lines.map((line) => `  ${line}`)] : [];
      });
      // Another package may still need what these no longer do.
      if (operands.length > 0 || !isComplete) lock.restoreDropped();
      lock.save();
      await project.writeTypes();
      print(report.join('\n') || 'Everything is up to date.');
      return true;
    });
  },
};

async function lookBack(project: Project, named: string[]): Promise<Before> {
  const { config, graph } = project.workspace;
  if (config.offline) throw new MoveError('Nothing can be updated while "offline" is on.');
  const listed = graph.entries.filter(({ key }) => key && named.includes(key));
  const before: Before = {
    outlines: new Map(),
    pins: new Set(listed.flatMap(({ source }) => identifiersOf(source, project))),
    names: named,
  };
  try {
    for (const pkg of named.length > 0 ? await selectPackages(project, named) : []) {
      for (const each of await touchPins(project, pkg))
        for (const pin of await pinsOf(each, project)) before.pins.add(pin);
    }
    before.names = withSharers(project, before);
    before.outlines = (await outlinesOf(project, before.names)).outlines;
  } catch (error) {
    // What is pinned may be gone, after a forced push or a network reset. That is a reason to update.
    if (!(error instanceof MoveError)) throw error;
    before.names = withSharers(project, before);
  }
  return before;
}

/** One pin serves all packages from a repository and branch, so they all move. */
function withSharers(project: Project, { names, pins }: Before): string[] {
  if (names.length === 0) return names;
  const { graph, catalog } = project.workspace;
  const isMoving = (source: DependencySource | PackageSource): boolean =>
    identifiersOf(source, project).some((each) => pins.has(each));
  const listed = graph.entries.flatMap(({ key, source }) => (key && isMoving(source) ? [key] : []));
  const fetched = [...graph.survey.packages.keys()].flatMap(({ edges }) =>
    edges.flatMap(({ dependency, target }) =>
      target.kind === 'node' && isMoving(dependency.source) ? (catalog.keys.namings().get(target)?.key ?? []) : [],
    ),
  );
  // An internal key changes with the commit.
  return [...new Set([...names, ...listed, ...fetched.filter((key) => !key.includes('~'))])];
}

/** Loads and generates the packages, as a build would, which makes their pins. */
async function outlinesOf(
  project: Project,
  names: string[],
  fetchesFramework?: (source: GitSource) => boolean,
): Promise<{ outlines: Map<string, Outline>; isComplete: boolean }> {
  const { catalog, config } = project.workspace;
  const outlines = new Map<string, Outline>();
  const outline = async (pkg: Package): Promise<void> => {
    const packages = await touchPins(project, pkg, fetchesFramework);
    await generateAll(project, [indexOf(pkg)]);
    for (const each of packages)
      if (catalog.routeOf(each) && !outlines.has(each.key)) outlines.set(each.key, await outlineOf(each));
  };
  for (const name of names) await outline(await project.open(name));
  if (names.length > 0) return { outlines, isComplete: true };
  const imported = appImports(config.root).map(({ target }) => target.package);
  return { outlines, isComplete: (await usablePackages(project, imported, outline)).isComplete };
}

/** The pins that lead to the package and to its direct dependencies, and those of its versions on chain. */
async function pinsOf(pkg: Package, project: Project): Promise<string[]> {
  const { graph, catalog } = project.workspace;
  const route = catalog.routeOf(pkg);
  const reached = route && graph.survey.packages.get(graph.nodeAt(route));
  const below = reached
    ? walk(reached.node).flatMap(({ by }) => (by && !by.dependency.system ? [by.dependency.source] : []))
    : [];
  const own = reached ? [reached.by?.dependency.source ?? reached.route.entry.source] : [];
  const ids = Object.values(await pkg.ids()).map(({ packageId }) => packageId);
  return [...[...own, ...below].flatMap((source) => identifiersOf(source, project)), ...ids];
}

/** A git pin is told by its repository and revision, a name's by the name, and a package's by its id. */
function identifierOf({ url, rev, name, id }: Table): unknown {
  return url ? `${url} ${rev}` : (name ?? id);
}

function identifiersOf(source: DependencySource | PackageSource, project: Project): string[] {
  if (source.kind === 'git') return [`${portableUrl(source.url, project.config.root)} ${source.rev}`];
  if (source.kind === 'id') return Object.values(source.ids);
  return source.kind === 'mvr' ? [source.name] : [];
}
