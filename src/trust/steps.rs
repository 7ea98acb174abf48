//! Checks that steps only added to a program. Both programs are Frama-C's normalised ones.
//!
//! Every item must still be there. Each function must keep its contract, and its flow of control
//! must match the old one point for point, but for new assertions, invariants and ghost code. The
//! new ghost code may write only variables of its own, and none of the new clauses may be `admit`.

use std::collections::{HashMap, HashSet};

use crate::program::flow::{Flow, Point, PointKind};
use crate::program::{FunctionId, Program, Typing, untagged};
use crate::syntax::statement::{Statement, StatementKind};
use crate::syntax::term::{self, Head, Term, is_assignment};
use crate::syntax::{ClauseKind, Declarator, LogicKind, Mode, Outline, Tokens, Type, What};

/// What the steps changed, if they did more than add to the proof.
pub fn validate(base: &Program, refined: &Program) -> Result<(), String> {
    if base.units.len() != refined.units.len() {
        return Err("it changes how the files link".into());
    }
    for unit in 0..base.units.len() {
        let (old, new) = (globals(base, unit), globals(refined, unit));
        if let Some(lost) = old.difference(&new).next() {
            return Err(format!(
                "it changes `{}`",
                lost.join(" ").chars().take(60).collect::<String>()
            ));
        }
        // An overload could change what the user's clauses mean.
        for (_, item) in refined.items(unit) {
            if let What::Logic(logic) = &item.what
                && logic.kind == LogicKind::Symbol
                && (1..refined.declared(unit, &logic.name).count())
                    .contains(&base.declared(unit, &logic.name).count())
            {
                return Err(format!("it declares `{}` again", logic.name));
            }
        }
    }
    let ids: HashMap<&str, FunctionId> =
        refined.functions.iter_enumerated().map(|(id, own)| (&*own.id, id)).collect();
    for (old, found) in base.functions.iter_enumerated() {
        let new = *ids.get(&*found.id).ok_or_else(|| format!("it removes {}", found.id))?;
        let (old, new) = (Side::new(base, old), Side::new(refined, new));
        if !keeps_contract(&old, &new) {
            return Err(format!("it changes the contract of {}", found.id));
        }
        keeps_code(&old, &new)
            .map_err(|cause| format!("it changes the code of {}: {cause}", found.id))?;
    }
    Ok(())
}

/// Frama-C numbers the variables that share a name, so a new one can change the number of an old one.
fn stem<'a>(program: &Program, unit: usize, word: &'a str) -> &'a str {
    match word.rsplit_once('_') {
        Some((stem, number))
            if number.parse::<u32>().is_ok() && program.declared(unit, word).next().is_none() =>
        {
            stem
        }
        _ => untagged(word),
    }
}

fn shape<'a>(program: &'a Program, unit: usize, tokens: &Tokens) -> Vec<&'a str> {
    tokens.clone().map(|at| stem(program, unit, program.units[unit].word(at))).collect()
}

fn globals(program: &Program, unit: usize) -> HashSet<Vec<&str>> {
    let items = program.items(unit).filter(|(_, item)| !matches!(item.what, What::Function(_)));
    items.map(|(_, item)| shape(program, unit, &item.tokens)).collect()
}

/// A function of one of the two programs.
struct Side<'a> {
    program: &'a Program,
    function: FunctionId,
    unit: usize,
    outline: &'a Outline,
    variables: Vec<Declarator>,
}

impl<'a> Side<'a> {
    fn new(program: &'a Program, function: FunctionId) -> Self {
        let unit = program.functions[function].unit();
        Self {
            program,
            function,
            unit,
            outline: &program.units[unit],
            variables: program.variables(function),
        }
    }

    fn variable(&self, at: usize) -> Option<&Declarator> {
        let is_member = matches!(self.outline.word(at.wrapping_sub(1)), "." | "->");
        self.variables.iter().find(|variable| !is_member && variable.name == self.outline.word(at))
    }
}

/// More postconditions are only more goals, in a function that has a body.
fn keeps_contract(old: &Side, new: &Side) -> bool {
    let [old_clauses, new_clauses] = [old, new].map(|side| {
        let clauses = side.program.clauses(side.function).filter(|(.., clause)| !clause.in_body);
        clauses
            .map(|(.., c)| ((&c.behavior, shape(side.program, side.unit, &c.tokens)), c))
            .collect::<HashMap<_, _>>()
    });
    let [old_type, new_type] = [old, new].map(|side| {
        let found = side.program.declaration(side.program.home(side.function)).1;
        (
            shape(side.program, side.unit, &found.prototype),
            found.ghost,
            side.program.body(side.function).is_some(),
        )
    });
    let mut added = new_clauses.iter().filter(|(text, _)| !old_clauses.contains_key(text));
    old_type == new_type
        && old_clauses.keys().all(|text| new_clauses.contains_key(text))
        && added.all(|(_, clause)| {
            let is_goal = matches!(
                clause.kind,
                ClauseKind::Ensures | ClauseKind::Assigns | ClauseKind::Decreases
            );
            new_type.2 && is_goal && clause.mode != Mode::Admit
        })
}

