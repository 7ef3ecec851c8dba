import { type ObjectStatus, objectStatusOf } from '../project/object-status.ts';
import { type PackageStatus, statusOf } from '../project/status.ts';
import type { Command } from './command.ts';
import { columns, print } from './terminal.ts';

export const status: Command = {
  summary: "Show each package's place, and its ids with the file or option that gave them",
  operands: '[package...]',
  flags: { json: { help: 'Print the same as JSON' } },
  async run({ operands, flags, setup }) {
    // As the dev server sees it. Where a build would differ, a warning says so.
    return (await setup()).withProject({ holdsLock: true, production: false }, async ({ workspace }) => {
      const packages = statusOf(workspace, operands);
      const objects = objectStatusOf(workspace.config, operands);
      if (flags.json) print(JSON.stringify({ network: workspace.config.network, packages, objects }, undefined, 2));
      else print([...packages.map(describe), ...describeObjects(objects)].join('\n\n') || 'No Move package was found.');
      return true;
    });
  },
};

function describe({ name, aliases, place, ids, problem }: PackageStatus): string {
  const heading = `${name}${aliases.length > 0 ? ` (also ${aliases.join(', ')})` : ''}: ${place}${problem ? `, ${problem}` : ''}`;
  const rows = ids.map(({ network, packageId, originalId, from }) => [
    name,
    network,
    packageId ?? 'no id',
    originalId && originalId !== packageId ? `${from}; first published as ${originalId}` : from,
  ]);
  return [heading, ...(rows.length > 0 ? [columns(rows)] : [])].join('\n');
}

function describeObjects(objects: ObjectStatus[]): string[] {
  const rows = objects.map(({ type, network, objectId, from }) => [type, network, objectId ?? 'no id', from]);
  return rows.length > 0 ? [`Known objects\n${columns(rows)}`] : [];
}
