import { setTimeout as sleep } from 'node:timers/promises';
import type { ClientWithCoreApi, SuiClientTypes } from '@mysten/sui/client';
import type { Ed25519Keypair } from '@mysten/sui/keypairs/ed25519';
import type { Transaction } from '@mysten/sui/transactions';
import { askNode } from '../chain/node-client.ts';
import { isBusy, Unreachable } from '../chain/requests.ts';
import type { ProjectContext } from '../lockfile/context.ts';
import { MoveError, messageOf } from '../model/error.ts';
import { debug } from '../support/debug.ts';
import { throwawayChainId } from './chain-id.ts';
import { FaucetFailure, requestGas } from './faucet.ts';
import { publishingKey } from './key.ts';

/** In MIST. The largest package costs under 1 SUI. */
const GAS_RESERVE = 2_000_000_000n;

/** In milliseconds: how long a node may take to show what it has executed, and how often it is asked. */
const PATIENCE = 60_000;
const POLL_SCHEDULE = [0, 15, 40, 80, 130, 200];

const INCLUDE = { effects: true, objectTypes: true } as const;

export type Executed = SuiClientTypes.Transaction<typeof INCLUDE>;

/** The node would not run a transaction, or it failed there. */
export class Refused extends MoveError {
  readonly abort: SuiClientTypes.MoveAbort | undefined;

  constructor(error: SuiClientTypes.ExecutionError | string) {
    super(typeof error === 'string' ? error : error.message);
    this.abort = typeof error === 'string' ? undefined : error.MoveAbort;
  }
}

/** One life of a chain that is neither mainnet nor testnet, and the only key that signs on it. */
export class DevChain {
  readonly context: ProjectContext;
  readonly id: string;
  /** It asks the node for its chain before each transaction that it signs, for `setup` too. */
  readonly signer: Ed25519Keypair;

  static async connect(context: ProjectContext): Promise<DevChain> {
    const id = await throwawayChainId(context);
    return new DevChain(context, id, await publishingKey(context.signal));
  }

  private constructor(context: ProjectContext, id: string, key: Ed25519Keypair) {
    this.context = context;
    this.id = id;
    this.signer = key;
    const sign = key.signTransaction.bind(key);
    this.signer.signTransaction = async (bytes) => {
      await this.#requireSameChain();
      return sign(bytes);
    };
  }

  get address(): string {
    return this.signer.toSuiAddress();
  }

  /** Tops the key up from the faucet when it runs low. */
  async fund(): Promise<void> {
    const before = await this.#balance();
    if (before >= GAS_RESERVE) return;
    debug('asking the faucet for gas, as %s has %d MIST', this.address, before);
    try {
      await requestGas(this.context, this.address);
    } catch (error) {
      if (before === 0n || !(error instanceof FaucetFailure)) throw error;
      // What is left may be enough.
      this.context.log.warn(error);
      return;
    }
    for (const end = Date.now() + PATIENCE; (await this.#balance()) <= before; await sleep(100)) {
      await this.#requireSameChain();
      if (Date.now() < end) continue;
      const { network } = this.context;
      throw new MoveError(`The faucet's coins did not arrive. Is networks.${network}.faucet of the same chain?`);
    }
  }

  /** Has the node choose the gas. It simulates the transaction for that, so most failures show here and cost nothing. */
  build(create: () => Transaction): Promise<Uint8Array> {
    return this.#submitting((client) => {
      const transaction = create();
      transaction.setSender(this.address);
      return transaction.build({ client });
    });
  }

  /** Signs and executes, and returns once the node can be asked about the results. */
  async execute(transaction: Uint8Array): Promise<Executed> {
    const signatures = [(await this.signer.signTransaction(transaction)).signature];
    const result = await this.#submitting((client) =>
      client.core.executeTransaction({ transaction, signatures, include: INCLUDE }),
    );
    const executed = result.Transaction ?? result.FailedTransaction;
    // Even a failure has used the gas coin, whose new version the next transaction needs.
    await this.waitFor(executed.digest);
    if (executed.status.error) throw new Refused(executed.status.error);
    return executed;
  }

  /** Waits in ever longer spells, so that a node that stops or starts afresh meanwhile is noticed. */
  async waitFor(digest: string): Promise<Executed> {
    const options = { digest, include: INCLUDE, timeout: 1000, pollSchedule: POLL_SCHEDULE };
    for (const end = Date.now() + PATIENCE; Date.now() < end; await this.#requireSameChain()) {
      const result = await this.#ask((client) => client.core.waitForTransaction(options).catch(() => undefined));
      if (result) return result.Transaction ?? result.FailedTransaction;
      options.timeout *= 2;
    }
    throw new MoveError(`The node executed the transaction ${digest}, but still does not show it after a minute.`);
  }

  async #balance(): Promise<bigint> {
    const { balance } = await this.#ask((client) => client.core.getBalance({ owner: this.address }));
    return BigInt(balance.balance);
  }

  async #requireSameChain(): Promise<void> {
    if ((await throwawayChainId(this.context)) !== this.id)
      throw new Unreachable(`The chain of ${this.context.network} started afresh meanwhile. Try again.`);
  }

  #ask<Result>(ask: (client: ClientWithCoreApi) => Promise<Result>): Promise<Result> {
    return askNode(this.context, this.context.network, ask);
  }

  /** Tells the node's verdict on a transaction from a failure to reach the node. */
  #submitting<Result>(submit: (client: ClientWithCoreApi) => Promise<Result>): Promise<Result> {
    return this.#ask((client) =>
      submit(client).catch((error: unknown) => {
        const { executionError, cause = error } = Object(error);
        throw isBusy(cause) ? cause : new Refused(executionError ?? messageOf(error));
      }),
    );
  }
}