fn keeps_code(old: &Side, new: &Side) -> Result<(), String> {
    let [old_body, new_body] = [old, new]
        .map(|side| side.program.body(side.function).zip(side.program.statements(side.function)));
    let (Some(((_, old_found, _), old_block)), Some(((_, new_found, _), new_block))) =
        (&old_body, &new_body)
    else {
        return Ok(());
    };
    let before = Flow::new(old.outline, &old_found.clauses, old_block);
    let after = Flow::new(new.outline, &new_found.clauses, new_block);
    // Each variable of the new function, with the old one that it is.
    let mut names: HashMap<&str, &str> = HashMap::new();
    names.extend(
        new_found
            .parameters
            .iter()
            .zip(&old_found.parameters)
            .map(|(new, old)| (&*new.name, &*old.name)),
    );
    let (mut written, mut seen, mut stack) =
        (Vec::new(), HashSet::new(), vec![(before.start, after.start)]);
    while let Some((a, b)) = stack.pop() {
        let (a, b) = (before.land(a), after.land(b));
        if !seen.insert((a, b)) {
            continue;
        }
        let (one, other) = (&before.points[a], &after.points[b]);
        if is_same(old, one, new, other, &mut names) {
            stack.extend(one.next.iter().copied().zip(other.next.iter().copied()));
        } else if let Some(next) =
            skip(new, other, &mut written).filter(|&next| after.land(next) != b)
        {
            stack.push((a, next));
        } else {
            let text = other
                .texts
                .last()
                .map_or("a loop".into(), |text| format!("`{}`", new.outline.flat(text)));
            return Err(format!("{text} is new, or runs at other times"));
        }
    }
    match written.iter().find(|name| names.contains_key(name.as_str())) {
        Some(name) => Err(format!("it writes `{name}`")),
        None => Ok(()),
    }
}

fn is_same<'a>(
    old: &'a Side,
    one: &Point,
    new: &'a Side,
    other: &Point,
    names: &mut HashMap<&'a str, &'a str>,
) -> bool {
    let is_ghost = |side: &Side, point: &Point| {
        matches!(point.kind, PointKind::Code)
            && point.statement.is_some_and(|(own, _)| side.outline.is_ghost(own.tokens.start))
    };
    let lengths = |point: &Point| point.texts.iter().map(Tokens::len).collect::<Vec<_>>();
    if (lengths(one), one.next.len(), is_ghost(old, one))
        != (lengths(other), other.next.len(), is_ghost(new, other))
    {
        return false;
    }
    let mut next = names.clone();
    let mut pairs = one.texts.iter().cloned().flatten().zip(other.texts.iter().cloned().flatten());
    let is_same = pairs.all(|(a, b)| {
        let (first, second) = (old.outline.word(a), new.outline.word(b));
        stem(old.program, old.unit, first) == stem(new.program, new.unit, second)
            && match (old.variable(a), new.variable(b)) {
                (Some(own), Some(other)) => {
                    let is_free =
                        next.iter().all(|(&key, &value)| (key == second) == (value == first));
                    next.insert(second, first);
                    is_free && own.sort == other.sort
                }
                (own, other) => own.is_none() && other.is_none(),
            }
    });
    if is_same {
        *names = next;
    }
    is_same
}

/// The point after one that a step may add. Notes the variables that it writes.
fn skip(side: &Side, point: &Point, written: &mut Vec<String>) -> Option<usize> {
    if let PointKind::Clause(clause) = point.kind {
        let is_goal = matches!(clause.kind, ClauseKind::Assert | ClauseKind::Invariant)
            && clause.mode != Mode::Admit;
        return point.next.first().copied().filter(|_| is_goal);
    }
    let (statement, after) = point.statement?;
    let typing = Typing::of(side.program, side.function);
    let is_ghost = side.outline.is_ghost(statement.tokens.start);
    (is_ghost && is_harmless(side.outline, &typing, statement, 0, written)).then_some(after)
}

/// `loops` counts the new loops around it, which it may leave.
fn is_harmless(
    outline: &Outline,
    typing: &Typing,
    statement: &Statement,
    loops: usize,
    written: &mut Vec<String>,
) -> bool {
    let mut inner = statement.blocks().flat_map(|block| &block.statements);
    let is_pure = |(at, word): (usize, &str)| {
        let callee =
            typing.program.function(typing.unit, word).filter(|_| !outline.tokens[at].logic);
        callee.is_none_or(|callee| typing.program.is_pure(callee))
    };
    let inside = loops + usize::from(matches!(statement.kind, StatementKind::Loop(_)));
    let fits = match &statement.kind {
        StatementKind::Expression(tokens) if !tokens.is_empty() => {
            match term::read(outline, tokens) {
                Ok(Term { head: Head::Infix(operator), args }) if is_assignment(operator) => {
                    is_own(typing, &args[0], written)
                }
                Ok(Term { head: Head::Postfix(_), args }) => is_own(typing, &args[0], written),
                Ok(Term { head, .. }) => matches!(head, Head::Call(..)),
                Err(_) => false,
            }
        }
        StatementKind::Annotation => !outline.has_word(&statement.tokens, &["admit"]),
        StatementKind::Goto(_)
        | StatementKind::Return(_)
        | StatementKind::Assembly
        | StatementKind::Unread => false,
        StatementKind::Break | StatementKind::Continue => loops > 0,
        _ => true,
    };
    fits && outline.words(&statement.head()).all(is_pure)
        && inner.all(|own| is_harmless(outline, typing, own, inside, written))
}

/// The location is within a local variable.
fn is_own(typing: &Typing, place: &Term, written: &mut Vec<String>) -> bool {
    match (&place.head, &place.args[..]) {
        (Head::Name(name), _) => {
            written.push(name.clone());
            typing.is_local(name)
        }
        (Head::Member(".", _), [whole]) => is_own(typing, whole, written),
        (Head::Index, [whole, _]) => {
            matches!(typing.type_of(whole), Some(Type::Array(..))) && is_own(typing, whole, written)
        }
        _ => false,
    }
}
