//! The functions, lemmas and definitions of a program, with their formulas as trees.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use crate::refine::body::Body;
use crate::syntax::term::{Bindings, Head, Term, Variable, induction, parse};
use crate::syntax::{Language, Outline, Tokens};

/// A stretch of a file.
#[derive(Clone, Debug, Default)]
pub struct Site {
    pub file: Arc<str>,
    /// The text of the whole file.
    pub source: Arc<str>,
    pub span: Range<usize>,
}

impl Site {
    pub fn text(&self) -> &str {
        self.source.get(self.span.clone()).unwrap_or_default()
    }

    /// The ACSL here on one line, without its comments and the `@` of its margins.
    pub fn flat(&self) -> String {
        let code = self.text().lines().map(|line| line.split("//").next().unwrap_or(line));
        let words = code.flat_map(|line| {
            let line = line.trim_start();
            if line.starts_with("@/") { line } else { line.trim_start_matches('@') }
                .split_whitespace()
        });
        words.collect::<Vec<_>>().join(" ")
    }
}

/// A formula, parsed when it is first needed.
#[derive(Clone, Debug, Default)]
pub struct Formula {
    pub site: Site,
    term: OnceLock<Option<Term>>,
}

impl Formula {
    pub fn new(site: Site) -> Self {
        Self { site, term: OnceLock::new() }
    }

    /// `None` for the few forms of ACSL that the parser does not know.
    pub fn term(&self) -> Option<&Term> {
        self.term.get_or_init(|| parse(&self.site.flat()).ok()).as_ref()
    }
}

/// Those of a loop come last, in the order in which they are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Keyword {
    Requires,
    Decreases,
    Ensures,
    Assigns,
    Assert,
    Invariant,
    LoopAssigns,
    Variant,
}

#[derive(Clone, Debug)]
pub struct Clause {
    /// The node that holds its goals.
    pub id: String,
    pub keyword: Keyword,
    pub label: Option<String>,
    /// It stands in code after `for b:`, which its site includes.
    pub is_limited: bool,
    pub site: Site,
    pub formula: Formula,
    /// The `assumes` clauses of its behavior.
    pub guards: Vec<Formula>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Kind {
    #[default]
    Function,
    Ghost,
    Lemma,
    /// A `check lemma`, which is in scope for nothing.
    Check,
    Axiom,
    /// A logic function or predicate with a body, or an inductive one.
    Definition,
    /// A logic type, function or predicate that only an `axiomatic` block can hold.
    Declaration,
}

#[derive(Clone, Default)]
pub struct Entry {
    pub id: String,
    pub name: String,
    pub kind: Kind,
    /// All of it, with a function's contract if that precedes it.
    pub site: Site,
    /// Where the annotation that holds it begins, or else where it does.
    pub outer: usize,
    pub description: String,
    /// With their braces, or empty.
    pub labels: String,
    /// The type of its value.
    pub sort: String,
    pub parameters: Vec<Variable>,
    /// A lemma's statement, or a definition's body.
    pub formula: Option<Formula>,
    /// A function's contract, then the clauses in its body.
    pub clauses: Vec<Clause>,
    /// From brace to brace.
    pub braces: Option<Range<usize>>,
    /// The same in tokens, from which `body` is read when it is first needed.
    pub(super) tokens: Option<(Arc<Outline>, Tokens)>,
    pub(super) body: OnceLock<Body>,
}

/// A lemma in the form that is applied: for any parameters, the premises give the conclusions.
#[derive(Clone, Debug, Default)]
pub struct Rule {
    pub parameters: Vec<Variable>,
    pub premises: Vec<Term>,
    pub conclusions: Vec<Term>,
    /// Its parameters are those of a ghost function, and so are given C values.
    pub is_call: bool,
}

impl Rule {
    pub fn bind(&self, arguments: &[Term]) -> Bindings {
        self.parameters.iter().map(|p| p.name.clone()).zip(arguments.iter().cloned()).collect()
    }
}

impl Entry {
    pub fn is_function(&self) -> bool {
        matches!(self.kind, Kind::Function | Kind::Ghost)
    }

    /// It is one of the generated solver's own, which the library holds but only that target can use.
    pub fn is_solvers(&self) -> bool {
        self.site.file.starts_with("solver/")
    }

    pub fn body(&self) -> &Body {
        self.body.get_or_init(|| match &self.tokens {
            Some((outline, range)) => Body::read(outline, range.clone()),
            None => Body::default(),
        })
    }

