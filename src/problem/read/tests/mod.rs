//! What each reader makes of a file. Unless a test says otherwise, HiGHS reads the same model.

mod control;
mod pasted;
mod quadratic;

use std::path::Path;

use super::{is_problem, parse};
use crate::problem::Model;
use crate::problem::number::{Number, to_f64};

/// A line for the objective and for each constraint, such as `row r: 1..inf [2 x, -1 y]`.
fn lines(model: &Model) -> Vec<String> {
    let sum = |terms: &mut dyn Iterator<Item = (usize, &Number)>| {
        let term = |(index, value)| format!("{} {}", to_f64(value), model.variables[index]);
        terms.map(term).collect::<Vec<String>>().join(", ")
    };
    let sense = if model.maximize { "max" } else { "min" };
    let cost = sum(&mut model.cost.iter().enumerate());
    let rows = model.rows().into_iter().map(|row| {
        let lower = row.range.lower.as_ref().map_or(f64::NEG_INFINITY, to_f64);
        let upper = row.range.upper.as_ref().map_or(f64::INFINITY, to_f64);
        let terms = sum(&mut row.terms.iter().map(|(index, value)| (*index, value)));
        format!("{}: {lower}..{upper} [{terms}]", row.name)
    });
    let squares = model.quadratic.iter().map(|(i, j, value)| {
        format!(" P({}, {}) = {}", model.variables[*i], model.variables[*j], to_f64(value))
    });
    let (constant, squares) = (to_f64(&model.constant), squares.collect::<String>());
    std::iter::once(format!("{sense} {constant} [{cost}]{squares}")).chain(rows).collect()
}

fn condensed(model: Model) -> Result<Model, String> {
    if model.mpc.is_some() && model.quadratic.is_empty() { model.condensed() } else { Ok(model) }
}

/// The model's lines and its warnings, or the error.
fn outcome(name: &str, text: &str) -> String {
    match parse(Path::new(name), text).map_err(|error| error.to_string()).and_then(condensed) {
        Ok(model) => [lines(&model), model.warnings].concat().join("\n"),
        Err(error) => format!("error: {error}"),
    }
}

/// Each case replaces a piece of `base`, and names a piece of the outcome.
#[track_caller]
fn check(name: &str, base: &str, cases: &[(&str, &str, &str)]) {
    for (old, new, expected) in cases {
        assert!(base.contains(old), "{old}");
        let found = outcome(name, &base.replacen(old, new, 1));
        assert!(found.contains(expected), "with {new:?}, expected {expected:?} in\n{found}");
    }
}

const MPS: &str = "NAME t\nROWS\n N obj\n L l\n G g\n E e\nCOLUMNS\n x obj 1 l 1\n x g 2 e 1\n \
    y obj 2 l 3\nRHS\n RHS l 10 g 1\n RHS e 2\nRANGES\nBOUNDS\nENDATA\n";
const LP: &str = "Minimize\n obj: x + 2 y\nSubject To\n c: x + y >= 1\nBounds\nEnd\n";
const YAML: &str = "c: [1, 2]\nA:\n  - [1, 0]\n  - [3, 4]\nb: [5, 6]\n";
const MPC: &str = "mpc:\n  A: [[1, 1], [0, 1]]\n  B: [[0.5], [1]]\n  horizon: 2\n  x0: [5, 0]\n";

#[test]
fn only_problem_files_are_claimed() {
    for name in ["a.yaml", "A.YML", "b.MPS.gz", "dir/c.lp", "proof.yaml", "lemmatree.mps"] {
        assert!(is_problem(Path::new(name)), "{name}");
    }
    for name in ["lemmatree.yaml", "d/lemmatree.yml", "a.yaml.proof.yaml", "a.c", "a.gz", "lp"] {
        assert!(!is_problem(Path::new(name)), "{name}");
    }
}

