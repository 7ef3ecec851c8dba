import { configDefaults, defineConfig } from 'vitest/config';

const shared = { setupFiles: ['test/support/isolate.ts'], testTimeout: 120_000, hookTimeout: 300_000 };

export default defineConfig({
  test: {
    // Node loads the build and generated code itself, as it does for users.
    server: { deps: { external: [/\/dist\//, /\/move-test-[^/]+\//] } },
    projects: [
      {
        extends: true,
        test: {
          ...shared,
          name: 'main',
          include: ['test/**/*.test.ts'],
          exclude: [...configDefaults.exclude, 'test/hosts/**'],
        },
      },
      {
        extends: true,
        test: {
          ...shared,
          name: 'hosts',
          include: ['test/hosts/**/*.test.ts'],
          globalSetup: ['test/hosts/pack.ts'],
          testTimeout: 600_000,
          hookTimeout: 600_000,
        },
      },
    ],
  },
});
