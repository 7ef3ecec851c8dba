import { createFramework } from '../support/framework.ts';

// Declarations of the natives under test, with just enough around them. The VM links natives by name, so in a Move
// test these run Sui's own code.
const STD = {
  vector: `#[defines_primitive(vector)] module std::vector;
    #[bytecode_instruction] public native fun empty<T>(): vector<T>;
    #[bytecode_instruction] public native fun length<T>(v: &vector<T>): u64;
    #[syntax(index), bytecode_instruction] public native fun borrow<T>(v: &vector<T>, i: u64): &T;
    #[syntax(index), bytecode_instruction] public native fun borrow_mut<T>(v: &mut vector<T>, i: u64): &mut T;
    #[bytecode_instruction] public native fun push_back<T>(v: &mut vector<T>, e: T);
    #[bytecode_instruction] public native fun pop_back<T>(v: &mut vector<T>): T;
    #[bytecode_instruction] public native fun destroy_empty<T>(v: vector<T>);
    #[bytecode_instruction] public native fun swap<T>(v: &mut vector<T>, i: u64, j: u64);`,
  option: `module std::option;
    public struct Option<T> has copy, drop, store { vec: vector<T> }
    public fun none<T>(): Option<T> { Option { vec: vector[] } }
    public fun some<T>(value: T): Option<T> { Option { vec: vector[value] } }
    public fun is_some<T>(self: &Option<T>): bool { self.vec.length() == 1 }`,
  ascii: 'module std::ascii; public struct String has copy, drop, store { bytes: vector<u8> }',
  string: `module std::string;
    public struct String has copy, drop, store { bytes: vector<u8> }
    public fun is_utf8(bytes: vector<u8>): bool { internal_check_utf8(&bytes) }
    public fun utf8(bytes: vector<u8>): String { assert!(is_utf8(bytes), 1); String { bytes } }
    public fun is_boundary(text: &String, at: u64): bool { internal_is_char_boundary(&text.bytes, at) }
    public fun substring(text: &String, i: u64, j: u64): String { String { bytes: internal_sub_string(&text.bytes, i, j) } }
    public fun index_of(text: &String, part: &String): u64 { internal_index_of(&text.bytes, &part.bytes) }
    native fun internal_check_utf8(v: &vector<u8>): bool;
    native fun internal_is_char_boundary(v: &vector<u8>, i: u64): bool;
    native fun internal_sub_string(v: &vector<u8>, i: u64, j: u64): vector<u8>;
    native fun internal_index_of(v: &vector<u8>, r: &vector<u8>): u64;`,
  bcs: 'module std::bcs; public native fun to_bytes<T>(value: &T): vector<u8>;',
  hash: `module std::hash;
    public native fun sha2_256(data: vector<u8>): vector<u8>;
    public native fun sha3_256(data: vector<u8>): vector<u8>;`,
  type_name: `module std::type_name;
    public struct TypeName has copy, drop, store { name: std::ascii::String }
    public native fun with_defining_ids<T>(): TypeName;
    public native fun with_original_ids<T>(): TypeName;
    public native fun defining_id<T>(): address;
    public native fun original_id<T>(): address;`,
};

const SUI = {
  address: `module sui::address;
    public native fun to_u256(a: address): u256;
    public native fun from_u256(n: u256): address;
    public native fun from_bytes(bytes: vector<u8>): address;`,
  hash: `module sui::hash;
    public native fun blake2b256(data: &vector<u8>): vector<u8>;
    public native fun keccak256(data: &vector<u8>): vector<u8>;`,
  tx_context: `module sui::tx_context;
    public struct TxContext has drop { sender: address, tx_hash: vector<u8>, epoch: u64, epoch_timestamp_ms: u64, ids_created: u64 }
    public fun sender(_: &TxContext): address { native_sender() }
    public fun epoch(_: &TxContext): u64 { native_epoch() }
    public fun epoch_timestamp_ms(_: &TxContext): u64 { native_epoch_timestamp_ms() }
    public fun fields(self: &TxContext): (address, u64, u64) { (self.sender, self.epoch, self.epoch_timestamp_ms) }
    public(package) native fun fresh_id(): address;
    native fun native_sender(): address;
    native fun native_epoch(): u64;
    native fun native_epoch_timestamp_ms(): u64;`,
  object: `module sui::object;
    public struct ID has copy, drop, store { bytes: address }
    public struct UID has store { id: ID }
    public fun new(_: &mut TxContext): UID { UID { id: ID { bytes: tx_context::fresh_id() } } }
    public fun delete(self: UID) { let UID { id: ID { bytes } } = self; delete_impl(bytes) }
    public fun id<T: key>(object: &T): ID { borrow_uid(object).id }
    public fun to_address(self: &UID): address { self.id.bytes }
    native fun borrow_uid<T: key>(object: &T): &UID;
    native fun delete_impl(id: address);`,
  clock: `module sui::clock;
    public struct Clock has key { id: UID, timestamp_ms: u64 }
    public fun timestamp_ms(self: &Clock): u64 { self.timestamp_ms }`,
  random: `module sui::random;
    public struct Random has key { id: UID }
    public fun place(self: &Random): address { self.id.to_address() }`,
  transfer: `module sui::transfer;
    public fun transfer<T: key>(object: T, to: address) { transfer_impl(object, to) }
    native fun transfer_impl<T: key>(object: T, to: address);`,
  event: 'module sui::event; public native fun emit<T: copy + drop>(event: T);',
  dynamic_field: `module sui::dynamic_field;
    public fun exists_(parent: &UID, key: u8): bool { hash_type_and_key(parent.to_address(), key) != @0 }
    native fun hash_type_and_key<K: copy + drop + store>(parent: address, key: K): address;`,
};

/** A small framework in a git repository. Its `lock` pins it, and needs a project that is not offline. */
export function createNativeFramework() {
  const filesOf = (folder, modules) =>
    Object.entries(modules).map(([name, text]) => [`${folder}/sources/${name}.move`, text]);
  return createFramework(Object.fromEntries([...filesOf('move-stdlib', STD), ...filesOf('sui-framework', SUI)]));
}