#[test]
fn mps_rows_sides_and_ranges() {
    assert_eq!(
        outcome("p.mps", MPS),
        "min 0 [1 x, 2 y]\nrow l: -inf..10 [1 x, 3 y]\nrow g: 1..inf [2 x]\nrow e: 2..2 [1 x]\n\
         the bound on x: 0..inf [1 x]\nthe bound on y: 0..inf [1 y]"
    );
    let cases = [
        ("RANGES\n", "RANGES\n R l -4\n", "row l: 6..10"),
        ("RANGES\n", "RANGES\n R g -4\n", "row g: 1..5"),
        ("RANGES\n", "RANGES\n R e 4\n", "row e: 2..6"),
        ("RANGES\n", "RANGES\n R e -4\n", "row e: -2..2"),
        ("RANGES\n", "RANGES\n R l 0\n", "row l: 10..10"),
        ("RANGES\n", "RANGES\n R e 1e30\n", "row e: 2..inf"),
        (" RHS l 10", " l 7", "row l: -inf..7"),
        (" RHS l 10", " RHS l 1e20", "row l: -inf..inf"),
        (" RHS e 2", " RHS obj 5", "min -5 ["),
        (" RHS e 2", " OTHER e 3", "row e: 3..3"),
        (" RHS e 2", " RHS l 3", "row l: -inf..10"),
        (" RHS e 2", " RHS l 3", "p.mps:13: a second value for the row `l` is ignored"),
        (" E e", " N e", "min 0 [1 x, 2 y]\nrow l: -inf..10 [1 x, 3 y]\nrow g: 1..inf [2 x]\nthe"),
        ("ROWS", "OBJSENSE\n    MAX\nROWS", "max 0"),
        ("ROWS", "OBJSENSE MAX\nROWS", "max 0"),
        ("ENDATA", "OBJSENSE\n MAXIMIZE\nENDATA\njunk", "max 0"),
        ("NAME", "# a remark\n*SENSE:Maximize\nNAME", "p.mps:2: this is only a comment"),
        ("ENDATA", "QUADOBJ\nENDATA", "min 0"),
        (" y obj 2 l 3", "\ty\tobj\t2.5D1\t$ a remark", "min 0 [1 x, 25 y]"),
    ];
    check("p.mps", MPS, &cases);
}

#[test]
fn mps_bounds() {
    let cases = [
        (" UP B x 4", "x: 0..4"),
        (" UP B x -4", "x: 0..-4"),
        (" UP B x -4\n LO B x -9", "x: -9..-4"),
        (" MI B x\n UP B x 3", "x: -inf..3"),
        (" LO B x 1\n PL B x", "x: 1..inf"),
        (" FX B x 2.5", "x: 2.5..2.5"),
        (" FR B x", "[1 x]\nthe bound on y"),
        (" UP B x 1e30\n LO B x -1e30", "[1 x]\nthe bound on y"),
        (" UP x 4\n FR y", "x: 0..4"),
        (" UP B x 4\n UP B x 5", "x: 0..4"),
        (" UP B z 4", "z: 0..4"),
        (" BV B x", "error: p.mps:16: the variable `x` is binary"),
        (" UI B y 3", "error: p.mps:16: the variable `y` is an integer"),
        (" SC B x 3", "`x` is semi-continuous"),
        (" UP B x", "error: p.mps:16: the bound has no value"),
        (" XX B x 1", "not `XX`"),
    ];
    for (bounds, expected) in cases {
        check("p.mps", MPS, &[("ENDATA", &format!("{bounds}\nENDATA"), expected)]);
    }
}

#[test]
fn fixed_mps_has_spaces_in_names_and_blank_fields() {
    let text = [
        "NAME          A B",
        "ROWS",
        " N  CO ST",
        " L  ROW 1",
        "COLUMNS",
        "    X 1       CO ST              1.0   ROW 1              2.0",
        "RHS",
        "              ROW 1              4.0",
        "BOUNDS",
        " UP           X 1                3.0",
        "ENDATA",
    ];
    assert_eq!(
        outcome("p.mps", &text.join("\n")),
        "min 0 [1 X 1]\nrow ROW 1: -inf..4 [2 X 1]\nthe bound on X 1: 0..3 [1 X 1]"
    );
}

#[test]
fn mps_faults_have_their_line() {
    let cases = [
        (" y obj", " M 'MARKER' 'INTORG'\n y obj", "p.mps:11: the variable `y` is an integer"),
        ("ENDATA\n", "", "p.mps:15: the file ends without ENDATA"),
        ("ENDATA", "QCMATRIX l\n x x 1\nENDATA", "p.mps:17: the section QCMATRIX is not supported"),
        ("COLUMNS", "COLUMS", "p.mps:7: unknown section `COLUMS`; did you mean COLUMNS?"),
        ("l 3", "l 3,5", "p.mps:10: `3,5` has a comma"),
        ("l 3", "l NaN", "p.mps:10: `NaN` is NaN"),
        ("l 3", "l", "p.mps:10: expected a column's name"),
    ];
    check("p.mps", MPS, &cases);
}

/// HiGHS reads each of these as another problem than the file states.
#[test]
fn a_difference_from_highs_is_never_silent() {
    let cases = [
        ("l 3", "z 3", "error: p.mps:10: no row `z` under ROWS"),
        (" E e", " E e\n L l", "error: p.mps:7: the row `l` is there twice"),
        ("RHS\n", " x obj 1\nRHS\n", "p.mps:11: the column `x` comes up again"),
        ("ROWS\n", "OBJNAME\n obj\nROWS\n N other\n", "p.mps:5: OBJNAME is followed"),
    ];
    check("p.mps", MPS, &cases);
    let cases =
        [("x + y", "x + 3 + y", "row c: -2..inf"), ("x + y", "x + 3", "p.lp:4: the constant")];
    check("p.lp", LP, &cases);
}

