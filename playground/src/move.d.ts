// The types of `move:` imports, from vite-plugin-sui-move. Commit this file; it never changes.
// eslint-disable-next-line
/// <reference path="../.move-bindings/types/index.d.ts" />
