//! The solver inside other programs, and on another processor.

use super::{STRICT, TINY, build_and_run, generate, objective, sample, tool};
use crate::support::Scratch;

/// Maximise x + 2 y with x + y <= 4, y <= 3, x - z = 1 and x, y >= 0: the optimum is 7.
const PLAN: &str = "name: plan\nsense: maximize\nc: [1, 2, 0]\nA: [[1, 1, 0], [0, 1, 0]]\n\
                    b: [4, 3]\nA_eq: [[1, 0, -1]]\nb_eq: [1]\nlower: [0, 0, null]\n";
/// The double integrator with no bound on its input, so that the search needs a box.
const FREE: &str = "name: free\nmpc: {A: [[1, 1], [0, 1]], B: [[0.5], [1]], horizon: 8, x0: [5, 0]";

/// Calls a solver once for each initialiser of its parameters.
/// Returns the status, the objective and the sum of |x| of each call.
fn calls(problem: &str, parameters: &[&str]) -> Vec<(&'static str, f64, f64)> {
    const STATUSES: [&str; 6] =
        ["solved", "inaccurate", "infeasible", "at box", "no start", "bad input"];
    let scratch = Scratch::new();
    let report = generate(&scratch, "out", problem);
    let id = report["name"].as_str().unwrap();
    let upper = id.to_uppercase();
    let program = format!(
        r#"#include <math.h>
        #include <stdio.h>
        #include "out/{id}.h"
        int main(void) {{
          {id}_parameters all[] = {{ {} }};
          for (unsigned k = 0; k < sizeof all / sizeof *all; k++) {{
            {id}_result result = {id}_solve(all[k]);
            double size = 0.0;
            for (int i = 0; i < {upper}_VARIABLES; i++) size += fabs(result.x[i]);
            printf("%d %.17g %.17g\n", (int)result.status, result.objective, size);
            if (result.iterations > {upper}_MAX_ITERATIONS) return 1;
          }}
        }}"#,
        parameters.join(", ")
    );
    scratch.write("main.c", program);
    let printed = build_and_run(&scratch, &["main.c", &format!("out/{id}.c")]);
    let call = |line: &str| {
        let numbers: Vec<f64> = line.split(' ').map(|word| word.parse().unwrap()).collect();
        (STATUSES[numbers[0] as usize], numbers[1], numbers[2])
    };
    printed.lines().map(call).collect()
}

#[track_caller]
fn assert_solved(call: (&str, f64, f64), optimum: f64) {
    assert!(call.0 == "solved" && (call.1 - optimum).abs() <= 1e-6, "{call:?}, not {optimum}");
}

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
fn a_controller_gives_a_status_and_never_a_wrong_control() {
    for method in ["long", "short"] {
        let problem = format!("{}\nmethod: {method}\n", sample("double-integrator"));
        let states = ["{{4.5, 0}}", "{{0, 0}}", "{{26, 0}}", "{{1e9, 0}}", "{{NAN, 0}}"];
        let answers = calls(&problem, &[&states[..], &["{{0, -INFINITY}}", states[0]]].concat());
        // A push at the first step and its opposite at the last move the cart 9 times as far.
        assert_solved(answers[0], 1.0);
        assert_solved(answers[1], 0.0);
        assert_eq!(answers[2..4], [("infeasible", 0.0, 0.0); 2]);
        assert_eq!(answers[4..6], [("bad input", 0.0, 0.0); 2]);
        assert_eq!(answers[6], answers[0], "a call depends on the calls before it");
    }
}

#[test]
fn the_edge_of_reach_is_not_called_infeasible() {
    // Full thrust for five steps and full braking for five cover exactly 25.
    let answers =
        calls(&sample("double-integrator"), &["{{24.999999, 0}}", "{{25, 0}}", "{{25.000001, 0}}"]);
    assert_solved(answers[0], 9.999998);
    assert!(matches!(answers[1].0, "solved" | "no start"), "{answers:?}");
    assert_eq!(answers[2].0, "infeasible");
}

#[test]
fn a_box_too_small_is_not_called_infeasible() {
    let answers = calls(&format!("{FREE}}}"), &["{{700, 0}}", "{{1e7, 0}}", "{{1e12, 0}}"]);
    assert_solved(answers[0], 200.0);
    assert_eq!(answers[1..], [("at box", 0.0, 0.0); 2]);

    // No input is strong enough to beat a speed limit.
    let limited = format!("{FREE}, x_min: [null, -1], x_max: [null, 1]}}");
    assert_eq!(calls(&limited, &["{{9, 0}}"]), [("infeasible", 0.0, 0.0)]);
}

#[test]
fn an_lp_takes_b_and_c_at_run_time() {
    let problem = "name: p\nc: [1, 1]\nA: [[-1, -1], [1, 0]]\nb: [-1, 5]\nlower: [0, 0]\n\
                   runtime: [b, c]";
    let parameters = [
        "{.b = {-3, 5}, .c = {1, 2}}",
        "{.b = {-8, 5}, .c = {1, 2}}",
        "{.b = {-1, 5}, .c = {0, 0}}",
        "{.b = {-1, -1}, .c = {1, 1}}",
        "{.b = {-1, 5}, .c = {1, -1}}",
    ];
    let answers = calls(problem, &parameters);
    assert_solved(answers[0], 3.0);
    assert_solved(answers[1], 11.0);
    assert_solved(answers[2], 0.0);
    assert_eq!(answers[3..], [("infeasible", 0.0, 0.0), ("at box", 0.0, 0.0)]);
}

#[test]
fn two_solvers_link_into_one_cpp_program() {
    let scratch = Scratch::new();
    generate(&scratch, "cart", &sample("double-integrator"));
    generate(&scratch, "tiny", TINY);
    tool(&scratch, "cc", &[&STRICT[..], &["-c", "cart/cart.c", "tiny/tiny.c"]].concat()).exits(0);
    let symbols = tool(&scratch, "nm", &["-gP", "cart.o"]).exits(0).stdout;
    let names = symbols.lines().filter_map(|line| line.split(' ').next());
    let of_compiler = |name: &&str| name.starts_with('_') || name.starts_with("mem");
    assert_eq!(names.filter(|name| !of_compiler(name)).collect::<Vec<_>>(), ["cart_solve", "sqrt"]);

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
    generate(&scratch, "cart", &sample("double-integrator"));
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
    for (index, problem) in [PLAN, &short, &varying, &sample("landing")].iter().enumerate() {
        let folder = format!("p{index}");
        let report = generate(&scratch, &folder, problem);
        let source = format!("{folder}/{}.c", report["name"].as_str().unwrap());
        let arguments = [&CORTEX_M3[..], &["-c", &source, "-o", "solver.o"]].concat();
        tool(&scratch, "arm-none-eabi-gcc", &arguments).exits(0);
        let sections = tool(&scratch, "arm-none-eabi-size", &["-A", "solver.o"]).exits(0).stdout;
        for (section, field) in [(".bss", "ram_bytes"), (".rodata", "table_bytes")] {
            let line = sections.lines().find(|line| line.starts_with(section)).unwrap();
            let size: u64 = line.split_whitespace().nth(1).unwrap().parse().unwrap();
            // Alignment moves it by a few bytes.
            let reported = report[field].as_u64().unwrap();
            assert!(size.abs_diff(reported) <= 16, "{folder}: {field} is {reported}, not {size}");
        }
    }
}
