//! Turns the statements of a normalised function into [`Code`].

mod values;

use std::collections::{BTreeSet, HashMap};

use super::code::{Code, Cycle, Instruction, Variable};
use super::expression::{Expression, Operator, Range};
use crate::program::ClaimId;
use crate::refine::propose::formula::{RESULT, at, read};
use crate::refine::propose::subject::Subject;
use crate::refine::propose::writes::actions;
use crate::syntax::statement::{Block, LoopParts, Statement, StatementKind};
use crate::syntax::term::{Head, Term};
use crate::syntax::{Clause, ClauseKind, Mode, Tokens};

const NEVER: Expression = Expression::Constant(0);

/// Where a jump goes.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Target {
    Label(String),
    /// The end of the statement that starts at this token.
    After(usize),
    /// The `else` of the `if`, the end of the round of the loop, or the `case` that starts there.
    Within(usize),
    Return,
}

struct Lowering<'a> {
    subject: &'a Subject<'a>,
    code: Code,
    checks_errors: bool,
    clauses: Vec<(ClaimId, &'a Clause, Term)>,
    /// The jumps whose target has not come yet.
    pending: HashMap<Target, Vec<usize>>,
    breaks: Vec<Target>,
    continues: Vec<Target>,
}

impl Code {
    /// Signed arithmetic is exact, as in WP; where run-time errors are goals, it is asserted to fit.
    pub fn of(subject: &Subject, profile: &crate::project::Profile) -> Self {
        let mut lowering = Lowering {
            subject,
            code: Self::default(),
            checks_errors: profile.rte,
            clauses: subject.clauses().collect(),
            pending: HashMap::new(),
            breaks: Vec::new(),
            continues: Vec::new(),
        };
        lowering.start();
        lowering.block(&subject.body);
        lowering.finish()
    }
}

