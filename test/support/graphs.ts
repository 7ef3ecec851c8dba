import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { runCli } from './cli.ts';
import { createApp, FIXTURES, movePackage, publishedToml } from './files.ts';

export const dependencies = (...lines) => `[dependencies]\n${lines.join('\n')}\n`;

export const gitLine = (name, { url }, rev = 'main', subdir = name) =>
  `${name} = { git = "${url}", rev = "${rev}", subdir = "${subdir}" }`;

/** A copy of one of the sample repositories, as an app. */
export function sampleRepository(name, files = {}) {
  const root = createApp({ '.git/HEAD': '', ...files });
  cpSync(join(FIXTURES, 'repos', name), root, { recursive: true });
  return root;
}

/** What `status --json` says, as `{ name: { network: [id, from] } }` with short ids. */
export async function statusIn(root, names = [], env = {}) {
  const { stdout, stderr, code } = await runCli(root, ['status', '--json', ...names], env);
  if (code !== 0) throw new Error(stderr);
  const idsOf = ({ ids }) =>
    Object.fromEntries(
      ids.flatMap(({ network, packageId, from }) =>
        packageId ? [[network, [`0x${BigInt(packageId).toString(16)}`, from]]] : [],
      ),
    );
  return Object.fromEntries(JSON.parse(stdout).packages.map((pkg) => [pkg.name, idsOf(pkg)]));
}

/** Each package depends on the two before it, with an override that changes nothing: the paths double at every step. */
export function ladderOfPackages(count) {
  const files = {};
  for (let index = 0; index < count; index++) {
    const below = [index - 1, index - 2].filter((other) => other >= 0);
    const lines = below.map((other, at) => `p${other} = { local = "../p${other}", override = ${at === 1} }`);
    const parameters = below.map((other) => `_p${other}: &p${other}::m::Thing`).join(', ');
    const m = `const EBroken: u64 = 1;\npublic struct Thing has key { id: UID }\npublic fun use_all(${parameters}) {}`;
    Object.assign(files, movePackage(`p${index}`, `p${index}`, { m }, dependencies(...lines)));
    files[`p${index}/Published.toml`] = publishedToml({ testnet: `0xa${index}`, mainnet: `0xb${index}` });
  }
  return files;
}
