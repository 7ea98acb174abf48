//! The workbench as a user meets it.

mod leaving;
mod stepping;
mod terminal;
mod tutorial;
mod watching;

/// A function whose contract holds if `step` is 1.
fn counter(step: i32) -> String {
    format!(
        "/*@ requires 0 <= n < 100;
    assigns \\nothing;
    ensures follows: \\result == n + 1;
*/
int next(int n) {{ return n + {step}; }}
"
    )
}
