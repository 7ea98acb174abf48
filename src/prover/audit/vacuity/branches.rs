//! Branches that cannot be reached. Runs of the function clear most branches at no cost in
//! processes. For the others `\false` is tried at their start, and only a proof gives a warning.

use std::collections::BTreeSet;

use crate::digest::digest;
use crate::error::Result;
use crate::interpret::{Trial, Unknowns};
use crate::program::{EntryId, FunctionId, Premises, source_line};
use crate::prover::audit::core::Search;
use crate::prover::schedule::{Session, batch};
use crate::prover::smt::Effort;
use crate::prover::wp::names::{probe_in, probe_name};
use crate::prover::wp::{Export, WpJob};
use crate::syntax::statement::{Block, Statement, StatementKind};
use crate::syntax::{Outline, Tokens};

const TRIALS: u64 = 160;
const STEPS: u64 = 40_000;
const PROVER_STEPS: u64 = 100_000;
/// In a function of more tokens than this, a branch is tried only if runs came to its condition.
const SMALL: usize = 500;
/// So many functions go to Frama-C, and one more for every ten that the target has.
const LEAST_ALLOWANCE: usize = 8;

/// For each dead branch, how many tokens its first statement is after the start of the body.
type Dead = Vec<usize>;

struct Branch {
    /// The first token of the `if`, the loop or the `case`, and the value of its condition that leads here.
    condition: (usize, bool),
    block: Block,
    /// The whole `if`, loop or `switch`.
    statement: Tokens,
}

/// Adds a warning for each. After a false claim or a contradiction everything would be dead.
pub fn search(session: &Session) {
    let Session { context, entries, plan, request, .. } = *session;
    let evidence = session.evidence();
    let asked: Vec<EntryId> = request.only.iter().filter_map(|id| entries.owner(id)).collect();
    let is_wanted = |entry: &EntryId| {
        let file = entries.function(*entry).map(|own| &entries.program.functions[own].place.file);
        let is_editable = file
            .and_then(|file| plan.labels.sources.get(file))
            .is_some_and(|own| own.path.is_some());
        is_editable
            && (request.only.is_empty() || asked.contains(entry))
            && evidence.guilty.is_empty()
            && evidence.records[*entry].as_ref().is_some_and(|own| own.is_valid())
    };
    let wanted: Vec<EntryId> = entries.list.indices().filter(is_wanted).collect();
    let key =
        format!("all dead branches {}", digest(wanted.iter().map(|&entry| session.key(entry))));
    let found: Vec<Dead> = context.cache.get(&key).unwrap_or_else(|| {
        let found = find(session, &wanted);
        if !context.cancel.is_cancelled() {
            context.cache.put(&key, &found);
        }
        found
    });
    for (function, dead) in wanted.iter().filter_map(|&entry| entries.function(entry)).zip(found) {
        let mut warnings: Vec<String> =
            dead.into_iter().filter_map(|offset| warning(session, function, offset)).collect();
        warnings.dedup();
        if !warnings.is_empty() {
            session.steer(|course| course.warnings.extend(warnings));
        }
    }
}

fn warning(session: &Session, function: FunctionId, offset: usize) -> Option<String> {
    let program = &session.entries.program;
    let ((outline, _, body), found) = (program.body(function)?, &program.functions[function]);
    let line = outline.line(body.start + offset);
    let place = source_line(program, &session.plan.labels.sources, function, line);
    let place = place.as_ref().unwrap_or(&found.place);
    Some(format!(
        "{}:{}: this branch of {} is unreachable under its contract",
        place.file, place.line, found.name
    ))
}

