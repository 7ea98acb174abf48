//! Cuts a text into top-level items. It bears macros that were never expanded.

use std::collections::HashSet;
use std::sync::Arc;

use super::clause::{self, Site};
use super::declaration::{self, is_attribute, is_keyword, is_qualifier};
use super::item::{Clause, ClauseKind, Function, Item, Loop, Tokens, What};
use super::lexer::{Class, Language};
use super::logic;
use super::outline::Outline;
use super::statement::{self, Block, StatementKind};

/// Reads a file of C with ACSL.
pub fn scan(name: impl Into<String>, text: impl Into<Arc<str>>) -> Outline {
    let mut outline = Outline::lex(name, text, Language::C);
    let Scanner { mut items, unread, types, .. } = scan_items(&outline);
    items.shrink_to_fit();
    (outline.items, outline.unread, outline.types) = (items, unread, types);
    outline
}

fn scan_items(outline: &Outline) -> Scanner<'_> {
    let mut scanner = Scanner { outline, types: HashSet::new(), items: Vec::new(), unread: None };
    let mut at = 0;
    let mut contract = None;
    while at < outline.tokens.len() {
        at = if outline.is(at, Class::Pragma) {
            scanner.items.push(Item { tokens: at..at + 1, names: Vec::new(), what: What::Other });
            at + 1
        } else if !outline.is(at, Class::Open) {
            scanner.declaration(contract.take().unwrap_or(at), at)
        } else if is_contract(outline, at + 1) {
            contract.get_or_insert(at);
            outline.skip(at)
        } else {
            logic::scan(outline, at, &mut scanner.items);
            outline.skip(at)
        };
    }
    scanner
}

fn is_contract(outline: &Outline, at: usize) -> bool {
    match outline.word(at) {
        "check" | "admit" => outline.word(at + 1) != "lemma",
        word => matches!(
            word,
            "requires"
                | "ensures"
                | "assigns"
                | "behavior"
                | "terminates"
                | "decreases"
                | "exits"
                | "allocates"
                | "frees"
                | "complete"
                | "disjoint"
        ),
    }
}

struct Scanner<'a> {
    outline: &'a Outline,
    types: HashSet<String>,
    items: Vec<Item>,
    unread: Option<usize>,
}

