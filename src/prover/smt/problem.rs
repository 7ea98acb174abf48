//! A goal as Why3 writes it for Z3, with the user's facts marked so that each can be left out.
//! Leaving out a hypothesis can never turn a false goal into a proved one.

use std::collections::HashMap;
use std::fmt::Write;

use super::sexp;
use crate::program::{ClaimId, FactId, Premise, Premises};

#[derive(Clone, Debug, PartialEq)]
enum Role {
    Declaration,
    /// An assertion of Why3's or WP's own theories, or a case of an inductive predicate.
    Theory,
    /// The assertion that defines this symbol.
    Definition(usize),
}

struct Command {
    text: String,
    role: Role,
    /// The fact that it states.
    fact: Option<FactId>,
    /// The declared symbols that it mentions.
    symbols: Vec<usize>,
}

pub struct Problem {
    commands: Vec<Command>,
    /// The formula to prove.
    goal: String,
    goal_symbols: Vec<usize>,
    /// For each declared symbol, whether it is one of the user's logic symbols.
    logic: Vec<bool>,
    premises: Premises,
    /// Facts that are in the problem in a form that cannot be switched off.
    pub fixed: Premises,
    /// It leaves doubles to Why3's axioms, which Z3 must get whole, and apply by their triggers alone.
    pub has_float_axioms: bool,
}

/// Tells which of the user's facts a name in the problem stands for.
pub trait Names {
    /// The lemma or axiom of this name.
    fn fact(&self, name: &str) -> Option<FactId>;
    /// The doubtful definition of this symbol.
    fn definition(&self, symbol: &str) -> Option<FactId>;
}

/// How to write a problem out.
#[derive(Clone, Copy)]
pub struct Form<'a> {
    pub on: &'a Premises,
    /// Leave out the theory that shares no symbol with the goal and its premises.
    pub prune: bool,
    /// Ask for an unsat core.
    pub core: bool,
}

pub const MARK: &str = "lt_mark";

impl Problem {
    /// `None` unless the text has the shape that we rely on: its last assertion is the negated goal.
    pub fn parse(text: &str, names: &dyn Names) -> Option<Self> {
        let text =
            text.strip_prefix("(*").map_or(Some(text), |rest| Some(rest.split_once("*)")?.1))?;
        let mut symbols: HashMap<&str, usize> = HashMap::new();
        let mut commands: Vec<Command> = Vec::new();
        let (mut comment, mut last, mut declared) = ("", None, Premises::new());
        for expression in sexp::sequence(text) {
            if expression.starts_with(';') {
                comment = expression.trim_start_matches(';').trim().trim_matches('"');
                continue;
            }
            let name = std::mem::take(&mut comment);
            let mut atoms = sexp::atoms(expression);
            let (mut role, mut fact) = (Role::Declaration, None);
            match atoms.next()? {
                "check-sat" => break,
                "assert" => {
                    let defined = name.strip_suffix("'def").or(name.strip_suffix("_def"));
                    role = defined
                        .and_then(|symbol| symbols.get(symbol))
                        .map_or(Role::Theory, |&s| Role::Definition(s));
                    let stated = name.strip_prefix("Q_").and_then(|name| names.fact(name));
                    fact = stated.or_else(|| names.definition(defined?));
                    last = Some(commands.len());
                }
                "declare-fun" | "declare-const" | "define-fun" | "define-fun-rec" => {
                    let (symbol, count) = (atoms.next()?, symbols.len());
                    // C's `%` is defined by its `/`, so the two count as one symbol.
                    let twin = symbols.get("div1").copied().filter(|_| symbol == "mod1");
                    let index = *symbols.entry(symbol).or_insert(twin.unwrap_or(count));
                    declared.extend(names.definition(symbol).map(Premise::Fact));
                    if expression.starts_with("(define") {
                        role = Role::Definition(index);
                    }
                }
                "define-funs-rec" => declared
                    .extend(atoms.filter_map(|atom| names.definition(atom)).map(Premise::Fact)),
                _ => {}
            }
            let mut mentioned: Vec<usize> =
                sexp::atoms(expression).filter_map(|atom| symbols.get(atom).copied()).collect();
            mentioned.sort_unstable();
            mentioned.dedup();
            commands.push(Command { text: expression.to_string(), role, fact, symbols: mentioned });
        }
        let negated = commands.remove(last?);
        let ["not", goal] = sexp::members(sexp::members(&negated.text).get(1)?)[..] else {
            return None;
        };
        let mut premises: Premises =
            commands.iter().filter_map(|command| command.fact.map(Premise::Fact)).collect();
        let fixed = declared.difference(&premises).copied().collect();
        let mark = format!("P_{MARK}");
        let atoms: Vec<&str> = sexp::atoms(goal).collect();
        premises.extend(
            atoms
                .windows(2)
                .filter(|pair| pair[0] == mark)
                .filter_map(|pair| pair[1].parse().ok())
                .map(|number| Premise::Mark(ClaimId::from_raw(number))),
        );
        let mut logic = vec![false; symbols.len()];
        for (symbol, index) in symbols {
            logic[index] = symbol.starts_with("L_") || symbol.starts_with("P_");
        }
        Some(Self {
            commands,
            goal: goal.to_string(),
            goal_symbols: negated.symbols,
            logic,
            premises,
            fixed,
            has_float_axioms: false,
        })
    }

