//! The text that WP is given for a batch: the items of the normalised program that the batch leads
//! to, with our names on its clauses and facts. Each item keeps its lines.

use std::collections::{BTreeSet, HashMap};
use std::fmt::Write;

use super::mend;
use super::names::{fact_name, label};
use crate::program::{ClaimId, Entries, EntryId, FactId, Follow, FunctionId, ItemRef, Program};
use crate::prover::smt::MARK;
use crate::syntax::{self, Clause, ClauseKind, Logic, LogicKind, Outline, Span, What, apply_edits};
use crate::trust::assumed_beside;

pub const FILE: &str = "unit0.i";
const LAMBDA: &str = "\\lambda";

/// How a slice differs from the program. Only proofs of the plain program give verdicts.
#[derive(Default)]
pub struct Instrumentation {
    /// Each of these claims, `P`, becomes `lt_mark(claim) ==> P`.
    pub marks: BTreeSet<ClaimId>,
    /// An offset in the normalised text, and text to insert there.
    pub insertions: Vec<(usize, String)>,
    /// Text for the end of the slice.
    pub appendix: String,
    /// The new text uses `lt_mark`, `lt_int` or `lt_real`.
    pub probes: bool,
    /// Items that the new text names.
    pub keep: Vec<ItemRef>,
    /// The functions that the appendix defines, whose goals are wanted too.
    pub defines: Vec<String>,
}

type Edits = Vec<(Span, String)>;

struct Slicer<'a> {
    entries: &'a Entries,
    program: &'a Program,
    outline: &'a Outline,
    batch: &'a [EntryId],
    instrumentation: &'a Instrumentation,
    /// The items whose bodies are kept. Another function with a body gets an empty one, since
    /// Frama-C would invent an `assigns` for a mere prototype.
    whole: BTreeSet<ItemRef>,
    /// See [`mend::remainders`].
    guards_remainders: bool,
    /// The next claim of each function, as its items go by.
    claims: HashMap<FunctionId, ClaimId>,
}

pub fn render(
    entries: &Entries,
    unit: usize,
    batch: &[EntryId],
    instrumentation: &Instrumentation,
    guards_remainders: bool,
) -> String {
    let (program, outline) = (&entries.program, &entries.program.units[unit]);
    let functions =
        batch.iter().filter_map(|&entry| entries.function(entry)).flat_map(|f| program.cycle(f));
    let whole: BTreeSet<ItemRef> = functions.flat_map(|f| program.items_in(unit, f)).collect();
    let has_lambdas = outline.text.contains(LAMBDA);
    let is_given = |&(at, fact): &(ItemRef, FactId)| {
        let is_goal = || batch.iter().any(|&entry| entries.of_fact[fact] == Some(entry));
        !program.facts[fact].library && (!has_lambdas || is_goal() || !needs_lambda(program, at))
    };
    let facts = program.facts_in(unit).filter(is_given).map(|(at, _)| at);
    let roots = whole.iter().copied().chain(facts).chain(program.ambient(unit));
    let roots: Vec<ItemRef> = roots.chain(instrumentation.keep.iter().copied()).collect();
    let mut slicer = Slicer {
        entries,
        program,
        outline,
        batch,
        instrumentation,
        whole,
        guards_remainders,
        claims: HashMap::new(),
    };

    let mut text = String::new();
    if instrumentation.probes || !instrumentation.marks.is_empty() {
        let numbers = "logic integer lt_int(integer k); logic real lt_real(integer k);";
        let _ =
            writeln!(text, "/*@ axiomatic LtMarks {{ predicate {MARK}(integer k); {numbers} }} */");
    }
    let kept = Vec::from_iter(program.reach(&roots, Follow::Context));
    for group in kept.chunk_by(|&one, &other| {
        block(program, one).is_some_and(|own| block(program, other) == Some(own))
    }) {
        let item = program.item(group[0]).1;
        let first = block(program, group[0]).map_or(item.tokens.start, |block| block.start);
        let _ = writeln!(text, "# {} \"{FILE}\"\n{}", outline.line(first), slicer.group(group));
    }
    text + &instrumentation.appendix
}

/// WP gives up at a `\lambda`, as in a `\sum`. A fact that leads to one is left out of the other
/// slices, since it would be a hypothesis of all their goals and stop them too.
fn needs_lambda(program: &Program, fact: ItemRef) -> bool {
    let mut items = program.reach(&[fact], Follow::Context).into_iter().map(|at| program.item(at));
    items.any(|(outline, item)| outline.has_word(&item.tokens, &[LAMBDA]))
}

fn block(program: &Program, at: ItemRef) -> Option<&syntax::Tokens> {
    if let What::Logic(logic) = &program.item(at).1.what { logic.block.as_ref() } else { None }
}

