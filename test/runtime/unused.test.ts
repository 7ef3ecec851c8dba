import { expect, test } from 'vitest';
import { createApp } from '../support/files.ts';
import { LIBRARY_FILES } from '../support/library.ts';
import { bundleOfOneCall } from '../support/size.ts';

const RUNTIME = 'vite-plugin-sui-move/runtime';
const QUERY = 'vite-plugin-sui-move/query';

/** Each with a text that only its own code has. */
const FEATURES = [
  { name: 'collection', from: RUNTIME, mark: 'Fetch the parent again' },
  { name: 'derivedId', from: RUNTIME, mark: 'DerivedObjectKey' },
  { name: 'fromJson', from: RUNTIME, mark: 'bytes as Base64' },
  { name: 'listEvents', from: RUNTIME, mark: 'PERMISSION_DENIED' },
  { name: 'viewQuery', from: QUERY, mark: 'simulateTransaction' },
  { name: 'invalidate', from: QUERY, mark: 'cancelQueries' },
];
const OTHERS = [
  { name: 'Library', from: 'move:library/shelf' },
  { name: 'dynamicField', from: RUNTIME },
  { name: 'eventsOf', from: RUNTIME },
  { name: 'toJson', from: RUNTIME },
  { name: 'objectQuery', from: QUERY },
];

test('a bundle has the code of a read only if it imports that read', async () => {
  const root = createApp(LIBRARY_FILES);
  for (const { name, from, mark } of [...FEATURES, ...OTHERS]) {
    const { code } = await bundleOfOneCall(root, name, from);
    const found = FEATURES.map((feature) => feature.mark).filter((text) => code.includes(text));
    expect(found, name).toEqual(mark ? [mark] : []);
  }
});
