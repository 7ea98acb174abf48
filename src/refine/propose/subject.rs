//! A normalised function as the proposers see it: its loops, what they write, and its names.

use std::collections::BTreeSet;

use super::formula::{Definitions, at, read};
use super::writes::Writes;
use crate::program::{ClaimId, FunctionId, Number, Program, SourceFiles, Typing};
use crate::syntax::statement::{Block, LoopParts, Statement, StatementKind};
use crate::syntax::term::{Bindings, Head, Term, words};
use crate::syntax::{Clause, ClauseKind, Outline, Tokens, declaration};

pub struct Subject<'a> {
    pub program: &'a Program,
    pub outline: &'a Outline,
    pub function: FunctionId,
    pub definitions: Definitions<'a>,
    pub typing: Typing<'a>,
    pub body: Block,
    pub parameters: Vec<String>,
    /// The variables at file scope that it names.
    pub globals: Vec<String>,
    pub writes: Writes,
    /// In the order of the text.
    pub loops: Vec<Loop>,
    /// The comments of its body, each with the variables that it can name.
    scopes: Vec<(Tokens, Vec<String>)>,
    /// The words of the user's file. Frama-C's temporaries are not among them.
    written: BTreeSet<String>,
}

pub struct Loop {
    pub tokens: Tokens,
    /// The comment that annotates it; else empty, at its start.
    pub annotation: Tokens,
    /// The variables that its annotations can name.
    pub scope: Vec<String>,
    /// The variables that are declared inside it.
    pub locals: BTreeSet<String>,
    pub writes: Writes,
    /// The conditions under which it goes on, outside the loops in it.
    pub guards: Vec<Term>,
    /// All the conditions in it.
    pub tests: Vec<Term>,
}

impl Loop {
    /// The term names a variable that changes from one round to the next.
    pub fn varies(&self, term: &Term) -> bool {
        let names = term.free_names();
        names.iter().any(|&name| self.writes.variables.contains(name) || self.locals.contains(name))
    }

    /// The variables in scope that it writes.
    pub fn changing(&self) -> impl Iterator<Item = &String> {
        self.scope.iter().filter(|name| self.writes.variables.contains(*name))
    }
}

impl<'a> Subject<'a> {
    pub fn new(program: &'a Program, function: FunctionId, sources: &SourceFiles) -> Option<Self> {
        let ((outline, found, tokens), body) =
            (program.body(function)?, program.statements(function)?);
        let (unit, typing) = (program.functions[function].unit(), Typing::of(program, function));
        let contract = program.clauses(function).map(|(_, _, clause)| clause.formula.clone());
        let named = contract.chain([tokens.clone()]).flatten().map(|at| outline.word(at));
        let globals: BTreeSet<&str> = named
            .filter(|name| !typing.is_local(name) && program.global(unit, name).is_some())
            .collect();
        let own = sources.get(&program.functions[function].place.file);
        let files = own.map_or_else(|| sources.values().collect(), |file| vec![file]);
        let mut subject = Self {
            program,
            outline,
            function,
            definitions: Definitions {
                program,
                unit,
                owner: crate::program::Subject::Function(function),
            },
            typing,
            parameters: found.parameters.iter().map(|own| own.name.clone()).collect(),
            globals: globals.into_iter().map(String::from).collect(),
            writes: Writes::of(program, unit, body.all()),
            loops: Vec::new(),
            scopes: Vec::new(),
            written: files
                .iter()
                .flat_map(|file| words(&file.text))
                .map(|(_, word)| word.into())
                .collect(),
            body: body.clone(),
        };
        subject.find_loops(&body, [&subject.globals[..], &subject.parameters].concat());
        Some(subject)
    }

    fn find_loops(&mut self, block: &Block, mut scope: Vec<String>) {
        let mut before: Option<&Statement> = None;
        for statement in &block.statements {
            for name in self.declared(statement) {
                // It hides any other of the same name.
                if let Some(own) = self.user_name(&name) {
                    scope.retain(|other| self.user_name(other) != Some(own));
                    scope.push(name);
                }
            }
            if let StatementKind::Loop(parts) = &statement.kind {
                let found = self.read_loop(statement, parts, before, scope.clone());
                self.loops.push(found);
            } else if statement.kind == StatementKind::Annotation {
                self.scopes.push((statement.tokens.clone(), scope.clone()));
            }
            statement.blocks().for_each(|inner| self.find_loops(inner, scope.clone()));
            before = Some(statement);
        }
    }

    fn declared(&self, statement: &Statement) -> Vec<String> {
        let StatementKind::Declaration(tokens) = &statement.kind else { return Vec::new() };
        declaration::read(self.outline, tokens)
            .declarators
            .into_iter()
            .map(|own| own.name)
            .collect()
    }

    fn read_loop(
        &self,
        statement: &Statement,
        parts: &LoopParts,
        before: Option<&Statement>,
        scope: Vec<String>,
    ) -> Loop {
        let (inside, start) = (parts.body.all(), statement.tokens.start);
        let annotation = before.filter(|own| {
            own.kind == StatementKind::Annotation && self.outline.has_word(&own.tokens, &["loop"])
        });
        let mut guards = Vec::from_iter(read(self.outline, &parts.condition));
        self.find_guards(&parts.body, &mut guards);
        guards.retain(|guard| !guard.free_names().is_empty());
        let tests = inside.iter().filter_map(|own| match &own.kind {
            StatementKind::If { condition, .. } => read(self.outline, condition),
            _ => None,
        });
        Loop {
            tokens: statement.tokens.clone(),
            annotation: annotation.map_or(start..start, |own| own.tokens.clone()),
            scope,
            locals: inside.iter().flat_map(|own| self.declared(own)).collect(),
            writes: Writes::of(self.program, self.definitions.unit, inside.iter().copied()),
            tests: guards.iter().cloned().chain(tests).collect(),
            guards,
        }
    }

