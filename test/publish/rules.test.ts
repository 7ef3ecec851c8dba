import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { runCli } from '../support/cli.ts';
import { createApp, movePackage, writeFiles } from '../support/files.ts';
import { createFramework } from '../support/framework.ts';
import { checkCompatibility, POLICIES } from '../support/node/compatibility.ts';
import { Cap } from '../support/node/natives.ts';
import { createNode } from '../support/node/node.ts';
import { standInFiles } from '../support/node/stand-in.ts';
import { barePackage, configFor, recordOf } from './app.ts';

const S = 'public struct S has drop { a: u8, b: u16 }';
const E = 'public enum E has drop { A, B { x: u8, y: u8 } }';
const F = 'public fun f(_a: u8): u8 { 1 }';
const init = (body) => `fun init(_ctx: &mut sui::tx_context::TxContext) { ${body} }`;
const CHECK = 'fun check(n: u8) { assert!(n > 0); }';
const GENERIC = `public struct G<T> has drop { t: T } public enum H<T> has drop { V(T), W } const C: u8 = 7;
  public fun g(): u8 { let mut v = vector[G { t: C }]; let _ = &mut v; let g = G { t: 1u8 }; match (H::V(g.t)) { H::V(n) => n, H::W => 0 } }`;

const anew = (before, after, why, more) => ({ before, after, why, outcome: 'anew', verdict: 'incompatible', ...more });
const upgrade = (before, after, why, more) => ({
  ...{ before, after, why, outcome: 'upgrade', verdict: 'a compatible upgrade is pending' },
  ...more,
});
const BODY = { verdict: 'same interface' };
/** Sui would take these upgrades, but would not run the new `init`. */
const INIT = { verdict: 'same interface', isOurRule: true };
const ADDITIVE = { policy: POLICIES.additive };
const FROZEN = { policy: POLICIES.dependenciesOnly };
const PENDING = { verdict: 'a compatible upgrade is pending' };

