import type { ViteDevServer } from 'vite';
import type { Target } from '../model/target.ts';
import type { Generated } from '../project/bindings.ts';
import type { Project } from '../project/project.ts';
import type { VirtualModules } from './virtual-modules.ts';

interface Served {
  target: Target;
  /** The last good output. */
  generated?: Generated;
  /** The last request for it failed, so the page that asked is broken until it reloads. */
  hasFailed?: boolean;
}

export interface Regenerated {
  /** The ids of the modules whose code differs. */
  changed: string[];
  errors: unknown[];
  needsReload: boolean;
}

/** Remembers what one dev server has served, to tell which modules a change in Move files affects. */
export class ServedModules {
  /** Under Vitest there is no overlay, so an error must reach the tests. */
  runsTests = false;
  readonly #server: ViteDevServer;
  readonly #project: Project;
  readonly #ids: VirtualModules;
  readonly #byId = new Map<string, Served>();

  constructor(server: ViteDevServer, project: Project, ids: VirtualModules) {
    this.#server = server;
    this.#project = project;
    this.#ids = ids;
  }

  async serve(target: Target): Promise<{ generated: Generated; isFirst: boolean }> {
    const id = this.#ids.idOf(target);
    const served = this.#byId.get(id) ?? { target };
    this.#byId.set(id, served);
    const isFirst = !served.generated;
    try {
      served.generated = await this.#project.script(target);
      served.hasFailed = false;
      return { generated: served.generated, isFirst };
    } catch (error) {
      served.hasFailed = true;
      throw error;
    }
  }

  packageNames(): Set<string> {
    return new Set([...this.#byId.values()].map(({ target }) => target.package));
  }

  hasServed(packageName: string): boolean {
    return [...this.#byId.values()].some(({ target, generated }) => generated && target.package === packageName);
  }

  async regenerate(applies: (target: Target) => boolean): Promise<Regenerated> {
    const result: Regenerated = { changed: [], errors: [], needsReload: false };
    const failed = new Map<string, unknown>();
    for (const [id, served] of [...this.#byId].filter(([, { target }]) => applies(target))) {
      const { generated: before, hasFailed = false } = served;
      try {
        if (before && !hasFailed && this.#project.workspace.bindings.isCurrent(before)) continue;
        served.generated = await this.#project.script(served.target);
        const isNews = before ? served.generated.code !== before.code : false;
        if (isNews || (this.runsTests && hasFailed)) result.changed.push(id);
        // The code is the same, but its source map has moved.
        else if (served.generated !== before && served.generated.source) this.#invalidate(id);
        result.needsReload ||= hasFailed;
        served.hasFailed = false;
      } catch (error) {
        failed.set(id, error);
      }
    }
    for (const [id, error] of failed) {
      this.#invalidate(id);
      if (this.runsTests) {
        result.changed.push(id);
        this.#byId.get(id)!.hasFailed = true;
      } else if (this.#isImported(id)) result.errors.push(error);
      else this.#byId.delete(id);
    }
    return result;
  }

  #invalidate(id: string): void {
    for (const { moduleGraph } of Object.values(this.#server.environments)) moduleGraph.onFileChange(id);
  }

  #importersOf(id: string): string[] {
    return Object.values(this.#server.environments)
      .flatMap(({ moduleGraph }) => [...(moduleGraph.getModulesByFile(id) ?? [])])
      .flatMap((node) => [...node.importers])
      .map(({ file }) => file ?? '');
  }

  /** Whether the app still imports the module, itself or through generated ones as they now are. */
  #isImported(id: string): boolean {
    const chain = new Set([id]);
    for (const link of chain) {
      for (const file of this.#importersOf(link)) {
        if (!this.#ids.targetOf(file)) return true;
        const imports = this.#byId.get(file)?.generated?.imports ?? [];
        if (imports.some((target) => this.#ids.idOf(target) === link)) chain.add(file);
      }
    }
    return false;
  }
}
