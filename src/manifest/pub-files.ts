import { statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { isSameRepository, readGitSource } from '../git/source.ts';
import type { PackageFolder } from '../graph/places.ts';
import type { PackageIds } from '../model/package.ts';
import { entriesOf, foldersUpToRepository, realPath } from '../support/files.ts';
import { Setting } from '../support/settings.ts';
import { readToml } from '../support/toml.ts';
import { readIds } from './dependency.ts';

export function networkOfPubFile(path: string): string | undefined {
  return /^Pub\.(.+)\.toml$/.exec(basename(path))?.[1];
}

/** `sui client test-publish` writes into the working directory: the package, the app, or a folder above either. */
export function pubFileFolders(root: string, packageDirectories: string[]): string[] {
  const around = [root, ...packageDirectories].flatMap((folder) => [...foldersUpToRepository(folder), folder]);
  return [...new Set([...around, ...packageDirectories.map((folder) => dirname(folder))])];
}

/** The `Pub.<env>.toml` files of ephemeral networks. Where two name a package, the newer file counts. */
export class PubFiles {
  readonly #files: { network: string; directory: string; top: Setting }[];

  constructor(folders: string[], counts: (network: string) => boolean) {
    const paths = folders.flatMap((folder) =>
      entriesOf(folder, { skipForbidden: true }).map(({ name }) => join(folder, name)),
    );
    this.#files = paths
      .flatMap((path) => {
        const network = networkOfPubFile(path);
        const toml = network !== undefined && counts(network) && readToml(path);
        return toml
          ? [{ network, directory: dirname(path), top: Setting.of(toml), modified: statSync(path).mtimeMs }]
          : [];
      })
      .sort((a, b) => b.modified - a.modified);
  }

  get networks(): string[] {
    return this.#files.map(({ network }) => network);
  }

  /** The environment whose dependencies an ephemeral network was built with. */
  buildEnvironment(network: string): string | undefined {
    return this.#files
      .find((file) => file.network === network)
      ?.top.get('build-env')
      .optional?.text();
  }

  idsOf(location: PackageFolder, network: string): PackageIds | undefined {
    for (const { directory, top } of this.#files.filter((file) => file.network === network)) {
      const records = top.get('published').items();
      const record = records.findLast((candidate) => isSourceOf(location, candidate.get('source'), directory));
      if (record) return readIds(record.get('published-at'), record.get('original-id'));
    }
    return undefined;
  }
}

function isSourceOf({ directory, git }: PackageFolder, source: Setting, base: string): boolean {
  if (source.get('local').isSet) return realPath(resolve(base, source.get('local').text())) === directory;
  if (!git || !source.get('git').isSet) return false;
  const { url, rev, subdir } = readGitSource(source, base);
  return isSameRepository(url, git.url) && rev === git.rev && subdir === git.subdir;
}