/** Each side is the module `m`, or modules by name. */
const RULES = {
  'a module goes': anew({ m: F, n: F }, F, 'the module n was removed'),
  'a module comes': upgrade(F, { m: F, n: F }, 'the module n was added'),
  'an unused struct goes': anew(S, F, 'the type m::S was removed'),
  'a struct comes': upgrade(F, F + S, 'the type m::S was added'),
  'a struct becomes an enum': anew(S, 'public enum S has drop { A }', 'm::S changed from struct to enum'),
  'an ability comes': anew(S, S.replace('drop', 'drop, copy'), 'the abilities of m::S changed from drop to copy, drop'),
  'an ability goes': anew(S, S.replace(' has drop', ''), 'the abilities of m::S changed from drop to none'),
  'a type parameter comes': anew(S, S.replace('S', 'S<phantom T>'), 'the type parameters of m::S changed'),
  'a phantom mark comes': anew('public struct S<T> {}', 'public struct S<phantom T> {}', 'from <T0> to <phantom T0>'),
  'a phantom mark goes': anew('public struct S<phantom T> {}', 'public struct S<T> {}', 'from <phantom T0> to <T0>'),
  "a type's constraint goes": anew('public struct S<T: copy>(T)', 'public struct S<T>(T)', 'from <T0: copy> to <T0>'),
  "a type's constraint comes": anew('public struct S<T>(T)', 'public struct S<T: copy>(T)', 'from <T0> to <T0: copy>'),
  'a field comes': anew(S, S.replace('u16', 'u16, c: u8'), 'the field m::S.c was added'),
  'an empty struct gets a field': anew('public struct S {}', 'public struct S { on: bool }', 'm::S.on was added'),
  'a field goes': anew(S, S.replace(', b: u16', ''), 'the field m::S.b was removed'),
  'a field is renamed': anew(S, S.replace('b:', 'c:'), 'the field m::S.c was added'),
  'fields swap': anew(S, S.replace('a: u8, b: u16', 'b: u16, a: u8'), 'the field m::S.b was moved'),
  "a field's type": anew(S, S.replace('u16', 'vector<u16>'), 'the type of m::S.b changed from u16 to vector<u16>'),
  "a field's type argument": anew(
    'public struct G<T>(T) public struct S(G<u8>)',
    'public struct G<T>(T) public struct S(G<u16>)',
    'from G<u8> to G<u16>',
  ),
  'a field takes a namesake': anew(
    { m: 'public struct T(p::a::S)', a: S, b: S },
    { m: 'public struct T(p::b::S)', a: S, b: S },
    'the type of m::T.pos0 changed to a namesake',
  ),
  'an enum goes': anew(E, F, 'the type m::E was removed'),
  "an enum's ability": anew(E, E.replace('drop', 'drop, store'), 'the abilities of m::E changed'),
  "an enum's type parameter": anew(E, E.replace('E', 'E<phantom T>'), 'the type parameters of m::E changed'),
  'a variant comes': anew(E, E.replace('} }', '}, C }'), 'the variant m::E::C was added'),
  'a variant goes': anew(E, E.replace('A, ', ''), 'the variant m::E::A was removed'),
  'a variant is renamed': anew(E, E.replace('A,', 'C,'), 'the variant m::E::C was added'),
  'variants swap': anew('public enum E { A, B }', 'public enum E { B, A }', 'the variant m::E::B was moved'),
  "a variant's field": anew(E, E.replace('y: u8', 'y: u16'), 'the type of m::E::B.y changed from u8 to u16'),
  'a public function goes': anew(F + S, S, 'the public function m::f was removed'),
  'it becomes private': anew(F, F.replace('public ', ''), 'the public function m::f was removed'),
  'it becomes public(package)': anew(F, F.replace('public', 'public(package)'), 'the public function m::f was removed'),
  'it becomes only entry': anew(F, F.replace('public', 'entry'), 'm::f changed from public to entry'),
  'a parameter comes': anew(F, F.replace('u8)', 'u8, _b: u8)'), 'the parameters of m::f changed from u8 to (u8, u8)'),
  '& becomes &mut': anew('public fun f(_a: &u8) {}', 'public fun f(_a: &mut u8) {}', 'from &u8 to &mut u8'),
  '&mut becomes &': anew('public fun f(_a: &mut u8) {}', 'public fun f(_a: &u8) {}', 'from &mut u8 to &u8'),
  'the result': anew(F, F.replace('): u8', '): u16'), 'the result of m::f changed from u8 to u16'),
  'type parameters swap places': anew('public fun f<A, B>(_a: &A) {}', 'public fun f<B, A>(_a: &A) {}', '&T0 to &T1'),
  'a function gets a type parameter': anew(F, F.replace('f(', 'f<T>('), 'm::f changed from none to <T0>'),
  'a constraint comes': anew('public fun f<T>() {}', 'public fun f<T: drop>() {}', 'from <T0> to <T0: drop>'),
  'a constraint goes': upgrade('public fun f<T: copy + drop>() {}', 'public fun f<T: drop>() {}', 'to <T0: drop>'),
  'entry comes': upgrade(F, F.replace('fun', 'entry fun'), 'm::f changed from public to public entry'),
  'entry goes': upgrade(F.replace('fun', 'entry fun'), F, 'm::f changed from public entry to public'),
  'an entry function changes': upgrade('entry fun f() {}', 'entry fun f(_a: u8) {}', 'from () to u8'),
  'an entry function goes': upgrade(`${S} entry fun f() {}`, S, 'the entry function m::f was removed'),
  'a function comes': upgrade(S, S + F, 'the function m::f was added'),
  'a body': upgrade(F, F.replace('1', '2'), 'the code of m::f changed', BODY),
  'a constant': upgrade(GENERIC, GENERIC.replace('7', '8'), 'the code of m::g changed', BODY),
  "an error's text": upgrade(
    '#[error] const EBad: vector<u8> = b"a"; public fun f() { abort EBad }',
    '#[error] const EBad: vector<u8> = b"b"; public fun f() { abort EBad }',
    'the constants or other tables of the module m changed',
    BODY,
  ),
  'a private function changes': upgrade('fun f() {}', 'fun f(_a: u8) {}', 'the code of m::f changed', BODY),
  'a public(package) function goes': upgrade(`${S} public(package) fun f() {}`, S, 'm::f was removed', BODY),
  "a parameter's name, and a comment": {
    before: F,
    after: `// Why.\n${F.replace('_a', '_b')}`,
    outcome: 'nothing',
    verdict: 'same bytecode',
  },
  init: anew(CHECK + init('check(1)'), CHECK + init('check(2)'), 'm::init changed', INIT),
  'init comes': anew(F, F + init(''), 'm::init was added', INIT),
  'init goes': anew(F + init(''), F, 'm::init was removed', INIT),
  'a module with an init comes': anew(F, { m: F, n: init('') }, 'n::init was added', { ...INIT, ...PENDING }),
  'what init calls in another module': anew(
    { m: init('p::n::f(1);'), n: F },
    { m: init('p::n::f(1);'), n: F.replace('1', '2') },
    'n::f changed, which m::init calls',
    INIT,
  ),
  'only the lines and indexes of init': upgrade(
    CHECK + init('check(1)'),
    `${GENERIC}\n${CHECK}${init('check(1)')}`,
    'added',
  ),
  'additive: members come ahead of the old': upgrade(
    GENERIC,
    `const B: u16 = 1; ${S} ${E} fun a(): (S, E) { (S { a: 1, b: B }, E::A) } ${GENERIC}`,
    'added',
    ADDITIVE,
  ),
  'additive: a module comes': upgrade(F, { m: F, n: F }, 'the module n was added', ADDITIVE),
  'additive: a body': anew(F, F.replace('1', '2'), 'its additive policy forbids', { ...ADDITIVE, ...BODY }),
  'additive: a private function goes': anew(F + CHECK, F, 'm::check was removed, which', { ...ADDITIVE, ...BODY }),
  'additive: entry comes': anew(F, F.replace('fun', 'entry fun'), 'additive policy', { ...ADDITIVE, ...PENDING }),
  'additive: an assertion moves': anew(CHECK, `\n${CHECK}`, 'additive policy', { ...ADDITIVE, ...BODY }),
  'dependencies only: a type comes': anew(F, F + S, 'dependencies-only policy', { ...FROZEN, ...PENDING }),
  'dependencies only: a module comes': anew(F, { m: F, n: '' }, 'dependencies-only policy', { ...FROZEN, ...PENDING }),
  'dependencies only: a private function comes': anew(F, F + CHECK, 'dependencies-only policy', { ...FROZEN, ...BODY }),
  'dependencies only: a friend comes': anew(
    { m: 'public(package) fun f() {}', n: 'fun g() {}' },
    { m: 'public(package) fun f() {}', n: 'fun g() { p::m::f() }' },
    'dependencies-only policy',
    { ...FROZEN, ...BODY },
  ),
  'dependencies only: a body': anew(F, F.replace('1', '2'), 'dependencies-only policy', { ...FROZEN, ...BODY }),
};

