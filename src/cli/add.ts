import { resolve } from 'node:path';
import { CONFIG_FILE } from '../config/config.ts';
import type { PackageOptions } from '../config/options.ts';
import { withoutCredentials } from '../git/source.ts';
import { nameOf } from '../graph/node.ts';
import { isPackageKey } from '../model/entry.ts';
import { MoveError } from '../model/error.ts';
import { fullAddress, isAddress } from '../model/package.ts';
import type { Project } from '../project/project.ts';
import { generateAll, indexOf } from '../project/selection.ts';
import { realPath, relativePath } from '../support/files.ts';
import { readText } from '../support/text.ts';
import { type Command, type Invocation, UsageError } from './command.ts';
import { withPackage } from './config-edit.ts';
import { fromGitHubPage } from './github-url.ts';
import { saveBoth } from './save.ts';
import type { Setup } from './setup.ts';
import { counted, print } from './terminal.ts';

export const add: Command = {
  summary: `Add a package to ${CONFIG_FILE}, and pin it`,
  operands: '<path | git URL | package id | @mvr/name>',
  flags: {
    name: { value: 'NAME', help: "The name to import it by. The default is the package's own" },
    rev: { value: 'REV', help: "For a git URL: the branch, tag or commit. The default is the repository's HEAD" },
    subdir: { value: 'DIR', help: "For a git URL: the package's folder in the repository" },
  },
  async run({ operands, flags, setup: readSetup }) {
    const setup = await readSetup();
    const { name, draft, listed } = await setup.withProject({ holdsLock: true }, async (project) => {
      const value = await describeSource(operands[0] ?? '', flags, project);
      const text = readText(project.config.file) ?? '';
      const name = (flags.name as string | undefined) ?? (await defaultName(setup, value));
      if (!isPackageKey(name)) throw new UsageError(`"${name}" cannot be a package's name. Choose one with --name.`);
      if (project.config.entries?.some(({ key }) => key === name)) {
        throw new MoveError(
          `There is a package "${name}" already. Choose another name with --name, or remove that one.`,
        );
      }
      const listed = discoveredPackages(project, name, value);
      return {
        name,
        listed,
        draft: [...listed, [name, value] as const].reduce((toml, entry) => withPackage(toml, ...entry), text),
      };
    });

    return setup.withProject({ holdsLock: true, draft }, async (project) => {
      const modules = (await project.open(name)).moduleNames();
      await generateAll(project, [indexOf({ key: name })]);
      saveBoth(project, draft);
      await project.writeTypes();
      if (listed.length > 0)
        print(
          `A list turns the search for packages off, so these are listed too: ${listed.map(([key]) => key).join(', ')}.`,
        );
      print(`Added ${name}, with ${counted(modules.length, 'module')}. Import one as 'move:${name}/${modules[0]}'.`);
      return true;
    });
  },
};

async function describeSource(
  text: string,
  { rev, subdir }: Invocation['flags'],
  project: Project,
): Promise<PackageOptions> {
  const { config, context } = project.workspace;
  if (/^\w+:\/\/|^[\w.-]+@[\w.-]+:|\.git$/.test(text)) {
    if (withoutCredentials(text) !== text && text.includes('@')) {
      throw new MoveError(
        `The URL holds credentials, which do not belong in ${CONFIG_FILE}. Give them to git's credential helper.`,
      );
    }
    const git = text.includes(':') ? text : relativePath(config.root, resolve(text));
    const source = {
      git,
      ...(await fromGitHubPage(text, context)),
      ...(rev && { rev }),
      ...(subdir && { subdir }),
    };
    if (source.subdir === '') delete source.subdir;
    return source as PackageOptions;
  }
  if (rev || subdir) throw new UsageError('--rev and --subdir go with a git URL.');
  if (isAddress(text)) return { id: { [config.network]: fullAddress(text) } };
  if (/^[\w.-]*@|^[\w.-]+\.sui\//.test(text)) return { mvr: text };
  return relativePath(config.root, realPath(resolve(text.replace(/Move\.toml$/, '')))) || '.';
}

async function defaultName(setup: Setup, value: PackageOptions): Promise<string> {
  if (typeof value === 'object' && 'id' in value)
    throw new UsageError('A package on chain has no name. Give it one with --name.');
  if (typeof value === 'object' && 'mvr' in value) {
    const [, organisation, app] = /([\w-]+)(?:\.sui)?\/([\w-]+)/.exec(value.mvr) ?? [];
    return ((app === 'core' ? organisation : app) ?? '').replaceAll('-', '_');
  }
  return setup
    .with({ packages: { added: value } })
    .withProject({ holdsLock: true }, async ({ workspace: { graph } }) => {
      return nameOf(graph.nodeAt(await graph.find('added')).place);
    });
}

/** The packages that the app can import today, and could not once there is a list without them. */
function discoveredPackages(
  project: Project,
  added: string,
  value: PackageOptions,
): (readonly [name: string, path: string])[] {
  if (project.config.entries) return [];
  const { survey, claims } = project.workspace.graph;
  const found = [...survey.roots.values()].flatMap((root) =>
    root.kind === 'node' && claims.namesOf(root).includes(nameOf(root.place))
      ? [[nameOf(root.place), root.place.location] as const]
      : [],
  );
  const clash = found.find(([name, place]) => name === added && place !== value);
  if (clash)
    throw new MoveError(`There is a package "${added}" already, in ${clash[1]}. Choose another name with --name.`);
  return found.filter(([name]) => name !== added);
}
