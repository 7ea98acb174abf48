//! The solver inside other programs, and on another processor.

use super::{STRICT, TINY, TRACKING, build_and_run, generate, objective, sample, tool};
use crate::support::Scratch;

/// Maximise x + 2 y with x + y <= 4, y <= 3, x - z = 1 and x, y >= 0: the optimum is 7.
const PLAN: &str = "name: plan\nsense: maximize\nc: [1, 2, 0]\nA: [[1, 1, 0], [0, 1, 0]]\n\
                    b: [4, 3]\nA_eq: [[1, 0, -1]]\nb_eq: [1]\nlower: [0, 0, null]\n";

#[test]
fn every_kind_of_solver_compiles_cleanly_and_solves() {
    let scratch = Scratch::new();
    for (index, extra) in ["", "runtime: [b]", "runtime: [c]", "runtime: [b_eq]"].iter().enumerate()
    {
        for method in ["long", "short"] {
            let folder = format!("{method}{index}");
            generate(&scratch, &folder, &format!("{PLAN}method: {method}\n{extra}"));
            let files = [format!("{folder}/plan.c"), format!("{folder}/example/main.c")];
            let printed = build_and_run(&scratch, &["-Wconversion", &files[0], &files[1]]);
            assert!((objective(&printed) - 7.0).abs() <= 1e-6, "{folder}: {printed}");
        }
    }
}

#[test]
fn a_quadratic_solver_compiles_cleanly_and_needs_no_library() {
    let scratch = Scratch::new();
    let crossed = "name: track\nP: [[2, 1], [1, 2]]\nc: [-3, -3]";
    for (folder, problem) in [("staged", TRACKING), ("crossed", crossed)] {
        generate(&scratch, folder, problem);
        let source = format!("{folder}/track.c");
        let arguments = [&STRICT[..], &["-Wconversion", "-c", &source]].concat();
        tool(&scratch, "cc", &arguments).exits(0);
        assert_eq!(symbols(&scratch, "track.o"), ["track_solve"]);
    }
}

#[test]
fn arithmetic_that_the_proof_does_not_cover_is_refused() {
    let scratch = Scratch::new();
    generate(&scratch, "tiny", TINY);
    let mut refused = vec![("-ffast-math", "-ffast-math"), ("-ffinite-math-only", "-ffast-math")];
    refused.extend(cfg!(target_arch = "x86_64").then_some(("-mfpmath=387", "excess precision")));
    for (flag, cause) in refused {
        let error = tool(&scratch, "cc", &[flag, "-c", "tiny/tiny.c"]).exits(1).stderr;
        assert!(error.contains(cause), "{error}");
    }
    let commands = tool(&scratch, "make", &["-nC", "tiny", "CFLAGS=-O3"]).exits(0).stdout;
    assert!(commands.contains("-ffp-contract=off"), "{commands}");

    // By default gcc fuses wherever the processor can.
    let fusing =
        ["-mcpu=cortex-m7", "-mfpu=fpv5-d16", "-mfloat-abi=hard", "-O2", "-S", "tiny/tiny.c"];
    tool(&scratch, "arm-none-eabi-gcc", &fusing).exits(0);
    let assembly = scratch.read("tiny.s");
    assert!(
        assembly.contains("vmul.f64") && !assembly.contains("vfm") && !assembly.contains("vfnm")
    );
}

/// It is written for the first API: six statuses, four fields before `x`, and a trace.
#[test]
fn an_old_caller_still_compiles_and_runs() {
    let scratch = Scratch::new();
    generate(&scratch, "cart", &sample("double-integrator"));
    let program = r#"#include "cart/cart.h"
        static int traced;
        void watch(int iteration, const double *y, double gap) { traced = iteration; (void)y; (void)gap; }
        int main(void) {
          cart_parameters parameters = CART_DEFAULTS;
          cart_result result = cart_solve(parameters);
          switch (result.status) {
          case CART_SOLVED: break;
          case CART_INACCURATE: case CART_INFEASIBLE: case CART_AT_BOX: case CART_NO_START:
          case CART_BAD_INPUT: return 1;
          }
          return CART_VARIABLES != 2 * CART_HORIZON * CART_INPUTS || result.gap > CART_EPSILON ||
            traced != result.iterations || result.x[0] > -0.555 || result.objective > 1.112;
        }"#;
    scratch.write("main.c", program);
    build_and_run(&scratch, &["-DCART_TRACE=watch", "main.c", "cart/cart.c"]);
}

