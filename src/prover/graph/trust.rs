//! What the sources alone show of the ways in which WP proves a false claim without a word.

use super::memory::Memory;
use crate::acsl::{Clause, ClauseKind, Outline, Program};
use crate::prover::index::{Index, Subject};
use crate::prover::rig::Rig;
use crate::prover::warnings::Granted;

#[derive(Default)]
pub struct Trust {
    /// What every function takes for granted under these settings.
    pub settings: Vec<Granted>,
    /// The entries that are proved in doubles.
    pub in_doubles: Vec<usize>,
    /// By entry.
    pub granted: Vec<Vec<Granted>>,
    pub endings: Vec<Ending>,
    pub warnings: Vec<String>,
}

/// Ghost code that does not end proves anything, though the program runs on without it.
#[derive(Clone, PartialEq)]
pub enum Ending {
    Irrelevant,
    /// WP's goals for variants and `decreases` show it.
    ByGoals,
    /// Why it is not shown.
    Unshown(&'static str),
}

fn grant(name: &str, note: &str) -> Granted {
    Granted { name: name.into(), note: note.into() }
}

impl Trust {
    pub fn new(index: &Index, rig: Option<&Rig>) -> Self {
        let (program, mut trust) = (&index.program, Self::default());
        if rig.is_some_and(|rig| !rig.settings.rte) {
            trust.settings.push(grant(
                "no_run_time_error",
                "The goals for run-time errors are switched off, so WP assumes that there is none.",
            ));
        }
        if rig.is_some_and(|rig| rig.has_model("nat")) {
            trust.settings.push(grant(
                "unbounded_integers",
                "WP's model `nat` takes machine integers for unbounded ones.",
            ));
        }
        if rig.is_some_and(|rig| rig.has_model("cast")) {
            trust.settings.push(grant(
                "unsafe_casts",
                "WP's model `cast` lets a pointer of one type stand for another.",
            ));
        }
        let is_ieee = |&entry: &usize| rig.is_some_and(|rig| rig.is_in_doubles(index, entry));
        trust.in_doubles = (0..index.entries.len()).filter(is_ieee).collect();
        let memory = Memory::new(index);
        let options = rig.map_or(&[][..], |rig| &rig.settings.options);
        let entry_point =
            options.windows(2).find(|pair| pair[0] == "-main").map_or("main", |pair| &pair[1]);
        for (entry, found) in index.entries.iter().enumerate() {
            let mut granted = memory.granted(entry);
            let mut ending = Ending::Irrelevant;
            if let Subject::Function(function) = found.subject {
                granted.extend(in_body(program, function, entry_point));
                ending = self::ending(program, function, true);
                if program.clauses(function).any(|(_, outline, c)| {
                    outline.words(&c.tokens).any(|(_, word)| word == "\\from")
                }) {
                    trust.warnings = vec![
                        "WP checks what an `assigns` clause writes, but not its `\\from` part"
                            .into(),
                    ];
                }
            }
            trust.granted.push(granted);
            trust.endings.push(ending);
        }
        trust
    }
}

fn has_partial_frame(program: &Program, function: usize) -> bool {
    let clauses = || program.clauses(function).filter(|(.., clause)| !clause.in_body);
    let frames = || clauses().filter(|(.., clause)| clause.kind == ClauseKind::Assigns);
    frames().next().is_some()
        && frames().all(|(.., clause)| clause.behavior.is_some())
        && clauses().all(|(_, outline, clause)| outline.word(clause.tokens.start) != "complete")
}

fn in_body(program: &Program, function: usize, entry_point: &str) -> Vec<Granted> {
    let Some((outline, found, body)) = program.body(function) else { return Vec::new() };
    let mut granted = Vec::new();
    if outline.words(body).any(|(_, word)| matches!(word, "asm" | "__asm" | "__asm__")) {
        granted.push(grant(
            "assembly",
            "It holds assembly, and WP assumes that this changes only its declared outputs.",
        ));
    }
    let is_for_some = |clause: &Clause| {
        let before = (body.start..clause.tokens.start)
            .rev()
            .take_while(|&at| outline.start(at) > clause.annotation.start);
        before
            .into_iter()
            .any(|at| outline.word(at) == "for" && matches!(outline.word(at + 2), ":" | ","))
    };
    if found
        .clauses
        .iter()
        .any(|clause| clause.kind == ClauseKind::LoopAssigns && is_for_some(clause))
    {
        granted.push(grant("loop_assigns", "WP checks a `loop assigns` for the behaviors that it names, and assumes it for the others too."));
    }
    for callee in program.functions[function].calls.iter().map(|call| call.callee) {
        let id = &program.functions[callee].id;
        if id == entry_point {
            granted.push(grant("initial_state", &format!("The contract of {id} is proved only for the globals' initial values, and assumed at this call.")));
        }
        if program.body(callee).is_some() && has_partial_frame(program, callee) {
            let note = format!(
                "The `assigns` of {id} are all in behaviors, and WP assumes that one applies. State `complete behaviors` to have that checked."
            );
            granted.push(grant("complete_behaviors", &note));
        }
    }
    // Before there was ghost code, lemma functions were written so.
    let has_ensures =
        program.clauses(function).any(|(.., clause)| clause.kind == ClauseKind::Ensures);
    let is_lemma = !found.ghost && found.void && program.is_pure(function) && has_ensures;
    if let (true, Ending::Unshown(why)) = (is_lemma, ending(program, function, false)) {
        granted.push(grant(
            "ends",
            &format!("It has no effect, so its contract holds only if it ends. {why}"),
        ));
    }
    granted
}

fn ending(program: &Program, function: usize, only_ghost: bool) -> Ending {
    let Some((outline, found, body)) = program.body(function) else { return Ending::Irrelevant };
    let counts = |ghost: bool| ghost || !only_ghost;
    let loops = || found.loops.iter().filter(|found| counts(found.ghost));
    let recurs = counts(found.ghost) && program.is_recursive(function);
    let has = |kind: ClauseKind, test: &dyn Fn(&Outline, &Clause) -> bool| {
        program
            .clauses(function)
            .any(|(_, outline, clause)| clause.kind == kind && test(outline, clause))
    };
    let over_integers = |outline: &Outline, clause: &Clause| {
        outline.words(&clause.formula).all(|(_, word)| word != "for")
    };
    if outline.words(body).any(|(at, word)| word == "goto" && counts(outline.tokens[at].ghost)) {
        Ending::Unshown("It has a `goto`, which may form a loop that nothing bounds.")
    } else if loops().any(|found| !found.variant) {
        Ending::Unshown("A loop has no `loop variant`.")
    } else if recurs && !has(ClauseKind::Decreases, &over_integers) {
        Ending::Unshown("It is recursive and has no `decreases` clause over the integers.")
    } else if !recurs && loops().next().is_none() {
        Ending::Irrelevant
    } else if has(ClauseKind::Terminates, &|outline, clause| {
        outline.flat(&clause.formula) != "\\true"
    }) {
        Ending::Unshown("Its `terminates` clause lets it run for ever.")
    } else {
        Ending::ByGoals
    }
}
