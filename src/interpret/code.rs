//! A function as a flat list of instructions, with its expressions and clauses parsed once.

use std::collections::HashMap;

use super::shape::{Shape, Shapes};
use crate::program::{ClaimId, FunctionId, Program};
use crate::syntax::statement::{Block, LoopParts, Statement, StatementKind};
use crate::syntax::term::{self, Head, Term};
use crate::syntax::{Clause, ClauseKind, Mode, Outline, Tokens, Type, declaration};

/// What could not be parsed: a term that has no value.
pub fn parse(outline: &Outline, tokens: &Tokens) -> Term {
    term::read(outline, tokens).unwrap_or(Term::new(Head::Form(String::new()), Vec::new()))
}

#[derive(Default)]
pub struct Code {
    /// The parameters come first.
    pub variables: Vec<Local>,
    pub parameters: usize,
    pub instructions: Vec<(usize, Instruction)>,
    pub labels: HashMap<String, usize>,
    pub loops: Vec<Vec<Annotation>>,
    /// The tokens of each loop.
    pub extents: Vec<Tokens>,
    pub contract: Vec<Annotation>,
    pub result: Option<Shape>,
}

pub struct Local {
    pub name: String,
    pub shape: Shape,
    pub scope: Tokens,
}

pub struct Annotation {
    pub claim: ClaimId,
    pub kind: ClauseKind,
    pub mode: Mode,
    pub keyword: String,
    /// It applies if one of these does, or always if there is none.
    pub behaviors: Vec<String>,
    /// One formula, or the locations of an `assigns`, or the behaviors that it lists.
    pub terms: Vec<Term>,
}

/// Each goes with the first token of its statement.
pub enum Instruction {
    Declare(usize, Option<Term>),
    Evaluate(Term),
    /// Goes to the position unless the condition holds.
    Branch(Term, usize),
    Jump(usize),
    Goto(String),
    /// The cases with their positions, and the position for any other value.
    Switch(Term, Vec<(Term, usize)>, usize),
    /// The start of a case.
    Case,
    /// A label that an annotation names.
    Label(String),
    Check(Annotation),
    Enter(usize),
    Head(usize),
    /// The end of a block.
    Leave,
    Return(Option<Term>),
    Unknown,
}

/// The jumps of a loop or a switch whose ends are not known yet.
#[derive(Default)]
struct Exits {
    head: Option<usize>,
    breaks: Vec<usize>,
    cases: Vec<(Term, usize)>,
    default: Option<usize>,
}

struct Lowering<'a, 'p> {
    outline: &'p Outline,
    shapes: &'a mut Shapes<'p>,
    code: Code,
    /// The clauses of the body that are not placed yet, each with its first token.
    clauses: Vec<(usize, Annotation)>,
    /// Those of the loop that comes next.
    pending: Vec<Annotation>,
    exits: Vec<Exits>,
    body: Tokens,
}

impl Code {
    pub fn new<'p>(program: &'p Program, function: FunctionId, shapes: &mut Shapes<'p>) -> Self {
        let found = &program.functions[function];
        let (outline, declared) =
            program.declaration(found.definition.unwrap_or(program.home(function)));
        let mut code = Self { parameters: declared.parameters.len(), ..Self::default() };
        code.result =
            program.result_type(function).filter(|_| !declared.void).map(|t| shapes.of(&t));
        code.variables.extend(declared.parameters.iter().map(|own| Local {
            name: own.name.clone(),
            shape: match program.resolve(found.unit(), &own.ty) {
                Type::Array(element, _) => shapes.of(&Type::Pointer(element)),
                other => shapes.of(&other),
            },
            scope: 0..usize::MAX,
        }));
        let mut clauses = Vec::new();
        for (claim, outline, clause) in program.clauses(function) {
            match annotation(claim, outline, clause) {
                own if clause.in_body => clauses.push((clause.tokens.start, own)),
                own => code.contract.push(own),
            }
        }
        let Some(body) = program.statements(function) else { return code };
        let (pending, exits) = (Vec::new(), Vec::new());
        let mut lowering =
            Lowering { outline, shapes, code, clauses, pending, exits, body: body.tokens.clone() };
        lowering.block(&body);
        lowering.emit(body.tokens.end, Instruction::Return(None));
        lowering.code
    }
}