#[test]
fn glpk_keeps_its_constant_and_its_names() {
    let comment = "\\* constant term = -1e+02 *\\\nSubject";
    let cases = [
        ("Subject", comment, "min -100 ["),
        ("Subject", comment, "p.lp:3: the constant in GLPK's comment is added"),
        ("x + y >= 1", "+ x(a;b) - ~r_1 = 1", "row c: 1..1 [1 x(a;b), -1 ~r_1]"),
    ];
    check("p.lp", LP, &cases);
    let written = format!("* Problem:    t\n* Class:      LP\n*\n{MPS}");
    let cases = [("RHS e 2", "RHS obj 5", "min 5 ["), ("RHS e 2", "RHS obj 5", "16: GLPK wrote")];
    check("p.mps", &written, &cases);
}

#[test]
fn lp_objectives_rows_and_bounds() {
    let cases = [
        ("Minimize\n obj: x + 2 y", "MAX 3 + x - y + 4 + x", "max 7 [2 x, -1 y]"),
        ("Minimize\n obj: x + 2 y\n", "", "min 0 [0 x, 0 y]"),
        ("Subject To", "s.t.", "row c: 1..inf [1 x, 1 y]"),
        ("c: x + y >= 1", "2e1x - -.5 y\n =<\n - 3", "the row at line 4: -inf..-3 [20 x, 0.5 y]"),
        ("x + y >= 1", "2 e1 + inflow = 1 \\ a remark", "row c: 1..1 [2 e1, 1 inflow]"),
        ("x + y >= 1", "x + end1 + st1 < 1e30", "row c: -inf..inf [1 x, 1 end1, 1 st1]"),
        ("End", "x <= 4\nEnd", "x: 0..4"),
        ("End", "x <= -4\nEnd", "x: 0..-4"),
        ("End", "-inf <= x <= 3\nEnd", "x: -inf..3"),
        ("End", "2 = x\nEnd", "x: 2..2"),
        ("End", "x Free\nEnd", "[1 x, 1 y]\nthe bound on y"),
        ("End", "General\nBinary\nEnd", "min 0"),
        // HiGHS refuses these two, which other programs write.
        ("x + y >= 1", "-2 <= x + y <= 4", "row c: -2..4"),
        ("x + y >= 1", "x[1] + x(2,3) >= 1", "[1 x[1], 1 x(2,3)]"),
    ];
    check("p.lp", LP, &cases);
}

#[test]
fn lp_faults_have_their_line() {
    let cases = [
        ("End", "General\n y\nEnd", "p.lp:7: the variable `y` is an integer"),
        ("End\n", "", "p.lp:5: the file ends without `End`"),
        (">= 1", ">= 2 y", "p.lp:4: expected a new line"),
        ("x + y", "x y", "p.lp:4: expected `+`, `-`"),
        ("2 y", "2,5 y", "p.lp:2: `2,5` has a comma"),
        ("2 y", "nan y", "p.lp:2: `nan` is NaN"),
        ("Minimize\n obj:", "max:", "p.lp:1: this looks like lp_solve's"),
    ];
    check("p.lp", LP, &cases);
}

#[test]
fn yaml_numbers_are_read_however_they_are_spelt() {
    let cases = [
        ("[1, 2]", "[1e-6, .5]", "[0.000001 x1, 0.5 x2]"),
        ("[1, 2]", "['1/4', \"-2.\"]", "[0.25 x1, -2 x2]"),
        ("[5, 6]", "[.inf, +6]", "row 1 of A: -inf..inf"),
        ("b:", "lower: 0\nupper: [null, 1e30]\nb:", "the bound on x2: 0..inf"),
        ("b:", "sense: Maximize\nconstant: 3\nb:", "max 3"),
        ("b:", "A_eq: [[1, -1]]\nb_eq: [1/2]\nb:", "row 1 of A_eq: 0.5..0.5 [1 x1, -1 x2]"),
    ];
    check("p.yaml", YAML, &cases);
}

