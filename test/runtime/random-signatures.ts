import * as fc from 'fast-check';

// A type is `{ kind }` and, for `vector` and `option`, an `element`. With `parameter`, the signature has the type
// parameter of that number in its place. A coin or balance `takesAmount` unless it is generic or borrowed.

export const PLAIN = {
  bool: 'bool',
  u8: 'u8',
  u16: 'u16',
  u32: 'u32',
  u64: 'u64',
  u128: 'u128',
  u256: 'u256',
  address: 'address',
  id: '0x2::object::ID',
  string: '0x1::string::String',
  ascii: '0x1::ascii::String',
};

/** `late` is a type that an upgrade added. */
const OTHERS = {
  thing: '0xa1::kinds::Thing',
  late: '0xa2::kinds::Late',
  coin: '0x2::coin::Coin<0xa1::kinds::GOLD>',
  balance: '0x2::balance::Balance<0xa1::kinds::GOLD>',
  receiving: '0x2::transfer::Receiving<0xa1::kinds::Thing>',
  potato: '0xa1::kinds::Potato',
  choice: '0xa1::kinds::Choice',
};

export const KINDS_MODULE = `
  public struct GOLD has drop {}
  public struct Thing has key, store { id: UID, size: u64 }
  public struct Late has key { id: UID, size: u64 }
  public struct Potato { size: u64 }
  public enum Choice has copy, drop { No, Yes(u64) }
  public fun make<T>(bytes: vector<u8>): T { abort 0 }
  public fun take<T>(value: T) { abort 0 }`;

const CONTAINERS = { vector: 'vector', option: '0x1::option::Option' };

export const leafOf = (type) => (type.element ? leafOf(type.element) : type.kind);

/** With the ids that the package has on the test node. */
export const tagOf = ({ kind, element }) =>
  element ? `${CONTAINERS[kind]}<${tagOf(element)}>` : (PLAIN[kind] ?? OTHERS[kind]);

function sourceOf({ kind, element, parameter }) {
  if (parameter !== undefined) return `T${parameter}`;
  const text = element ? `${CONTAINERS[kind]}<${sourceOf(element)}>` : tagOf({ kind });
  return text.replace(/0xa\d/g, 'random').replaceAll('0x1', 'std').replaceAll('0x2', 'sui');
}

const leaf = fc.oneof(fc.constantFrom(...Object.keys(PLAIN)), fc.constantFrom(...Object.keys(OTHERS)));

const parameter = fc.record({
  leaf,
  containers: fc.array(fc.constantFrom('vector', 'option'), { maxLength: 2 }),
  /** How many of the containers stand inside a type parameter. */
  genericAt: fc.option(fc.nat(2), { nil: undefined, freq: 2 }),
  reference: fc.constantFrom('', '', '&', '&mut '),
});

/** Parameters that the caller does not pass. */
const FILLED = [
  '&mut TxContext',
  '&sui::clock::Clock',
  '&sui::deny_list::DenyList',
  '&mut sui::coin_registry::CoinRegistry',
  '&sui_system::sui_system::SuiSystemState',
];

const outline = fc.record({
  parameters: fc.array(parameter, { minLength: 1, maxLength: 4 }),
  filled: fc.uniqueArray(fc.record({ text: fc.constantFrom(...FILLED), place: fc.nat(4) }), {
    selector: ({ text }) => text,
    maxLength: 2,
  }),
});

/** Each has `name`, Move `source`, the caller's `parameters` as `{ name, type, reference }`, and `typeArguments`. */
export async function randomSignatures(count, seed) {
  const outlines = await fc.sample(outline, { numRuns: count, seed, unbiased: true });
  return outlines.map((drawn, number) => {
    const typeArguments = [];
    const parameters = drawn.parameters.map(({ leaf, containers, genericAt, reference }, index) => {
      const levels = [{ kind: leaf }];
      for (const kind of containers) levels.push({ kind, element: levels.at(-1) });
      if (levels[genericAt]) levels[genericAt].parameter = typeArguments.push(levels[genericAt]) - 1;
      else levels[0].takesAmount = !reference;
      return { name: `p${index}`, type: levels.at(-1), reference };
    });
    const declared = parameters.map(({ name, type, reference }) => `${name}: ${reference}${sourceOf(type)}`);
    for (const [index, { text, place }] of drawn.filled.entries()) declared.splice(place, 0, `filled${index}: ${text}`);
    const generics = typeArguments.length > 0 ? `<${typeArguments.map((_, index) => `T${index}`).join(', ')}>` : '';
    const name = `f${number}`;
    const source = `public fun ${name}${generics}(${declared.join(', ')}) { abort 0 }`;
    const isContextEarly = declared.slice(0, -1).some((text) => text.endsWith('TxContext'));
    return { name, source, parameters, typeArguments, isContextEarly };
  });
}
