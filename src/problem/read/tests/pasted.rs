//! Matrices as MATLAB and numpy write them.

use super::{MPC, YAML, check, outcome};

#[test]
fn each_spelling_gives_the_clean_files_model() {
    let spellings: [(&str, &[&str]); 3] = [
        (
            "[[1, 1], [0, 1]]",
            &[
                "[1 1; 0 1]",
                "[1, 1; 0, 1];",
                "[1,1;0,1]  # a remark; [with] brackets",
                "[1 0; 1 1]'",
                "[1 1   % position\n      0 1]",
                "[1, 1\n      0, 1]",
                "[ 1 ...\n  1; ...\n  0 1; ]",
                "[[1 1]; [0 1]]",
                "[[1. 1.]\n [0. 1.]]",
                "[[ 1.e+00  1.e+00]\r\n [-0.e+00  1.e+00]]",
                "array([[1., 1.],\n       [0., 1.]])",
                "np.array([[1, 0], [1, 1]], dtype=float32).T",
                "[[np.float64(1.0), np.float64(1.0)], [0, 1]]",
                "\n    - [1 1]\n    - 0 1",
                "\n\n    1.0000    1.0000\n         0    1.0000\n",
                "|\n    1 1\n    0 1",
            ],
        ),
        ("[[0.5], [1]]", &["[0.5; 1]", "[1/2 1]'", "[[0.5]\n [1. ]]", "[0.5\n 1]"]),
        ("[5, 0]", &["[5; 0]", "[5 0]'", "[5. 0.]", "[5.\n 0.]", "array([5., 0.])"]),
    ];
    for (clean, others) in spellings {
        for other in others {
            let found = outcome("p.yaml", &MPC.replace(clean, other));
            assert_eq!(found, outcome("p.yaml", MPC), "{other}");
        }
    }
}

#[test]
fn limits_may_be_open_and_keys_may_share_a_line() {
    let clean = "x_max: [null, 3]\n  constraints: {F: [[1, -2]], h: [4]}\n  x0";
    for pasted in [
        "x_max: [Inf; 3]\n  constraints: {F: [1 -2], h: [4]}\n  x0",
        "x_max: [None, 3]\n  constraints: {F: [[ 1. -2.]], h: array([4.])}\n  x0",
    ] {
        let [found, expected] =
            [pasted, clean].map(|keys| outcome("p.yaml", &MPC.replace("x0", keys)));
        assert_eq!(found, expected);
    }
}

#[test]
fn what_is_doubtful_is_refused_with_its_cause() {
    let matrix = "[[1, 1], [0, 1]]";
    let cases = [
        (matrix, "[1 dt; 0 1]", "p.yaml:2: A: `dt` is not one number; a matrix from MATLAB"),
        (matrix, "[1 - 1; 0 1]", "A: `-` is not one number"),
        (matrix, "[1,0 1,0; 0,0 1,0]", "A: `0 1` is not one number"),
        (matrix, "[[1. ... 1.]\n ...\n [0. ... 1.]]", "A: numpy has left entries out"),
        (matrix, "[1 1; 0]", "p.yaml:2: row 2 of A has 1 entry"),
        (matrix, "[1 1; 0]'", "A: its rows differ in length"),
        ("A: [[1, 1], [0, 1]]", "A = [1 1; 0 1];", "p.yaml:2: A: write `A:`, not `A =`"),
        ("[[0.5], [1]]\n  horizon: 2", "[[0.5]\n [1.]]\n  horizon: 0", "p.yaml:5: horizon"),
    ];
    check("p.yaml", MPC, &cases);
    let cases = [
        ("[1, 2]", "[1 500, 2 500]", "put commas between numbers"),
        ("[1, 2]", "[1,5; 2,5]", "c: this is a matrix, not a vector; if it has decimal commas"),
        ("[1, 2]", "\n  - 1 500", "put commas between numbers"),
        ("[1, 2]", "[1 000]", "put commas between numbers"),
        ("[1, 2]", "[1 / 4, 2]", "[0.25 x1, 2 x2]"),
        ("b:", "variables: [1 2, 3]\nname: 'c: [1 2]'\nb:", "[1 1 2, 2 3]"),
    ];
    check("p.yaml", YAML, &cases);
}
