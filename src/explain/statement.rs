//! A goal in the user's terms: the clauses, conditions and assignments that hold where it stands.
//! It is a guide for the reader. WP's sequent is what the provers got.

use std::collections::BTreeSet;

use super::case::Case;
use super::flow::{Effect, Names};
use crate::diagnosis::{Cause, Diagnosis, Hypothesis, Statement, Suggestion};
use crate::program::{ClaimId, Label, Place, Subject};
use crate::syntax::term::{self, Head, Term};
use crate::syntax::{self, ClauseKind, Language, Mode, Outline};
use crate::trust::GoalTarget;

const MOST_HYPOTHESES: usize = 24;

/// What the run-time errors in the names of goals are.
const ERRORS: [(&str, &str); 8] = [
    ("overflow", "No overflow"),
    ("division_by_zero", "No division by zero"),
    ("mem_access", "No access to invalid memory"),
    ("index_bound", "No index out of bounds"),
    ("rte_shift", "No invalid shift"),
    ("float_to_int", "No conversion out of range"),
    ("is_nan_or_infinite", "No infinity or NaN"),
    ("_rte_", "No run-time error"),
];

pub fn of(case: &Case) -> Statement {
    let (mut hypotheses, conclusion) = match case.entries.list[case.entry].subject {
        Subject::Lemma(_) => lemma(case),
        Subject::Function(_) => ([clauses(case), code(case)].concat(), conclusion(case)),
    };
    let direct: BTreeSet<String> =
        case.terms.iter().flat_map(|own| words(&case.user_term(own))).collect();
    let near: Names = case.user_names(&case.names).into_iter().collect();
    hypotheses.sort_by_cached_key(|own| {
        let own = words(&own.text);
        (own.is_disjoint(&direct), own.is_disjoint(&near))
    });
    hypotheses.extend(facts(case));
    hypotheses.truncate(MOST_HYPOTHESES);
    Statement { hypotheses, conclusion }
}

fn words(text: &str) -> Names {
    let words = term::words(text).map(|(_, word)| word);
    words.filter(|word| !matches!(*word, "integer" | "real" | "int")).map(String::from).collect()
}

fn hypothesis(text: String, origin: impl Into<String>, place: Option<Place>) -> Hypothesis {
    Hypothesis { text, origin: origin.into(), place }
}

/// A clause or a lemma as it is written, without its keywords, its name and its `;`.
fn formula(label: &Label) -> String {
    let outline = Outline::lex("", &*label.text, Language::Acsl);
    let is_keyword = |word| {
        matches!(
            word,
            "check"
                | "admit"
                | "loop"
                | "invariant"
                | "assert"
                | "requires"
                | "ensures"
                | "assumes"
        )
    };
    let count = outline.tokens.len();
    let mut start = (0..count).find(|&at| !is_keyword(outline.word(at))).unwrap_or(0);
    if matches!(outline.word(start), "lemma" | "axiom") {
        start = (start..count).find(|&at| outline.word(at) == ":").map_or(start, |at| at + 1);
    }
    while outline.word(start + 1) == ":" && !outline.is(start, syntax::Class::Punct) {
        start += 2;
    }
    outline.flat(&(start..count)).trim_end_matches(';').to_string()
}

fn stated(case: &Case, claim: ClaimId, origin: impl Into<String>) -> Hypothesis {
    let label = &case.labels.claims[claim];
    hypothesis(formula(label), origin, Some(label.place.clone()))
}

fn lemma(case: &Case) -> (Vec<Hypothesis>, String) {
    let written = formula(&Label { text: case.node.text.clone(), ..Label::default() });
    let Ok(sequent) = term::parse(&written).map(|own| own.sequent()) else {
        return (Vec::new(), written);
    };
    let premises = sequent.premises.iter().map(|own| hypothesis(own.to_string(), "premise", None));
    (premises.collect(), sequent.conclusion.to_string())
}

fn conclusion(case: &Case) -> String {
    if let Some(claim) = case.claim {
        let stages = [
            ("_established", ", before the first round"),
            ("_preserved", ", after one more round"),
        ];
        let stage = stages.iter().find(|(word, _)| case.goal.name.contains(word));
        return formula(&case.labels.claims[claim]) + stage.map_or("", |own| own.1);
    }
    let place =
        case.place().filter(|own| Some(own) != case.node.place.as_ref() || case.at < usize::MAX);
    let line = place
        .and_then(|place| Some(format!(" on line {}: {}", place.line, case.line_text(&place)?)));
    let error = ERRORS.iter().find(|(word, _)| case.goal.name.contains(word));
    match (&case.goal.target, error) {
        (GoalTarget::Safety, Some((_, what))) => format!("{what}{}", line.unwrap_or_default()),
        (GoalTarget::Call(_), _) => {
            format!("{} for the call{}", case.node.text, line.unwrap_or_default())
        }
        (GoalTarget::Safety, _) => "The loop writes only what its `loop assigns` lists".into(),
        _ => case.node.text.to_string(),
    }
}

