//! The sizes past which a problem is refused at once. They lie well above what an embedded
//! solver is good for.

/// Variables, and also run-time parameters of one kind.
pub const VARIABLES: usize = 10_000;
/// Variables of a program for the exact simplex method and the paper's short steps.
pub const DENSE_VARIABLES: usize = 1000;
/// Constraints, not counting bounds on variables.
pub const ROWS: usize = 5000;
pub const HORIZON: usize = 500;
pub const STATES: usize = 100;
/// Characters in one number.
pub const DIGITS: usize = 400;
/// A number other than zero lies within this many powers of ten of 1.
pub const EXPONENT: i64 = 300;
/// Powers of ten by which unstable dynamics may grow over the horizon. A double has 16 digits.
pub const GROWTH: f64 = 16.0;
/// Digits of an exact power of the dynamics.
pub const POWER_DIGITS: usize = 10_000;

/// The message for a count that is past its limit.
pub fn check(count: usize, limit: usize, what: &str) -> Result<(), String> {
    if count > limit { Err(format!("more than the limit of {limit} {what}")) } else { Ok(()) }
}
