//! The text that Frama-C is given for a batch: the preprocessed units, without the files and
//! functions that the batch does not reach, and with names by which goals and facts are known again.

use std::collections::{BTreeSet, HashMap};
use std::sync::LazyLock;

use regex::{Captures, Regex};

use super::index::{Index, Subject, is_users};
use super::smt::MARK;
use crate::acsl::{ItemRef, LogicKind, Outline, Span, What};

/// How a batch differs from the user's program. Only proofs of the plain program give verdicts.
#[derive(Default)]
pub struct Variation {
    /// Each of these claims, `P`, becomes `lt_mark(claim) ==> P`.
    pub marks: BTreeSet<usize>,
    /// A unit, an offset, and text to insert there.
    pub insertions: Vec<(usize, usize, String)>,
    /// The insertions use `lt_mark`, `lt_int` or `lt_real`.
    pub probes: bool,
    /// Functions to keep beside those of the batch.
    pub keep: Vec<usize>,
    /// The functions that the insertions define, whose goals are wanted too.
    pub defines: Vec<String>,
}

pub fn label(claim: usize) -> String {
    format!("ltq{claim}q")
}

pub fn fact_name(fact: usize) -> String {
    format!("ltl{fact}l")
}

pub fn probe_name(probe: usize) -> String {
    format!("ltp{probe}p")
}

/// The number in the first of our names of a kind, `q`, `l` or `p`, that the text holds.
pub fn numbered(text: &str, kind: char) -> Option<usize> {
    let (_, rest) = text.split_once(&format!("lt{kind}")).filter(|_| !text.is_empty())?;
    let digits = rest.split_once(kind).and_then(|(digits, _)| digits.parse().ok());
    digits.or_else(|| numbered(rest, kind))
}

/// Frama-C's words without our names in them.
pub fn restore(index: &Index, text: &str) -> String {
    static OURS: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r" 'ltq\d+q'|ltq\d+q[,:]? ?|_ltu\d+u|ltl(\d+)l").unwrap());
    let fact =
        |found: &Captures| index.program.facts.get(found.get(1)?.as_str().parse::<usize>().ok()?);
    OURS.replace_all(text, |found: &Captures| fact(found).map_or("", |fact| &fact.id).to_string())
        .into_owned()
}

type Edits = Vec<(Span, String)>;

pub fn render(index: &Index, entries: &[usize], variation: &Variation) -> Vec<String> {
    let program = &index.program;
    let functions = entries.iter().filter_map(|&entry| match index.entries[entry].subject {
        Subject::Function(function) => Some(function),
        Subject::Lemma(_) => None,
    });
    let functions = functions.chain(variation.keep.iter().copied());
    // Callees keep their bodies: Frama-C would invent an `assigns` for a mere prototype.
    let mut kept = program.reach(
        &functions.flat_map(|f| program.functions[f].items.clone()).collect::<Vec<_>>(),
        true,
    );
    let units = needed_units(index, &kept, variation);
    kept.extend(&index.anchored);

    let mut edits: Vec<Edits> = vec![Vec::new(); program.units.len()];
    for (unit, offset, text) in &variation.insertions {
        edits[*unit].push((*offset..*offset, text.clone()));
    }
    label_claims(index, &variation.marks, &kept, &mut edits);
    name_facts(index, entries, &mut edits);
    let marked = variation.probes || !variation.marks.is_empty();
    let unit = |(unit, mut edits): (usize, Edits)| {
        let outline = &program.units[unit];
        for (at, word) in
            outline.words(&(0..outline.tokens.len())).filter(|_| !program.renamed[unit].is_empty())
        {
            let is_member = matches!(outline.word(at.wrapping_sub(1)), "." | "->");
            let is_use = outline.word(at + 1) == "(" || !is_member;
            edits.extend(
                program.renamed[unit]
                    .get(word)
                    .filter(|_| is_use)
                    .map(|new| (outline.span(&(at..at + 1)), new.clone())),
            );
        }
        drop_functions(outline, |item| kept.contains(&ItemRef { unit, item }), &mut edits);
        let head = format!(
            "/*@ axiomatic LtMarks {{ predicate {MARK}(integer k); logic integer lt_int(integer k); logic real lt_real(integer k); }} */\n"
        );
        apply(if marked { head } else { String::new() }, &outline.text, edits)
    };
    edits.into_iter().enumerate().filter(|(unit, _)| units.contains(unit)).map(unit).collect()
}

