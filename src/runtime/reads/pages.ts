export interface Page<Item> {
  items: Item[];
  hasNextPage: boolean;
  cursor: string | null;
}

/** Follows every page. An empty page is no end: a node may stop scanning early and hand back a cursor. */
export async function* paginate<Item>(
  signal: AbortSignal | undefined,
  fetchPage: (cursor: string | null) => Promise<Page<Item>>,
): AsyncGenerator<Item, void> {
  for (let cursor: string | null = null; ; ) {
    signal?.throwIfAborted();
    const page: Page<Item> = await fetchPage(cursor).catch((error: unknown) => {
      // Transports wrap an abort in errors of their own.
      signal?.throwIfAborted();
      throw error;
    });
    for (const item of page.items) {
      signal?.throwIfAborted();
      yield item;
    }
    if (!page.hasNextPage) return;
    if (!page.cursor || page.cursor === cursor)
      throw new Error('The node reports more pages, but gives no new cursor.');
    cursor = page.cursor;
  }
}
