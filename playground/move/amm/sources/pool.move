/// A constant-product market between two coins. It is an example, and has not been audited.
module amm::pool;

use amm::math;
use sui::balance::{Self, Balance, Supply};
use sui::coin::Coin;
use sui::event;

/// The amount is too small to move anything.
const EZeroAmount: u64 = 0;
/// The fee is above the limit of 10%.
const EFeeTooHigh: u64 = 1;
#[error(code = 2)]
const ESlippage: vector<u8> = b"The price moved: the result is below the minimum";

/// The highest fee, in basis points.
const MAX_FEE_BPS: u16 = 1_000;
/// Shares that stay in the pool for good, so that it can never be emptied.
const LOCKED_SHARES: u64 = 1_000;

/// A share of a pool.
public struct LP<phantom A, phantom B> has drop {}

/// The reserves of two coins, and the shares in them.
public struct Pool<phantom A, phantom B> has key {
    id: UID,
    reserve_a: Balance<A>,
    reserve_b: Balance<B>,
    lp_supply: Supply<LP<A, B>>,
    locked: Balance<LP<A, B>>,
    /// Taken from each swap's input, and left to the shareholders.
    fee_bps: u16,
}

/// Which coin a swap sells.
public enum Direction has copy, drop, store {
    AToB,
    BToA,
}

public struct PoolCreated has copy, drop { pool: ID, fee_bps: u16 }

public struct Deposited has copy, drop { pool: ID, amount_a: u64, amount_b: u64, shares: u64 }

public struct Withdrawn has copy, drop { pool: ID, amount_a: u64, amount_b: u64, shares: u64 }

public struct Swapped has copy, drop {
    pool: ID,
    direction: Direction,
    amount_in: u64,
    amount_out: u64,
}

/// Shares a new pool, and returns the creator's shares. The two amounts set the first price.
public fun create<A, B>(a: Coin<A>, b: Coin<B>, fee_bps: u16, ctx: &mut TxContext): Coin<LP<A, B>> {
    assert!(fee_bps <= MAX_FEE_BPS, EFeeTooHigh);
    let total = geometric_mean(a.value(), b.value());
    assert!(total > LOCKED_SHARES, EZeroAmount);
    let mut lp_supply = balance::create_supply(LP<A, B> {});
    let mut shares = lp_supply.increase_supply(total);
    let pool = Pool {
        id: object::new(ctx),
        reserve_a: a.into_balance(),
        reserve_b: b.into_balance(),
        lp_supply,
        locked: shares.split(LOCKED_SHARES),
        fee_bps,
    };
    event::emit(PoolCreated { pool: object::id(&pool), fee_bps });
    transfer::share_object(pool);
    shares.into_coin(ctx)
}

/// Adds both coins at the pool's price. Returns the new shares, and what is left of each coin.
public fun deposit<A, B>(
    pool: &mut Pool<A, B>,
    mut a: Coin<A>,
    mut b: Coin<B>,
    min_shares: u64,
    ctx: &mut TxContext,
): (Coin<LP<A, B>>, Coin<A>, Coin<B>) {
    let (reserve_a, reserve_b) = pool.reserves();
    let supply = pool.lp_supply.supply_value();
    let shares = math::mul_div(a.value(), supply, reserve_a).min(math::mul_div(b.value(), supply, reserve_b));
    assert!(shares > 0, EZeroAmount);
    assert!(shares >= min_shares, ESlippage);
    let amount_a = math::mul_div_up(shares, reserve_a, supply);
    let amount_b = math::mul_div_up(shares, reserve_b, supply);
    pool.reserve_a.join(a.balance_mut().split(amount_a));
    pool.reserve_b.join(b.balance_mut().split(amount_b));
    event::emit(Deposited { pool: object::id(pool), amount_a, amount_b, shares });
    (pool.lp_supply.increase_supply(shares).into_coin(ctx), a, b)
}

/// Burns shares for their part of both reserves.
public fun withdraw<A, B>(pool: &mut Pool<A, B>, lp: Coin<LP<A, B>>, ctx: &mut TxContext): (Coin<A>, Coin<B>) {
    let (reserve_a, reserve_b) = pool.reserves();
    let supply = pool.lp_supply.supply_value();
    let shares = pool.lp_supply.decrease_supply(lp.into_balance());
    assert!(shares > 0, EZeroAmount);
    let amount_a = math::mul_div(shares, reserve_a, supply);
    let amount_b = math::mul_div(shares, reserve_b, supply);
    event::emit(Withdrawn { pool: object::id(pool), amount_a, amount_b, shares });
    (pool.reserve_a.split(amount_a).into_coin(ctx), pool.reserve_b.split(amount_b).into_coin(ctx))
}

/// Sells A for at least `min_out` of B.
public fun swap_a<A, B>(pool: &mut Pool<A, B>, input: Coin<A>, min_out: u64, ctx: &mut TxContext): Coin<B> {
    let amount_out = pool.record_swap(Direction::AToB, input.value(), min_out);
    pool.reserve_a.join(input.into_balance());
    pool.reserve_b.split(amount_out).into_coin(ctx)
}

/// Sells B for at least `min_out` of A.
public fun swap_b<A, B>(pool: &mut Pool<A, B>, input: Coin<B>, min_out: u64, ctx: &mut TxContext): Coin<A> {
    let amount_out = pool.record_swap(Direction::BToA, input.value(), min_out);
    pool.reserve_b.join(input.into_balance());
    pool.reserve_a.split(amount_out).into_coin(ctx)
}

/// The amounts of A and of B in the pool.
public fun reserves<A, B>(pool: &Pool<A, B>): (u64, u64) {
    (pool.reserve_a.value(), pool.reserve_b.value())
}

fun record_swap<A, B>(pool: &Pool<A, B>, direction: Direction, amount_in: u64, min_out: u64): u64 {
    let (a, b) = pool.reserves();
    let amount_out = match (direction) {
        Direction::AToB => math::amount_out(amount_in, a, b, pool.fee_bps),
        Direction::BToA => math::amount_out(amount_in, b, a, pool.fee_bps),
    };
    assert!(amount_out > 0, EZeroAmount);
    assert!(amount_out >= min_out, ESlippage);
    event::emit(Swapped { pool: object::id(pool), direction, amount_in, amount_out });
    amount_out
}

fun geometric_mean(a: u64, b: u64): u64 {
    ((a as u128) * (b as u128)).sqrt() as u64
}