impl Slicer<'_> {
    /// One item, or the kept items of one axiomatic block.
    fn group(&mut self, group: &[ItemRef]) -> String {
        let (outline, first) = (self.outline, self.program.item(group[0]).1.tokens.start);
        let items: Vec<String> = group.iter().map(|&at| self.item(at)).collect();
        let (token, items) = (outline.tokens[first], items.join("\n"));
        match block(self.program, group[0]) {
            Some(block) => {
                let brace =
                    block.clone().find(|&at| outline.word(at) == "{").unwrap_or(block.start);
                let close = outline.start(block.end - 1);
                let end =
                    apply_edits(&outline.text, close..close + 1, self.insertions(close..close + 1));
                format!("/*@ {} {items} {end} */", outline.source(&(block.start..brace + 1)))
            }
            None if token.ghost => format!("/*@ ghost {items} */"),
            None if token.logic && token.class != syntax::Class::Open => format!("/*@ {items} */"),
            None => items,
        }
    }

    fn insertions(&self, span: Span) -> Edits {
        let inside =
            self.instrumentation.insertions.iter().filter(|(offset, _)| span.contains(offset));
        inside.map(|(offset, text)| (*offset..*offset, text.clone())).collect()
    }

    fn item(&mut self, at: ItemRef) -> String {
        let (outline, item) = self.program.item(at);
        let span = outline.span(&item.tokens);
        let mut edits = self.insertions(span.clone());
        edits.extend(mend::bare_ranges(outline, &item.tokens));
        match &item.what {
            What::Function(found) => self.function(at, found, &mut edits),
            What::Logic(logic) => self.fact(at, logic, span.start, &mut edits),
            _ => {}
        }
        apply_edits(&outline.text, span, edits)
    }

    fn function(&mut self, at: ItemRef, found: &syntax::Function, edits: &mut Edits) {
        let (program, outline) = (self.program, self.outline);
        // Frama-C would drop a static function that the slice does not call.
        let head = found.prototype.clone().take_while(|&at| outline.word(at) != found.name);
        let storage =
            head.filter(|&at| matches!(outline.word(at), "static" | "inline" | "__inline"));
        edits.extend(storage.map(|at| (outline.span(&(at..at + 1)), String::new())));
        if let Some(body) = found.body.as_ref().filter(|_| !self.whole.contains(&at)) {
            edits.retain(|(span, _)| span.start < outline.start(body.start));
            edits.push((outline.span(body), "{}".into()));
        }
        let Some(function) = program.function(at.unit, &found.name) else { return };
        if self.guards_remainders && found.body.is_some() && self.whole.contains(&at) {
            edits.extend(mend::remainders(program, function));
        }
        let next = self.claims.entry(function).or_insert(program.functions[function].claims.start);
        let first = std::mem::replace(next, *next + found.clauses.len());
        if self.entries.of_function[function].is_some() || !program.functions[function].library {
            for (position, clause) in
                found.clauses.iter().enumerate().filter(|(_, c)| c.is_predicate())
            {
                self.clause(first + position, clause, edits);
            }
        }
    }

    fn clause(&self, claim: ClaimId, clause: &Clause, edits: &mut Edits) {
        let (program, outline) = (self.program, self.outline);
        if program.claims[claim].assumed {
            let keyword = clause.tokens.start..clause.tokens.start + 1;
            let kept =
                if clause.kind == ClauseKind::Assert { "" } else { outline.source(&keyword) };
            edits.push((outline.span(&keyword), format!("admit {kept}")));
        }
        let guard = |claim: ClaimId| match self.instrumentation.marks.contains(&claim) {
            true => format!("{MARK}({claim}) ==> "),
            false => String::new(),
        };
        let mut premises = guard(claim);
        for other in assumed_beside(program, claim) {
            let (outline, assumed) = program.clause(other);
            let _ = write!(premises, "({}({})) ==> ", guard(other), outline.flat(&assumed.formula));
        }
        let (labels, formula) = (outline.start(clause.labels), outline.span(&clause.formula));
        edits.push((labels..labels, format!(" {}: ", label(claim))));
        if !premises.is_empty() {
            edits.push((formula.start..formula.start, format!(" {premises}(")));
            edits.push((formula.end..formula.end, ")".into()));
        }
    }

    fn fact(&self, at: ItemRef, logic: &Logic, start: usize, edits: &mut Edits) {
        let is_statement =
            !matches!(logic.kind, LogicKind::Symbol | LogicKind::Type | LogicKind::Invariant);
        let Some(fact) = self.program.fact(at).filter(|_| is_statement) else { return };
        let is_goal = self.batch.iter().any(|&entry| self.entries.of_fact[fact] == Some(entry));
        // A prover that Frama-C runs for us must not see a lemma that the entry may not use either.
        let is_hidden = !self.batch.is_empty()
            && !is_goal
            && self.batch.iter().all(|&entry| !self.entries.may_use(entry, fact));
        if self.outline.text[start..].starts_with("lemma")
            && (is_hidden || self.program.facts[fact].assumed)
        {
            edits.push((start..start, if is_hidden { "check " } else { "admit " }.into()));
        }
        // The step implies the lemma, so either will do.
        if is_goal
            && self.instrumentation.insertions.is_empty()
            && let Some(step) = self.program.induction_step(fact)
        {
            let formula = self.outline.span(&logic.formula);
            edits.push((formula.start..formula.start, format!("({step}) || (")));
            edits.push((formula.end..formula.end, ")".into()));
        }
        edits.push((
            self.outline.span(&(logic.labels.start - 1..logic.labels.start)),
            fact_name(fact),
        ));
    }
}