const CASES = Object.entries(RULES).map(([title, rule], index) => ({ title, name: `p${index}`, ...rule }));

function filesOf({ name, before, after }, side, framework) {
  const named = Object.entries(typeof side === 'string' ? { m: side } : side);
  const modules = Object.fromEntries(named.map(([module, body]) => [module, body.replaceAll('p::', `${name}::`)]));
  if (!JSON.stringify([before, after]).includes('fun init')) return barePackage(name, modules);
  return { ...movePackage(name, name, modules), [`${name}/Move.lock`]: framework.lock };
}

let node;
let root;
let verified;
let published;
const first = new Map();

beforeAll(async () => {
  node = await createNode('localnet');
  const framework = createFramework(standInFiles(''));
  root = createApp(configFor(node));
  for (const rule of CASES) writeFiles(root, filesOf(rule, rule.before, framework));
  const { code, stderr } = await runCli(root, ['publish']);
  expect(code, stderr).toBe(0);

  for (const rule of CASES) {
    const record = recordOf(root, rule.name);
    first.set(rule.name, record);
    const cap = node.ledger.objects.get(record.cap);
    const content = Cap.serialize({ ...Cap.parse(cap.content), policy: rule.policy ?? 0 }).toBytes();
    node.ledger.addObject(record.cap, cap.type, content, cap.owner.AddressOwner);
    rmSync(join(root, rule.name, 'sources'), { recursive: true });
    writeFiles(root, filesOf(rule, rule.after, framework));
  }
  verified = await runCli(root, ['verify']);
  published = await runCli(root, ['publish']);
});

afterAll(() => node.close());

test('no transaction is refused, and verify fails', () => {
  expect(published.code, published.stderr).toBe(0);
  expect(node.ledger.executed.filter(({ failure }) => failure)).toEqual([]);
  expect(verified.code).toBe(1);
});

test.for(CASES)('$title: $outcome', ({ name, outcome, why, verdict, policy = 0, isOurRule }) => {
  const [before, after] = [first.get(name), recordOf(root, name)];
  const line = published.stdout.split('\n').find((text) => text.includes(`"${name}"`));
  const report = verified.stdout.split(/^(?=\w)/m).find((text) => text.startsWith(`${name}: `));
  expect(report).toContain(`${name}: ${verdict}`);
  if (outcome === 'nothing') return expect(after).toEqual(before);
  expect(line).toContain(why);
  if (!policy && !isOurRule) expect(report).toContain(why);
  if (outcome === 'upgrade') return expect(after).toMatchObject({ originalId: before.id, version: 2, cap: before.cap });

  expect(line).toContain('anew');
  expect(after).toMatchObject({ originalId: after.id, version: 1 });
  expect(after.id).not.toBe(before.id);
  // The node's own reading of Sui's rules must agree that no upgrade would do.
  const modulesAt = (id) => node.ledger.objects.get(id).package.modules;
  const atOldAddress = (value) => {
    if (typeof value === 'string') return value.replaceAll(after.id.slice(2), before.id.slice(2));
    if (value instanceof Map) return new Map(atOldAddress([...value]));
    if (Array.isArray(value)) return value.map(atOldAddress);
    return value?.constructor === Object ? Object.fromEntries(atOldAddress(Object.entries(value))) : value;
  };
  const upgrading = () => checkCompatibility(modulesAt(before.id), atOldAddress(modulesAt(after.id)), policy);
  if (isOurRule) upgrading();
  else expect(upgrading).toThrow();
});
