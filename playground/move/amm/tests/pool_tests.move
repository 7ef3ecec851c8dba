#[test_only]
module amm::pool_tests;

use amm::pool::{Self, Pool};
use sui::coin::{Self, Coin};
use sui::test_scenario::{Self, Scenario};

public struct A has drop {}
public struct B has drop {}

fun mint<T>(amount: u64, scenario: &mut Scenario): Coin<T> {
    coin::mint_for_testing<T>(amount, scenario.ctx())
}

/// A pool of 1,000,000 A and 4,000,000 B.
fun begin(fee_bps: u16): (Scenario, Pool<A, B>) {
    let mut scenario = test_scenario::begin(@0xA11CE);
    let (a, b) = (mint<A>(1_000_000, &mut scenario), mint<B>(4_000_000, &mut scenario));
    assert!(pool::create(a, b, fee_bps, scenario.ctx()).burn_for_testing() == 1_999_000);
    scenario.next_tx(@0xA11CE);
    let pool = scenario.take_shared();
    (scenario, pool)
}

fun end(scenario: Scenario, pool: Pool<A, B>) {
    test_scenario::return_shared(pool);
    scenario.end();
}

#[test]
fun a_round_trip_pays_the_fee_twice() {
    let (mut scenario, mut pool) = begin(30);
    let b = pool.swap_a(mint(10_000, &mut scenario), 0, scenario.ctx());
    assert!(b.value() == 39_486);
    assert!(pool.swap_b(b, 0, scenario.ctx()).burn_for_testing() == 9_940);
    end(scenario, pool);
}

#[test]
fun a_deposit_keeps_the_price_and_can_be_withdrawn() {
    let (mut scenario, mut pool) = begin(30);
    let (a, b) = (mint(1_000, &mut scenario), mint(5_000, &mut scenario));
    let (shares, a, b) = pool.deposit(a, b, 2_000, scenario.ctx());
    assert!(a.burn_for_testing() == 0);
    assert!(b.burn_for_testing() == 1_000);
    let (a, b) = pool.withdraw(shares, scenario.ctx());
    assert!(a.burn_for_testing() == 1_000);
    assert!(b.burn_for_testing() == 4_000);
    end(scenario, pool);
}

#[test, expected_failure(abort_code = pool::ESlippage)]
fun a_swap_below_the_minimum_aborts() {
    let (mut scenario, mut pool) = begin(30);
    pool.swap_a(mint(10_000, &mut scenario), 39_487, scenario.ctx()).burn_for_testing();
    end(scenario, pool);
}

#[test, expected_failure(abort_code = pool::EFeeTooHigh)]
fun a_fee_above_the_limit_is_refused() {
    let (scenario, pool) = begin(1_001);
    end(scenario, pool);
}
