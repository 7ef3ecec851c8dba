// This file loads the SDK, so it is imported only when there is something to publish.
import { readNotes } from '../chain/publishing-notes.ts';
import { planOf } from '../compiler/input.ts';
import type { BuildPlan } from '../graph/build-plan.ts';
import type { SourcePackage } from '../link/package.ts';
import { MoveError, messageOf } from '../model/error.ts';
import type { DevChain } from '../publish/dev-chain.ts';
import { pubFilePath, readPubFile, touchPubFile } from '../publish/pub-file.ts';
import { record, recordsOn, type Settled, sourceOf } from '../publish/records.ts';
import { Round } from '../publish/round.ts';
import { runSetup, type SetupLoader } from '../publish/setup.ts';
import { inTurn } from '../publish/turn.ts';
import { headline } from '../support/log.ts';
import { readText } from '../support/text.ts';
import type { Project } from './project.ts';

export interface PublishRequest {
  /** It is asked once no other process is publishing, since that one may change their ids. */
  packages(): Promise<SourcePackage[]>;
  loadSetup: SetupLoader;
  /** Gets each package once its ids are recorded. */
  onSettled(settled: Settled): void;
  beforeSigning(): Promise<void>;
  /** Gets each failure but the first, which is thrown. */
  onFurtherFailure?(error: unknown): void;
}

/** Publishes a project's packages to one life of a chain, as often as it is asked. */
export class Publishing {
  readonly chainId: string;
  readonly #project: Project;
  readonly #unrecorded = new Map<string, Settled>();
  #hasRecorded = false;
  #hasTouched = false;
  /** A setup that failed may have sent transactions, so it runs again only when it or the packages have changed. */
  #failedSetup: { inputs: string; error: unknown } | undefined;

  constructor(project: Project, chainId: string) {
    this.#project = project;
    this.chainId = chainId;
  }

  /** Unrelated packages do not hold each other up. The first failure is thrown at the end. */
  run(chain: DevChain, request: PublishRequest): Promise<void> {
    // One key signs for all of the user's projects, and a gas coin serves one transaction at a time.
    return inTurn(chain.id, chain.context.signal, async () => {
      this.#requireOwnPubFile(chain);
      this.#project.notice([pubFilePath(chain.context)]);
      const plans: BuildPlan[] = [];
      const failures: unknown[] = [];
      for (const pkg of await request.packages()) {
        try {
          // Loading the dependencies is what gets their files watched.
          await pkg.dependencies('cache', []);
          plans.push(await planOf(pkg));
        } catch (error) {
          // With no plan, nothing tells whether a package on the chain would be left behind by a dependency.
          if (recordsOn(chain).some(({ source }) => source === sourceOf(pkg.folder))) throw error;
          failures.push(error);
        }
      }
      for (const group of relatedGroups(plans))
        await this.#publish(chain, group, request).catch((error: unknown) => failures.push(error));
      const distinct = withoutRepeats(failures);
      for (const failure of distinct.slice(1)) request.onFurtherFailure?.(failure);
      if (distinct.length > 0) throw distinct[0];
      await this.#setUp(chain, request.loadSetup);
    });
  }

  /** The ids of related packages change together or not at all, so that a page never has a mix. */
  async #publish(chain: DevChain, plans: BuildPlan[], { beforeSigning, onSettled }: PublishRequest): Promise<void> {
    const { checks, config } = this.#project;
    const givenIds = new Set(config.entries?.flatMap(({ ids }) => ids.get(config.network)?.ids.packageId ?? []));
    const inputs = { chain, compiler: checks.compiler, givenIds, unrecorded: this.#unrecorded, beforeSigning };
    const packages = await new Round(inputs, plans).run();
    const environment = readPubFile(chain.context)?.buildEnvironment ?? plans[0]?.environment ?? 'testnet';
    if (record(chain, packages, environment) === 'unchanged') this.#requireBindingsToAgree(chain, plans, packages);
    this.#hasRecorded = true;
    for (const settled of packages) {
      this.#unrecorded.delete(sourceOf(settled.folder));
      onSettled(settled);
    }
  }

  async #setUp(chain: DevChain, load: SetupLoader): Promise<void> {
    const file = this.#project.config.publish?.setup;
    const notes = readNotes(chain.context);
    if (file === undefined || notes?.chainId !== chain.id || !notes.isSetupDue) return;
    const inputs = JSON.stringify([file, readText(file), notes.packages]);
    if (this.#failedSetup?.inputs === inputs) throw this.#failedSetup.error;
    await chain.fund();
    this.#project.notice([pubFilePath(chain.context)]);
    await runSetup(chain, file, load, notes).catch((error: unknown) => {
      this.#failedSetup = { inputs, error };
      throw error;
    });
    chain.context.log.info('The setup module has run.');
  }

  /** A newer Pub file of a chain that is gone would hide ours from the bindings. */
  #requireBindingsToAgree({ context }: DevChain, plans: BuildPlan[], packages: Settled[]): void {
    const ids = new Set(packages.map(({ publication }) => publication.ids.packageId));
    const astray = plans.flatMap(({ units }) => units).find((unit) => !ids.has(unit.ids?.packageId ?? ''));
    if (!astray) return;
    if (this.#hasTouched) {
      context.log.warn(
        `The bindings of "${astray.name}" do not take their id from ${pubFilePath(context)}. See \`move-bindings status\`.`,
      );
    } else touchPubFile(context);
    this.#hasTouched = true;
  }

  /** Otherwise two servers on two chains would start the file afresh in turn, without end. */
  #requireOwnPubFile(chain: DevChain): void {
    if (!this.#hasRecorded || recordsOn(chain).length > 0 || !readPubFile(chain.context)?.records.length) return;
    throw new MoveError(
      `${pubFilePath(chain.context)} was rewritten for another chain. Give each chain a network name of its own, or remove the file.`,
    );
  }
}

/** Packages that share a dependency fail alike. The same message at another place is no repeat. */
function withoutRepeats(failures: unknown[]): unknown[] {
  const keyOf = (failure: unknown): string => (failure instanceof MoveError ? headline(failure) : messageOf(failure));
  return [...new Map(failures.map((failure) => [keyOf(failure), failure])).values()];
}

/** Plans that share a package, directly or through others, fall in one group. */
function relatedGroups(plans: BuildPlan[]): BuildPlan[][] {
  const share = (one: BuildPlan, other: BuildPlan): boolean =>
    one.units.some(({ folder }) => other.units.some((unit) => unit.folder.location === folder.location));
  let groups: BuildPlan[][] = [];
  for (const plan of plans) {
    const related = groups.filter((group) => group.some((other) => share(plan, other)));
    groups = [...groups.filter((group) => !related.includes(group)), [...related.flat(), plan]];
  }
  return groups;
}