impl Scanner<'_> {
    /// Reads the C item at `start`, whose contract starts at `first`, and gives its end.
    fn declaration(&mut self, first: usize, start: usize) -> usize {
        let outline = self.outline;
        let mut declared: Vec<(usize, usize)> = Vec::new();
        let (mut initialiser, mut typedef, mut several) = (false, false, false);
        let mut body = None;
        let mut end = outline.tokens.len();
        for at in outline.level(&(start..end)) {
            match outline.word(at) {
                ";" => {
                    end = at + 1;
                    break;
                }
                "{" if !initialiser && !self.opens_members(start, at) => {
                    end = outline.skip(at).min(end);
                    body = Some(at..end);
                    break;
                }
                // An annotation ends what came before it: a macro's use, in raw text.
                _ if at > start && outline.is(at, Class::Open) => {
                    end = at;
                    break;
                }
                "typedef" => typedef = true,
                "=" => initialiser = true,
                "," => (initialiser, several) = (false, true),
                _ if !initialiser => declared.extend(self.declarator(at)),
                _ => {}
            }
        }
        let (mut names, inner) =
            self.names(&(start..body.as_ref().map_or(end, |body| body.start)), &declared);
        if typedef {
            self.types.extend(names.iter().cloned());
            declared.clear();
        }
        names.extend(inner);
        if (body.is_some() || first < start) && declared.is_empty() {
            self.unread.get_or_insert(outline.start(start));
        }
        if !several {
            // In raw text a macro with arguments may come before the name.
            declared.drain(..declared.len().saturating_sub(1));
        }
        if several || declared.is_empty() || !self.is_plain_prototype(start, declared[0].0) {
            // It declares more than a function, so it is kept whoever needs the function.
            let tokens = first..body.as_ref().map_or(end, |body| body.start);
            names.retain(|name| declared.iter().all(|&(at, _)| outline.word(at) != name));
            self.items.push(Item { tokens, names, what: What::Declaration });
        }
        for (name, open) in declared {
            let function = self.function(first, start, (name, open), body.clone(), end);
            self.items.push(Item {
                tokens: first..end,
                names: vec![function.name.clone()],
                what: What::Function(function),
            });
        }
        end
    }

    fn is_plain_prototype(&self, start: usize, name: usize) -> bool {
        (start..name).all(|at| self.outline.word(at) != "{")
    }

    /// The brace opens the members of a struct, union or enum.
    fn opens_members(&self, start: usize, brace: usize) -> bool {
        let outline = self.outline;
        let plain =
            |&at: &usize| (at.max(start + 1) - 1..=at).all(|at| !is_attribute(outline.word(at)));
        let before: Vec<usize> = outline.level(&(start..brace)).filter(plain).collect();
        before
            .iter()
            .rev()
            .take(2)
            .any(|&at| matches!(outline.word(at), "struct" | "union" | "enum"))
    }

    /// The name and the opening parenthesis of a function's declarator at or inside `at`.
    fn declarator(&self, at: usize) -> Option<(usize, usize)> {
        let outline = self.outline;
        if self.is_name(at) {
            let is_list = outline.word(at + 1) == "(" && !matches!(outline.word(at + 2), "*" | "(");
            return is_list.then_some((at, at + 1));
        }
        let is_group = outline.word(at) == "("
            && match outline.word(at.wrapping_sub(1)) {
                ")" => self.follows_attribute(at),
                word => !is_attribute(word),
            };
        is_group.then(|| self.grouped_declarator(at)).flatten()
    }

    fn is_name(&self, at: usize) -> bool {
        let word = self.outline.word(at);
        self.outline.is(at, Class::Word)
            && !is_keyword(word)
            && !is_attribute(word)
            && !self.types.contains(word)
            && !matches!(self.outline.word(at.wrapping_sub(1)), "struct" | "union" | "enum")
    }

    /// The parenthesis that closes just before `at` is an attribute's.
    fn follows_attribute(&self, at: usize) -> bool {
        let outline = self.outline;
        let open =
            (1..at).rev().find(|&open| outline.word(open) == "(" && outline.skip(open) == at);
        open.is_some_and(|open| is_attribute(outline.word(open - 1)))
    }

    /// The function in `(*pick(int))(int)` or `(__attribute__((noinline)) f)(int)`. In `(*f)(int)`
    /// the star binds first, so there is none.
    fn grouped_declarator(&self, open: usize) -> Option<(usize, usize)> {
        let outline = self.outline;
        // How many parentheses have opened since the last star.
        let (mut name, mut plain_groups) = (open, 0);
        loop {
            match outline.word(name) {
                "(" => plain_groups += 1,
                "*" => plain_groups = 0,
                word if is_attribute(word) => name = outline.skip(name + 1) - 1,
                word if is_qualifier(word) => {}
                _ => break,
            }
            name += 1;
        }
        let list = (name + 1..=name + 1 + plain_groups).find(|&at| outline.word(at) != ")")?;
        (self.is_name(name) && outline.word(list) == "(").then_some((name, list))
    }

    /// The names of its declarators, and the tags and enumerators that it defines.
    fn names(&self, tokens: &Tokens, functions: &[(usize, usize)]) -> (Vec<String>, Vec<String>) {
        let outline = self.outline;
        let (mut names, mut inner) = (Vec::new(), Vec::new());
        let (mut at, mut braces, mut initialiser) = (tokens.start, 0usize, false);
        while at < tokens.end {
            let word = outline.word(at);
            let mut next = at + 1;
            match word {
                "struct" | "union" | "enum" => {
                    let mut tag = at + 1;
                    while is_attribute(outline.word(tag)) {
                        tag = outline.skip(tag + 1);
                    }
                    next = tag + usize::from(outline.is(tag, Class::Word));
                    if matches!(outline.word(next), "{" | ";") {
                        inner.extend(outline.words(&(tag..next)).map(|(_, tag)| tag));
                        if word == "enum" && outline.word(next) == "{" {
                            inner.extend(
                                outline
                                    .arguments(next)
                                    .iter()
                                    .map(|member| outline.word(member.start)),
                            );
                            next = outline.skip(next);
                        }
                    }
                }
                "{" => braces += 1,
                "}" => braces = braces.saturating_sub(1),
                "[" => next = outline.skip(at),
                "(" if outline.word(at.wrapping_sub(1)) == ")"
                    && outline.word(at + 1) != "*"
                    && braces == 0
                    && !names.is_empty() =>
                {
                    next = outline.skip(at)
                }
                "(" if initialiser || functions.iter().any(|&(_, open)| open == at) => {
                    next = outline.skip(at)
                }
                "=" if braces == 0 => initialiser = true,
                "," if braces == 0 => initialiser = false,
                _ if is_attribute(word) => next = outline.skip(at + 1),
                _ if braces == 0
                    && !initialiser
                    && outline.is(at, Class::Word)
                    && !is_keyword(word) =>
                {
                    names.push(word);
                }
                _ => {}
            }
            at = next;
        }
        // A typedef name is only used here, unless it comes last and so is declared again.
        let last = names
            .last()
            .copied()
            .filter(|_| outline.words(tokens).any(|(_, word)| word == "typedef"));
        names.retain(|name| !self.types.contains(*name) || Some(*name) == last);
        let owned = |names: Vec<&str>| names.into_iter().map(String::from).collect();
        (owned(names), owned(inner))
    }

    fn function(
        &self,
        first: usize,
        start: usize,
        (name, open): (usize, usize),
        body: Option<Tokens>,
        end: usize,
    ) -> Function {
        let outline = self.outline;
        let contracts = outline.level(&(first..start)).filter(|&at| outline.is(at, Class::Open));
        let mut clauses: Vec<_> =
            contracts.flat_map(|at| clause::scan(outline, at, Site::Contract)).collect();
        let mut loops = Vec::new();
        if let Some(body) = &body {
            let annotations = body.clone().filter(|&at| outline.is(at, Class::Open));
            clauses.extend(annotations.flat_map(|at| clause::scan(outline, at, Site::Body)));
            find_loops(outline, &statement::block(outline, body), &clauses, &mut loops);
        }
        clauses.shrink_to_fit();
        let mut parameters = declaration::parameters(outline, open);
        let after = outline.skip(open);
        if outline.word(after) == "(" && outline.is_ghost(after) {
            parameters.extend(declaration::parameters(outline, after));
        }
        let result = || (start..name).map(|at| outline.word(at));
        Function {
            name: outline.word(name).to_string(),
            ghost: outline.tokens[name].ghost,
            prototype: start..body.as_ref().map_or(end - 1, |body| body.start),
            parameters,
            void: result().any(|word| word == "void") && !result().any(|word| word == "*"),
            body,
            clauses,
            loops,
        }
    }
}

/// Adds the loops of a block, outermost first.
fn find_loops(outline: &Outline, block: &Block, clauses: &[Clause], loops: &mut Vec<Loop>) {
    for (index, statement) in block.statements.iter().enumerate() {
        if let StatementKind::Loop(_) = statement.kind {
            let before = block.statements[..index].iter().rev();
            let annotations = before.take_while(|other| other.kind == StatementKind::Annotation);
            let start = annotations.last().unwrap_or(statement).tokens.start;
            let mut own = clauses
                .iter()
                .filter(|clause| (start..statement.tokens.start).contains(&clause.tokens.start));
            loops.push(Loop {
                tokens: start..statement.tokens.end,
                ghost: outline.is_ghost(statement.tokens.start),
                variant: own.any(|clause| {
                    clause.kind == ClauseKind::Variant && !clause.has_relation(outline)
                }),
            });
        }
        for inner in statement.blocks() {
            find_loops(outline, inner, clauses, loops);
        }
    }
}