fn annotation(claim: ClaimId, outline: &Outline, clause: &Clause) -> Annotation {
    let formula = match clause.kind {
        ClauseKind::Behaviors => clause.formula.start + 1..clause.formula.end,
        ClauseKind::Assigns | ClauseKind::LoopAssigns => {
            outline.split(&clause.formula, "\\from").swap_remove(0)
        }
        _ => clause.formula.clone(),
    };
    let parts = match clause.kind {
        ClauseKind::Behaviors if formula.is_empty() => Vec::new(),
        ClauseKind::Assigns | ClauseKind::LoopAssigns | ClauseKind::Behaviors => {
            outline.split(&formula, ",")
        }
        _ => vec![formula],
    };
    let limit = outline.words(&clause.limit).skip(1).map(|(_, word)| word.to_string());
    Annotation {
        claim,
        kind: clause.kind,
        mode: clause.mode,
        keyword: clause.keyword(outline).into(),
        behaviors: clause.behavior.iter().cloned().chain(limit).collect(),
        terms: parts.iter().map(|part| parse(outline, part)).collect(),
    }
}

impl Lowering<'_, '_> {
    fn next(&self) -> usize {
        self.code.instructions.len()
    }

    fn emit(&mut self, at: usize, instruction: Instruction) -> usize {
        self.code.instructions.push((at, instruction));
        self.next() - 1
    }

    /// Makes a jump lead to the instruction that comes next.
    fn land(&mut self, jump: usize) {
        let next = self.next();
        if let Instruction::Branch(_, to) | Instruction::Jump(to) =
            &mut self.code.instructions[jump].1
        {
            *to = next;
        }
    }

    fn term(&self, tokens: &Tokens) -> Option<Term> {
        (!tokens.is_empty()).then(|| parse(self.outline, tokens))
    }

    fn block(&mut self, block: &Block) {
        let before = self.code.variables.len();
        block.statements.iter().for_each(|statement| self.statement(statement, block));
        if self.code.variables.len() > before {
            self.emit(block.tokens.end, Instruction::Leave);
        }
    }

    fn statement(&mut self, statement: &Statement, block: &Block) {
        let (outline, at, next) = (self.outline, statement.tokens.start, self.next());
        let instruction = match &statement.kind {
            StatementKind::Annotation => return self.annotations(&statement.tokens),
            StatementKind::Block(inner) => return self.block(inner),
            StatementKind::Declaration(tokens) => return self.declare(tokens, block),
            StatementKind::Loop(parts) => return self.repetition(statement, parts),
            StatementKind::Switch { subject, body } => return self.switch(at, subject, body),
            StatementKind::If { condition, then, otherwise } => {
                let branch = self.emit(at, Instruction::Branch(parse(outline, condition), 0));
                self.block(then);
                let jump = self.emit(then.tokens.end, Instruction::Jump(0));
                self.land(branch);
                otherwise.iter().for_each(|block| self.block(block));
                return self.land(jump);
            }
            StatementKind::Label => self.label(at),
            StatementKind::Case(_) | StatementKind::Default => self.case(&statement.kind),
            StatementKind::Expression(tokens) => self.term(tokens).map(Instruction::Evaluate),
            StatementKind::Return(tokens) => Some(Instruction::Return(self.term(tokens))),
            StatementKind::Goto(label) => Some(Instruction::Goto(outline.word(*label).into())),
            StatementKind::Break => {
                self.exits.last_mut().into_iter().for_each(|exits| exits.breaks.push(next));
                Some(Instruction::Jump(usize::MAX))
            }
            StatementKind::Continue => {
                let head = self.exits.iter().rev().find_map(|exits| exits.head);
                Some(head.map_or(Instruction::Unknown, Instruction::Jump))
            }
            StatementKind::Assembly | StatementKind::Unread => Some(Instruction::Unknown),
        };
        self.code.instructions.extend(instruction.map(|instruction| (at, instruction)));
    }

