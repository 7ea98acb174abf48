//! Decides whether a recursive logic definition is well founded. WP does not check it, and one
//! that is not can contradict itself. The test is sufficient, not necessary: some parameter must
//! move by a constant towards a bound that the guards of every recursive call state.

use super::clause::is_binder;
use super::lexer::Class;
use super::outline::{Logic, Outline, Tokens};

const MAX_DEPTH: usize = 100;

/// `small < large`, or `<=` if it is not strict.
#[derive(Clone)]
struct Order {
    small: Tokens,
    large: Tokens,
    strict: bool,
}

struct Call {
    arguments: Vec<Tokens>,
    known: Vec<Order>,
}

/// The arguments of the use of a logic symbol at `at`, and its labels.
pub(super) fn application(outline: &Outline, at: usize) -> (Vec<Tokens>, Tokens) {
    let open = if outline.word(at + 1) == "{" { outline.skip(at + 1) } else { at + 1 };
    let arguments = if outline.word(open) == "(" { outline.arguments(open) } else { Vec::new() };
    (arguments, at + 1..open)
}

pub(super) fn is_well_founded(outline: &Outline, logic: &Logic) -> bool {
    let mut walk = Walk { outline, logic, calls: Vec::new(), understood: true };
    if !logic.formula.clone().any(|at| walk.is_call(at)) {
        return true;
    }
    walk.term(logic.formula.clone(), &[], 0);
    walk.understood && !walk.rebinds() && (0..logic.parameters.len()).any(|at| walk.is_measure(at))
}

struct Walk<'a> {
    outline: &'a Outline,
    logic: &'a Logic,
    calls: Vec<Call>,
    understood: bool,
}

impl Walk<'_> {
    fn is_call(&self, at: usize) -> bool {
        self.outline.word(at) == self.logic.name
            && application(self.outline, at).0.len() == self.logic.parameters.len()
    }

    /// A binder hides a parameter.
    fn rebinds(&self) -> bool {
        let (outline, formula) = (self.outline, &self.logic.formula);
        let binds = |at: usize| is_binder(outline.word(at)) || outline.word(at) == "|";
        formula.clone().filter(|&at| binds(at)).any(|at| {
            let mut bound = (at..formula.end)
                .map(|at| outline.word(at))
                .take_while(|word| !matches!(*word, ";" | "="));
            bound.any(|word| self.logic.parameters.iter().any(|parameter| parameter.name == word))
        })
    }

    fn bare(&self, mut tokens: Tokens) -> Tokens {
        while self.outline.word(tokens.start) == "("
            && self.outline.skip(tokens.start) == tokens.end
        {
            tokens = tokens.start + 1..tokens.end - 1;
        }
        tokens
    }

    /// Cuts at the first of the loosest logical operators.
    fn split(&self, tokens: &Tokens) -> Option<(Tokens, &str, Tokens)> {
        let outline = self.outline;
        let level: Vec<usize> =
            outline.level(tokens).take_while(|&at| !is_binder(outline.word(at))).collect();
        let find = |operator: &str| level.iter().copied().find(|&at| outline.word(at) == operator);
        let at = ["?", "<==>", "⇔", "==>", "⇒", "||", "∨", "^^", "⊻", "&&", "∧"]
            .into_iter()
            .find_map(find)?;
        Some((tokens.start..at, outline.word(at), at + 1..tokens.end))
    }

    fn term(&mut self, tokens: Tokens, known: &[Order], depth: usize) {
        let outline = self.outline;
        self.understood &= depth < MAX_DEPTH;
        if !self.understood {
            return;
        }
        if let Some((left, operator, right)) = self.split(&tokens) {
            let given = |holds| [known, &self.orders(left.clone(), holds, 0)].concat();
            let parts = match operator {
                "?" => {
                    let mut open = 1;
                    let colon = outline.level(&right).find(|&at| {
                        open +=
                            i32::from(outline.word(at) == "?") - i32::from(outline.word(at) == ":");
                        open == 0
                    });
                    // A label `name:` would be mistaken for the end of the first branch.
                    let count = |mark| {
                        outline.level(&tokens).filter(|&at| outline.word(at) == mark).count()
                    };
                    let Some(colon) = colon.filter(|_| count("?") == count(":")) else {
                        self.understood = false;
                        return;
                    };
                    vec![(right.start..colon, given(true)), (colon + 1..right.end, given(false))]
                }
                "==>" | "⇒" | "&&" | "∧" => vec![(right, given(true))],
                "||" | "∨" => vec![(right, given(false))],
                _ => vec![(right, known.to_vec())],
            };
            self.term(left, known, depth + 1);
            for (part, known) in parts {
                self.term(part, &known, depth + 1);
            }
            return;
        }
        for at in outline.level(&tokens) {
            if is_binder(outline.word(at)) {
                // What a `\let` binds may have binders of its own, so only its body is cut up.
                let end = super::clause::semicolon(outline, at + 1, tokens.end);
                self.understood &= !(at..end).any(|at| self.is_call(at));
                return self.term((end + 1).min(tokens.end)..tokens.end, known, depth + 1);
            } else if self.is_call(at) {
                let (arguments, labels) = application(outline, at);
                self.understood &=
                    labels.is_empty() || outline.flat(&labels) == outline.flat(&self.logic.labels);
                self.calls.push(Call { arguments, known: known.to_vec() });
            } else if matches!(outline.word(at), "(" | "[" | "{") {
                for part in outline.arguments(at) {
                    self.term(part, known, depth + 1);
                }
            }
        }
    }

    /// The comparisons that follow when a condition holds, or fails.
    fn orders(&self, tokens: Tokens, holds: bool, depth: usize) -> Vec<Order> {
        let outline = self.outline;
        let tokens = self.bare(tokens);
        if depth > MAX_DEPTH {
            return Vec::new();
        }
        match self.split(&tokens) {
            Some((left, operator, right)) if operator == if holds { "&&" } else { "||" } => {
                return [self.orders(left, holds, depth + 1), self.orders(right, holds, depth + 1)]
                    .concat();
            }
            Some(_) => return Vec::new(),
            None => {}
        }
        let foreign = |at: usize| {
            let word = outline.word(at);
            is_binder(word)
                || !word.is_ascii()
                || matches!(word, "==" | "!=" | "&" | "|" | "^" | "!" | "-->" | "<-->")
        };
        let marks: Vec<usize> = outline
            .level(&tokens)
            .filter(|&at| matches!(outline.word(at), "<" | "<=" | ">" | ">="))
            .collect();
        if outline.level(&tokens).any(foreign) || (!holds && marks.len() != 1) {
            return Vec::new();
        }
        let order = |(index, &at): (usize, &usize)| {
            let left = self
                .bare(index.checked_sub(1).map_or(tokens.start, |before| marks[before] + 1)..at);
            let right = self.bare(at + 1..marks.get(index + 1).copied().unwrap_or(tokens.end));
            let (small, large) = if outline.word(at).starts_with('<') == holds {
                (left, right)
            } else {
                (right, left)
            };
            Order { small, large, strict: (outline.word(at).len() == 1) == holds }
        };
        marks.iter().enumerate().map(order).collect()
    }

    fn is_measure(&self, index: usize) -> bool {
        let outline = self.outline;
        let parameters = &self.logic.parameters;
        let name = parameters[index].name.as_str();
        let is_fixed = |word: &str| {
            let same =
                |at: usize| self.calls.iter().all(|call| outline.flat(&call.arguments[at]) == word);
            parameters.iter().position(|parameter| parameter.name == word).is_some_and(same)
        };
        let is_bound = |bound: &Tokens| {
            let operand = |at: usize| outline.is(at, Class::Number) || is_fixed(outline.word(at));
            bound.clone().all(|at| operand(at) || matches!(outline.word(at), "+" | "-" | "(" | ")"))
        };
        let moves = |call: &Call, rising: bool| {
            let argument = self.bare(call.arguments[index].clone());
            let step = outline.word(argument.start + 2).parse::<u64>().unwrap_or(0);
            let allows = |order: &Order| {
                let (moving, bound) = if rising {
                    (&order.small, &order.large)
                } else {
                    (&order.large, &order.small)
                };
                let positive = || {
                    outline.flat(bound).parse::<u64>().is_ok_and(|least| least > 0 || order.strict)
                };
                outline.flat(moving) == name
                    && match (outline.word(argument.start + 1), rising) {
                        ("+", true) | ("-", false) => step >= 1 && is_bound(bound),
                        ("/", false) => step >= 2 && positive(),
                        _ => false,
                    }
            };
            argument.len() == 3
                && outline.word(argument.start) == name
                && call.known.iter().any(allows)
        };
        // An argument of a C type would wrap around.
        matches!(parameters[index].sort.as_str(), "integer" | "ℤ")
            && [false, true]
                .into_iter()
                .any(|rising| self.calls.iter().all(|call| moves(call, rising)))
    }
}