impl Lowering<'_> {
    fn emit(&mut self, instruction: Instruction) {
        self.code.instructions.push(instruction);
    }

    fn declare(&mut self, term: Term, range: Range) -> usize {
        self.code.variables.push(Variable { term, range });
        self.code.variables.len() - 1
    }

    /// A new variable that keeps the present value of another.
    fn keep(&mut self, variable: usize, label: &str) -> usize {
        let Variable { term, range } = &self.code.variables[variable];
        let kept = self.declare(at(term.clone(), label), *range);
        self.emit(Instruction::Assign(kept, Expression::Variable(variable)));
        kept
    }

    fn unless(&mut self, condition: Expression, target: Target) {
        self.pending.entry(target).or_default().push(self.code.instructions.len());
        // A jump backwards is never given its position, and ends the run.
        self.emit(Instruction::Unless(condition, usize::MAX));
    }

    fn land(&mut self, target: &Target) {
        let here = self.code.instructions.len();
        for jump in self.pending.remove(target).unwrap_or_default() {
            if let Instruction::Unless(_, position) = &mut self.code.instructions[jump] {
                *position = here;
            }
        }
    }

    fn start(&mut self) {
        let subject = self.subject;
        let values = subject.body.all().into_iter().flat_map(|own| actions(subject.outline, own));
        let values: Vec<Term> = values.map(|(_, value)| value).collect();
        let addresses =
            values.iter().flat_map(Term::subterms).filter(|own| own.head == Head::Prefix("&"));
        let addressed: BTreeSet<&Term> = addresses.map(|own| &own.args[0]).collect();
        let locals = subject.typing.locals.iter().map(|(name, _)| name);
        for name in subject.globals.iter().chain(locals) {
            let term = Term::name(name);
            let Some(range) = self.range_of(&term).filter(|_| !addressed.contains(&term)) else {
                continue;
            };
            let variable = self.declare(term, range);
            self.emit(Instruction::Choose(variable));
            self.initialise(name, variable);
            let is_input = subject.globals.contains(name) || subject.parameters.contains(name);
            if is_input && subject.writes.variables.contains(name) {
                self.keep(variable, "Pre");
            }
        }
        for (_, clause, term) in self.clauses.clone() {
            if clause.kind == ClauseKind::Requires && !clause.in_body && clause.behavior.is_none() {
                self.assume(&term, None);
            }
        }
    }

    /// WP knows the values of constants, and in `main` those of all globals.
    fn initialise(&mut self, name: &str, variable: usize) {
        let Subject { program, outline, function, definitions, typing, .. } = self.subject;
        let Some(global) =
            program.global(definitions.unit, name).filter(|_| !typing.is_local(name))
        else {
            return;
        };
        if program.functions[*function].name == "main" || global.has_const() {
            let value = read(outline, &global.initialiser).unwrap_or(Term::literal("0"));
            self.assign(variable, &value);
        }
    }

    /// The conjuncts of a formula that are about integer variables.
    fn conditions(&mut self, formula: &Term, cycle: Option<usize>) -> Vec<Expression> {
        let conjuncts = self.subject.definitions.unfolded(formula).conjuncts();
        let conditions: Vec<Expression> =
            conjuncts.iter().filter_map(|own| self.code.compile(own, cycle)).collect();
        self.code.is_partial |= conditions.len() < conjuncts.len();
        conditions
    }

    fn assume(&mut self, formula: &Term, cycle: Option<usize>) {
        self.conditions(formula, cycle)
            .into_iter()
            .for_each(|own| self.emit(Instruction::Assume(own)));
    }

    /// The clauses of a kind within some tokens, as assertions.
    fn claim(&mut self, kind: ClauseKind, tokens: &Tokens, cycle: Option<usize>) {
        for (id, clause, term) in self.within(kind, tokens) {
            if clause.mode == Mode::Admit {
                self.assume(&term, cycle);
                continue;
            }
            for condition in self.conditions(&term, cycle) {
                self.emit(Instruction::Assert(condition, Some(id)));
            }
        }
    }

    fn within(&self, kind: ClauseKind, tokens: &Tokens) -> Vec<(ClaimId, Clause, Term)> {
        let clauses = self.clauses.iter();
        let inside =
            clauses.filter(|(_, own, _)| own.kind == kind && tokens.contains(&own.tokens.start));
        inside.map(|(id, clause, term)| (*id, (*clause).clone(), term.clone())).collect()
    }

    fn block(&mut self, block: &Block) {
        block.statements.iter().for_each(|statement| self.statement(statement));
    }

    fn statement(&mut self, statement: &Statement) {
        let (outline, start) = (self.subject.outline, statement.tokens.start);
        match &statement.kind {
            StatementKind::Annotation => self.claim(ClauseKind::Assert, &statement.tokens, None),
            StatementKind::Label => self.land(&Target::Label(outline.word(start).into())),
            StatementKind::Case(_) | StatementKind::Default => self.land(&Target::Within(start)),
            StatementKind::Declaration(_) | StatementKind::Expression(_) => {
                actions(outline, statement)
                    .iter()
                    .for_each(|(target, value)| self.act(target.as_ref(), value));
            }
            StatementKind::Goto(label) => {
                self.unless(NEVER, Target::Label(outline.word(*label).into()))
            }
            StatementKind::Break => {
                self.unless(NEVER, self.breaks.last().cloned().unwrap_or(Target::Return))
            }
            StatementKind::Continue => {
                self.unless(NEVER, self.continues.last().cloned().unwrap_or(Target::Return));
            }
            StatementKind::Return(value) => {
                read(outline, value)
                    .iter()
                    .for_each(|value| self.act(Some(&Term::name(RESULT)), value));
                self.unless(NEVER, Target::Return);
            }
            StatementKind::Block(block) => self.block(block),
            StatementKind::If { condition, then, otherwise } => {
                let condition = self.test(condition);
                self.unless(condition, Target::Within(start));
                self.block(then);
                self.unless(NEVER, Target::After(start));
                self.land(&Target::Within(start));
                otherwise.iter().for_each(|block| self.block(block));
            }
            StatementKind::Switch { subject, body } => self.switch(start, subject, body),
            StatementKind::Loop(parts) => self.cycle(start, parts),
            StatementKind::Assembly | StatementKind::Unread => self.code.is_partial = true,
        }
        self.land(&Target::After(start));
    }

    fn switch(&mut self, start: usize, subject: &Tokens, body: &Block) {
        let (subject, mut otherwise) = (self.test(subject), Target::After(start));
        for case in &body.statements {
            match &case.kind {
                StatementKind::Case(value) => {
                    let differs = subject.clone().join(Operator::Unequal, self.test(value));
                    self.unless(differs, Target::Within(case.tokens.start));
                }
                StatementKind::Default => otherwise = Target::Within(case.tokens.start),
                _ => {}
            }
        }
        self.unless(NEVER, otherwise);
        self.breaks.push(Target::After(start));
        self.block(body);
        self.breaks.pop();
    }

    fn cycle(&mut self, start: usize, parts: &LoopParts) {
        let number = self.code.cycles.len();
        let found = &self.subject.loops[number];
        let mut cycle = Cycle::default();
        for name in found.scope.iter().map(|name| Term::name(name)) {
            let Some(variable) = self.code.variable(&name) else { continue };
            cycle
                .visible
                .extend(self.code.variable(&at(name.clone(), "Pre")).into_iter().chain([variable]));
            if found.varies(&name) {
                cycle.entries.push((variable, self.keep(variable, "LoopEntry")));
            }
        }
        self.code.cycles.push(cycle);
        self.claim(ClauseKind::Invariant, &found.annotation, Some(number));
        let head = self.code.instructions.len();
        self.emit(Instruction::Head(number));
        for (.., invariant) in self.within(ClauseKind::Invariant, &found.annotation) {
            self.assume(&invariant, Some(number));
        }
        let condition = self.test(&parts.condition);
        self.unless(condition, Target::After(start));
        self.breaks.push(Target::After(start));
        self.continues.push(Target::Within(start));
        self.block(&parts.body);
        self.breaks.pop();
        self.continues.pop();
        self.land(&Target::Within(start));
        self.claim(ClauseKind::Invariant, &found.annotation, Some(number));
        self.emit(Instruction::Repeat(number));
        let changed = self.code.instructions[head..].iter().filter_map(|own| match own {
            Instruction::Assign(variable, _) | Instruction::Choose(variable) => Some(*variable),
            _ => None,
        });
        let cycle = &mut self.code.cycles[number];
        (cycle.head, cycle.changed) = (head, changed.collect());
    }

    fn finish(mut self) -> Code {
        self.land(&Target::Return);
        for (id, clause, term) in self.clauses.clone() {
            let is_ensures = clause.keyword(self.subject.outline) == "ensures";
            if clause.kind != ClauseKind::Ensures || clause.in_body || !is_ensures {
                continue;
            }
            let cases = self.clauses.iter().filter(|(_, own, _)| {
                own.kind == ClauseKind::Assumes && own.behavior == clause.behavior
            });
            let claim = match Term::all(cases.map(|(.., case)| case.clone())) {
                Some(case) => Term::infix(at(case, "Pre"), "==>", self.subject.in_body(&term)),
                None => self.subject.in_body(&term),
            };
            for condition in self.conditions(&claim, None) {
                self.emit(Instruction::Assert(condition, Some(id)));
            }
        }
        let read: BTreeSet<usize> = self.read_variables();
        for cycle in &mut self.code.cycles {
            cycle.visible.retain(|variable| read.contains(variable));
        }
        self.code
    }

    /// The variables whose values are used, and those that keep their values at `Pre`.
    fn read_variables(&self) -> BTreeSet<usize> {
        let entries: BTreeSet<usize> =
            self.code.cycles.iter().flat_map(|cycle| &cycle.entries).map(|own| own.1).collect();
        let mut read: BTreeSet<usize> =
            self.code.conditions().flat_map(Expression::variables).collect();
        for instruction in &self.code.instructions {
            if let Instruction::Assign(variable, value) = instruction
                && !entries.contains(variable)
            {
                read.extend(value.variables());
            }
        }
        let is_named =
            |own: &Variable| self.code.is_partial || matches!(own.term.head, Head::At(_));
        read.extend(
            (0..self.code.variables.len()).filter(|&own| is_named(&self.code.variables[own])),
        );
        read
    }
}
