/// The arithmetic of a constant-product market. Every division rounds in the pool's favour.
/// It uses nothing of the framework, so the page can run it with nothing fetched.
module amm::math;

/// Fees are counted in ten-thousandths.
const BASIS_POINTS: u256 = 10_000;

/// The fee to create a pool with, unless its coins call for another. The page's sample pool has it.
public fun standard_fee_bps(): u16 {
    30
}

/// What `amount_in` buys once the fee is taken, so that `reserve_in * reserve_out` never falls.
public fun amount_out(amount_in: u64, reserve_in: u64, reserve_out: u64, fee_bps: u16): u64 {
    let after_fee = (amount_in as u256) * (BASIS_POINTS - (fee_bps as u256));
    let out = after_fee * (reserve_out as u256) / ((reserve_in as u256) * BASIS_POINTS + after_fee);
    out as u64
}

/// `a * b / c`, rounded down.
public(package) fun mul_div(a: u64, b: u64, c: u64): u64 {
    ((a as u128) * (b as u128) / (c as u128)) as u64
}

/// `a * b / c`, rounded up.
public(package) fun mul_div_up(a: u64, b: u64, c: u64): u64 {
    (((a as u128) * (b as u128) + (c as u128) - 1) / (c as u128)) as u64
}
