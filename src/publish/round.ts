import type { Compiler } from '../compiler/compiler.ts';
import type { BuildPlan, BuildUnit } from '../graph/build-plan.ts';
import { MoveError } from '../model/error.ts';
import { systemPackageAt } from '../model/package.ts';
import { debug } from '../support/debug.ts';
import { type Built, build } from './compiling.ts';
import { type Decision, decide, type Found, linkageOf, replacedDependency } from './decision.ts';
import { type DevChain, type Executed, Refused } from './dev-chain.ts';
import { findPublication, findUpgradeCap, UPGRADE_CAP_TYPE } from './publication.ts';
import { recordsOn, type Settled, sourceOf } from './records.ts';
import { explainRefusal, requireSizeWithinLimit } from './refusals.ts';
import {
  objectsCreatedBy,
  type Payload,
  packageWrittenBy,
  publishTransaction,
  upgradeTransaction,
} from './transactions.ts';

export interface RoundInputs {
  chain: DevChain;
  compiler: Compiler;
  /** The package ids that the `ids` option gives on this network. Those packages are not ours to replace. */
  givenIds: Set<string>;
  /** By source: what earlier rounds sent but did not record, since a dependent failed or a save came. It is added to. */
  unrecorded: Map<string, Settled>;
  /** Called before each signature. It throws if the sources have changed since the round began. */
  beforeSigning(): Promise<void>;
}

/**
 * Brings the chain in line with the sources, once. It decides from what the chain has, and from no memory of its
 * own, so it can go on from wherever another process, or the Sui CLI, has stopped.
 */
export class Round {
  readonly #inputs: RoundInputs;
  readonly #plans: BuildPlan[];
  /** By source. */
  readonly #settled = new Map<string, Settled>();
  #haveAllCompiled = false;

  constructor(inputs: RoundInputs, plans: BuildPlan[]) {
    this.#inputs = inputs;
    this.#plans = plans;
  }

