//! Prints a term on one line. Operators stand between spaces, so that no two of them can join
//! into a comment mark or a trigraph.

use std::fmt::{Display, Formatter, Result};

use super::parse::{CHAIN, IF, POSTFIX, PREFIX, infix, is_right_associative};
use super::{COMPREHENSION, HOLE, Head, Term, Variable};

impl Display for Variable {
    fn fmt(&self, f: &mut Formatter) -> Result {
        let (before, after) =
            self.sort.split_at(self.sort.find(['[', ')']).unwrap_or(self.sort.len()));
        let space = if before.ends_with('*') { "" } else { " " };
        write!(f, "{before}{space}{}{after}", self.name)
    }
}

/// A term, in parentheses if it binds less tightly than the level.
struct Operand<'a>(&'a Term, u8);

impl Display for Operand<'_> {
    fn fmt(&self, f: &mut Formatter) -> Result {
        let level = match &self.0.head {
            Head::Bind(COMPREHENSION, _) => POSTFIX,
            Head::Bind(..) | Head::Let(_) => 0,
            Head::If => IF,
            Head::Infix(operator) => infix(operator).map_or(0, |found| found.1),
            Head::Chain(_) => CHAIN,
            Head::Prefix(_) | Head::Cast(_) => PREFIX,
            _ => POSTFIX,
        };
        if level < self.1 { write!(f, "({})", self.0) } else { self.0.fmt(f) }
    }
}

/// A binder among arguments gets parentheses, or a macro would cut it at its commas.
fn list(terms: &[Term]) -> String {
    terms.iter().map(|term| Operand(term, IF).to_string()).collect::<Vec<_>>().join(", ")
}

fn binders(variables: &[Variable]) -> String {
    let mut last = "";
    let each = variables.iter().map(|variable| {
        let same = std::mem::replace(&mut last, &variable.sort) == variable.sort;
        if same && !variable.sort.contains(['*', '[']) {
            variable.name.clone()
        } else {
            variable.to_string()
        }
    });
    each.collect::<Vec<_>>().join(", ")
}

impl Display for Term {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match (&self.head, self.args.as_slice()) {
            (Head::Name(text) | Head::Literal(text), _) => f.write_str(text),
            (Head::Call(name, labels), args) if labels.is_empty() => {
                write!(f, "{name}({})", list(args))
            }
            (Head::Call(name, labels), []) => write!(f, "{name}{{{}}}", labels.join(", ")),
            (Head::Call(name, labels), args) => {
                write!(f, "{name}{{{}}}({})", labels.join(", "), list(args))
            }
            (Head::At(label), args) if label == "Old" => write!(f, "\\old({})", list(args)),
            (Head::At(label), args) => write!(f, "\\at({}, {label})", list(args)),
            (Head::Prefix(operator), [term]) => write!(f, "{operator}{}", Operand(term, POSTFIX)),
            (Head::Infix(operator), [left, right]) => {
                let level = infix(operator).map_or(0, |found| found.1);
                let to_right = u8::from(is_right_associative(operator));
                let (left, right) =
                    (Operand(left, level + to_right), Operand(right, level + 1 - to_right));
                write!(f, "{left} {operator} {right}")
            }
            (Head::Chain(operators), [first, others @ ..]) => {
                Operand(first, CHAIN + 1).fmt(f)?;
                (operators.iter().zip(others)).try_for_each(|(operator, term)| {
                    write!(f, " {operator} {}", Operand(term, CHAIN + 1))
                })
            }
            (Head::If, [test, yes, no]) => {
                write!(
                    f,
                    "{} ? {} : {}",
                    Operand(test, IF + 1),
                    Operand(yes, IF + 1),
                    Operand(no, IF)
                )
            }
            (Head::Index, [array, index]) => {
                write!(f, "{}[{}]", Operand(array, POSTFIX), Operand(index, 1))
            }
            (Head::Member(access, member), [term]) => {
                write!(f, "{}{access}{member}", Operand(term, POSTFIX))
            }
            (Head::Cast(sort), [term]) => write!(f, "({sort}){}", Operand(term, POSTFIX)),
            (Head::SizeOf(sort), _) => write!(f, "sizeof({sort})"),
            (Head::Postfix(operator), [term]) => write!(f, "{}{operator}", Operand(term, POSTFIX)),
            (Head::Apply, [callee, args @ ..]) => {
                write!(f, "{}({})", Operand(callee, POSTFIX), list(args))
            }
            (Head::Form(template), args) => {
                let mut args = args.iter();
                template.split(HOLE).try_for_each(|text| {
                    f.write_str(text)?;
                    args.next().map_or(Ok(()), |term| Operand(term, IF).fmt(f))
                })
            }
            (Head::Bind(COMPREHENSION, variables), [pair]) if pair.args.len() == 2 => {
                let (member, test) = (Operand(&pair.args[0], CHAIN), &pair.args[1]);
                write!(f, "{{{member} | {}; {test}}}", binders(variables))
            }
            (Head::Bind(binder, variables), [body]) => {
                write!(f, "{binder} {}; {body}", binders(variables))
            }
            (Head::Let(name), [value, body]) => {
                write!(f, "\\let {name} = {}; {body}", Operand(value, IF))
            }
            (_, args) => write!(f, "{{{}}}", list(args)),
        }
    }
}
