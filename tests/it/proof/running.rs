//! Counterexamples are checked against the C compiler: a run must give what the compiled code does.

use std::process::Command;

use crate::support::{Output, Scratch, status};

const FUNCTIONS: usize = 12;
const TYPES: [&str; 8] = [
    "char",
    "unsigned char",
    "short",
    "unsigned short",
    "int",
    "unsigned",
    "long",
    "unsigned long",
];

/// An expression with no undefined behaviour: what could overflow is done in an unsigned type.
fn expression(random: &mut fastrand::Rng, depth: u32) -> String {
    if depth == 0 {
        return match random.u8(..4) {
            0 => format!("{}", random.i32(-300..70_000)),
            1 => format!("cells[{}]", random.u8(..3)),
            _ => format!("v{}", random.u8(..3)),
        };
    }
    let (left, right) = (expression(random, depth - 1), expression(random, depth - 1));
    let mut pick = |words: &[&'static str]| words[random.usize(..words.len())];
    match pick(&["cast", "wrap", "plain", "divide", "shift", "choose"]) {
        "cast" => format!("({})~{left}", pick(&TYPES)),
        "wrap" => format!("((unsigned long){left} {} {right})", pick(&["+", "-", "*"])),
        "plain" => {
            format!("({left} {} {right})", pick(&["&", "|", "^", "<", ">=", "==", "&&", "||"]))
        }
        "divide" => format!("({left} {} (({right} & 15) + 2))", pick(&["/", "%"])),
        "shift" => format!("({left} >> ({right} & 7))"),
        _ => format!("({left} ? {right} : v0)"),
    }
}

fn function(random: &mut fastrand::Rng, number: usize) -> String {
    let mut text = format!("long f{number}(void) {{\n  short cells[3] = {{-7, 300}};\n");
    for variable in 0..3 {
        let (sort, value) = (TYPES[random.usize(..TYPES.len())], random.i32(..));
        text += &format!("  {sort} v{variable} = {value};\n");
    }
    text += "  for (int i = 0; i < 3; i++) {\n";
    for target in ["v0", "cells[i]", "v1", "v2"] {
        text += &format!(
            "    {target} {} {};\n",
            ["=", "^="][random.usize(..2)],
            expression(random, 3)
        );
    }
    text + "  }\n  return (long)v0 ^ (long)v1 ^ (long)v2 ^ cells[1];\n}\n"
}

#[test]
fn a_run_returns_what_the_compiled_function_returns() {
    let (scratch, mut random) = (Scratch::with_shared_cache(), fastrand::Rng::with_seed(11));
    let functions: Vec<String> =
        (0..FUNCTIONS).map(|number| function(&mut random, number)).collect();
    let prints: String =
        (0..FUNCTIONS).map(|own| format!("printf(\"%ld\\n\", f{own}());")).collect();
    let program =
        format!("#include <stdio.h>\n{}int main(void) {{ {prints} }}", functions.concat());
    scratch.write("main.c", program);
    let mut compiler = Command::new("cc");
    compiler.args(["-w", "-fsigned-char", "main.c", "-o", "main"]).current_dir(scratch.path(""));
    Output::of(&mut compiler).exits(0);
    let results = Output::of(&mut Command::new(scratch.path("main"))).exits(0).stdout;

    // Each claim is false for one result only, which no proof can see through the bare loop.
    let claims = (results.lines().zip(&functions)).map(|(result, function)| {
        format!("/*@ ensures other: \\result != {result}; */\n{function}")
    });
    scratch.write("a.c", claims.collect::<String>());
    let report =
        scratch.run(&["prove", "a.c", "--json", "--no-rte", "--timeout", "1"]).exits(1).json();
    for (number, function) in functions.iter().enumerate() {
        assert_eq!(status(&report, &format!("f{number}.other")), "refuted", "{function}");
    }
}
