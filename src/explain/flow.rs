//! What the statements of a function read and write, by name. It only guides a diagnosis, so it
//! knows nothing of aliases or of the order of statements.

use std::collections::BTreeSet;

use crate::program::{ClaimId, Entries, EntryId, FunctionId, Program};
use crate::syntax::statement::{Block, Statement, StatementKind};
use crate::syntax::term::{self, Head, Term, is_assignment};
use crate::syntax::{ClauseKind, Outline, Tokens, declaration};

pub type Names = BTreeSet<String>;

#[derive(Default)]
pub struct Flow {
    pub effects: Vec<Effect>,
    pub loops: Vec<Loop>,
    /// Each condition, as it holds within some tokens.
    pub guards: Vec<(Tokens, Term)>,
}

/// An assignment, a call or a `return`.
pub struct Effect {
    pub at: usize,
    pub target: Option<Term>,
    pub source: Term,
    pub callee: Option<FunctionId>,
}

pub struct Loop {
    /// From 1, in the order of the text.
    pub number: usize,
    pub tokens: Tokens,
    /// Absent where Frama-C moved it into the body.
    pub condition: Option<Term>,
    pub clauses: Vec<(ClauseKind, ClaimId)>,
    /// The variables that it declares.
    locals: Names,
}

/// The variable through which an object is reached.
pub fn root(term: &Term) -> Option<&str> {
    term.as_name().or_else(|| root(term.args.first()?))
}

pub fn names(term: &Term) -> Names {
    term.free_names().into_iter().map(String::from).collect()
}

impl Effect {
    /// The variables that it may change, or change something through.
    pub fn written(&self, program: &Program) -> impl Iterator<Item = &str> {
        let writes = self.callee.is_some_and(|callee| !program.is_pure(callee));
        self.target.iter().chain(self.source.args.iter().filter(move |_| writes)).filter_map(root)
    }
}

impl Loop {
    pub fn clauses(&self, kind: ClauseKind) -> impl Iterator<Item = ClaimId> {
        self.clauses.iter().filter(move |own| own.0 == kind).map(|own| own.1)
    }

    pub fn has(&self, kind: ClauseKind) -> bool {
        self.clauses(kind).next().is_some()
    }
}

impl Flow {
    /// Empty for a lemma.
    pub fn new(entries: &Entries, entry: EntryId) -> Self {
        let (mut flow, program) = (Self::default(), &entries.program);
        if let Some(function) = entries.function(entry)
            && let Some(block) = program.statements(function)
        {
            flow.block(program, function, &block);
        }
        flow
    }

    fn block(&mut self, program: &Program, function: FunctionId, block: &Block) {
        let unit = program.functions[function].unit();
        let (outline, mut annotated) = (&program.units[unit], None);
        for statement in &block.statements {
            let at = statement.tokens.start;
            if let StatementKind::Loop(parts) = &statement.kind {
                let before = annotated.unwrap_or(at)..at;
                let clauses =
                    program.clauses(function).filter(|own| before.contains(&own.2.tokens.start));
                let condition = term::read(outline, &parts.condition).ok();
                let condition = condition.filter(|own| !matches!(own.head, Head::Literal(_)));
                self.guards.extend(condition.clone().map(|own| (parts.body.tokens.clone(), own)));
                self.loops.push(Loop {
                    number: self.loops.len() + 1,
                    tokens: before.start..statement.tokens.end,
                    condition,
                    clauses: clauses.map(|(claim, _, clause)| (clause.kind, claim)).collect(),
                    locals: Names::new(),
                });
            }
            for (target, source) in self.read(outline, statement) {
                let callee = source.callee().and_then(|name| program.function(unit, name));
                self.effects.push(Effect { at, target, source, callee });
            }
            annotated = (statement.kind == StatementKind::Annotation).then_some(at);
            statement.blocks().for_each(|inner| self.block(program, function, inner));
        }
    }

    /// The targets and the sources of a statement.
    fn read(&mut self, outline: &Outline, statement: &Statement) -> Vec<(Option<Term>, Term)> {
        let read = |tokens: &Tokens| term::read(outline, tokens).ok();
        match &statement.kind {
            StatementKind::Expression(tokens) => {
                Vec::from_iter(read(tokens).map(|term| match term.head {
                    Head::Infix("=") => (Some(term.args[0].clone()), term.args[1].clone()),
                    Head::Infix(operator) if is_assignment(operator) => {
                        (Some(term.args[0].clone()), term)
                    }
                    Head::Postfix(_) | Head::Prefix("++" | "--") => {
                        (Some(term.args[0].clone()), term)
                    }
                    _ => (None, term),
                }))
            }
            StatementKind::Return(tokens) => {
                Vec::from_iter(read(tokens).map(|term| (Some(Term::name("\\result")), term)))
            }
            StatementKind::Declaration(tokens) => {
                let declared = declaration::read(outline, tokens).declarators;
                for around in self.loops.iter_mut().filter(|own| own.tokens.contains(&tokens.start))
                {
                    around.locals.extend(declared.iter().map(|own| own.name.clone()));
                }
                let declared = declared.iter().filter(|own| !own.initialiser.is_empty());
                declared
                    .filter_map(|own| Some((Some(Term::name(&own.name)), read(&own.initialiser)?)))
                    .collect()
            }
            StatementKind::If { condition, then, otherwise } => {
                if let Some(condition) = read(condition) {
                    let other = otherwise
                        .as_ref()
                        .map(|own| (own.tokens.clone(), condition.clone().negated()));
                    self.guards.extend([(then.tokens.clone(), condition)].into_iter().chain(other));
                }
                Vec::new()
            }
            _ => Vec::new(),
        }
    }

    /// The effects of a loop that outlast a round.
    pub fn effects_of<'a>(&'a self, own: &'a Loop) -> impl Iterator<Item = &'a Effect> {
        self.effects.iter().filter(|effect| {
            let name = effect.target.as_ref().and_then(Term::as_name);
            own.tokens.contains(&effect.at)
                && (effect.callee.is_some() || name.is_none_or(|name| !own.locals.contains(name)))
        })
    }

    pub fn writes(&self, program: &Program, own: &Loop) -> Names {
        let written = self.effects_of(own).flat_map(|effect| effect.written(program));
        let pointers = self.effects_of(own).filter_map(|effect| effect.target.as_ref());
        let pointers: Vec<&str> =
            pointers.filter(|own| own.as_name().is_none()).filter_map(root).collect();
        let lasting = written.filter(|name| !own.locals.contains(*name) || pointers.contains(name));
        lasting.map(String::from).collect()
    }

    /// Adds the names that those in the set get their values from, by effects before a token.
    pub fn close(&self, program: &Program, mut set: Names, before: usize) -> Names {
        loop {
            let count = set.len();
            for effect in self.effects.iter().rev().filter(|effect| effect.at < before) {
                if effect.written(program).any(|name| set.contains(name)) {
                    let guards = self.guards.iter().filter(|own| own.0.contains(&effect.at));
                    let terms =
                        guards.map(|own| &own.1).chain(&effect.target).chain([&effect.source]);
                    set.extend(terms.flat_map(names));
                }
            }
            if set.len() == count {
                return set;
            }
        }
    }
}
