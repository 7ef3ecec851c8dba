/** Asynchronous results by key. A failure is forgotten, so the next request tries again. */
export class SharedWork<Result, Key = string> {
  readonly #results = new Map<Key, Promise<Result>>();

  /** Does the work once, however many ask. */
  once(key: Key, work: () => Promise<Result>): Promise<Result> {
    return this.#results.get(key) ?? this.#track(key, work());
  }

  /** Does the work after all earlier work under that key. */
  inTurn(key: Key, work: () => Promise<Result>): Promise<Result> {
    return this.#track(key, this.#results.get(key)?.then(work, work) ?? work());
  }

  forget(key: Key): void {
    this.#results.delete(key);
  }

  clear(): void {
    this.#results.clear();
  }

  #track(key: Key, result: Promise<Result>): Promise<Result> {
    this.#results.set(key, result);
    result.catch(() => {
      if (this.#results.get(key) === result) this.#results.delete(key);
    });
    return result;
  }
}
