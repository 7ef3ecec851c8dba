import { createRepository } from './git.ts';

const FOLDER = 'crates/sui-framework/packages';

/** The least that stands in for Sui's framework, in a git repository. `lock` is a Move.lock that pins it. */
export function createFramework(changes = {}) {
  const manifest = (label, name, address, tail = '') =>
    `[package]\nname = "${label}"\nedition = "2024"\n[addresses]\n${name} = "${address}"\n${tail}`;
  const files = {
    'move-stdlib/Move.toml': manifest('MoveStdlib', 'std', '0x1'),
    'move-stdlib/sources/unit_test.move': '#[test_only] module std::unit_test; public native fun poison();',
    'sui-framework/Move.toml': manifest(
      'Sui',
      'sui',
      '0x2',
      '[dependencies]\nMoveStdlib = { local = "../move-stdlib" }',
    ),
    'sui-framework/sources/object.move':
      'module sui::object; public struct UID has store { id: address } public fun stand_in(): u8 { 7 }',
    'sui-framework/tests/broken.move': 'This is never read.',
    ...changes,
  };
  const repository = createRepository(
    Object.fromEntries(Object.entries(files).map(([path, text]) => [`${FOLDER}/${path}`, text])),
  );
  const source = (rev) => `{ git = "${repository.url}", subdir = "${FOLDER}/sui-framework", rev = "${rev}" }`;
  return {
    ...repository,
    dependency: `Sui = ${source('main')}`,
    lock: `[move]\nversion = 4\n[pinned.testnet.Sui]\nsource = ${source(repository.head)}\n`,
  };
}
