import { mkdirSync, mkdtempSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const REPOSITORY = fileURLToPath(new URL('../..', import.meta.url)).replace(/[\\/]$/, '');
export const FIXTURES = join(REPOSITORY, 'test/fixtures');

export function writeFiles(directory, files) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(directory, path)), { recursive: true });
    writeFileSync(join(directory, path), content);
  }
  return directory;
}

/** A new folder that holds `files`, and is removed after the test file. */
export function createFolder(files = {}) {
  return writeFiles(mkdtempSync(join(process.env.MOVE_TEST_SCRATCH, 'case-')), files);
}

/** Makes the built plugin, the SDK and any `extra` packages importable from `directory`. */
export function linkDependencies(directory, extra = []) {
  mkdirSync(join(directory, 'node_modules'), { recursive: true });
  symlinkSync(REPOSITORY, join(directory, 'node_modules/vite-plugin-sui-move'), 'junction');
  for (const name of ['@mysten', ...extra]) {
    symlinkSync(join(REPOSITORY, 'node_modules', name), join(directory, 'node_modules', name), 'junction');
  }
  return directory;
}

/** A new folder that is an ESM app with the plugin installed. */
export function createApp(files = {}, extra = []) {
  return linkDependencies(createFolder({ 'package.json': '{ "type": "module" }', ...files }), extra);
}

/** The files of a 2024-edition package in `folder`, from module names and bodies. */
export function movePackage(folder, name, modules, manifestTail = '') {
  const files = { [`${folder}/Move.toml`]: `[package]\nname = "${name}"\nedition = "2024"\n${manifestTail}` };
  for (const [module, body] of Object.entries(modules)) {
    files[`${folder}/sources/${module}.move`] = `module ${name}::${module};\n${body}\n`;
  }
  return files;
}

/** A Published.toml, from `{ network: id }` or `{ network: [packageId, originalId] }`. */
export function publishedToml(ids) {
  const chains = { mainnet: '35834a8a', testnet: '4c78adac' };
  const tables = Object.entries(ids).map(([network, id]) => {
    const [latest, original = latest] = [id].flat();
    const version = latest === original ? 1 : 2;
    return `[published.${network}]\nchain-id = "${chains[network] ?? 'aabbccdd'}"\npublished-at = "${latest}"\noriginal-id = "${original}"\nversion = ${version}\n`;
  });
  return tables.join('\n');
}

export const id = (short) => `0x${short.replace(/^0x/, '').padStart(64, '0')}`;

/** The files of an old-style package, whose address name differs from its label. */
export function oldPackage(folder, label, addresses, modules, dependencies = '') {
  const [name] = Object.keys(addresses);
  const table = Object.entries(addresses).map(([key, value]) => `${key} = "${value}"`);
  const manifest = `[package]\nname = "${label}"\nedition = "2024.beta"\n\n[dependencies]\n${dependencies}\n\n[addresses]\n${table.join('\n')}\n`;
  return { ...movePackage(folder, name, modules), [`${folder}/Move.toml`]: manifest };
}
