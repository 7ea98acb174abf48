//! The points in code at which `\false` is tried, and the text that puts that goal there.

use std::collections::BTreeSet;

use super::edge_values;
use crate::acsl::{Clause, ClauseKind, Mode, Outline};
use crate::prover::cache::digest;
use crate::prover::index::{Index, is_users};
use crate::prover::refute;
use crate::prover::render::Variation;
use crate::prover::smt::MARK;

/// The marks that choose an edge instance are numbered from here, past every claim.
pub const INSTANCES: usize = 1 << 30;
const MOST_PARAMETERS: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Site {
    Entry,
    /// After this `admit`.
    Admit(usize),
    Return,
    /// After a call from a function of our own, with any arguments that the callee accepts.
    Call,
}

pub struct Probe {
    pub function: usize,
    pub site: Site,
    pub suspects: BTreeSet<usize>,
    pub key: String,
}

/// The postconditions that callers are given without proof, unless they say that it never returns.
fn assumed_ensures(index: &Index, function: usize) -> BTreeSet<usize> {
    let program = &index.program;
    let (outline, found) = program.declaration(program.home(function));
    let keyword = |outline: &Outline, clause: &Clause| outline.word(clause.labels - 1).to_string();
    let says_so =
        outline.words(&found.prototype).any(|(_, word)| word.to_lowercase().contains("noreturn"))
            || program.clauses(function).any(|(_, outline, clause)| {
                let formula = outline.flat(&clause.formula);
                (keyword(outline, clause) == "exits" && formula != "\\false")
                    || (clause.kind == ClauseKind::Terminates && formula != "\\true")
            });
    let is_assumed = |(_, outline, clause): &(usize, &Outline, &Clause)| {
        let is_given = clause.mode == Mode::Admit
            || (clause.mode == Mode::Plain && index.of_function[function].is_none());
        !says_so
            && is_given
            && !clause.in_body
            && keyword(outline, clause) == "ensures"
            && is_users(outline, clause.annotation.start)
    };
    program.clauses(function).filter(is_assumed).map(|(claim, ..)| claim).collect()
}

pub fn probes(
    index: &Index,
    function: usize,
    is_called: bool,
    is_proved: bool,
    scope: &str,
) -> Vec<Probe> {
    let program = &index.program;
    let linked = &program.functions[function];
    let claims = |test: &dyn Fn(&Clause) -> bool| {
        program
            .clauses(function)
            .filter(|(.., c)| test(c))
            .map(|(claim, ..)| claim)
            .collect::<BTreeSet<_>>()
    };
    let mut sites = vec![(Site::Call, assumed_ensures(index, function))];
    if let Some((outline, found, _)) =
        program.body(function).filter(|_| index.of_function[function].is_some())
    {
        // A call that is proved meets the precondition, unless that caller's is contradictory too.
        let is_inner = is_called
            && (found.ghost || outline.words(&found.prototype).any(|(_, word)| word == "static"));
        let requires = claims(&|clause| {
            clause.kind == ClauseKind::Requires && !clause.in_body && clause.mode != Mode::Check
        });
        let admits = claims(&|clause| clause.mode == Mode::Admit && clause.in_body);
        if !is_inner || requires.iter().any(|&claim| program.clause(claim).1.mode == Mode::Admit) {
            sites.push((Site::Entry, requires));
        }
        let asserted =
            admits.iter().filter(|&&claim| program.clause(claim).1.kind == ClauseKind::Assert);
        sites.extend(asserted.map(|&claim| (Site::Admit(claim), admits.clone())));
        // After a false assertion everything follows, through no fault of an assumption.
        if is_proved && first_ensures(index, function).is_some() {
            sites.push((
                Site::Return,
                linked
                    .calls
                    .iter()
                    .flat_map(|call| assumed_ensures(index, call.callee))
                    .chain(admits)
                    .collect(),
            ));
        }
    }
    let text = || match index.of_function[function] {
        Some(entry) => index.entries[entry].key.clone(),
        None => digest(
            program
                .reach(&linked.items, false)
                .into_iter()
                .map(|at| program.units[at.unit].flat(&program.head(at))),
        ),
    };
    let probe = |(site, suspects): (Site, BTreeSet<usize>)| {
        let place = if let Site::Admit(claim) = site {
            program.claims[claim].id.clone()
        } else {
            format!("{site:?}")
        };
        Probe { function, site, suspects, key: digest([scope, &linked.id, &text(), &place]) }
    };
    sites.into_iter().filter(|(_, suspects)| !suspects.is_empty()).map(probe).collect()
}

