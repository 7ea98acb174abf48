//! What the sources alone show of the ways in which WP proves a false claim without a word.

use std::collections::HashSet;

use crate::acsl::{Class, Clause, ClauseKind, Outline, Program, What};
use crate::prover::index::{Index, Subject, is_users};
use crate::prover::rig::Rig;
use crate::prover::warnings::Granted;

#[derive(Default)]
pub struct Trust {
    /// What every function takes for granted under these settings.
    pub settings: Vec<Granted>,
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
        let members = union_members(program);
        for (entry, found) in index.entries.iter().enumerate() {
            let mut granted = Vec::new();
            let mut ending = Ending::Irrelevant;
            if uses_union(index, entry, &members) {
                granted.push(grant(
                    "union",
                    "It uses several members of a union, and WP takes them for separate fields.",
                ));
            }
            if let Subject::Function(function) = found.subject {
                granted.extend(in_body(program, function));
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

fn in_body(program: &Program, function: usize) -> Vec<Granted> {
    let Some((outline, found, body)) = program.body(function) else { return Vec::new() };
    let mut granted = Vec::new();
    if outline.words(body).any(|(_, word)| matches!(word, "asm" | "__asm" | "__asm__")) {
        granted.push(grant(
            "assembly",
            "It holds assembly, and WP assumes that this changes only its declared outputs.",
        ));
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

/// At least the names of the members of the user's unions.
fn union_members(program: &Program) -> HashSet<&str> {
    let mut members = HashSet::new();
    for outline in &program.units {
        let unions = outline
            .words(&(0..outline.tokens.len()))
            .filter(|&(at, word)| word == "union" && is_users(outline, outline.start(at)));
        for (at, _) in unions {
            let brace = outline
                .level(&(at..outline.tokens.len()))
                .take(5)
                .find(|&at| matches!(outline.word(at), "{" | ";" | "="));
            let inside = brace
                .filter(|&at| outline.word(at) == "{")
                .map_or(0..0, |brace| brace..outline.skip(brace));
            let is_member = |at: usize| {
                outline.is(at + 1, Class::Punct) && !matches!(outline.word(at + 1), "*" | "{")
            };
            members.extend(
                outline.words(&inside).filter(|&(at, _)| is_member(at)).map(|(_, word)| word),
            );
        }
    }
    members
}

fn uses_union(index: &Index, entry: usize, members: &HashSet<&str>) -> bool {
    if members.is_empty() || !index.mentions(entry, &["union"]) {
        return false;
    }
    let mut used = HashSet::new();
    for &at in &index.entries[entry].reach {
        let (outline, item) = index.program.item(at);
        // A callee's body counts: it may write the member that its caller does not read.
        let tokens = if matches!(item.what, What::Function(_)) {
            item.tokens.clone()
        } else {
            index.program.head(at)
        };
        let named = outline.words(&tokens).filter(|&(at, word)| {
            at > 0 && matches!(outline.word(at - 1), "." | "->") && members.contains(word)
        });
        used.extend(named.map(|(_, word)| word));
    }
    used.len() > 1
}
