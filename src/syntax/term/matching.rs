//! Finds the arguments at which a lemma's formula becomes a given one.

use super::{Bindings, Head, Term};

/// The most ways in which one pattern is matched with one term.
const MAX_WAYS: usize = 16;

impl Term {
    /// One spelling for what differs only in form: `>` becomes `<`, `2.0` becomes `2`, labels
    /// of the present state go, and sums of a name and constants are folded.
    pub fn normal(&self) -> Term {
        self.rewrite(&mut |mut term| match (&term.head, term.args.as_slice()) {
            (Head::Chain(operators), _) if operators.iter().all(|op| op.starts_with('>')) => {
                let flip = |operator: &&str| if *operator == ">" { "<" } else { "<=" };
                term.head = Head::Chain(operators.iter().rev().map(flip).collect());
                term.args.reverse();
                term
            }
            (Head::Literal(text), _) => Term::literal(text.strip_suffix(".0").unwrap_or(text)),
            (Head::Call(name, labels), _) if labels.len() == 1 => {
                Term::call(name, term.args.clone())
            }
            (
                Head::Infix(outer @ ("+" | "-")),
                [Term { head: Head::Infix(inner @ ("+" | "-")), args }, taken],
            ) if outer != inner && args.last() == Some(taken) => {
                args.first().unwrap_or(taken).clone()
            }
            _ => term,
        })
    }

    /// Every extension of `known` to the `holes` under which this pattern is `term`. Both are
    /// [normal](Term::normal). Sums, products and equations match in either order.
    pub fn matches(&self, term: &Term, holes: &[&str], known: &Bindings) -> Vec<Bindings> {
        if let Some(name) = self.as_name().filter(|name| holes.contains(name)) {
            return match known.get(name) {
                Some(bound) if bound == term => vec![known.clone()],
                Some(_) => Vec::new(),
                None => {
                    vec![known.clone().into_iter().chain([(name.into(), term.clone())]).collect()]
                }
            };
        }
        if self.head != term.head || self.args.len() != term.args.len() {
            return self.matches_offset(term, holes, known);
        }
        let in_order = |args: &mut dyn Iterator<Item = &Term>| {
            self.args.iter().zip(args).fold(vec![known.clone()], |ways, (pattern, arg)| {
                ways.iter()
                    .flat_map(|way| pattern.matches(arg, holes, way))
                    .take(MAX_WAYS)
                    .collect()
            })
        };
        let mut ways = in_order(&mut term.args.iter());
        if self.commutes() {
            ways.extend(in_order(&mut term.args.iter().rev()));
            ways.dedup();
        }
        ways
    }

    /// `k + 1` matches `n` with `n - 1` for `k`.
    fn matches_offset(&self, term: &Term, holes: &[&str], known: &Bindings) -> Vec<Bindings> {
        match (&self.head, self.args.as_slice()) {
            (Head::Infix("+"), [hole, one])
                if *one == Term::literal("1") && term.as_name().is_some() =>
            {
                hole.matches(&Term::infix(term.clone(), "-", one.clone()), holes, known)
            }
            _ => Vec::new(),
        }
    }

    pub fn commutes(&self) -> bool {
        match &self.head {
            Head::Infix(operator) => matches!(*operator, "+" | "*" | "&&" | "||"),
            Head::Chain(operators) => matches!(operators.as_slice(), ["=="] | ["!="]),
            _ => false,
        }
    }
}
