import { readdirSync, readFileSync, statSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { buildError, bundle } from '../support/bindings.ts';
import { runCli } from '../support/cli.ts';
import { createApp, createFolder } from '../support/files.ts';
import { createRepository } from '../support/git.ts';
import { ladderOfPackages } from '../support/graphs.ts';
import { digestByCompiler } from '../support/manifest-digest.ts';
import { filesOf, GIT_VERSIONS, NETWORKS, randomGraph } from './random-graphs.ts';
import { hasTwoVersions, idsOn, isSound, resolve } from './reference-resolver.ts';

/** A repository with both versions, already in the cache, and a lock that pins its branches. */
async function remote() {
  const repository = createRepository(filesOf(GIT_VERSIONS.old));
  repository.git('branch', 'old');
  repository.commit(filesOf(GIT_VERSIONS.main));
  const root = createFolder();
  const packages = Object.fromEntries(['old', 'main'].map((rev) => [rev, { git: repository.url, rev }]));
  // A bytecode import fetches the package, and then fails for want of the compiler, before any chain is asked.
  const imports = Object.keys(packages).map((name) => `import 'move:${name}?bytecode';`);
  for (const code of imports)
    await expect(bundle(code, { root, packages, offline: false })).rejects.toThrow('needs the compiler');
  return { ...repository, lock: readFileSync(`${root}/move-bindings.lock`, 'utf8') };
}

async function write(packages, { url, head, lock }) {
  const files = { 'move-bindings.lock': lock };
  for (const pkg of packages) {
    const own = filesOf(pkg, url);
    let moveLock = '[move]\nversion = 4\n';
    for (const network of pkg.pinnedFor) {
      moveLock += `[pinned.${network}.root]\nsource = { root = true }\nuse_environment = "${network}"
        manifest_digest = "${await digestByCompiler(own['Move.toml'], network)}"\ndeps = { remote = "remote" }
        [pinned.${network}.remote]\nsource = { git = "${url}", rev = "${head}" }\nuse_environment = "${network}"\ndeps = {}\n`;
    }
    for (const [name, text] of Object.entries({ ...own, 'Move.lock': moveLock })) files[`${pkg.folder}/${name}`] = text;
  }
  return createFolder(files);
}

/** The sources come from the default network's tree, and each network's ids from the same keys in its own. */
function expected(tree, twins) {
  const ids = Object.entries(twins).flatMap(([network, twin]) => {
    const found = twin && idsOn(twin.pkg, network);
    return found ? [[network, found.packageId]] : [];
  });
  const twinsAt = (key) =>
    Object.fromEntries(Object.entries(twins).map(([network, twin]) => [network, twin?.below[key]]));
  const below = Object.entries(tree.below).map(([key, child]) => [key, expected(child, twinsAt(key))]);
  return { source: tree.pkg.marker, ids: Object.fromEntries(ids), below: Object.fromEntries(below) };
}

/** The same, read from a generated layout. */
function actual(layout, networks) {
  const [[source], ...fields] = Object.entries(layout.fields((field) => field));
  const ids = networks.flatMap((network) =>
    layout.package.ids[network] ? [[network, layout.package.ids[network].packageId]] : [],
  );
  return {
    source,
    ids: Object.fromEntries(ids),
    below: Object.fromEntries(fields.map(([key, [child]]) => [key, actual(child, networks)])),
  };
}

const subtreesOf = (tree) => [JSON.stringify(tree), ...Object.values(tree.below).flatMap(subtreesOf)];

test("in random graphs, each package has the reference resolver's source and ids, and is emitted once", async () => {
  const repository = await remote();
  const seen = { compared: 0, refused: 0 };
  const property = fc.asyncProperty(randomGraph, async (packages) => {
    const options = {
      root: await write(packages, repository),
      packages: Object.fromEntries(packages.map(({ marker, folder }) => [marker, folder])),
    };
    const sound = packages.filter((pkg) => isSound(pkg, 'testnet'));
    const { file, code } = await bundle(
      sound.map(({ marker }) => `export { $Thing as ${marker} } from 'move:${marker}/m';`).join('\n'),
      options,
    );
    const layouts = await import(pathToFileURL(file).href);
    for (const pkg of sound) {
      const networks = NETWORKS.filter((network) => isSound(pkg, network));
      const twins = Object.fromEntries(networks.map((network) => [network, resolve(pkg, network)]));
      expect(actual(layouts[pkg.marker], networks)).toEqual(expected(twins.testnet, twins));
      seen.compared++;
    }
    const distinct = new Set(
      Object.values(layouts).flatMap((layout) => subtreesOf(actual(layout, [...NETWORKS, 'devnet', 'localnet']))),
    );
    expect(code.split('name: "m::Thing"').length - 1).toBe(distinct.size);

    const isNewStyle = packages.every(({ address }) => !address);
    const refused = packages.find(
      (pkg) => isNewStyle && !sound.includes(pkg) && attempt(() => hasTwoVersions(resolve(pkg, 'testnet'), 'testnet')),
    );
    if (!refused) return;
    expect(await buildError(`move:${refused.marker}/m`, options)).toMatch(/two versions|cycle/);
    seen.refused++;
  });
  await fc.assert(property, { seed: 12, numRuns: Number(process.env.GRAPHS ?? 120) });
  expect(seen.compared).toBeGreaterThan(300);
  expect(seen.refused).toBeGreaterThan(3);
}, 600_000);

function attempt(work) {
  try {
    return work();
  } catch {
    return false;
  }
}

test('ten times the packages give about ten times the output', async () => {
  const outputOf = async (count) => {
    const root = createApp(ladderOfPackages(count));
    const { code, output } = await runCli(root, ['generate', '--out', 'gen']);
    expect(code, output).toBe(0);
    const files = readdirSync(`${root}/gen`, { recursive: true }).filter((path) => /^p\d.*\./.test(path));
    return { files: files.length, bytes: files.reduce((sum, path) => sum + statSync(`${root}/gen/${path}`).size, 0) };
  };
  const [ten, hundred] = [await outputOf(10), await outputOf(100)];
  expect(hundred.files).toBeLessThan(ten.files * 10.5);
  expect(hundred.bytes / ten.bytes).toBeLessThan(12.5);
});