    pub fn premises(&self) -> &Premises {
        &self.premises
    }

    pub fn goal(&self) -> &str {
        &self.goal
    }

    /// The goal mentions a logic function or a predicate of the user's.
    pub fn has_logic(&self) -> bool {
        self.goal_symbols.iter().any(|&symbol| self.logic[symbol])
    }

    /// The premises that speak only of the goal's logic symbols or, with `chained`, that are linked
    /// to it through any.
    pub fn related(&self, chained: bool) -> Premises {
        let mut wanted = vec![false; self.logic.len()];
        self.goal_symbols.iter().for_each(|&symbol| wanted[symbol] = true);
        let mut related: Premises =
            self.premises.iter().copied().filter(|p| matches!(p, Premise::Mark(_))).collect();
        let mut taken = vec![false; self.commands.len()];
        loop {
            let mut grew = false;
            for (index, command) in self.commands.iter().enumerate().rev() {
                let known =
                    || command.symbols.iter().filter(|&&s| self.logic[s]).map(|&s| wanted[s]);
                let linked = chained && known().any(|known| known);
                let take = match (&command.role, command.fact) {
                    (Role::Definition(symbol), _) => wanted[*symbol],
                    (_, Some(_)) => linked || known().all(|known| known),
                    (Role::Theory, _) => linked,
                    (Role::Declaration, _) => false,
                };
                if take && !std::mem::replace(&mut taken[index], true) {
                    command.symbols.iter().for_each(|&symbol| wanted[symbol] = true);
                    related.extend(command.fact.map(Premise::Fact));
                    grew = true;
                }
            }
            if !grew {
                return related;
            }
        }
    }

    /// The problem's declarations, without any assertion.
    pub fn declarations(&self) -> String {
        let declarations =
            self.commands.iter().filter(|command| !command.text.starts_with("(assert"));
        declarations.flat_map(|command| [&command.text, "\n"]).collect()
    }

    /// Which commands bear on the goal and on the facts that are switched on.
    fn relevant(&self, on: &Premises) -> Vec<bool> {
        let mut wanted = vec![false; self.logic.len()];
        self.goal_symbols.iter().for_each(|&symbol| wanted[symbol] = true);
        let mut kept = vec![false; self.commands.len()];
        loop {
            let mut grew = false;
            for (index, command) in self.commands.iter().enumerate().rev() {
                let keep = match (&command.role, command.fact) {
                    (_, Some(fact)) => on.contains(&Premise::Fact(fact)),
                    (Role::Declaration, _) => false,
                    (Role::Definition(symbol), _) => wanted[*symbol],
                    (Role::Theory, _) => {
                        !command.symbols.is_empty() && command.symbols.iter().all(|&s| wanted[s])
                    }
                };
                if keep && !std::mem::replace(&mut kept[index], true) {
                    command.symbols.iter().for_each(|&symbol| wanted[symbol] = true);
                    grew = true;
                }
            }
            if !grew {
                return kept;
            }
        }
    }