fn find(session: &Session, wanted: &[EntryId]) -> Vec<Dead> {
    let Session { context, entries, .. } = *session;
    let key = |entry| format!("dead branches {}", session.key(entry));
    let mut found = vec![Dead::new(); wanted.len()];
    let mut open: Vec<(usize, Vec<Branch>)> = Vec::new();
    for (at, &entry) in wanted.iter().enumerate() {
        let branches =
            entries.function(entry).map(|own| branches(session, own)).unwrap_or_default();
        if branches.is_empty() {
            continue;
        } else if let Some(known) = context.cache.get(&key(entry)) {
            found[at] = known;
            continue;
        }
        let suspects = not_taken(session, entry, branches);
        if suspects.is_empty() || open.len() >= LEAST_ALLOWANCE + wanted.len() / 10 {
            context.cache.put(&key(entry), &Dead::new());
        } else {
            open.push((at, suspects));
        }
    }
    let owners: Vec<EntryId> = open.iter().map(|(at, _)| wanted[*at]).collect();
    for batch in batch::deal(context, entries, &owners, 1) {
        let members = Vec::from_iter(open.iter().filter(|(at, _)| batch.contains(&wanted[*at])));
        let suspects = Vec::from_iter(members.iter().flat_map(|(_, own)| own));
        // A warning that cannot be shown true is not given.
        let Ok(verdicts) = probe(session, &batch, &suspects) else { continue };
        let mut verdicts = verdicts.into_iter();
        for (at, own) in members {
            let dead: Vec<&Branch> = own.iter().filter(|_| verdicts.next() == Some(true)).collect();
            found[*at] = outermost(session, wanted[*at], &dead).unwrap_or_default();
            context.cache.put(&key(wanted[*at]), &found[*at]);
        }
    }
    found
}

/// The branches of the user's own that hold code.
fn branches(session: &Session, function: FunctionId) -> Vec<Branch> {
    let program = &session.entries.program;
    let Some((outline, ..)) =
        program.body(function).filter(|own| own.0.has_word(own.2, &["if", "while", "switch"]))
    else {
        return Vec::new();
    };
    let mut found = Vec::new();
    for statement in program.statements(function).iter().flat_map(Block::all) {
        if let StatementKind::Switch { body, .. } = &statement.kind {
            found.extend(cases(outline, statement, body));
        }
        let is_branching =
            matches!(statement.kind, StatementKind::If { .. } | StatementKind::Loop(_));
        let at = statement.tokens.start;
        for (block, holds) in statement.blocks().zip([true, false]) {
            if is_branching && !outline.is_ghost(at) && is_code(outline, block) {
                found.push(Branch {
                    condition: (at, holds),
                    block: block.clone(),
                    statement: statement.tokens.clone(),
                });
            }
        }
    }
    found
}

/// Each case up to the next one. A `default` that nothing reaches is a precaution, and no fault.
fn cases(outline: &Outline, switch: &Statement, body: &Block) -> Vec<Branch> {
    let is_start =
        |own: &Statement| matches!(own.kind, StatementKind::Case(_) | StatementKind::Default);
    let branch =
        |group: &[Statement]| {
            let (label, statements) = group.split_first()?;
            let tokens = statements.first()?.tokens.start..statements.last()?.tokens.end;
            let block = Block { tokens, braced: true, statements: statements.to_vec() };
            let is_case = matches!(label.kind, StatementKind::Case(_));
            let (condition, statement) = ((label.tokens.start, true), switch.tokens.clone());
            (is_case && !outline.is_ghost(condition.0) && is_code(outline, &block))
                .then_some(Branch { condition, block, statement })
        };
    body.statements.chunk_by(|_, next| !is_start(next)).filter_map(branch).collect()
}

/// Frama-C makes jumps, labels and temporaries of `&&` and `||`. A branch that asserts `\false`
/// is known to be dead.
fn is_code(outline: &Outline, block: &Block) -> bool {
    use StatementKind::{Annotation, Break, Case, Default, Goto, Label};
    let is_target = |kind: &StatementKind| matches!(kind, Label | Case(_) | Default);
    block.statements.first().is_some_and(|first| {
        let is_made =
            outline.word(first.tokens.start).starts_with("tmp") && block.statements.len() == 1;
        let is_plain =
            block.braced || (first.kind != Annotation && !outline.is_ghost(first.tokens.start));
        is_plain
            && !is_made
            && outline.word(first.tokens.start) != ";"
            && !matches!(first.kind, Goto(_) | Break)
    }) && !block
        .all()
        .iter()
        .any(|own| is_target(&own.kind) && outline.word(own.tokens.start) != "__Cont")
        && !outline.has_word(&block.tokens, &["\\false"])
}

