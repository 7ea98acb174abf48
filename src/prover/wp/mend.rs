//! Edits of a slice that make up for two faults of Frama-C 25.

use crate::program::{FunctionId, Program, Typing};
use crate::syntax::statement::StatementKind;
use crate::syntax::term::{self, Head, Term};
use crate::syntax::{Class, Outline, Span, Tokens, Type};

type Edits = Vec<(Span, String)>;

/// It prints `P((1 .. 3))` as `P(1 .. 3)`, which it cannot read. These put the parentheses back.
pub fn bare_ranges(outline: &Outline, item: &Tokens) -> Edits {
    let mut edits = Edits::new();
    // Where the current operand starts, in each bracket that is open.
    let mut starts = vec![item.start];
    for at in item.clone() {
        match outline.word(at) {
            "(" | "[" | "{" => starts.push(at + 1),
            ")" | "]" | "}" => _ = starts.pop(),
            "," | ";" | "=" => starts.last_mut().into_iter().for_each(|start| *start = at + 1),
            ".." => {
                let Some(&start) = starts.last().filter(|&&start| start > item.start) else {
                    continue;
                };
                let is_last =
                    |&own: &usize| matches!(outline.word(own), ")" | "]" | "}" | "," | ";");
                let Some(end) = outline.level(&(at..item.end)).find(is_last) else { continue };
                let is_enclosed = match (outline.word(start - 1), outline.word(end)) {
                    ("[", "]") => true,
                    ("(", ")") => {
                        !outline.is(start - 2, Class::Word) && outline.word(start - 2) != "}"
                    }
                    _ => false,
                };
                if !is_enclosed {
                    let (start, end) = (outline.start(start), outline.start(end));
                    edits.extend([(start..start, "(".into()), (end..end, ")".into())]);
                }
            }
            _ => {}
        }
    }
    edits
}

/// `INT_MIN % -1` overflows, and stops the program on x86, but RTE makes no goal for it. So before
/// each signed `a % b` goes `if (b == -1) -a`, which overflows in just that case.
pub fn remainders(program: &Program, function: FunctionId) -> Edits {
    let body = program.body(function).filter(|own| own.0.source(own.2).contains('%'));
    let (Some((outline, ..)), Some(block)) = (body, program.statements(function)) else {
        return Edits::new();
    };
    let (typing, mut edits) = (Typing::of(program, function), Edits::new());
    for statement in block.all() {
        let texts = statement.expressions(outline);
        let terms = Vec::from_iter(texts.iter().filter_map(|own| term::read(outline, own).ok()));
        let risky = terms.iter().flat_map(Term::subterms).filter(|own| may_overflow(&typing, own));
        let guards: String = risky
            .map(|own| {
                let (dividend, divisor) = (&own.args[0], &own.args[1]);
                format!("if (({divisor}) == -1) {{ long long lt_negated = -({dividend}); }} ")
            })
            .collect();
        let span = outline.span(&statement.tokens);
        match &statement.kind {
            _ if guards.is_empty() => {}
            StatementKind::Declaration(_) => edits.push((span.start..span.start, guards)),
            // `while (c) s` is `while (1) { if (!(c)) break; if (1) s }`, which has room for them.
            StatementKind::Loop(parts) => {
                let Span { start, end } = outline.span(&parts.condition);
                edits.extend([
                    (start..start, format!("1) {{ {guards}if (!(")),
                    (end..end, ")) break; if (1".into()),
                    (span.end..span.end, " }".into()),
                ])
            }
            _ => edits.extend([
                (span.start..span.start, format!("{{ {guards}")),
                (span.end..span.end, " }".into()),
            ]),
        }
    }
    edits
}

/// Frama-C has cast both operands to one type, so either may show that it is unsigned.
fn may_overflow(typing: &Typing, term: &Term) -> bool {
    let (Head::Infix("%" | "%="), [_, divisor]) = (&term.head, &term.args[..]) else {
        return false;
    };
    let is_unsigned = |operand: &Term| matches!(typing.type_of(operand), Some(Type::Named(name)) if name.contains("unsigned"));
    !term.args.iter().any(is_unsigned) && !is_never_minus_one(typing, divisor)
}

/// A decimal constant whose lowest byte is not full does not become -1 under any cast.
fn is_never_minus_one(typing: &Typing, divisor: &Term) -> bool {
    match &divisor.head {
        Head::Literal(text) => {
            !text.starts_with('0') && text.parse::<u64>().is_ok_and(|value| value % 256 != 255)
        }
        Head::Cast(_) => is_never_minus_one(typing, &divisor.args[0]),
        Head::Name(name) if !typing.is_local(name) => {
            let value = typing.program.enumerator(typing.unit, name);
            value.is_some_and(|value| is_never_minus_one(typing, &value))
        }
        _ => false,
    }
}
