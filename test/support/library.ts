import { movePackage, publishedToml } from './files.ts';

/** A package with a table of every kind. */
export const LIBRARY_FILES = {
  ...movePackage('library', 'library', {
    table: 'public struct Table<phantom K, phantom V> has store { id: UID, size: u64 }',
    shelf: `
      use std::{string::String, type_name::TypeName};
      use sui::{bag::Bag, balance::Balance, linked_table::LinkedTable, object_table::ObjectTable, table::Table, table_vec::TableVec};

      public struct Library<phantom T> has key {
          id: UID,
          fees: Table<String, u64>,
          books: ObjectTable<Isbn, Book>,
          queue: LinkedTable<u64, String>,
          log: TableVec<String>,
          deposits: Table<TypeName, Balance<T>>,
          extras: Bag,
      }
      public struct Book has key, store { id: UID, title: String }
      public struct Isbn(u32) has copy, drop, store;
      public struct Mark<phantom T>() has copy, drop, store;
      public struct Box<T> has copy, drop, store { items: vector<T> }
      public struct Index<phantom K: copy + drop + store, phantom V: store> has store { entries: Table<K, V> }
      public struct Odd(LinkedTable<Option<u8>, bool>) has store;
      public struct Imitation has store { entries: library::table::Table<u8, u8> }
      public struct Desk has key { id: UID }

      public fun count(): u64 { 0 }
      public fun tidy() {}`,
  }),
  'move-bindings.toml': '[objects.mainnet]\n"library::shelf::Desk" = "0xde"',
  'library/Published.toml': publishedToml({ testnet: '0x7a', mainnet: '0x3a' }),
};
