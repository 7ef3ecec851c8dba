import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { lacksBrowser } from '../support/browser.ts';
import { run } from '../support/cli.ts';
import { writeFiles } from '../support/files.ts';
import { startProgram } from '../support/program.ts';
import { bin, counter, ENVIRONMENT, editFile, installApp, startBin, succeed } from './app.ts';
import {
  expectPublishing,
  expectText,
  FULL_USE,
  freePort,
  fullReport,
  OPTIONS,
  openPage,
  WRONG_TYPES,
} from './framework.ts';

const REACT = ['react@19', 'react-dom@19', '@types/react@19', '@types/react-dom@19'];
const addOptions = (config) => ({ config, from: 'move()', to: `move(${OPTIONS})` });

/** Each app has a page with `#report` and `#clicks`, and a server route `/api`. `init` has yet to run. */
const FRAMEWORKS = {
  nuxt: {
    packages: ['nuxt@4', 'vue@3', 'vue-tsc@3'],
    options: { config: 'nuxt.config.ts', from: 'devtools', to: `move: ${OPTIONS}, devtools` },
    typeCheck: 'nuxt typecheck',
    wrongFile: 'server/utils/wrong.ts',
    serve: ['.output/server/index.mjs'],
    keepsState: true,
    files: {
      'nuxt.config.ts':
        "export default defineNuxtConfig({ devtools: { enabled: false }, telemetry: false, compatibilityDate: '2025-07-15' });",
      'tsconfig.json': JSON.stringify({
        files: [],
        references: ['app', 'server', 'shared', 'node'].map((name) => ({ path: `./.nuxt/tsconfig.${name}.json` })),
      }),
      'app/use.ts': FULL_USE,
      'app/app.vue': `
        <script setup lang="ts">import { report } from './use'; const clicks = useState('clicks', () => 0);</script>
        <template><p id="report">{{ report }}</p><button id="clicks" @click="clicks++">{{ clicks }}</button></template>`,
      'server/use.ts': FULL_USE,
      'server/routes/api.ts': "import { report } from '../use';\nexport default defineEventHandler(() => report);",
    },
  },
  astro: {
    packages: ['astro@7', '@astrojs/check'],
    options: addOptions('astro.config.mjs'),
    typeCheck: 'astro check',
    serverFlags: ['--ignore-lock'],
    files: {
      'astro.config.mjs':
        "// @ts-check\nimport { defineConfig } from 'astro/config';\n\nexport default defineConfig({ devToolbar: { enabled: false } });",
      'tsconfig.json':
        '{ "extends": "astro/tsconfigs/strict", "include": [".astro/types.d.ts", "**/*"], "exclude": ["dist"] }',
      'src/use.ts': FULL_USE,
      'src/pages/api.ts': "import { report } from '../use';\nexport const GET = () => new Response(report);",
      'src/pages/index.astro': `
        <html><body><p id="report"></p><button id="clicks">0</button></body></html>
        <script>
          import { report } from '../use';
          document.querySelector('#report')!.textContent = report;
          document.querySelector('button')!.onclick = ({ target }) => ((target as Element).textContent = '1');
        </script>`,
    },
  },
  sveltekit: {
    bin: 'vite',
    packages: ['@sveltejs/kit@3', '@sveltejs/vite-plugin-svelte@7', 'svelte@5', 'svelte-check@4', 'vite@8'],
    options: addOptions('vite.config.ts'),
    typeCheck: 'svelte-kit sync && svelte-check',
    files: {
      'vite.config.ts':
        "import { sveltekit } from '@sveltejs/kit/vite';\nimport { defineConfig } from 'vite';\n\nexport default defineConfig({ plugins: [sveltekit()] });",
      'tsconfig.json': '{ "extends": "$app/tsconfig", "compilerOptions": { "strict": true }, "include": ["src"] }',
      'src/app.html': '<html><head>%sveltekit.head%</head><body><div>%sveltekit.body%</div></body></html>',
      'src/use.ts': FULL_USE,
      'src/routes/api/+server.ts':
        "import { report } from '../../use';\nexport const GET = () => new Response(report);",
      'src/routes/+page.svelte': `
        <script lang="ts">import { report } from '../use'; let clicks = $state(0);</script>
        <p id="report">{report}</p><button id="clicks" onclick={() => clicks++}>{clicks}</button>`,
    },
  },
  'react-router': {
    packages: [
      ...['react-router@8', '@react-router/dev@8', '@react-router/node@8', '@react-router/serve@8'],
      ...['isbot', 'vite@8', '@types/node@22', ...REACT],
    ],
    options: addOptions('vite.config.ts'),
    typeCheck: 'react-router typegen && tsc',
    serve: ['node_modules/.bin/react-router-serve', 'build/server/index.js'],
    keepsState: true,
    files: {
      'vite.config.ts':
        "import { reactRouter } from '@react-router/dev/vite';\nimport { defineConfig } from 'vite';\n\nexport default defineConfig({ plugins: [reactRouter()] });",
      'tsconfig.json': JSON.stringify({
        include: ['**/*', '.react-router/types/**/*'],
        compilerOptions: {
          strict: true,
          noEmit: true,
          skipLibCheck: true,
          jsx: 'react-jsx',
          module: 'preserve',
          rootDirs: ['.', '.react-router/types'],
        },
      }),
      'app/use.ts': FULL_USE,
      'app/routes.ts':
        "import { index, route } from '@react-router/dev/routes';\nexport default [index('home.tsx'), route('api', 'api.ts')];",
      'app/root.tsx': `
        import { Outlet, Scripts } from 'react-router';
        export default function Root() { return <html><body><Outlet /><Scripts /></body></html>; }`,
      'app/api.ts': "import { report } from './use';\nexport const loader = () => new Response(report);",
      'app/home.tsx': `
        import { useState } from 'react';
        import { STEP } from 'move:counter/count';
        import { report } from './use';
        export default function Home() {
          const [clicks, setClicks] = useState(0);
          return <><p id="report" title={String(STEP)}>{report}</p><button id="clicks" onClick={() => setClicks(clicks + 1)}>{clicks}</button></>;
        }`,
    },
  },
};

