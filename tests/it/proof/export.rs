//! `prove --export`, replayed by someone who has no lemmatree.

use std::process::Command;

use crate::support::{Output, Scratch, major_version};

const SOURCE: &str = "#include <limit.h>
/*@ requires 0 <= x <= LIMIT * SCALE; assigns \\nothing; ensures big: \\result >= x; */
int square(int x) { return x * x; }
/*@ assigns \\nothing; ensures exact: \\result == x + 1; */
double next(double x) { return x + 1; }
";

fn make(scratch: &Scratch, folder: &str) -> Output {
    Output::of(Command::new("make").arg("PROVERS=z3").current_dir(scratch.path(folder)))
}

#[test]
fn make_gives_the_same_verdicts_elsewhere_and_a_red_goal_comes_as_smt_lib() {
    let scratch = Scratch::with_shared_cache();
    let source = "it's $(here)/a b.c";
    scratch.write(source, SOURCE);
    scratch.write("my $headers/limit.h", "#define LIMIT 10\n");
    scratch.write("it's $(here)/lemmatree.yaml", "functions: {next: {model: real, rte: false}}\n");
    let export = |folder: &str| {
        scratch.run(&["prove", source, "-I", "my $headers", "-DSCALE=(1 + 1)", "--export", folder])
    };
    export("green").exits(0);
    scratch.write(source, SOURCE.replace("result >= x", "result > x"));
    export("red").exits(1);
    assert!(export("my $headers").exits(2).stderr.contains("holds other files"));
    for folder in ["it's $(here)", "my $headers"] {
        std::fs::remove_dir_all(scratch.path(folder)).unwrap();
    }
    std::fs::rename(scratch.path("green"), scratch.path("moved")).unwrap();

    assert!(make(&scratch, "moved").exits(0).stdout.contains("Every goal is proved"));
    assert!(!scratch.path("moved/goals").exists());
    let mut red = Command::new("make");
    let red = Output::of(red.args(["PROVERS=z3", "TIMEOUT=1"]).current_dir(scratch.path("red")));
    assert!(red.exits(2).stdout.contains("typed_square_ensures_big"));
    let goal = scratch.path("red/goals/typed_square_ensures_big.smt2");
    let answer = Output::of(Command::new("z3").arg("-T:1").arg(goal)).stdout;
    assert!(["sat", "unknown", "timeout"].contains(&answer.trim()), "{answer}");
}

#[test]
fn a_replay_and_an_export_say_where_plain_frama_c_has_a_false_axiom() {
    let scratch = Scratch::with_shared_cache();
    scratch.write(
        "a.c",
        "/*@ logic int at(int *a) = *a;\n lemma same{L}: \\forall int *a; at(a) == *a; */\n",
    );
    let replay = scratch.run(&["prove", "a.c", "--replay", "--export", "out"]).exits(0);
    for output in [replay, make(&scratch, "out").exits(0)] {
        let is_said = output.stdout.contains("false axiom on the type of at");
        assert_eq!(is_said, major_version() < 34, "{}", output.stdout);
    }
}
