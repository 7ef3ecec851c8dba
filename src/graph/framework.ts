import { dirname, join, posix } from 'node:path';
import { isCommit, isSameRepository } from '../git/source.ts';
import { FRAMEWORK_FOLDER, FRAMEWORK_PACKAGES, type FrameworkName } from '../manifest/dependency.ts';
import { isPinOf } from '../manifest/move-lock.ts';
import type { GitSource } from '../model/entry.ts';
import type { SourceNode } from './addresses.ts';
import type { Networks } from './networks.ts';
import { lendersOf, localPath, rootPinsOf, siblingOf } from './resolver.ts';

/** For a package that pins no framework: the revision that the bundled compiler was built from. */
const DEFAULT_FRAMEWORK = {
  url: 'https://github.com/MystenLabs/sui.git',
  rev: '73dd2c2ba6f9fdb21d7ffde2b50a3f2f0ac39bc1',
};

/** Where the sources of a framework package are, for the package at the end of `path`. The highest manifest decides. */
export function frameworkSource(
  path: SourceNode[],
  name: FrameworkName,
  networks: Networks,
): GitSource | { kind: 'local'; directory: string } {
  const [root] = path;
  const { folder } = FRAMEWORK_PACKAGES[name];
  const pinned = root?.place.moveLock()?.frameworkFor(root.environment, lendersOf(root.environment, networks));
  const owner = path.find((node) => frameworkDependenciesOf(node).length > 0) ?? path.at(-1);
  const explicit = (owner ? frameworkDependenciesOf(owner) : []).filter(({ source }) => source.kind !== 'system');
  const exact = explicit.find(({ system }) => system === name);
  const { source } = exact ?? explicit[0] ?? {};
  const beside = (git: GitSource): GitSource =>
    exact ? git : { ...git, subdir: posix.join(git.subdir, '..', folder) };

  if (root && source?.kind === 'git') {
    const isCurrent = rootPinsOf(root.place, root.environment, networks).every((pin) =>
      isPinOf(pin, root.place.manifest),
    );
    const isPinned =
      pinned && isCurrent && isCommit(pinned.rev) && !isCommit(source.rev) && isSameRepository(pinned.url, source.url);
    return beside(isPinned ? { ...source, rev: pinned.rev } : source);
  }
  if (owner && source?.kind === 'local') {
    if (owner.place.git) return beside(siblingOf(owner.place.git, source.path));
    const directory = localPath(owner.place, source.path);
    return { kind: 'local', directory: exact ? directory : join(dirname(directory), folder) };
  }
  const { url, rev } = pinned ?? DEFAULT_FRAMEWORK;
  return { kind: 'git', url, rev, subdir: `${FRAMEWORK_FOLDER}/${folder}` };
}

/** Test-only ones too: a package may need the framework for its tests alone. */
function frameworkDependenciesOf({
  place,
  environment,
  edges,
}: SourceNode): ReturnType<typeof place.manifest.dependenciesIn> {
  const ownKeys = edges.flatMap(({ dependency, target }) =>
    target.kind === 'node' && target.place.kind === 'folder' ? [dependency.key] : [],
  );
  return place.manifest
    .dependenciesIn(environment)
    .filter(({ key, system, source }) => (system || source.kind === 'system') && !ownKeys.includes(key));
}
