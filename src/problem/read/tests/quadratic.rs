//! One quadratic cost in each format, and those that are refused.

use super::{LP, MPS, YAML, check};

const COST: &str = "min 0 [1 x, 2 y] P(x, x) = 4 P(x, y) = -1 P(y, y) = 3\n";

#[test]
fn mps_has_one_triangle_or_both() {
    for (section, expected) in [
        ("QUADOBJ\n x x 4\n x y -1\n y y 3", COST),
        ("QUADOBJ\n x x 4\n y x -1 y 3", COST),
        ("QSECTION obj\n x x 4 y -1\n y y 3", COST),
        ("QMATRIX\n x x 4\n x y -1\n y x -1\n y y 3", COST),
        ("QUADOBJ\n z z 1", "p.qps:17: `z` has a quadratic cost but is not under COLUMNS"),
        ("QUADOBJ\n x y 1\n y x 1", "p.qps:17: the entry for `x` and `y` is there in both orders"),
        ("QUADOBJ\n x x 1\n x x 1", "p.qps:18: the entry for `x` and `x` is there twice"),
        ("QMATRIX\n x x 4\n x y 1", "p.qps:18: the entry for `x` and `y` has no mirror image"),
        ("QMATRIX\n x y 1\n y x 2", "must be symmetric"),
        ("QUADOBJ\n x x 1\n x y 2\n y y 1", "p.qps:17: the cost is not convex"),
        ("QSECTION l\n x x 1", "the section QSECTION is not supported"),
        ("QUADOBJ\n x 1", "p.qps:17: expected the names of two columns"),
    ] {
        check("p.qps", MPS, &[("ENDATA", &format!("{section}\nENDATA"), expected)]);
    }
}

#[test]
fn lp_has_its_squares_in_brackets() {
    let cases = [
        ("2 y", "2 y + [ 4 x ^ 2 - 2 x * y + 3 y ^ 2 ] / 2", COST),
        ("2 y", "[4x^2 - x*y\n - y*x + 3 y*y]/2 + 2 y", COST),
        ("2 y", "2 y - [ -2 x ^2 + x * y ] + 0.5 [ 3 y ^ 2 ]", COST),
        ("x + 2 y", "[ x[1] * x[1]] /2", "P(x[1], x[1]) = 1\n"),
        ("Minimize\n obj: x", "Maximize\n obj: - [ x ^ 2 ] / 2", "P(x, x) = -1\n"),
        (
            "Minimize\n obj: x",
            "Maximize\n obj: [ x ^ 2 ] / 2",
            "p.lp:2: the objective is maximised",
        ),
        ("2 y", "[ x * y ] / 2", "p.lp:2: the cost is not convex"),
        ("2 y", "y ^ 2", "p.lp:2: a quadratic term goes in the objective, in brackets"),
        ("2 y", "[ y ^ 3 ]", "expected the power 2, found `3`"),
        ("2 y", "[ y ]", "expected `^ 2`"),
        ("2 y", "[ y ^ 2", "p.lp:3: expected `+`, `-` or `]`"),
        ("2 y", "[ y ^ 2 ] / 0", "divided by zero"),
        ("x + y", "x + [ y ^ 2 ]", "p.lp:4: a quadratic row is not supported"),
    ];
    check("p.lp", LP, &cases);
}

#[test]
fn yaml_has_a_matrix_or_its_diagonal() {
    let cases = [
        ("b:", "P: [[4, -1], [-1, 3]]\nb:", "P(x1, x1) = 4 P(x1, x2) = -1 P(x2, x2) = 3\n"),
        ("b:", "P: [0, 3]\nb:", "2 x2] P(x2, x2) = 3\n"),
        ("b:", "P: [[1, 1], [1, 1]]\nb:", "P(x1, x2) = 1"),
        ("b:", "P: [[4, -1], [0, 3]]\nb:", "p.yaml:5: P: the matrix must be symmetric"),
        ("b:", "P: [[1, 2], [2, 1]]\nb:", "P: the cost is not convex"),
        ("b:", "P: [[1, 2], [2, 1]]\nb:", "has the eigenvalue -1"),
        ("b:", "P: [1, -1e-30]\nb:", "P: the cost is not convex"),
        ("b:", "P: [1, 1]\nsense: max\nb:", "P: the objective is maximised, but is not concave"),
        ("b:", "P: [1, 2, 3]\nb:", "p.yaml:5: P has 3 entries, but c has 2"),
    ];
    check("p.yaml", YAML, &cases);
}
