//! Seeded programs, half of them with a planted fault, are proved, edited, and proved again through
//! the cache. Nothing false may be green, and nothing that plain Frama-C proves soundly may be red.
//! `DIFFERENTIAL=FIRST..LAST` chooses the seeds.

#[rustfmt::skip]
mod programs;

use programs::Program;
use serde_json::Value;

use crate::proof::rests_on;
use crate::support::{Scratch, status};

/// So many programs share one project, and so one start of Frama-C.
const TOGETHER: u64 = 20;

fn prove(scratch: &Scratch, programs: &[Program], flags: &[&str]) -> Value {
    let (headers, functions): (String, String) = programs.iter().map(Program::texts).unzip();
    scratch.write("parts.h", headers);
    scratch.write("a.c", format!("#include \"parts.h\"\n{functions}"));
    let arguments = ["prove", "a.c", "--json", "--timeout", "1", "--prover", "z3"];
    scratch.run(&[&arguments, flags].concat()).json()
}

fn check(program: &Program, report: &Value) {
    let (header, function) = program.texts();
    for id in program.false_claims() {
        let is_listed = program.may_assume() && !rests_on(report, &id).is_empty();
        assert!(status(report, &id) != "proved" || is_listed, "{id} is false:\n{header}{function}");
    }
    if !program.is_faulty {
        assert_eq!(status(report, &program.name), "proved", "{header}{function}");
        let assumed = rests_on(report, &program.name);
        assert!(assumed.is_empty() || program.may_assume(), "{assumed:?}:\n{header}{function}");
    }
}

#[test]
fn nothing_false_is_green_and_nothing_true_is_red() {
    let seeds = std::env::var("DIFFERENTIAL").unwrap_or("0..8".into());
    let (first, last) = seeds.split_once("..").unwrap();
    let (first, last): (u64, u64) = (first.parse().unwrap(), last.parse().unwrap());
    let scratch = Scratch::new();
    for start in (first..last).step_by(TOGETHER as usize) {
        let mut programs: Vec<Program> =
            (start..last.min(start + TOGETHER)).map(Program::new).collect();
        let report = prove(&scratch, &programs, &[]);
        programs.iter().for_each(|program| check(program, &report));
        // The edit plants a fault in some of the true programs, and mends some of the false ones.
        for program in programs.iter_mut().step_by(3) {
            program.is_faulty ^= true;
        }
        let report = prove(&scratch, &programs, &[]);
        programs.iter().for_each(|program| check(program, &report));
        assert!(report["goals"]["cached"].as_u64() > Some(0));
        println!("right up to seed {}", start + programs.len() as u64);
    }
}

#[test]
fn plain_frama_c_agrees_on_true_programs() {
    let programs: Vec<Program> = (100..116).step_by(2).map(Program::new).collect();
    let report = prove(&Scratch::with_shared_cache(), &programs, &["--replay"]);
    assert_eq!(report["verdict"], "proved");
    assert_eq!(report["replay"]["goals"], report["goals"]["total"]);
    assert_eq!(
        [&report["replay"]["unaccounted"], &report["replay"]["failed"]],
        [&Value::Array(Vec::new()); 2]
    );
}
