//! Lays the parser's tree of statements out as a list of places.

use super::effect::{self, expression};
use super::{Edge, Kind, Statement};
use crate::syntax::statement::{self, Block, StatementKind};
use crate::syntax::term::Term;
use crate::syntax::{Outline, Tokens};

/// Adds the statements of a block, and then its end.
pub fn add_block(
    outline: &Outline,
    block: &Block,
    parent: Option<usize>,
    all: &mut Vec<Statement>,
) {
    let first = all.len();
    // Where the annotations start that belong to the next statement.
    let mut annotated = None;
    for own in &block.statements {
        match own.kind {
            StatementKind::Label | StatementKind::Case(_) | StatementKind::Default => {}
            StatementKind::Annotation if binds(outline, &own.tokens) => {
                annotated.get_or_insert(own.tokens.start);
            }
            _ => {
                let start = before(outline, annotated.take().unwrap_or(own.tokens.start));
                let at = all.len();
                all.push(Statement { parent, ..describe(outline, own, start) });
                own.blocks().for_each(|inner| add_block(outline, inner, Some(at), all));
                all[at].last = all.len() - 1;
            }
        }
    }
    let last = block.tokens.end.saturating_sub(1);
    let start = if block.braced { before(outline, last) } else { after(outline, last) };
    let key = parent.map_or("end".into(), |parent| all[parent].key.replacen("before", "end of", 1));
    let end = all.len();
    all.push(Statement { kind: Kind::End, key, start, parent, last: end, ..Statement::default() });
    for statement in all[first..].iter_mut().filter(|statement| statement.parent == parent) {
        statement.block_end = end;
        statement.bare = (!block.braced).then(|| (before(outline, block.tokens.start), start));
    }
}

/// The annotation is that of a loop, or the contract of a statement.
fn binds(outline: &Outline, annotation: &Tokens) -> bool {
    outline.has_word(annotation, &["loop", "requires", "ensures", "assigns"])
}

fn describe(outline: &Outline, own: &statement::Statement, start: Edge) -> Statement {
    let head = own.head();
    let end = after(outline, head.end.saturating_sub(1)).offset.max(start.offset);
    let key = format!("before {}", title(outline, own));
    let mut found = Statement { key, start, head: start.offset..end, ..Statement::default() };
    (found.declared, found.effects) = effect::of_statement(outline, own);
    found.kind = match &own.kind {
        StatementKind::Annotation => Kind::Note,
        StatementKind::Goto(_) | StatementKind::Break | StatementKind::Continue => Kind::Jump,
        StatementKind::Return(value) if value.is_empty() => Kind::Return(None),
        StatementKind::Return(value) => {
            Kind::Return(Some(expression(outline, value).unwrap_or(Term::name("\\result"))))
        }
        StatementKind::Block(_) => Kind::Branch,
        StatementKind::If { condition: test, .. } | StatementKind::Switch { subject: test, .. } => {
            found.condition = expression(outline, test);
            Kind::Branch
        }
        StatementKind::Loop(parts) => {
            if let Some(start) = &parts.start {
                (found.declared, found.effects) = effect::of_statement(outline, start);
            }
            found.condition = expression(outline, &parts.condition).filter(|_| !parts.tests_last);
            found.advance = effect::of_expression(outline, &parts.step);
            Kind::Loop
        }
        _ => Kind::Simple,
    };
    found
}

/// What a key says of a statement. Proof files hold keys, so this must not change.
fn title(outline: &Outline, own: &statement::Statement) -> String {
    match own.kind {
        StatementKind::Block(_) => "a block".into(),
        StatementKind::Annotation => {
            let words =
                outline.source(&own.tokens).split(|c: char| c.is_whitespace() || "@/*".contains(c));
            let words: Vec<&str> = words.filter(|word| !word.is_empty()).take(2).collect();
            words.join(" ").trim_end_matches(':').into()
        }
        _ => outline.flat(&own.head()).trim_end_matches(';').into(),
    }
}

/// The ghost annotation that holds a token.
fn holder(outline: &Outline, at: usize) -> Option<&std::ops::Range<usize>> {
    outline.ghosts.iter().find(|ghost| outline.is_ghost(at) && ghost.contains(&outline.start(at)))
}

/// The first token of a ghost annotation reaches outside it.
fn before(outline: &Outline, at: usize) -> Edge {
    match holder(outline, at).filter(|ghost| at == 0 || outline.start(at - 1) < ghost.start) {
        Some(ghost) => Edge { offset: ghost.start, ghost: false },
        None => Edge { offset: outline.start(at), ghost: outline.is_ghost(at) },
    }
}

/// So does its last. What follows a `//@ ghost` must stand on the next line.
fn after(outline: &Outline, at: usize) -> Edge {
    match holder(outline, at).filter(|ghost| outline.start(at + 1) >= ghost.end) {
        Some(ghost) => {
            let line = usize::from(outline.text[ghost.start..].starts_with("//"));
            Edge { offset: (ghost.end + line).min(outline.text.len()), ghost: false }
        }
        None => Edge { offset: outline.span(&(at..at + 1)).end, ghost: outline.is_ghost(at) },
    }
}
