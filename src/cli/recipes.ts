import type { HostName } from '../hosts/host-configs.ts';
import { PLUGIN_NAME } from '../hosts/virtual-modules.ts';

/** How the plugin goes into a host's config. `entry` is what is imported, or named. */
export type Recipe = { kind: 'wrap'; entry: string } | ListRecipe;

/** The list at `path` gets a call of the entry's default export, or just its name. */
export interface ListRecipe {
  kind: 'call' | 'name';
  entry: string;
  path: string[];
}

const VITE: Recipe = { kind: 'call', entry: PLUGIN_NAME, path: ['plugins'] };
const ROLLUP: Recipe = { kind: 'call', entry: `${PLUGIN_NAME}/rollup`, path: ['plugins'] };

export const RECIPES: Record<HostName, Recipe> = {
  next: { kind: 'wrap', entry: `${PLUGIN_NAME}/next` },
  nuxt: { kind: 'name', entry: `${PLUGIN_NAME}/nuxt`, path: ['modules'] },
  astro: { kind: 'call', entry: PLUGIN_NAME, path: ['vite', 'plugins'] },
  vite: VITE,
  vitest: VITE,
  rollup: ROLLUP,
  rolldown: ROLLUP,
};

/** The hosts that run without a config, and the one that `init` gives them. */
export const NEW_CONFIGS: Partial<Record<HostName, string>> = {
  next: `import withMove from '${PLUGIN_NAME}/next';

export default withMove({});
`,
  nuxt: `export default defineNuxtConfig({
  modules: ['${PLUGIN_NAME}/nuxt'],
});
`,
  astro: `import { defineConfig } from 'astro/config';
import move from '${PLUGIN_NAME}';

export default defineConfig({
  vite: { plugins: [move()] },
});
`,
  vite: `import { defineConfig } from 'vite';
import move from '${PLUGIN_NAME}';

export default defineConfig({
  plugins: [move()],
});
`,
};

/** Such as `vite: { plugins: [move()] }`. */
export function propertyText([key, ...rest]: string[], item: string): string {
  return `${key}: ${rest.length > 0 ? `{ ${propertyText(rest, item)} }` : `[${item}]`}`;
}

export function linesToPaste(recipe: Recipe): string[] {
  const { entry } = recipe;
  if (recipe.kind === 'wrap') return [`import withMove from '${entry}';`, 'export default withMove(nextConfig);'];
  if (recipe.kind === 'name') return [`${propertyText(recipe.path, `'${entry}'`)},`];
  return [`import move from '${entry}';`, `${propertyText(recipe.path, 'move()')},`];
}