/// The function's own clauses that hold at the goal, the nearest first, and its callees'.
fn clauses(case: &Case) -> Vec<Hypothesis> {
    let (program, mut found) = (case.program, Vec::new());
    let behavior = case.claim.and_then(|claim| program.clause(claim).1.behavior.as_ref());
    let invariants: Vec<ClaimId> =
        case.loops().flat_map(|own| own.clauses(ClauseKind::Invariant)).collect();
    for (claim, _, clause) in case.function.into_iter().flat_map(|own| program.clauses(own)) {
        let applies = clause.behavior.is_none() || clause.behavior.as_ref() == behavior;
        let origin = match clause.kind {
            _ if clause.mode == Mode::Check => continue,
            ClauseKind::Requires if applies && !clause.in_body => "requires",
            ClauseKind::Assumes if applies => "assumes",
            ClauseKind::Assert if clause.tokens.start < case.at => "assert",
            ClauseKind::Invariant if invariants.contains(&claim) => "loop invariant",
            _ => continue,
        };
        found.insert(0, stated(case, claim, origin));
    }
    for callee in case.effects().filter_map(|effect| effect.callee).collect::<BTreeSet<_>>() {
        let origin = format!("ensures of {}", program.functions[callee].name);
        let ensures = program.contract(callee, ClauseKind::Ensures);
        found.extend(ensures.map(|(claim, ..)| stated(case, claim, &origin)));
    }
    found
}

/// The negation of a condition, without a `!` where it can do without.
fn opposite(condition: &Term) -> Term {
    const OPPOSITES: [[&str; 2]; 3] = [["<", ">="], [">", "<="], ["==", "!="]];
    match (&condition.head, &condition.args[..]) {
        (Head::Prefix("!"), [inner]) => inner.clone(),
        (Head::Chain(operators), [left, right]) => (OPPOSITES.iter())
            .find_map(|pair| Some(pair[1 - pair.iter().position(|own| *own == operators[0])?]))
            .map_or(condition.clone().negated(), |own| {
                Term::compare(left.clone(), own, right.clone())
            }),
        _ => condition.clone().negated(),
    }
}

/// The conditions around the goal, the ends of the loops before it, and the code that gives its
/// variables their values.
fn code(case: &Case) -> Vec<Hypothesis> {
    let mut found = Vec::new();
    for (_, condition) in case.flow.guards.iter().filter(|own| own.0.contains(&case.at)) {
        let plain = match &condition.head {
            Head::Prefix("!") => opposite(&condition.args[0]),
            _ => condition.clone(),
        };
        found.push(hypothesis(case.user_term(&plain), "condition", None));
    }
    for own in case.loops() {
        let Some(condition) = &own.condition else { continue };
        let is_left_early = case.outline.has_word(&own.tokens, &["break", "goto"]);
        if case.goal.name.contains("_preserved")
            && case.own_loop().is_some_and(|at| at.number == own.number)
        {
            found.push(hypothesis(
                case.user_term(condition),
                "the round runs",
                case.loop_place(own),
            ));
        } else if own.tokens.end <= case.at && !is_left_early {
            found.push(hypothesis(
                case.user_term(&opposite(condition)),
                "the loop has ended",
                case.loop_place(own),
            ));
        }
    }
    // Of a loop that has ended, a proof knows only the invariants.
    let is_seen = |at: usize| {
        case.flow.loops.iter().all(|own| !own.tokens.contains(&at) || own.tokens.contains(&case.at))
    };
    let mut effects: Vec<_> =
        case.sources().filter(|own| is_seen(own.at)).take(MOST_HYPOTHESES / 3).collect();
    effects.retain(|own| !is_overwritten(case, own));
    for effect in effects.into_iter().rev() {
        let Some(place) = case.line_of(effect.at) else { continue };
        let text = case.line_text(&place).unwrap_or_default().to_string();
        let line = hypothesis(text, "code", Some(place));
        if !found.contains(&line) {
            found.push(line);
        }
    }
    found
}

/// A later loop changes the variable that it sets.
fn is_overwritten(case: &Case, effect: &Effect) -> bool {
    let name = effect.target.as_ref().and_then(Term::as_name).unwrap_or_default();
    case.loops().any(|own| {
        effect.at < own.tokens.start && case.flow.writes(case.program, own).contains(name)
    })
}

/// The lemmas and axioms in scope that share a logic symbol with the goal.
fn facts(case: &Case) -> Vec<Hypothesis> {
    let symbols: Vec<&str> = case
        .terms
        .iter()
        .flat_map(Term::subterms)
        .filter_map(Term::callee)
        .filter(|own| !own.starts_with('\\'))
        .collect();
    let mut found = Vec::new();
    for (fact, own) in case.program.facts.iter_enumerated().filter(|(_, own)| !own.library) {
        let (outline, logic) = case.program.logic(fact);
        if logic.kind != syntax::LogicKind::Symbol
            && outline.has_word(&logic.formula, &symbols)
            && case.entries.may_use(case.entry, fact)
        {
            let label = &case.labels.facts[fact];
            found.push(hypothesis(formula(label), &own.id, Some(label.place.clone())));
        }
    }
    found
}

impl Case<'_> {
    /// The diagnosis, with the goal in the user's terms.
    pub fn found(
        &self,
        kind: Cause,
        place: Option<Place>,
        text: String,
        steps: Vec<Suggestion>,
    ) -> Diagnosis {
        let place = place.filter(|own| !own.file.is_empty()).or_else(|| self.place());
        Diagnosis { kind, place, text, goal: of(self), steps }
    }
}