/// The external symbols of an object file, but for those that the compiler adds.
fn symbols(scratch: &Scratch, file: &str) -> Vec<String> {
    let listed = tool(scratch, "nm", &["-gP", file]).exits(0).stdout;
    let names = listed.lines().filter_map(|line| line.split(' ').next());
    names
        .filter(|name| !name.starts_with('_') && !name.starts_with("mem"))
        .map(String::from)
        .collect()
}

#[test]
fn two_solvers_link_into_one_cpp_program() {
    let scratch = Scratch::new();
    generate(&scratch, "cart", &sample("double-integrator"));
    generate(&scratch, "tiny", TINY);
    tool(&scratch, "cc", &[&STRICT[..], &["-c", "cart/cart.c", "tiny/tiny.c"]].concat()).exits(0);
    assert_eq!(symbols(&scratch, "cart.o"), ["cart_solve", "sqrt"]);

    let program = r#"#include "cart/cart.h"
        #include "tiny/tiny.h"
        int main() {
          cart_parameters parameters = CART_DEFAULTS;
          return cart_solve(parameters).status != CART_SOLVED || tiny_solve().status != TINY_SOLVED;
        }"#;
    scratch.write("main.cpp", program);
    let files = ["main.cpp", "cart.o", "tiny.o", "-o", "both"];
    tool(&scratch, "c++", &[&STRICT[1..], &files].concat()).exits(0);
    tool(&scratch, scratch.path("both").to_str().unwrap(), &[]).exits(0);
}

const CORTEX_M3: [&str; 2] = ["-mcpu=cortex-m3", "-mthumb"];

#[test]
fn a_cortex_m_gives_the_hosts_answer() {
    let scratch = Scratch::new();
    generate(&scratch, "cart", &TRACKING.replace("name: track", "name: cart"));
    let files = ["cart/cart.c", "cart/example/main.c"];
    let on_host = build_and_run(&scratch, &files);

    // At reset the processor reads its stack pointer and its first address from address 0.
    let vectors = r#"void _start(void);
        __attribute__((section(".vectors"), used))
        static const struct { unsigned long stack; void (*reset)(void); } table = {0x20010000, _start};"#;
    scratch.write("vectors.c", vectors);
    let link = ["--specs=rdimon.specs", "-Wl,--section-start=.vectors=0", "-lm", "-o", "cart.elf"];
    let arguments = [&STRICT[..], &CORTEX_M3, &files, &["vectors.c"], &link].concat();
    tool(&scratch, "arm-none-eabi-gcc", &arguments).exits(0);
    let board = "120 qemu-system-arm -M mps2-an385 -display none -monitor none -serial none \
                 -nic none -semihosting -kernel cart.elf";
    let on_board = tool(&scratch, "timeout", &board.split(' ').collect::<Vec<_>>()).exits(0);
    assert_eq!(on_board.stdout, on_host);
}

#[test]
fn the_reported_memory_is_what_the_compiler_lays_out() {
    let scratch = Scratch::new();
    let short = format!("{PLAN}method: short");
    let varying = format!("{PLAN}runtime: [b, b_eq, c]");
    for (index, problem) in
        [PLAN, &short, &varying, &sample("landing"), TRACKING].iter().enumerate()
    {
        let folder = format!("p{index}");
        let report = generate(&scratch, &folder, problem);
        let source = format!("{folder}/{}.c", report["name"].as_str().unwrap());
        let arguments = [&CORTEX_M3[..], &["-c", &source, "-o", "solver.o"]].concat();
        tool(&scratch, "arm-none-eabi-gcc", &arguments).exits(0);
        let sections = tool(&scratch, "arm-none-eabi-size", &["-A", "solver.o"]).exits(0).stdout;
        for (section, field) in [(".bss", "ram_bytes"), (".rodata", "table_bytes")] {
            let line = sections.lines().find(|line| line.starts_with(section)).unwrap();
            let size: u64 = line.split_whitespace().nth(1).unwrap().parse().unwrap();
            // Alignment and a few constants move it a little.
            let reported = report[field].as_u64().unwrap();
            assert!(size.abs_diff(reported) <= 256, "{folder}: {field} is {reported}, not {size}");
        }
    }
}
