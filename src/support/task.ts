/** Work that is asked for often, and is worth doing only for the latest request. One run goes at a time. */
export class Task {
  readonly #delay: number;
  readonly #work: (isStale: () => boolean) => Promise<void>;
  readonly #onError: (error: unknown) => void;
  #requests = 0;
  #timer: NodeJS.Timeout | undefined;
  #isRunning = false;
  #isStopped = false;

  /** `work` can ask whether a newer request has come, and then drop its result. */
  constructor(delay: number, work: (isStale: () => boolean) => Promise<void>, onError: (error: unknown) => void) {
    this.#delay = delay;
    this.#work = work;
    this.#onError = onError;
  }

  request(delay: number = this.#delay): void {
    this.#requests++;
    if (this.#isRunning || this.#isStopped) return;
    clearTimeout(this.#timer);
    if (delay > 0) this.#timer = setTimeout(() => this.#run(), delay);
    else void this.#run();
  }

  stop(): void {
    this.#isStopped = true;
    clearTimeout(this.#timer);
  }

  async #run(): Promise<void> {
    const request = this.#requests;
    const isStale = (): boolean => this.#isStopped || request !== this.#requests;
    this.#isRunning = true;
    try {
      await this.#work(isStale);
    } catch (error) {
      if (!isStale()) this.#onError(error);
    }
    this.#isRunning = false;
    if (isStale()) this.request();
  }
}
