import { portableUrl } from '../git/source.ts';
import type { Package } from '../link/package.ts';
import { LOCK_FILE } from '../lockfile/lockfile.ts';
import type { DependencySource } from '../manifest/dependency.ts';
import type { PackageSource } from '../model/entry.ts';
import { MoveError } from '../model/error.ts';
import type { Project } from '../project/project.ts';
import { generateAll, indexOf, selectPackages } from '../project/selection.ts';
import type { Table } from '../support/toml.ts';
import type { Command } from './command.ts';
import { differences, type Outline, outlineOf } from './interface-diff.ts';
import { touchAllPins } from './pins.ts';
import { print } from './terminal.ts';

export const update: Command = {
  summary: `Move the pins in ${LOCK_FILE} to what branches and names point at now, and show what changed`,
  operands: '[name]',
  flags: {},
  async run({ operands: names, setup: readSetup }) {
    const setup = await readSetup();
    const before = await setup.withProject({ holdsLock: true }, async (project) => {
      if (project.config.offline) throw new MoveError('Nothing can be updated while "offline" is on.');
      try {
        const packages = await touchAllPins(project, () => false, names);
        return { outlines: await outlinesOf(packages), pinned: await pinnedValues(project, packages) };
      } catch (error) {
        // What is pinned may be gone, after a forced push or a network reset. That is a reason to update.
        if (!(error instanceof MoveError)) throw error;
        return { outlines: new Map<string, Outline>(), pinned: listedValues(project, names) };
      }
    });

    return setup.withProject({ holdsLock: true, updating: true }, async (project) => {
      const { lock } = project.workspace.context;
      const revisions = new Set<unknown>();
      lock.drop((row) => {
        const applies = names.length === 0 || before.pinned.has(identifierOf(row));
        if (applies) revisions.add(row.rev);
        return applies;
      });
      const packages = await touchAllPins(project, ({ rev }) => revisions.has(rev), names);
      await generateAll(project, (await selectPackages(project, names)).map(indexOf));
      const report = [...(await outlinesOf(packages))].flatMap(([key, outline]) => {
        const old = before.outlines.get(key);
        const lines = old ? differences(old, outline) : key.includes('~') ? [] : ['pinned anew'];
        return lines.length > 0 ? [`${key}:`, ...lines.map((line) => `  ${line}`)] : [];
      });
      // Another package may still need what this one no longer does.
      if (names.length > 0) lock.restoreDropped();
      lock.save();
      await project.writeTypes();
      print(report.join('\n') || 'Everything is up to date.');
      return true;
    });
  },
};

async function outlinesOf(packages: Package[]): Promise<Map<string, Outline>> {
  const outlines = new Map<string, Outline>();
  for (const pkg of packages) if (pkg.node) outlines.set(pkg.key, await outlineOf(pkg));
  return outlines;
}

/** A git pin is told by its repository and revision, a name's by the name, and a package's by its id. */
function identifierOf({ url, rev, name, id }: Table): unknown {
  return url ? `${url} ${rev}` : (name ?? id);
}

async function pinnedValues(project: Project, packages: Package[]): Promise<Set<unknown>> {
  const sources = packages.flatMap(({ node }) =>
    node ? [node.edge?.dependency.source ?? node.tree.entry.source] : [],
  );
  const ids = await Promise.all(packages.map((pkg) => pkg.ids()));
  return new Set([
    ...sources.flatMap((source) => valuesOf(source, project)),
    ...ids.flatMap(Object.values).map(({ packageId }) => packageId),
  ]);
}

function listedValues(project: Project, names: string[]): Set<unknown> {
  const entries = project.config.entries?.filter(({ key }) => names.includes(key!)) ?? [];
  return new Set(entries.flatMap(({ source }) => valuesOf(source, project)));
}

function valuesOf(source: DependencySource | PackageSource, project: Project): string[] {
  if (source.kind === 'git') return [`${portableUrl(source.url, project.config.root)} ${source.rev}`];
  if (source.kind === 'id') return Object.values(source.ids);
  return source.kind === 'mvr' ? [source.name] : [];
}
