import { TypeTagSerializer } from '@mysten/sui/bcs';
import { id } from '../files.ts';

// A type is `{ name, args }`. The name is a primitive, `vector`, `&`, `&mut`, `T0` for a type parameter,
// or `address::module::Name` with all 64 digits.

export const typeNamed = (name, ...args) => ({ name, args });

const framework = (address, path) => `${id(address)}::${path}`;
export const OPTION = framework('0x1', 'option::Option');
export const STRING = framework('0x1', 'string::String');
export const ASCII = framework('0x1', 'ascii::String');
export const ID = framework('0x2', 'object::ID');
export const UID = framework('0x2', 'object::UID');
export const COIN = framework('0x2', 'coin::Coin');
export const BALANCE = framework('0x2', 'balance::Balance');
export const SUI = framework('0x2', 'sui::SUI');
export const RECEIVING = framework('0x2', 'transfer::Receiving');
export const TX_CONTEXT = framework('0x2', 'tx_context::TxContext');
export const WITHDRAWAL = framework('0x2', 'funds_accumulator::Withdrawal');
export const UPGRADE_CAP = framework('0x2', 'package::UpgradeCap');
export const UPGRADE_TICKET = framework('0x2', 'package::UpgradeTicket');
export const UPGRADE_RECEIPT = framework('0x2', 'package::UpgradeReceipt');
export const GAS_COIN = `${COIN}<${SUI}>`;

export const isReference = ({ name }) => name === '&' || name === '&mut';
export const isDatatype = ({ name }) => name.includes('::');
export const isParameter = ({ name }) => /^T\d+$/.test(name);
export const withoutReference = (type) => (isReference(type) ? type.args[0] : type);

/** Where a datatype is declared. */
export function placeOf(type) {
  const [address, module, name] = type.name.split('::');
  return { address, module, name };
}

export function tagOf(type) {
  if (isReference(type)) return `${type.name} ${tagOf(type.args[0])}`;
  return type.args.length > 0 ? `${type.name}<${type.args.map(tagOf).join(',')}>` : type.name;
}

export function parseTag(tag) {
  const convert = (parsed) => {
    if (parsed.vector) return typeNamed('vector', convert(parsed.vector));
    if (!parsed.struct) return typeNamed(Object.keys(parsed)[0]);
    const { address, module, name, typeParams } = parsed.struct;
    return typeNamed(`${address}::${module}::${name}`, ...typeParams.map(convert));
  };
  return convert(TypeTagSerializer.parseFromStr(tag, true));
}

export const normalizeTag = (tag) => tagOf(parseTag(tag));

/** The type and every type inside it. */
export const partsOf = (type) => [type, ...type.args.flatMap(partsOf)];

export function instantiate(type, typeArguments) {
  if (isParameter(type)) return typeArguments[type.name.slice(1)];
  return typeNamed(type.name, ...type.args.map((inner) => instantiate(inner, typeArguments)));
}
