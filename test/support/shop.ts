import { importBindings } from './bindings.ts';
import { createFolder, movePackage, publishedToml } from './files.ts';
import { startNode } from './node/server.ts';

/** A package with a dependency, each with other ids on each network. On mainnet the shop is upgraded. */
export const SHOP_FILES = {
  ...movePackage('money', 'money', {
    gold: `
      /// There is no gold left.
      const EEmpty: u64 = 1;
      public struct GOLD has drop {}
      public struct Bar has key, store { id: UID, grams: u64 }`,
  }),
  'money/Published.toml': publishedToml({ testnet: '0x7d', mainnet: '0x3d', localnet: '0x1d' }),
  ...movePackage(
    'shop',
    'shop',
    {
      store: `
        use money::gold::Bar;
        use std::string::String;
        use sui::{bag::Bag, balance::Balance, clock::Clock, coin::Coin, deny_list::DenyList, object_table::ObjectTable, table::Table};

        /// The price must not
        /// be zero.
        const EZero: u64 = 0;
        const E_SOLD_OUT: u64 = 4;
        const ETwinA: u64 = 9;
        const ETwinB: u64 = 9;
        const EPOCH_LENGTH: u64 = 11;
        #[error] const EClosed: vector<u8> = b"The store is closed";
        #[error] const ELate: vector<u8> = b"Too late";
        #[error(code = 4)] const EBanned: vector<u8> = b"You are banned";

        /// A store that takes one kind of coin.
        public struct Store<phantom T> has key {
            id: UID,
            /// What it has earned.
            till: Balance<T>,
            prices: Table<String, u64>,
            extras: Bag,
            shelf: ObjectTable<u64, Item>,
        }
        public struct Item has key, store { id: UID, name: String }
        public struct Voucher has key, store { id: UID }
        public struct Box<T: store> has key { id: UID, content: T }
        public struct Receipt { paid: u64 }
        public struct Key() has copy, drop, store;
        public struct Sold<phantom T> has copy, drop { price: u64 }
        public enum State has copy, drop, store { Open, Closed { until: u64 } }

        /// Buys one item.
        public fun buy<T>(store: &mut Store<T>, payment: Coin<T>, clock: &Clock, ctx: &mut TxContext): (Item, Receipt) { abort 0 }
        public fun settle(receipt: Receipt) { abort 0 }
        public fun price<T>(store: &Store<T>, name: String): u64 { abort 0 }
        public fun status(): (State, Option<u8>) { abort 0 }
        public fun change<T>(store: &mut Store<T>): Coin<T> { abort 0 }
        public fun peek<T: store>(box: &Box<T>): &T { abort 0 }
        public fun wrap<T: store>(content: T): Box<T> { abort 0 }
        public fun wrap_all<T: store>(contents: vector<T>, extra: Option<T>) { abort 0 }
        public fun keep<T: key + store>(object: T) { abort 0 }
        public fun melt(bars: vector<Bar>, voucher: Option<Voucher>) { abort 0 }
        public fun tip<T>(coin: Option<Coin<T>>) { abort 0 }
        public fun find(): Option<Voucher> { abort 0 }
        public fun audit(): sui::url::Url { abort 0 }
        public fun print(): Voucher { abort 0 }
        public fun sum(amounts: vector<u64>) { abort 0 }
        public fun is_banned(list: &DenyList) { abort 0 }
        public fun ban(list: &mut DenyList) { abort 0 }
        public fun fund<T>(funds: sui::funds_accumulator::Withdrawal<Balance<T>>) { abort 0 }
        entry fun ping() {}`,
    },
    '[dependencies]\nmoney = { local = "../money" }\n',
  ),
  'shop/Published.toml': publishedToml({ testnet: '0x7a', localnet: '0x1a' }),
};

export const SHOP_PACKAGES = {
  shop: {
    local: 'shop',
    ids: { mainnet: { packageId: '0x3b', originalId: '0x3a', types: { 'store::Voucher': '0x3b' } } },
  },
};

export function importShop(options = {}) {
  const imports = {
    shop: 'move:shop',
    store: 'move:shop/store',
    gold: 'move:money/gold',
    sui: 'move:sui/sui',
    coin: 'move:sui/coin',
    option: 'move:std/option',
    string: 'move:std/string',
  };
  return importBindings(imports, { root: createFolder(SHOP_FILES), packages: SHOP_PACKAGES, ...options });
}

/** A strict node that has the shop, with a shared `Store<SUI>` at 0x51 and a shared `Store<GOLD>` at 0x52. */
export async function startShopNode(network = 'testnet') {
  const node = await startNode(network);
  await node.deploy(SHOP_FILES, SHOP_PACKAGES);
  const digit = { mainnet: 3, testnet: 7, localnet: 1 }[network];
  node.ledger.addObject('0x51', `0x${digit}a::store::Store<0x2::sui::SUI>`, undefined, 'shared');
  node.ledger.addObject('0x52', `0x${digit}a::store::Store<0x${digit}d::gold::GOLD>`, undefined, 'shared');
  return node;
}
