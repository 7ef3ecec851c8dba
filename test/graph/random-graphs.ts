import * as fc from 'fast-check';
import { id } from '../support/files.ts';

export const NETWORKS = ['testnet', 'mainnet'];
const FOLDERS = ['sui', 'std', 'move/a b', 'é', 'bridge', 'x/sui', 'Lib', 'lib.v2', 'z'];

/** The versions of the git package, by the branch that points at each. `main` has moved on from `old`. */
export const GIT_VERSIONS = Object.fromEntries(
  ['old', 'main'].map((branch, index) => [
    branch,
    {
      marker: `git_${branch}`,
      name: 'remote',
      lineage: 99,
      branch,
      dependencies: [],
      records: Object.fromEntries(NETWORKS.map((network, at) => [network, idsFor(99, index + 1, at)])),
    },
  ]),
);

function idsFor(lineage, version, networkIndex) {
  const original = `0xf${networkIndex}${`${lineage}`.padStart(2, '0')}${'1'.repeat(58)}`;
  return { packageId: id(`${original}${`${version}`.padStart(2, '0')}`), originalId: id(`${original}00`) };
}

const choice = fc.nat(1000);
const sometimes = fc.nat(3).map((number) => number === 0);
const packageChoices = fc.record({
  isOldStyle: sometimes,
  /** What it shares with an earlier package. */
  kinship: fc.constantFrom('none', 'none', 'none', 'name', 'lineage'),
  kin: choice,
  networks: fc.subarray(NETWORKS),
  address: fc.constantFrom('zero', 'placeholder', 'recorded', 'own'),
  dependencies: fc.array(
    fc.record({ target: choice, isOverride: sometimes, isRenamed: sometimes, isReplaced: sometimes }),
    { maxLength: 3 },
  ),
  branch: fc.constantFrom(undefined, undefined, 'old', 'main'),
  pinnedFor: fc.subarray(NETWORKS),
});

/** Packages that each depend only on earlier ones, as plain data. */
export const randomGraph = fc.array(packageChoices, { minLength: 3, maxLength: FOLDERS.length }).map((choices) => {
  const packages = [];
  for (const [index, chosen] of choices.entries()) packages.push(packageFrom(chosen, index, packages));
  return packages;
});

function packageFrom(chosen, index, earlier) {
  const kin = earlier[chosen.kin % earlier.length];
  const name = kin && chosen.kinship !== 'none' ? kin.name : `p${index}`;
  const lineage = kin && chosen.kinship === 'lineage' ? kin.lineage : index;
  const records = Object.fromEntries(
    chosen.networks.map((network) => [network, idsFor(lineage, index, NETWORKS.indexOf(network))]),
  );
  const addresses = {
    zero: '0x0',
    placeholder: `0x${(index % 3) + 1}`,
    recorded: Object.values(records)[0]?.originalId ?? '0x0',
    own: idsFor(50 + index, 0, 9).originalId,
  };
  const { isOldStyle, branch } = chosen;
  const dependencies = [];
  for (const wanted of chosen.dependencies) {
    const target = earlier[wanted.target % earlier.length];
    if (!target) continue;
    const key = wanted.isRenamed && !isOldStyle ? `as${dependencies.length}` : target.name;
    if (key === name || dependencies.some((other) => other.key === key || other.target === target)) continue;
    const onMainnet =
      wanted.isReplaced && !isOldStyle && earlier.findLast((other) => other.name === target.name && other !== target);
    dependencies.push({ key, target, isOverride: wanted.isOverride, onMainnet: onMainnet || undefined });
  }
  if (branch) {
    const isReplaced = !isOldStyle && chosen.kin % 3 === 0;
    const onMainnet = isReplaced ? GIT_VERSIONS[branch === 'main' ? 'old' : 'main'] : undefined;
    dependencies.push({ key: 'remote', target: GIT_VERSIONS[branch], isOverride: chosen.kin % 2 === 0, onMainnet });
  }
  const address = isOldStyle ? addresses[chosen.address] : undefined;
  const pinnedFor = branch ? chosen.pinnedFor : [];
  return { marker: `local_${index}`, folder: FOLDERS[index], name, lineage, address, records, dependencies, pinnedFor };
}

/** A package's manifest, source and Published.toml. Its one struct has a field for each dependency's. */
export function filesOf(pkg, url) {
  const line = ({ key, isOverride }, target) => {
    const up = '../'.repeat(pkg.folder.split('/').length);
    const source = target.branch ? `git = "${url}", rev = "${target.branch}"` : `local = "${up}${target.folder}"`;
    return `${key} = { ${source}${isOverride ? ', override = true' : ''}${key === target.name ? '' : `, rename-from = "${target.name}"`} }`;
  };
  const replaced = pkg.dependencies.filter(({ onMainnet }) => onMainnet);
  const manifest = [
    `[package]\nname = "${pkg.name}"\nedition = "2024"\n[dependencies]`,
    ...pkg.dependencies.map((dependency) => line(dependency, dependency.target)),
    ...(pkg.address ? [`[addresses]\n${pkg.name} = "${pkg.address}"`] : []),
    ...(replaced.length > 0
      ? ['[dep-replacements.mainnet]', ...replaced.map((each) => line(each, each.onMainnet))]
      : []),
  ];
  const fields = pkg.dependencies.map(({ key }) => `, ${key}: ${key}::m::Thing`).join('');
  const chains = { mainnet: '35834a8a', testnet: '4c78adac' };
  const tables = Object.entries(pkg.records).map(
    ([network, ids]) =>
      `[published.${network}]\nchain-id = "${chains[network]}"\npublished-at = "${ids.packageId}"\noriginal-id = "${ids.originalId}"\nversion = 1\n`,
  );
  return {
    'Move.toml': `${manifest.join('\n')}\n`,
    'sources/m.move': `module ${pkg.name}::m;\npublic struct Thing { ${pkg.marker}: u8${fields} }`,
    'Published.toml': tables.join(''),
  };
}
