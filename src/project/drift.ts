import { isEditable, type SourcePackage } from '../link/package.ts';
import { MoveError } from '../model/error.ts';
import { interfaceChanges } from '../publish/interface-changes.ts';
import type { Publication } from '../publish/publication.ts';
import { idsOn, sourceInterface } from '../publish/source-interface.ts';
import { debug } from '../support/debug.ts';
import { SharedWork } from '../support/shared-work.ts';
import type { Project } from './project.ts';

const MOST_LINES = 8;

/** Tells the user where the bindings of a local package are ahead of what the default network has. */
export class Drift {
  readonly #project: Project;
  /** By network and id. A version never changes, so it is fetched once. */
  readonly #publications = new SharedWork<Publication | undefined>();
  readonly #said = new Set<string>();

  constructor(project: Project) {
    this.#project = project;
  }

  /** Says each difference once. Whatever is in the way, such as a node that cannot be reached, it keeps to itself. */
  async report(names: Iterable<string>): Promise<void> {
    for (const name of names) {
      try {
        const { publish, offline } = this.#project.workspace.config;
        const pkg = publish || offline ? undefined : await this.#project.open(name);
        if (pkg && isEditable(pkg) && !pkg.folder.system) await this.#compare(pkg);
      } catch (error) {
        if (!(error instanceof MoveError)) throw error;
        debug('"%s" is not compared with what is published: %s', name, error.message);
      }
    }
  }

  async #compare(pkg: SourcePackage): Promise<void> {
    const { context, catalog } = this.#project.workspace;
    const { network, log } = context;
    const id = (await idsOn(catalog, pkg, network))?.packageId;
    if (id === undefined) return;
    const publication = await this.#publications.once(`${network} ${id}`, async () =>
      (await import('../publish/publication.ts')).findPublication(context, id),
    );
    if (!publication) {
      log.warn(`"${pkg.key}" has the id ${id} on ${network}, where there is no such package, so its calls will fail.`);
      return;
    }
    const { packageCode } = await import('../publish/package-code.ts');
    const news = interfaceChanges(packageCode(publication.modules), await sourceInterface(catalog, pkg, network))
      .filter(({ affectsBindings, text }) => affectsBindings && !this.#said.has(`${id} ${text}`))
      .map(({ text }) => text);
    if (news.length === 0) return;
    for (const text of news) this.#said.add(`${id} ${text}`);
    const more = news.length > MOST_LINES ? [`and ${news.length - MOST_LINES} more: see \`move-bindings verify\``] : [];
    const heading = `The source of "${pkg.key}" is not what is published on ${network}. Calls and reads will trip on this:`;
    log.warn([heading, ...news.slice(0, MOST_LINES), ...more].join('\n  '));
  }
}