#[test]
fn yaml_faults_have_their_line() {
    let cases = [
        ("b:", "epsilom: 1\nb:", "p.yaml:5: unknown key `epsilom`; did you mean `epsilon`?"),
        ("A:", "a:", "p.yaml:2: unknown key `a`; did you mean `A`?"),
        ("[3, 4]", "[3]", "p.yaml:4: row 2 of A has 1 entry, but c has 2"),
        ("b:", "c: [1, 1]\nb:", "p.yaml:5: duplicate key `c`"),
        ("[3, 4]", "[3, .nan]", "p.yaml:4: A: `.nan` is NaN"),
        ("[3, 4]", "[3,5, 4]", "p.yaml:4: row 2 of A has 3 entries, but c has 2; if a comma"),
        ("b:", "epsilon: 0,001\nb:", "p.yaml:5: epsilon: `0,001` has a comma"),
        ("b:", "epsilon: 0\nb:", "p.yaml:5: epsilon: must be positive"),
        ("b: [5, 6]", "", "p.yaml:2: A: `b` is missing"),
        ("b:", "sense: maximum\nb:", "did you mean `maxim"),
        ("b:", "integer: [x1]\nb:", "p.yaml:5: integer: integer variables are not supported"),
        ("b:", "variables: [x, x]\nb:", "`x` is there twice"),
    ];
    check("p.yaml", YAML, &cases);
    let cases = [
        ("horizon: 2", "horizon: 2.5", "p.yaml:4: horizon: must be a whole number"),
        ("x0: [5, 0]", "x0: [5]", "p.yaml:5: x0 has 1 entry, but A has 2 rows"),
        ("x0:", "umax: [1]\n  x0:", "p.yaml:5: unknown key `umax`; did you mean `u_max`?"),
        ("x0:", "weights: [-1]\n  x0:", "a weight must not be negative"),
        ("mpc:", "c: [1]\nmpc:", "p.yaml:1: c: this key belongs to a plain LP"),
    ];
    check("p.yaml", MPC, &cases);
}

#[test]
fn dynamics_are_condensed_exactly() {
    let cases = [
        ("x0", "x0", "min 0 [0 u1[0], 0 u1[1], 1 |u1[0]|, 1 |u1[1]|]"),
        ("x0", "x0", "the target x1[2] = 0: 0..0 [1.5 u1[0], 0.5 u1[1]]"),
        ("x0", "x_max: [null, 3]\n  x0", "x2[1] <= 3: -inf..3 [1 u1[0]]"),
    ];
    check("p.yaml", MPC, &cases);
}

#[test]
fn past_a_limit_a_file_is_refused() {
    let wide = format!("[{}]", "1, ".repeat(10_001));
    let tall = format!("A:\n{}", "  - [1, 0]\n".repeat(5000));
    let cases =
        [("[1, 2]", &*wide, "limit of 10000 variables"), ("A:\n", &tall, "limit of 5000 rows")];
    check("p.yaml", YAML, &cases);
    check("p.yaml", MPC, &[("horizon: 2", "horizon: 1e18", "limit of 500 steps")]);
    let long = MPC.replace("horizon: 2", "horizon: 500");
    check("p.yaml", &long, &[("[[1, 1]", "[[2, 1]", "the horizon can be at most 53")]);
    // A large entry is no growth: it depends on the units.
    check("p.yaml", &long, &[("[[1, 1]", "[[1, 1e5]", "min 0")]);
    let terms: String = (0..10_000).map(|index| format!(" + z{index}")).collect();
    check("p.lp", LP, &[("x + y", &terms, "limit of 10000 variables")]);
    let rows: String = (0..5000).map(|index| format!(" L r{index}\n")).collect();
    check("p.mps", MPS, &[(" E e\n", &rows, "limit of 5000 rows")]);
}

#[test]
fn a_damaged_file_never_panics() {
    let random = &mut fastrand::Rng::with_seed(1);
    let pieces =
        ["[", "]", ";", "'", "...", "−", "é", "\n", " ", "^", "/", "%", "#", "- ", "0", ","];
    for (name, text) in [
        ("p.yaml", "mpc:\n A: [1 1; 0 1]'\n B: array([[0.]\n [1.]])\n horizon: 2\n x0:\n  1\n  0\n Q:\n  - 1 0\n  - [0 1]".into()),
        ("p.lp", LP.replace("2 y", "[ 2 x ^ 2 + x * y + y^2 ] / 2")),
        ("p.qps", MPS.replace("ENDATA", "QMATRIX\n x x 2 y 1\n y x 1 y 2\nENDATA")),
    ] {
        assert!(!outcome(name, &text).starts_with("error"));
        for _ in 0..1000 {
            let mut letters: Vec<char> = text.chars().collect();
            for _ in 0..random.usize(1..4) {
                let place = random.usize(..letters.len());
                letters.splice(place..place + random.usize(..2), pieces[random.usize(..pieces.len())].chars());
            }
            let found = parse(Path::new(name), &letters.into_iter().collect::<String>());
            assert!(found.err().is_none_or(|error| error.to_string().starts_with(name)));
        }
    }
}