#[cfg(test)]
mod tests {
    use super::super::outline::What;
    use super::*;

    fn founded(body: &str) -> bool {
        let outline = Outline::scan(
            "a.c",
            format!("/*@ logic integer f(integer lo, integer k) = {body}; */"),
        );
        let What::Logic(logic) = &outline.items[0].what else { panic!("not logic") };
        is_well_founded(&outline, logic)
    }

    #[test]
    fn accepts_a_parameter_that_moves_to_its_bound() {
        for body in [
            "k + lo",
            "f(k)",
            "k <= 0 ? 0 : f(lo, k - 1) + k",
            "(k <= lo) ? 0 : (k > 7 ? 1 : 2 * f(lo, k - 2))",
            "k < 2 ? k : f(lo, k - 1) + f(lo, k - 2)",
            "lo >= k ? 0 : f(lo + 1, k)",
            "k > 0 && lo > 0 ? f(lo * 2, k / 2) : 0",
            "k <= 0 || (\\forall integer j; 0 <= j < k ==> f(lo, k - 1) > j)",
        ] {
            assert!(founded(body), "{body}");
        }
    }

    #[test]
    fn rejects_all_else() {
        for body in [
            "f(lo, k) + 1",
            "f(lo, k - 1) + 1",
            "k <= 0 ? f(lo, k - 1) : 0",
            "k == 0 ? 0 : f(lo, k - 1)",
            "k <= 0 ? 0 : f(lo, k - 0) + 1",
            "k <= lo ? 0 : f(lo - 1, k - 1)",
            "k <= 0 ? 0 : f(lo, k - 1 + 1)",
            "k < 0 ? 0 : f(lo, k / 2) + 1",
            "k <= 0 ? 0 : f(f(lo, k), k - 1)",
            "k <= 0 ? 0 : \\let k = k + 1; f(lo, k - 1) + 1",
            "k > 0 || lo > 0 ? f(lo, k - 1) : 0",
            "0 < k ? f(lo, k - 1) : (k < 5 ? f(lo, k + 1) + 1 : 0)",
            "f(lo, k) > 0 ? 0 : 1",
        ] {
            assert!(!founded(body), "{body}");
        }
    }
}
