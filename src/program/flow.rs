//! A function's body as a graph of control flow, in which braces, labels and jumps leave no trace.

use std::collections::HashMap;

use crate::syntax::statement::{Block, Statement, StatementKind};
use crate::syntax::{Clause, ClauseKind, Outline, Tokens, declaration};

pub struct Point<'a> {
    pub kind: PointKind<'a>,
    /// What it evaluates. A switch also has the value of each case.
    pub texts: Vec<Tokens>,
    pub next: Vec<usize>,
    /// The whole statement, and the point after it.
    pub statement: Option<(&'a Statement, usize)>,
}

#[derive(Clone, Copy)]
pub enum PointKind<'a> {
    Jump,
    Clause(&'a Clause),
    Code,
}

pub struct Flow<'a> {
    pub points: Vec<Point<'a>>,
    pub start: usize,
}

/// Where `break` and `continue` lead.
#[derive(Clone, Copy)]
struct Exits {
    on_break: usize,
    on_continue: usize,
}

struct Builder<'a> {
    outline: &'a Outline,
    clauses: &'a [Clause],
    points: Vec<Point<'a>>,
    labels: HashMap<&'a str, usize>,
    /// The cases of the switch that is being read. `default` has no value.
    cases: Vec<(Tokens, usize)>,
}

impl<'a> Flow<'a> {
    pub fn new(outline: &'a Outline, clauses: &'a [Clause], body: &'a Block) -> Self {
        let mut builder = Builder {
            outline,
            clauses,
            points: Vec::new(),
            labels: HashMap::new(),
            cases: Vec::new(),
        };
        let end = builder.add(PointKind::Code, Vec::new(), Vec::new());
        let start = builder.block(body, end, Exits { on_break: end, on_continue: end });
        Self { points: builder.points, start }
    }

    /// The first point from here that is no jump, unless the jumps go round.
    pub fn land(&self, from: usize) -> usize {
        let jumps = std::iter::successors(Some(from), |&at| match self.points[at].kind {
            PointKind::Jump => self.points[at].next.first().copied(),
            _ => None,
        });
        jumps.take(self.points.len()).last().unwrap_or(from)
    }
}

impl<'a> Builder<'a> {
    fn add(&mut self, kind: PointKind<'a>, texts: Vec<Tokens>, next: Vec<usize>) -> usize {
        self.points.push(Point { kind, texts, next, statement: None });
        self.points.len() - 1
    }

    fn label(&mut self, at: usize) -> usize {
        let known = self.labels.get(self.outline.word(at)).copied();
        let point = known.unwrap_or_else(|| self.add(PointKind::Jump, Vec::new(), Vec::new()));
        self.labels.insert(self.outline.word(at), point);
        point
    }

    /// `if (!c) a else b` is `if (c) b else a`.
    fn branch(&mut self, condition: &Tokens, then: usize, otherwise: usize) -> usize {
        let outline = self.outline;
        let whole = |at: usize| outline.skip(at) == condition.end;
        match outline.word(condition.start) {
            "(" if whole(condition.start) => {
                self.branch(&outline.inside(condition.start), then, otherwise)
            }
            "!" if whole(condition.start + 1) => {
                self.branch(&(condition.start + 1..condition.end), otherwise, then)
            }
            "1" if condition.len() == 1 => self.add(PointKind::Jump, Vec::new(), vec![then]),
            _ => self.add(PointKind::Code, vec![condition.clone()], vec![then, otherwise]),
        }
    }

    /// Gives the first point of a block that is followed by `next`.
    fn block(&mut self, block: &'a Block, next: usize, exits: Exits) -> usize {
        block.statements.iter().rev().fold(next, |next, statement| {
            let count = self.points.len();
            let first = self.statement(statement, next, exits);
            if first >= count && !matches!(statement.kind, StatementKind::Block(_)) {
                self.points[first].statement = Some((statement, next));
            }
            first
        })
    }

    fn statement(&mut self, statement: &'a Statement, next: usize, exits: Exits) -> usize {
        match &statement.kind {
            StatementKind::Annotation => {
                // Whatever these say of a loop is a goal, and no claim of the user's rests on their words.
                let is_hint = |kind| matches!(kind, ClauseKind::LoopAssigns | ClauseKind::Variant);
                let own = self
                    .clauses
                    .iter()
                    .filter(|clause| statement.tokens.contains(&clause.tokens.start));
                own.filter(|clause| !is_hint(clause.kind)).rev().fold(next, |next, clause| {
                    self.add(
                        PointKind::Clause(clause),
                        vec![clause.limit.clone(), clause.tokens.clone()],
                        vec![next],
                    )
                })
            }
            StatementKind::Label => {
                let label = self.label(statement.tokens.start);
                self.points[label].next = vec![next];
                next
            }
            StatementKind::Case(_) | StatementKind::Default => {
                self.cases.push((statement.tokens.start + 1..statement.tokens.end - 1, next));
                next
            }
            StatementKind::Declaration(tokens)
                if declaration::read(self.outline, tokens)
                    .declarators
                    .iter()
                    .all(|own| own.initialiser.is_empty()) =>
            {
                next
            }
            StatementKind::Expression(tokens) if tokens.is_empty() => next,
            StatementKind::Goto(label) => self.label(*label),
            StatementKind::Break => exits.on_break,
            StatementKind::Continue => exits.on_continue,
            StatementKind::Return(_) => {
                self.add(PointKind::Code, vec![statement.tokens.clone()], Vec::new())
            }
            StatementKind::Block(block) => self.block(block, next, exits),
            StatementKind::If { condition, then, otherwise } => {
                let otherwise =
                    otherwise.as_ref().map_or(next, |block| self.block(block, next, exits));
                let then = self.block(then, next, exits);
                self.branch(condition, then, otherwise)
            }
            StatementKind::Switch { subject, body } => {
                let outer = std::mem::take(&mut self.cases);
                self.block(body, next, Exits { on_break: next, ..exits });
                let (mut texts, mut targets): (Vec<_>, Vec<_>) =
                    std::mem::replace(&mut self.cases, outer).into_iter().unzip();
                texts.push(subject.clone());
                targets.push(next);
                self.add(PointKind::Code, texts, targets)
            }
            StatementKind::Loop(parts) => {
                let head = self.add(PointKind::Code, Vec::new(), Vec::new());
                let body =
                    self.block(&parts.body, head, Exits { on_break: next, on_continue: head });
                self.points[head].next = vec![self.branch(&parts.condition, body, next)];
                head
            }
            _ => self.add(PointKind::Code, vec![statement.tokens.clone()], vec![next]),
        }
    }
}