  /** Every package of the plans, each after its dependencies. */
  async run(): Promise<Settled[]> {
    for (const plan of this.#plans) {
      for (const unit of plan.units) {
        if (!this.#settledOf(unit)) this.#settled.set(sourceOf(unit.folder), await this.#settle(plan, unit));
      }
    }
    return [...this.#settled.values()];
  }

  async #settle(plan: BuildPlan, unit: BuildUnit): Promise<Settled> {
    const { chain, compiler, givenIds, unrecorded } = this.#inputs;
    const { name, folder } = unit;
    if (unit.ids && givenIds.has(unit.ids.packageId)) return this.#given(unit, unit.ids.packageId);
    const pending = unrecorded.get(sourceOf(folder));
    const compile = (): Promise<Built> =>
      build(compiler, plan, { unit, idsOf: (other) => this.#settledOf(other)?.publication.ids });
    const [found, early] = await Promise.all([this.#find(unit, pending), folder.isEditable ? compile() : undefined]);
    const below = this.#below(unit);
    const isPending = pending && pending.publication.ids.originalId === found?.publication.ids.originalId;
    const { news, created } = isPending ? pending : { news: [], created: undefined };
    const current = found && { name, folder, publication: found.publication, upgradeCap: found.cap?.id, news, created };
    // A fetched package cannot have changed, and another compiler may have built it.
    if (current && !folder.isEditable && !replacedDependency(current.publication, below)) return current;

    const built = early ?? (await compile());
    const change = found && decide(found, built, below, chain.address);
    debug('publishing: "%s" %s', name, found ? (change?.why ?? 'is unchanged') : 'is not on the chain');
    if (current && !change) return current;
    const decision: Decision = change ?? { kind: 'publish' };
    const executed = await this.#send(unit, built, below, decision);
    const publication = await findPublication(chain.context, packageWrittenBy(executed) ?? '');
    if (!publication) throw new MoveError(`The node published "${name}" in ${executed.digest}, but does not show it.`);

    const { network } = chain.context;
    const { packageId, originalId } = publication.ids;
    let settled: Settled;
    if (decision.kind === 'upgrade') {
      const line = `Upgraded "${name}" on ${network} to version ${publication.version}, as ${decision.why}: ${packageId}`;
      settled = { name, folder, publication, upgradeCap: decision.cap.id, news: [...news, line], created };
    } else {
      const objects = objectsCreatedBy(executed).map((object) => ({ ...object, creator: originalId }));
      const how = decision.why ? `anew on ${network}, as ${decision.why}` : `on ${network}, which did not have it`;
      const upgradeCap = objects.find(({ type }) => type === UPGRADE_CAP_TYPE)?.id;
      const line = `Published "${name}" ${how}: ${packageId}`;
      settled = { name, folder, publication, upgradeCap, news: [line], created: objects };
    }
    unrecorded.set(sourceOf(folder), settled);
    return settled;
  }

  async #given({ name, folder }: BuildUnit, id: string): Promise<Settled> {
    const { context } = this.#inputs.chain;
    const publication = await findPublication(context, id);
    const option = `The "ids" option puts "${name}" at ${id} on ${context.network}`;
    if (!publication)
      throw new MoveError(`${option}, where there is no package. Remove that entry, so that it is published.`);
    if (folder.isEditable) context.log.note(`${option}, so edits to it are not published.`);
    return { name, folder, publication, upgradeCap: undefined, news: [], created: undefined };
  }

  /** The latest version of the package on the chain, among those that we or the bindings know of. */
  async #find({ folder, ids }: BuildUnit, pending: Settled | undefined): Promise<Found | undefined> {
    const { chain } = this.#inputs;
    const records = [
      ...(pending ? [{ ...pending.publication.ids, upgradeCap: pending.upgradeCap }] : []),
      ...recordsOn(chain).filter(({ source }) => source === sourceOf(folder)),
    ];
    for (const id of new Set([pending?.publication.ids.packageId, ids?.packageId, records.at(-1)?.packageId])) {
      const publication = id && !systemPackageAt(id) && (await findPublication(chain.context, id));
      if (!publication) continue;
      const capId = records.find(({ originalId }) => originalId === publication.ids.originalId)?.upgradeCap;
      const cap = capId === undefined ? undefined : await findUpgradeCap(chain.context, capId);
      if (!cap || cap.packageId === id) return { publication, cap };
      // A process was stopped between an upgrade and its record, or the cap is another package's.
      const latest = await findPublication(chain.context, cap.packageId);
      const isSamePackage = latest?.ids.originalId === publication.ids.originalId;
      return isSamePackage ? { publication: latest, cap } : { publication, cap: undefined };
    }
    return undefined;
  }

  async #send(unit: BuildUnit, built: Built, below: Settled[], decision: Decision): Promise<Executed> {
    const { chain, beforeSigning } = this.#inputs;
    const payload: Payload = { modules: built.modules, dependencies: linkageOf(built, below) };
    requireSizeWithinLimit(unit.name, built, payload.dependencies.length);
    await this.#requireAllToCompile(unit);
    await chain.fund();
    try {
      const bytes = await chain.build(() =>
        decision.kind === 'upgrade'
          ? upgradeTransaction(payload, decision.cap)
          : publishTransaction(payload, chain.address),
      );
      await beforeSigning();
      return await chain.execute(bytes);
    } catch (error) {
      throw error instanceof Refused ? explainRefusal(unit.name, built, error) : error;
    }
  }

  /** An edit to a dependency often breaks a dependent, and then nothing should be sent. */
  async #requireAllToCompile(compiled: BuildUnit): Promise<void> {
    if (this.#haveAllCompiled) return;
    this.#haveAllCompiled = true;
    for (const plan of this.#plans) {
      const isAhead = (unit: BuildUnit): boolean =>
        unit.folder.location !== compiled.folder.location && !this.#settledOf(unit);
      for (const unit of plan.units.filter((each) => each.folder.isEditable && isAhead(each)))
        await build(this.#inputs.compiler, plan, { unit });
    }
  }

  #settledOf({ folder }: BuildUnit): Settled | undefined {
    return this.#settled.get(sourceOf(folder));
  }

  #below({ dependencies }: BuildUnit): Settled[] {
    const units = new Set(dependencies);
    for (const unit of units) for (const dependency of unit.dependencies) units.add(dependency);
    return [...units].flatMap((unit) => this.#settledOf(unit) ?? []);
  }
}