fn not_taken(session: &Session, entry: EntryId, mut branches: Vec<Branch>) -> Vec<Branch> {
    let (found, mut taken) = (&session.entries.list[entry], BTreeSet::new());
    if let Some(mut interpreter) = super::interpreter(session, entry) {
        for run in
            interpreter.runs(Trial { unknowns: Unknowns::Guess, ..Trial::default() }, TRIALS, STEPS)
        {
            taken.extend(run.branches);
            if branches.iter().all(|branch| taken.contains(&branch.condition)) {
                break;
            }
        }
    }
    branches.retain(|Branch { condition: (at, holds), .. }| {
        !taken.contains(&(*at, *holds)) && (found.weight <= SMALL || taken.contains(&(*at, !holds)))
    });
    branches
}

/// Whether each branch is proved to be dead.
fn probe(session: &Session, batch: &[EntryId], branches: &[&Branch]) -> Result<Vec<bool>> {
    let Session { context, entries, .. } = *session;
    let mut job = WpJob::new(context, entries, batch);
    let outline = &entries.program.units[job.unit];
    // WP's filter would drop every hypothesis, since none shares a variable with `\false`.
    job.flags.push("-wp-no-filter");
    for (number, branch) in branches.iter().enumerate() {
        let (span, name) = (outline.span(&branch.block.tokens), probe_name(number));
        let opening = format!(" {{ /*@ check {name}: \\false; */ ; ");
        job.instrumentation.insertions.extend([(span.start, opening), (span.end, " } ".into())]);
        job.select.push(name);
    }
    let export = job.run(context, entries)?;
    (0..branches.len()).map(|number| is_dead(session, &export, number)).collect()
}

fn is_dead(session: &Session, export: &Export, number: usize) -> Result<bool> {
    let Session { context, entries, .. } = *session;
    let (mut is_seen, none) = (false, Premises::new());
    for verdict in export.verdicts.iter().filter(|own| probe_in(&own.id) == Some(number)) {
        is_seen = true;
        if verdict.prover.is_none() {
            let Some(problem) = export.problem(entries, verdict) else { return Ok(false) };
            let search = Search { context, script: &|form| problem.script(form), free: &none };
            if search.ask(&none, true, false, Effort::steps(PROVER_STEPS))?.is_none() {
                return Ok(false);
            }
        }
    }
    Ok(is_seen)
}

/// Leaves out the branches inside others, and those that Frama-C copied from one that is alive.
fn outermost(session: &Session, entry: EntryId, dead: &[&Branch]) -> Option<Dead> {
    let function = session.entries.function(entry)?;
    let ((outline, _, body), all) =
        (session.entries.program.body(function)?, branches(session, function));
    let is_shown = |own: &&&Branch| {
        let is_copy = |other: &Branch| {
            dead.iter().all(|known| known.condition != other.condition)
                && other.condition.1 == own.condition.1
                && is_nested(other, own)
                && outline.flat(&other.block.tokens) == outline.flat(&own.block.tokens)
        };
        !dead.iter().any(|outer| outer.block.tokens.contains(&own.condition.0))
            && !all.iter().any(is_copy)
    };
    let starts = dead.iter().filter(is_shown).filter_map(|own| own.block.statements.first());
    Some(starts.map(|first| first.tokens.start - body.start).collect())
}

fn is_nested(one: &Branch, other: &Branch) -> bool {
    one.statement.contains(&other.statement.start) || other.statement.contains(&one.statement.start)
}