    fn label(&mut self, at: usize) -> Option<Instruction> {
        let (outline, name) = (self.outline, self.outline.word(at));
        self.code.labels.insert(name.into(), self.next());
        let mut words = outline.words(&self.body);
        let is_named = words.any(|(at, word)| word == name && outline.tokens[at].logic);
        Some(if is_named { Instruction::Label(name.into()) } else { Instruction::Leave })
    }

    fn case(&mut self, kind: &StatementKind) -> Option<Instruction> {
        let next = self.next();
        let exits = self.exits.iter_mut().rfind(|exits| exits.head.is_none())?;
        match kind {
            StatementKind::Case(value) => exits.cases.push((parse(self.outline, value), next)),
            _ => exits.default = Some(next),
        }
        Some(Instruction::Case)
    }

    fn annotations(&mut self, tokens: &Tokens) {
        let own: Vec<_> = self.clauses.extract_if(.., |(at, _)| tokens.contains(at)).collect();
        for (at, annotation) in own {
            let is_of_loop = match annotation.kind {
                ClauseKind::Invariant => {
                    self.outline.word(at) == "loop" || self.outline.word(at + 1) == "loop"
                }
                kind => matches!(kind, ClauseKind::LoopAssigns | ClauseKind::Variant),
            };
            if is_of_loop {
                self.pending.push(annotation);
            } else if annotation.kind == ClauseKind::Assert {
                self.emit(tokens.start, Instruction::Check(annotation));
            } else if annotation.mode == Mode::Admit {
                self.emit(tokens.start, Instruction::Unknown);
            }
        }
    }

    fn declare(&mut self, tokens: &Tokens, block: &Block) {
        for own in declaration::read(self.outline, tokens).declarators {
            let slot = self.code.variables.len();
            let scope = tokens.start..block.tokens.end;
            self.code.variables.push(Local {
                shape: self.shapes.of(&own.ty),
                name: own.name,
                scope,
            });
            self.emit(tokens.start, Instruction::Declare(slot, self.term(&own.initialiser)));
        }
    }

    fn repetition(&mut self, statement: &Statement, parts: &LoopParts) {
        let (outline, at, number) = (self.outline, statement.tokens.start, self.code.loops.len());
        self.code.loops.push(std::mem::take(&mut self.pending));
        self.code.extents.push(statement.tokens.clone());
        if parts.start.is_some() || parts.tests_last {
            self.emit(at, Instruction::Unknown);
        }
        self.emit(at, Instruction::Enter(number));
        let head = self.emit(at, Instruction::Head(number));
        let test = self.emit(at, Instruction::Branch(parse(outline, &parts.condition), 0));
        self.exits.push(Exits { head: Some(head), breaks: vec![test], ..Exits::default() });
        self.block(&parts.body);
        self.emit(at, Instruction::Jump(head));
        self.exits
            .pop()
            .into_iter()
            .flat_map(|exits| exits.breaks)
            .for_each(|jump| self.land(jump));
    }

    fn switch(&mut self, at: usize, subject: &Tokens, body: &Block) {
        let start = self.emit(at, Instruction::Unknown);
        self.exits.push(Exits::default());
        self.block(body);
        let Exits { breaks, cases, default, .. } = self.exits.pop().unwrap_or_default();
        breaks.into_iter().for_each(|jump| self.land(jump));
        let default = default.unwrap_or(self.next());
        self.code.instructions[start].1 =
            Instruction::Switch(parse(self.outline, subject), cases, default);
    }
}
