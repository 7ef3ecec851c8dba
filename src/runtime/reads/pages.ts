export interface Page<Item> {
  items: Item[];
  hasNextPage: boolean;
  /** Where the page ends. The last page may have none. */
  cursor: string | null;
}

export interface Paging {
  signal: AbortSignal | undefined;
  /** Where to start. */
  cursor?: string | null | undefined;
  /** Told of each new cursor, once every item before it has been taken. */
  onCursor?(cursor: string): unknown;
}

/** Makes a request, and fails with the signal's own reason if it aborts. Transports wrap that in errors of their own. */
export async function abortable<Answer>(
  signal: AbortSignal | undefined,
  request: () => Promise<Answer>,
): Promise<Answer> {
  signal?.throwIfAborted();
  return request().finally(() => signal?.throwIfAborted());
}

/** Follows every page. An empty page is no end: a node may stop scanning early and hand back a cursor. */
export async function* paginate<Item>(
  { signal, cursor = null, onCursor }: Paging,
  fetchPage: (cursor: string | null) => Promise<Page<Item>>,
): AsyncGenerator<Item, void> {
  while (true) {
    const page: Page<Item> = await abortable(signal, () => fetchPage(cursor));
    for (const item of page.items) {
      signal?.throwIfAborted();
      yield item;
    }
    if (page.cursor && page.cursor !== cursor) {
      cursor = page.cursor;
      await onCursor?.(cursor);
    } else if (page.hasNextPage) throw new Error('The node reports more pages, but gives no new cursor.');
    if (!page.hasNextPage) return;
  }
}
