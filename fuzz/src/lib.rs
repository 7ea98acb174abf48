//! What each fuzz target checks. lemmatree has no public API, so its parsers are compiled in here.
#![allow(dead_code, unused_imports)]

#[path = "../../src/error.rs"]
mod error;
#[path = "../../src/problem/mod.rs"]
mod problem;
#[path = "../../src/syntax/mod.rs"]
mod syntax;
#[path = "../../src/text.rs"]
mod text;
#[path = "../../src/yaml/mod.rs"]
mod yaml;

use std::path::Path;

/// Preparing is only tried up to this many variables, so that the time goes to the readers.
const SMALL: usize = 8;

/// Any file is read, or refused by name.
pub fn read(name: &str, bytes: &[u8]) {
    let path = Path::new(name);
    let outcome = problem::parse(path, &text::decode(bytes)).and_then(|model| {
        let small = model.variables.len() <= SMALL;
        small.then(|| problem::prepare(path, model)).transpose()
    });
    if let Err(error) = outcome {
        assert!(error.to_string().starts_with(name), "{error}");
    }
}

/// Each byte is a number of a small LP. If that has an optimum, it must get a plan whose start
/// meets the LP's own constraints.
pub fn prepare(bytes: &[u8]) {
    const NUMBERS: [&str; 16] = [
        "0", "0", "0", "1", "1", "-1", "-1", "2", "-2", "3", "-3", "1/3", "0.1", "-7", "1e4",
        "-1e-4",
    ];
    let [shape, rest @ ..] = bytes else { return };
    let variables = 1 + usize::from(shape % 4);
    let numbers: Vec<&str> =
        rest.iter().take(60).map(|byte| NUMBERS[usize::from(byte % 16)]).collect();
    let mut rows = numbers.chunks_exact(variables + 1).map(|row| (row[1..].join(", "), row[0]));
    let Some((cost, _)) = rows.next() else { return };
    let (a, b): (Vec<_>, Vec<_>) = rows.map(|(row, side)| (format!("[{row}]"), side)).unzip();
    let runtime = if shape & 4 == 0 { "" } else { "b" };
    let (a, b) = (a.join(", "), b.join(", "));
    let text = format!("c: [{cost}]\nA: [{a}]\nb: [{b}]\nruntime: [{runtime}]\n");
    let path = Path::new("p.yaml");
    match problem::parse(path, &text).and_then(|model| problem::prepare(path, model)) {
        Ok(problem) => {
            let (problem::Exact { model, settled }, plan) =
                problem.exact.zip(problem.plan).unwrap();
            let start = plan.offset.at(&plan.defaults()) + &plan.basis * &plan.start.x;
            let check = settled.check(&model, start.as_slice());
            assert!(check.as_ref().is_some_and(|check| check.feasible), "{check:?}\n{text}");
        }
        Err(error) => {
            let error = error.to_string();
            assert!(
                error.contains("infeasible:") || error.contains("unbounded:"),
                "{error}\n{text}"
            );
        }
    }
}

/// Any text is read as annotated C, down to each declaration, statement and term.
pub fn acsl(bytes: &[u8]) {
    let outline = syntax::scan("f.c", text::decode(bytes));
    for item in &outline.items {
        let mut parts = vec![item.tokens.clone()];
        match &item.what {
            syntax::What::Logic(logic) => parts.push(logic.formula.clone()),
            syntax::What::Function(function) => {
                parts.extend(function.clauses.iter().map(|clause| clause.formula.clone()));
                for body in
                    function.body.iter().map(|body| syntax::statement::block(&outline, body))
                {
                    parts.extend(body.all().iter().map(|statement| statement.head()));
                }
            }
            _ => {}
        }
        for tokens in parts {
            assert!(outline.source(&tokens).len() <= outline.text.len());
            let found = syntax::declaration::read(&outline, &tokens);
            found.members.map(|open| syntax::declaration::members(&outline, open));
            syntax::term::read(&outline, &tokens).map(|term| term.to_string()).ok();
        }
    }
}

/// A formula that parses is printed as text that parses to the same formula.
pub fn formula(bytes: &[u8]) {
    if let Ok(term) = syntax::term::parse(&text::decode(bytes)) {
        let printed = term.to_string();
        // Printing adds brackets, which may take a deep formula past the parser's limit.
        if printed.matches('(').count() < 30 {
            assert_eq!(syntax::term::parse(&printed).ok(), Some(term), "{printed}");
        }
    }
}