/// The units that define a kept function, and enough others to hold a copy of all that the batch
/// names and of every fact. A batch then costs the same however many files the project has.
fn needed_units(index: &Index, kept: &BTreeSet<ItemRef>, variation: &Variation) -> BTreeSet<usize> {
    let program = &index.program;
    let is_definition = |at: &&ItemRef| matches!(&program.item(**at).1.what, What::Function(function) if function.body.is_some());
    let inserted = variation.insertions.iter().map(|(unit, ..)| *unit);
    let mut units: BTreeSet<usize> =
        kept.iter().filter(is_definition).map(|at| at.unit).chain(inserted).collect();
    for &at in program.facts.iter().map(|fact| &fact.item).chain(kept) {
        if units.is_disjoint(index.holders(at)) {
            units.insert(at.unit);
        }
    }
    units
}

fn label_claims(
    index: &Index,
    marks: &BTreeSet<usize>,
    kept: &BTreeSet<ItemRef>,
    edits: &mut [Edits],
) {
    for (claim, found) in index.program.claims.iter().enumerate() {
        for &(item, position) in found.copies.iter().filter(|(item, _)| kept.contains(item)) {
            let (outline, function) = index.program.declaration(item);
            let clause = &function.clauses[position];
            let is_proved = index.of_function[found.function].is_some();
            if !clause.is_predicate() || !(is_proved || is_users(outline, clause.annotation.start))
            {
                continue;
            }
            let mut insert =
                |offset: usize, text: String| edits[item.unit].push((offset..offset, text));
            insert(outline.start(clause.labels), format!(" {}: ", label(claim)));
            if marks.contains(&claim) {
                let formula = outline.span(&clause.formula);
                insert(formula.start, format!(" {MARK}({claim}) ==> ("));
                insert(formula.end, ")".into());
            }
        }
    }
}

fn name_facts(index: &Index, entries: &[usize], edits: &mut [Edits]) {
    let program = &index.program;
    let is_statement =
        |kind| !matches!(kind, LogicKind::Symbol | LogicKind::Type | LogicKind::Invariant);
    let facts = (0..program.facts.len()).map(|fact| (program.logic(fact).1, fact));
    let facts: HashMap<&str, usize> = facts
        .filter(|(logic, _)| is_statement(logic.kind))
        .map(|(logic, fact)| (logic.name.as_str(), fact))
        .collect();
    for (at, item) in program.items() {
        let What::Logic(logic) = &item.what else { continue };
        let Some(&fact) = facts.get(logic.name.as_str()).filter(|_| is_statement(logic.kind))
        else {
            continue;
        };
        let outline = &program.units[at.unit];
        // A prover that Frama-C runs for us must not see a later lemma either.
        let is_hidden =
            |&entry: &usize| !index.may_use(entry, fact) && index.of_fact[fact] != Some(entry);
        if logic.kind == LogicKind::Lemma && entries.len() == 1 && is_hidden(&entries[0]) {
            let start = outline.start(item.tokens.start);
            edits[at.unit].push((start..start, "check ".into()));
        }
        edits[at.unit]
            .push((outline.span(&(logic.labels.start - 1..logic.labels.start)), fact_name(fact)));
    }
}

/// Blanks each function that is not kept, leaving its lines and line markers.
fn drop_functions(outline: &Outline, is_kept: impl Fn(usize) -> bool, edits: &mut Edits) {
    for (position, item) in outline.items.iter().enumerate() {
        let shares = |other: usize| {
            outline.items.get(other).is_some_and(|other| other.tokens.start == item.tokens.start)
        };
        if matches!(item.what, What::Function(_))
            && !is_kept(position)
            && !shares(position + 1)
            && !shares(position.wrapping_sub(1))
        {
            let (first, last) =
                (&outline.tokens[item.tokens.start], &outline.tokens[item.tokens.end - 1]);
            if first.ghost == last.ghost {
                let lines = outline
                    .source(&item.tokens)
                    .split('\n')
                    .map(|line| if line.starts_with('#') { line } else { "" });
                edits.push((outline.span(&item.tokens), lines.collect::<Vec<_>>().join("\n")));
            }
        }
    }
}

/// Insertions at one place keep their order. An edit inside a replaced span is dropped.
fn apply(mut out: String, text: &str, mut edits: Edits) -> String {
    edits.sort_by_key(|(span, _)| (span.start, !span.is_empty(), std::cmp::Reverse(span.end)));
    let mut copied = 0;
    for (span, new) in edits {
        if span.start >= copied {
            out.push_str(&text[copied..span.start]);
            out.push_str(&new);
            copied = span.end;
        }
    }
    out + &text[copied..]
}
