//! The points in code at which `\false` is tried, and the text that puts that goal there.

use std::collections::BTreeSet;

use super::suspects::edge_values;
use crate::digest::digest;
use crate::program::{ClaimId, Entries, FunctionId};
use crate::prover::smt::MARK;
use crate::prover::wp::Instrumentation;
use crate::syntax::term::Variable;
use crate::syntax::{Clause, ClauseKind, Mode, Outline};

/// The marks that choose an edge instance are numbered from here, past every claim.
pub const INSTANCES: usize = 1 << 30;
const MOST_PARAMETERS: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Site {
    Entry,
    /// After this `admit`.
    Admit(ClaimId),
    Return,
    /// After a call from a function of our own, with any arguments that the callee accepts.
    Call,
}

pub struct Probe {
    pub function: FunctionId,
    pub site: Site,
    pub suspects: BTreeSet<ClaimId>,
    pub key: String,
}

/// The postconditions that callers are given without proof, unless they say that it never returns.
fn assumed_ensures(entries: &Entries, function: FunctionId) -> BTreeSet<ClaimId> {
    let program = &entries.program;
    let (outline, found) = program.declaration(program.home(function));
    let says_so =
        outline.words(&found.prototype).any(|(_, word)| word.to_lowercase().contains("noreturn"))
            || program.clauses(function).any(|(_, outline, clause)| {
                let formula = outline.flat(&clause.formula);
                (clause.keyword(outline) == "exits" && formula != "\\false")
                    || (clause.kind == ClauseKind::Terminates && formula != "\\true")
            });
    let is_assumed = |(_, outline, clause): &(ClaimId, &Outline, &Clause)| {
        let is_given = clause.mode == Mode::Admit
            || (clause.mode == Mode::Plain && entries.of_function[function].is_none());
        !says_so
            && is_given
            && !clause.in_body
            && clause.keyword(outline) == "ensures"
            && !program.functions[function].library
    };
    program.clauses(function).filter(is_assumed).map(|(claim, ..)| claim).collect()
}

pub fn probes(
    entries: &Entries,
    function: FunctionId,
    is_called: bool,
    is_proved: bool,
    scope: &str,
) -> Vec<Probe> {
    let program = &entries.program;
    let linked = &program.functions[function];
    let claims = |test: &dyn Fn(&Clause) -> bool| {
        program
            .clauses(function)
            .filter(|(.., c)| test(c))
            .map(|(claim, ..)| claim)
            .collect::<BTreeSet<_>>()
    };
    let mut sites = vec![(Site::Call, assumed_ensures(entries, function))];
    if let Some((outline, found, _)) =
        program.body(function).filter(|_| entries.of_function[function].is_some())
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
        if is_proved && first_ensures(entries, function).is_some() {
            sites.push((
                Site::Return,
                linked
                    .calls
                    .iter()
                    .flat_map(|call| assumed_ensures(entries, call.callee))
                    .chain(admits)
                    .collect(),
            ));
        }
    }
    let probe = |(site, suspects): (Site, BTreeSet<ClaimId>)| {
        let place = if let Site::Admit(claim) = site {
            program.claims[claim].id.clone()
        } else {
            format!("{site:?}")
        };
        Probe {
            function,
            site,
            suspects,
            key: digest([scope, &linked.id, &entries.key(&linked.items).0, &place]),
        }
    };
    sites.into_iter().filter(|(_, suspects)| !suspects.is_empty()).map(probe).collect()
}

fn first_ensures(entries: &Entries, function: FunctionId) -> Option<ClaimId> {
    let mut clauses = entries.program.clauses(function);
    clauses
        .find(|(.., c)| c.kind == ClauseKind::Ensures && !c.in_body && c.behavior.is_none())
        .map(|(claim, ..)| claim)
}

/// The edge values of a function's numeric parameters, each as the parameter's position and a value.
pub fn instances(entries: &Entries, function: FunctionId) -> Vec<(usize, i64)> {
    let program = &entries.program;
    let (outline, found) = program.declaration(program.home(function));
    let values = edge_values(program.head(program.home(function)).map(|at| outline.word(at)));
    let numeric = found
        .parameters
        .iter()
        .enumerate()
        .filter(|(_, parameter)| {
            program.number(program.functions[function].unit(), &parameter.ty).is_some()
        })
        .take(MOST_PARAMETERS);
    numeric.flat_map(|(position, _)| values.iter().map(move |&value| (position, value))).collect()
}

fn annotation(is_ghost: bool, text: &str) -> String {
    if is_ghost { format!(" /@ {text} @/ ") } else { format!(" /*@ {text} */ ") }
}

pub fn insert(entries: &Entries, probe: &Probe, name: &str, instrumentation: &mut Instrumentation) {
    let (program, check) = (&entries.program, format!("check {name}: \\false;"));
    instrumentation.marks.extend(&probe.suspects);
    let insertion =
        match (probe.site, program.body(probe.function), first_ensures(entries, probe.function)) {
            (Site::Entry, Some((outline, found, body)), _) => {
                (outline.start(body.start) + 1, annotation(found.ghost, &check))
            }
            (Site::Admit(claim), ..) => {
                let clause = program.clause(claim).1;
                (clause.annotation.end, annotation(clause.ghost, &check))
            }
            (Site::Return, _, Some(claim)) => {
                let (outline, clause) = program.clause(claim);
                (outline.start(clause.tokens.start), format!("check ensures {name}: \\false; "))
            }
            _ => {
                instrumentation.appendix += &caller(entries, probe.function, name);
                instrumentation.keep.extend(&program.functions[probe.function].items);
                return instrumentation.defines.push(name.to_string());
            }
        };
    instrumentation.insertions.push(insertion);
}

/// A function that passes its parameters on to the callee, and then checks `\false`.
fn caller(entries: &Entries, callee: FunctionId, name: &str) -> String {
    let found = entries.program.declaration(entries.program.home(callee)).1;
    let lists = |is_extra: bool| {
        let parameters = found.parameters.iter().enumerate();
        let own = parameters
            .filter(|(_, own)| (own.ghost && !found.ghost) == is_extra && own.sort != "...");
        let variables =
            own.map(|(k, own)| Variable { sort: own.sort.clone(), name: format!("lt_a{k}") });
        let (formals, actuals): (Vec<String>, Vec<String>) =
            variables.map(|own| (own.to_string(), own.name)).unzip();
        [formals, actuals].map(|list| match (is_extra, list.is_empty()) {
            (true, true) => String::new(),
            (true, false) => format!(" /*@ ghost ({}) */", list.join(", ")),
            (false, _) => format!("({})", list.join(", ")),
        })
    };
    let ([formals, actuals], [ghost_formals, ghost_actuals]) = (lists(false), lists(true));
    let chosen: String = (instances(entries, callee).into_iter().enumerate())
        .map(|(n, (k, value))| {
            annotation(
                found.ghost,
                &format!("admit {MARK}({}) ==> lt_a{k} == {value};", INSTANCES + n),
            )
        })
        .collect();
    let check = annotation(found.ghost, &format!("check {name}: \\false;"));
    let text = format!(
        "void {name}{formals}{ghost_formals} {{ {chosen} {}{actuals}{ghost_actuals}; {check} }}",
        found.name
    );
    if found.ghost { format!("/*@ ghost {text} */\n") } else { text + "\n" }
}