const noBrowser = lacksBrowser('the frameworks in a browser');

describe.for(Object.keys(FRAMEWORKS))('%s', (name) => {
  const { files, packages, options, typeCheck, serve, keepsState, ...rest } = FRAMEWORKS[name];
  const { bin: program = name, wrongFile = 'src/wrong.ts', serverFlags = [] } = rest;
  const listening = (port) => ['--host', '127.0.0.1', '--port', port, ...serverFlags];
  let root;

  beforeAll(async () => {
    const manifest = JSON.stringify({ type: 'module', private: true, scripts: { check: typeCheck } });
    root = await installApp({ ...files, ...counter('move'), 'package.json': manifest }, [...packages, 'typescript@6']);
    await bin(root, 'move-bindings', 'init');
    editFile(root, options.config, options.from, options.to);
  });

  const generatedFolders = () => ['.', 'app', 'src'].filter((folder) => existsSync(`${root}/${folder}/.move-bindings`));

  test("init uses the framework's own config, and the command line takes the options in it", async () => {
    expect(readdirSync(root).filter((file) => file.includes('.config.'))).toEqual([options.config]);
    await bin(root, 'move-bindings', 'generate', '--out', 'gen', 'counter');
    expect(readFileSync(`${root}/gen/counter/package-ids.js`, 'utf8')).toContain('devnet');
    rmSync(`${root}/gen`, { recursive: true });
  });

  test("the framework's type check passes on a fresh clone, and finds a wrong argument", async () => {
    rmSync(`${root}/.move-bindings`, { recursive: true });
    // Nuxt's own command is enough.
    await (name === 'nuxt' ? bin(root, 'nuxt', 'typecheck') : succeed(root, 'npm', ['run', 'check']));
    const { code, output } = await run(
      writeFiles(root, { [wrongFile]: WRONG_TYPES }),
      'npm',
      ['run', 'check'],
      ENVIRONMENT,
    );
    rmSync(`${root}/${wrongFile}`);
    expect(output).toMatch(/wrong\.ts.*not assignable/s);
    expect(output).not.toContain('will not see the types');
    expect(code).not.toBe(0);
  });

  test.skipIf(noBrowser)('in dev, a page and a server route follow an edit to Move', async () => {
    const port = await freePort();
    const url = `http://127.0.0.1:${port}`;
    const server = startBin(root, program, 'dev', ...listening(port));
    const { page, shows, click } = await openPage(url, server);
    await shows('#report', fullReport());
    await expectText(`${url}/api`, fullReport(), server);
    const state = await click();
    writeFiles(root, counter('move', 5));
    await shows('#report', fullReport(5));
    await expectText(`${url}/api`, fullReport(5), server);
    if (keepsState) expect(await page.innerText('#clicks')).toBe(state);
    expect(generatedFolders()).toEqual(['.']);
  });

  test.skipIf(noBrowser)('in dev, a save publishes', () =>
    expectPublishing(root, program, (port) => ['dev', ...listening(port)], '#report'),
  );

  test('a build runs', async () => {
    await bin(writeFiles(root, counter('move')), program, 'build');
    expect(generatedFolders()).toEqual(['.']);
    const port = await freePort();
    const server = serve
      ? startProgram(root, process.execPath, serve, { HOST: '127.0.0.1', PORT: port })
      : startBin(root, program, 'preview', ...listening(port));
    await expectText(`http://127.0.0.1:${port}/api`, fullReport(), server);
    if (noBrowser) return;
    const { shows, click } = await openPage(`http://127.0.0.1:${port}`, server);
    await click();
    await shows('#report', fullReport());
  });
});