    /// The place that has this key, or that `loop 2` or `line 12` names.
    pub fn place(&self, name: &str) -> Option<usize> {
        let (body, source) = (self.body(), &self.site.source);
        let line =
            |offset: usize| source.get(..offset).unwrap_or_default().matches('\n').count() + 1;
        let numbered =
            name.split_once(' ').and_then(|(word, number)| Some((word, number.parse().ok()?)));
        match numbered {
            Some(("loop", number)) => body.loops().get(usize::wrapping_sub(number, 1)).copied(),
            Some(("line", number)) => body.statements.iter().position(|statement| {
                (line(statement.start.offset)..=line(statement.head.end)).contains(&number)
            }),
            _ => body.statements.iter().position(|statement| statement.key == name),
        }
    }

    /// The cases of an inductive predicate.
    pub fn cases(&self) -> Option<Vec<Term>> {
        let outline = Outline::lex("", self.site.flat(), Language::Acsl);
        induction::cases(&outline, &(0..outline.tokens.len()))
    }

    pub fn is_inside(&self, clause: &Clause) -> bool {
        let holds = |braces: &Range<usize>| braces.contains(&clause.site.span.start);
        clause.site.file == self.site.file && self.braces.as_ref().is_some_and(holds)
    }

    pub fn contract(&self, keyword: Keyword) -> impl Iterator<Item = &Clause> {
        self.clauses
            .iter()
            .filter(move |clause| clause.keyword == keyword && !self.is_inside(clause))
    }

    /// The clauses of the contract that could be parsed, each under its behavior's assumptions.
    pub fn terms(&self, keyword: Keyword) -> Vec<Term> {
        self.contract(keyword).filter_map(Clause::term).collect()
    }

    /// A ghost function that changes nothing, so that a call of it can only add facts.
    pub fn is_pure_ghost(&self) -> bool {
        let assigns: Vec<&Clause> = self.contract(Keyword::Assigns).collect();
        let nothing = |clause: &&Clause| {
            let text = clause.formula.site.flat();
            text == "\\nothing" || text.starts_with("\\result")
        };
        self.kind == Kind::Ghost
            && assigns.iter().any(|c| c.guards.is_empty())
            && assigns.iter().all(nothing)
    }

    /// What it states, if it is a lemma of either kind or an axiom.
    pub fn rule(&self) -> Option<Rule> {
        let statement = match self.kind {
            Kind::Lemma | Kind::Check | Kind::Axiom => self.formula.as_ref()?.term()?.clone(),
            Kind::Ghost if self.is_pure_ghost() && self.sort == "void" => {
                let (premises, conclusions) =
                    (self.terms(Keyword::Requires), self.terms(Keyword::Ensures));
                match conclusions.as_slice() {
                    [only] if self.parameters.is_empty() && premises.is_empty() => only.clone(),
                    _ => {
                        let parameters = self.parameters.clone();
                        return Some(Rule { parameters, premises, conclusions, is_call: true });
                    }
                }
            }
            _ => return None,
        };
        let sequent = statement.sequent();
        Some(Rule {
            parameters: sequent.variables,
            premises: sequent.premises,
            conclusions: vec![sequent.conclusion],
            is_call: false,
        })
    }

    /// A lemma as a person reads it: its formula, or a ghost function's parameters and contract.
    pub fn statement(&self) -> String {
        if let Some(formula) = &self.formula {
            return formula.site.flat();
        }
        let parameters: Vec<String> = self.parameters.iter().map(Variable::to_string).collect();
        let clauses = [("requires", Keyword::Requires), ("ensures", Keyword::Ensures)]
            .into_iter()
            .flat_map(|(word, keyword)| {
                self.contract(keyword)
                    .map(move |c| format!("\n  {word} {};", c.formula.site.flat()))
            });
        format!("{}({}){}", self.name, parameters.join(", "), clauses.collect::<String>())
    }
}

impl Clause {
    pub fn term(&self) -> Option<Term> {
        let guards: Vec<Term> =
            self.guards.iter().map(|guard| guard.term().cloned()).collect::<Option<_>>()?;
        let term = self.formula.term()?.clone();
        Some(match Term::all(guards) {
            Some(guard) if self.keyword == Keyword::Ensures => {
                let before = Term::new(Head::At("Old".into()), vec![guard]);
                Term::infix(before, "==>", term)
            }
            Some(guard) => Term::infix(guard, "==>", term),
            None => term,
        })
    }
}
