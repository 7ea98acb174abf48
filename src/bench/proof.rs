//! `prove` on generated solvers, beside the plain Frama-C run of their `make prove`.

use std::process::Command;

use super::Figure;
use super::measure::Yard;
use super::random::Dense;
use crate::error::{Error, Result};

/// A lemma of the solver's proof, its file, and one of its clauses.
const LEMMA: (&str, &str, &str) =
    ("square_sign", "out/lemmas/scalar.h", "ensures nonnegative: a * a >= 0.0;");

pub fn run() -> Result<Vec<Figure>> {
    let (yard, random) = (Yard::new()?, &mut fastrand::Rng::with_seed(1));
    for (name, variables, rows) in
        [("first", 5, 33), ("second", 5, 33), ("small", 3, 9), ("large", 50, 200)]
    {
        yard.write(&format!("{name}.yaml"), &Dense::new(random, variables, rows).yaml())?;
    }
    let prove = |cache: &str, target: &str| yard.lemmatree(cache, &["prove", target, "--json"]);
    yard.lemmatree("cache", &["gen", "first.yaml", "-o", "out"])?;
    let plain = yard.run(Command::new("make").args(["-C", "out", "prove"]))?.seconds;
    let cold = prove("cache", "first.yaml")?;
    let (unchanged, another) = (prove("cache", "first.yaml")?, prove("cache", "second.yaml")?);
    let audit = yard.lemmatree("cache", &["axioms", "first.yaml"])?;

    let (lemma, file, clause) = LEMMA;
    let text = crate::text::read(&yard.path(file))?;
    if !text.contains(clause) {
        return Err(Error::file(
            &yard.path(file),
            "it no longer has the clause that the benchmark edits",
        ));
    }
    yard.write(
        file,
        &text.replacen(clause, &format!("{clause} ensures edited: a * a + 1.0 > a;"), 1),
    )?;
    let edited = yard.lemmatree("cache", &["prove", "out", "--only", lemma])?;
    let rest = prove("cache", "out")?;
    let (small, large) = (prove("small", "small.yaml")?, prove("large", "large.yaml")?);
    Ok(vec![
        Figure::new("5×33: goals", cold.goals, ""),
        Figure::new("5×33: plain", plain, "s"),
        Figure::new("5×33: cold", cold.seconds, "s"),
        Figure::new("cold ÷ plain", cold.seconds / plain, "").at_most(0.2),
        Figure::new("nothing changed ÷ plain", unchanged.seconds / plain, "").at_most(0.002),
        Figure::new("another problem of the size ÷ plain", another.seconds / plain, "")
            .at_most(0.1),
        Figure::new("one lemma edited, to its verdict ÷ plain", edited.seconds / plain, "")
            .at_most(0.01),
        Figure::new(
            "the same, to the whole tree ÷ plain",
            (edited.seconds + rest.seconds) / plain,
            "",
        ),
        Figure::new("audit of a proved solver ÷ cold", audit.seconds / cold.seconds, "")
            .at_most(2.0),
        Figure::new("proof and audit ÷ cold", (cold.seconds + audit.seconds) / cold.seconds, "")
            .at_most(2.0),
        Figure::new("50×200 ÷ 3×9, both cold", large.seconds / small.seconds, "").at_most(1.5),
        Figure::new("own memory, cold", cold.megabytes, "MB").at_most(100.0),
    ])
}