    fn find_guards(&self, block: &Block, guards: &mut Vec<Term>) {
        for statement in &block.statements {
            if let StatementKind::If { condition, then, otherwise } = &statement.kind
                && let Some(test) = read(self.outline, condition)
            {
                if leaves(then) {
                    guards.push(negation(test));
                } else if otherwise.as_ref().is_some_and(leaves) {
                    guards.push(test);
                }
            }
            if !matches!(statement.kind, StatementKind::Loop(_)) {
                statement.blocks().for_each(|inner| self.find_guards(inner, guards));
            }
        }
    }

    /// What the user calls a variable. Frama-C numbers those that share a name.
    pub fn user_name<'n>(&self, name: &'n str) -> Option<&'n str> {
        let bare = name.trim_end_matches(|c: char| c.is_ascii_digit()).strip_suffix('_');
        [Some(name), bare].into_iter().flatten().find(|own| self.written.contains(*own))
    }

    pub fn in_user_names(&self, term: &Term) -> Term {
        let names = term.free_names().into_iter().filter(|name| self.typing.is_local(name));
        let renamed =
            names.filter_map(|name| Some((name.into(), Term::name(self.user_name(name)?))));
        term.substitute(&renamed.collect::<Bindings>())
    }

    /// The annotation of the loop can state it.
    pub fn can_say(&self, found: &Loop, term: &Term) -> bool {
        let is_visible = |name: &str| found.scope.iter().any(|own| own == name);
        term.free_names().into_iter().all(|name| !self.typing.is_local(name) || is_visible(name))
    }

    pub fn is_integer(&self, term: &Term) -> bool {
        let ty = self.typing.type_of(term);
        ty.and_then(|ty| self.program.number(self.definitions.unit, &ty)) == Some(Number::Integer)
    }

    /// Those of the variables that are integers.
    pub fn integers(&self, names: &[String]) -> Vec<Term> {
        names.iter().map(|name| Term::name(name)).filter(|name| self.is_integer(name)).collect()
    }

    /// The variables that a clause can name.
    pub fn scope(&self, clause: &Clause) -> &[String] {
        let own = self.scopes.iter().find(|own| own.0.contains(&clause.tokens.start));
        own.map_or(&self.parameters, |own| &own.1)
    }

    pub fn has_frame(&self, found: &Loop) -> bool {
        !self.annotations(found, ClauseKind::LoopAssigns).is_empty()
    }

    /// The integer variables that a loop writes.
    pub fn changing_integers(&self, found: &Loop) -> Vec<Term> {
        let names = found.changing().map(|name| Term::name(name));
        names.filter(|name| self.is_integer(name)).collect()
    }

    /// The clauses whose formulas can be read.
    pub fn clauses(&self) -> impl Iterator<Item = (ClaimId, &'a Clause, Term)> + use<'a> {
        let clauses = self.program.clauses(self.function);
        clauses
            .filter_map(|(id, outline, clause)| Some((id, clause, read(outline, &clause.formula)?)))
    }

    /// The clauses of a kind that annotate a loop.
    pub fn annotations(&self, found: &Loop, kind: ClauseKind) -> Vec<&'a Clause> {
        let clauses = self.program.clauses(self.function).map(|(.., clause)| clause);
        clauses
            .filter(|clause| clause.kind == kind && found.annotation.contains(&clause.tokens.start))
            .collect()
    }

    /// A term of the contract as the body says it, where parameters change and there is no `Old`.
    pub fn in_body(&self, term: &Term) -> Term {
        let changed = self.parameters.iter().filter(|name| self.writes.variables.contains(*name));
        let on_entry: Bindings =
            changed.map(|name| (name.clone(), at(Term::name(name), "Pre"))).collect();
        let is_parameter =
            |term: &Term| self.parameters.iter().any(|own| term.as_name() == Some(own));
        let plain = term.rewrite(&mut |mut term| {
            match &mut term.head {
                Head::At(_) if is_parameter(&term.args[0]) => return term.args.remove(0),
                Head::At(label) => *label = label_in_body(label),
                Head::Call(_, labels) => {
                    *labels = labels.iter().map(|l| label_in_body(l)).collect()
                }
                _ => {}
            }
            term
        });
        plain.substitute(&on_entry)
    }
}

fn label_in_body(label: &str) -> String {
    match label {
        "Old" => "Pre",
        "Post" => "Here",
        other => other,
    }
    .into()
}

/// The block ends in a jump that may leave a loop.
fn leaves(block: &Block) -> bool {
    match block.statements.last().map(|last| &last.kind) {
        Some(StatementKind::Block(inner)) => leaves(inner),
        Some(StatementKind::Break | StatementKind::Goto(_) | StatementKind::Return(_)) => true,
        _ => false,
    }
}

pub fn negation(mut test: Term) -> Term {
    const OPPOSITES: [(&str, &str); 6] =
        [("<", ">="), (">=", "<"), (">", "<="), ("<=", ">"), ("==", "!="), ("!=", "==")];
    match &mut test.head {
        Head::Prefix("!") => test.args.remove(0),
        Head::Chain(operators) if operators.len() == 1 => {
            match OPPOSITES.iter().find(|(own, _)| *own == operators[0]) {
                Some((_, opposite)) => Term::new(Head::Chain(vec![opposite]), test.args),
                None => test.negated(),
            }
        }
        _ => test.negated(),
    }
}