    /// Everything but the goal. `restate` may add consequences to the formula of a fact.
    pub fn context(&self, form: Form, restate: &dyn Fn(&str) -> String) -> String {
        let kept = (form.prune && !self.has_float_axioms).then(|| self.relevant(form.on));
        let mut text =
            String::from(if form.core { "(set-option :produce-unsat-cores true)\n" } else { "" });
        if self.has_float_axioms {
            text.push_str("(set-option :smt.auto_config false)\n(set-option :smt.mbqi false)\n");
        }
        let assert = |text: &mut String, formula: &str, name: String| {
            let _ = if form.core {
                writeln!(text, "(assert (! {formula} :named {name}))")
            } else {
                writeln!(text, "(assert {formula})")
            };
        };
        for (index, command) in self.commands.iter().enumerate() {
            if let Some(fact) = command.fact {
                if let (true, Some(formula)) =
                    (form.on.contains(&Premise::Fact(fact)), sexp::members(&command.text).get(1))
                {
                    assert(&mut text, &restate(formula), format!("lt_fact_{fact}_{index}"));
                }
            } else if !command.text.starts_with("(assert")
                || kept.as_ref().is_none_or(|kept| kept[index])
            {
                text.push_str(&command.text);
                text.push('\n');
            }
        }
        for premise in form.on.intersection(&self.premises) {
            if let Premise::Mark(mark) = premise {
                assert(&mut text, &format!("(P_{MARK} {mark})"), format!("lt_claim_{mark}_0"));
            }
        }
        text
    }

    /// A script that is unsatisfiable if the goal follows from the premises that are on.
    pub fn script(&self, form: Form) -> String {
        format!(
            "{}(assert (not {}))\n{}",
            self.context(form, &str::to_string),
            self.goal,
            query(form)
        )
    }
}

pub fn query(form: Form) -> &'static str {
    if form.core { "(check-sat)\n(get-unsat-core)\n" } else { "(check-sat)\n" }
}

/// The premises that an unsat core names.
pub fn core(reply: &str) -> Premises {
    let premise = |atom: &str| match atom.split('_').collect::<Vec<_>>()[..] {
        ["lt", "fact", number, _] => {
            number.parse().ok().map(|number| Premise::Fact(FactId::from_raw(number)))
        }
        ["lt", "claim", number, _] => {
            number.parse().ok().map(|number| Premise::Mark(ClaimId::from_raw(number)))
        }
        _ => None,
    };
    sexp::atoms(reply).filter_map(premise).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    struct One;

    impl Names for One {
        fn fact(&self, name: &str) -> Option<FactId> {
            (name == "grows").then_some(FactId::new(0))
        }

        fn definition(&self, symbol: &str) -> Option<FactId> {
            (symbol == "L_odd").then_some(FactId::new(1))
        }
    }

    #[test]
    fn finds_facts_under_plain_and_quoted_comments() {
        for name in ["Q_grows", "\"Q_grows\""] {
            let text = format!(
                "(* WP Task *)\n(declare-fun f (Int) Int)\n(declare-fun g (Int) Int)\n;; g_law\n(assert (= (g 0) 0))\n\
                 (define-fun-rec L_odd ((n Int)) Int (L_odd n))\n;; {name}\n(assert (> (f 0) 0))\n\
                 ;; Goal wp_goal\n(assert (not (=> (P_lt_mark 7) (>= (f 0) 0))))\n(check-sat)\n"
            );
            let problem = Problem::parse(&text, &One).unwrap();
            assert_eq!(
                problem.premises(),
                &[Premise::Fact(0.into()), Premise::Mark(7.into())].into()
            );
            assert_eq!(problem.fixed, [Premise::Fact(1.into())].into());
            let script = |on: &Premises| problem.script(Form { on, prune: true, core: false });
            assert!(script(problem.premises()).contains("(> (f 0) 0)"));
            assert!(!script(&Premises::new()).contains("(> (f 0) 0)"));
            assert!(!script(problem.premises()).contains("(= (g 0) 0)"));
        }
    }
}