fn first_ensures(index: &Index, function: usize) -> Option<usize> {
    let mut clauses = index.program.clauses(function);
    clauses
        .find(|(.., c)| c.kind == ClauseKind::Ensures && !c.in_body && c.behavior.is_none())
        .map(|(claim, ..)| claim)
}

/// The edge values of a function's numeric parameters, each as the parameter's position and a value.
pub fn instances(index: &Index, function: usize) -> Vec<(usize, i64)> {
    let program = &index.program;
    let (outline, found) = program.declaration(program.home(function));
    let values = edge_values(program.head(program.home(function)).map(|at| outline.word(at)));
    let numeric = found
        .parameters
        .iter()
        .enumerate()
        .filter(|(_, parameter)| refute::is_number(&parameter.sort))
        .take(MOST_PARAMETERS);
    numeric.flat_map(|(position, _)| values.iter().map(move |&value| (position, value))).collect()
}

pub fn insert(index: &Index, probe: &Probe, name: &str, variation: &mut Variation) {
    let program = &index.program;
    let annotation = |ghost: bool, text: &str| {
        if ghost { format!(" /@ {text} @/ ") } else { format!("\n/*@ {text} */ ") }
    };
    let check = format!("check {name}: \\false;");
    variation.marks.extend(&probe.suspects);
    let body = program.body(probe.function).zip(program.functions[probe.function].definition);
    match (probe.site, body) {
        (Site::Entry, Some(((outline, found, body), at))) => {
            variation.insertions.push((
                at.unit,
                outline.start(body.start) + 1,
                annotation(found.ghost, &check),
            ));
        }
        (Site::Admit(claim), Some((_, at))) => {
            let clause = program.clause(claim).1;
            variation.insertions.push((
                at.unit,
                clause.annotation.end,
                annotation(clause.ghost, &check),
            ));
        }
        (Site::Return, _) => {
            for &(at, position) in first_ensures(index, probe.function)
                .iter()
                .flat_map(|&claim| &program.claims[claim].copies)
            {
                let (outline, found) = program.declaration(at);
                let start = outline.start(found.clauses[position].tokens.start);
                variation.insertions.push((
                    at.unit,
                    start,
                    format!("check ensures {name}: \\false; "),
                ));
            }
        }
        _ => {
            let home = program.home(probe.function);
            let (outline, found) = program.declaration(home);
            let parameters =
                found.parameters.iter().filter(|parameter| parameter.sort != "...").enumerate();
            let declared = parameters.clone().map(|(k, parameter)| {
                match parameter.sort.split_once(['[', ')']) {
                    Some((before, _)) => {
                        format!("{before} lt_a{k}{}", &parameter.sort[before.len()..])
                    }
                    None => format!("{} lt_a{k}", parameter.sort),
                }
            });
            let arguments: Vec<String> = parameters.map(|(k, _)| format!("lt_a{k}")).collect();
            let chosen = instances(index, probe.function).into_iter().enumerate();
            let chosen: String = chosen
                .map(|(n, (k, value))| {
                    annotation(
                        found.ghost,
                        &format!("admit {MARK}({}) ==> lt_a{k} == {value};", INSTANCES + n),
                    )
                })
                .collect();
            let (symbol, declared) = (
                &program.functions[probe.function].symbol,
                declared.collect::<Vec<_>>().join(", "),
            );
            let is_ghost_list =
                |&at: &usize| outline.word(at) == "(" && outline.tokens[at].ghost && !found.ghost;
            let (formals, actuals) = outline
                .level(&found.prototype)
                .find(is_ghost_list)
                .map_or_else(Default::default, |open| {
                    let names: Vec<&str> = outline
                        .arguments(open)
                        .iter()
                        .map(|part| outline.word(part.end - 1))
                        .collect();
                    (
                        format!("/*@ ghost {} */", outline.flat(&(open..outline.skip(open)))),
                        format!("/*@ ghost ({}) */", names.join(", ")),
                    )
                });
            let text = format!(
                "void {name}({declared}) {formals} {{ {chosen} {symbol}({}) {actuals}; {} }}",
                arguments.join(", "),
                annotation(found.ghost, &check)
            );
            variation.insertions.push((
                home.unit,
                outline.text.len(),
                if found.ghost {
                    format!("\n/*@ ghost {text} */\n")
                } else {
                    format!("\n{text}\n")
                },
            ));
            variation.keep.push(probe.function);
            variation.defines.push(name.to_string());
        }
    }
}
