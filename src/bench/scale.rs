//! A project with about as many goals as a solver, and one with ten times as many.

use super::Figure;
use super::measure::Yard;
use crate::error::Result;

const FUNCTIONS: usize = 200;

/// Each function has constants of its own, so that no two share a verdict, and most call another.
fn project(functions: usize) -> String {
    let function = |k: usize| {
        let call = if k.is_multiple_of(10) { String::new() } else { format!("f{}(n);", k - 1) };
        format!(
            "/*@ requires 0 <= n <= 100; terminates \\true; assigns \\nothing;
    ensures low: \\result >= {k}; ensures sum: 2 * \\result == 2 * {k} + n * (n - 1); */
int f{k}(int n) {{
  int s = {k};
  {call}
  /*@ loop invariant range: 0 <= i <= n; loop invariant sum: 2 * s == 2 * {k} + i * (i - 1);
      loop invariant bounds: {k} <= s <= {k} + 100 * i; loop assigns i, s; loop variant n - i; */
  for (int i = 0; i < n; i++) s += i;
  return s;
}}\n"
        )
    };
    (0..functions).map(function).collect()
}

pub fn run() -> Result<Vec<Figure>> {
    let yard = Yard::new()?;
    let prove = |name: &str, functions| {
        yard.write(&format!("{name}.c"), &project(functions))?;
        yard.lemmatree(name, &["prove", &format!("{name}.c"), "--json"])
    };
    let (usual, tenfold) = (prove("usual", FUNCTIONS)?, prove("tenfold", 10 * FUNCTIONS)?);
    let growth = tenfold.goals / usual.goals;
    Ok(vec![
        Figure::new("usual: goals", usual.goals, ""),
        Figure::new("usual: cold", usual.seconds, "s"),
        Figure::new("tenfold: goals", tenfold.goals, ""),
        Figure::new("tenfold: own memory", tenfold.megabytes, "MB"),
        Figure::new(
            "time for a goal, tenfold ÷ usual",
            tenfold.seconds / usual.seconds / growth,
            "",
        )
        .at_most(1.0),
        Figure::new(
            "memory for a goal, tenfold ÷ usual",
            tenfold.megabytes / usual.megabytes / growth,
            "",
        )
        .at_most(1.0),
    ])
}
