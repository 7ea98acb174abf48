//! C declarations and ACSL binders: the names that they declare, with their types.

use super::lexer::{Class, Language};
use super::outline::{Outline, Tokens};

/// Declarators nested deeper than this are read as having no name.
const MAX_DEPTH: usize = 32;

/// A type as it is written, without qualifiers. Typedef names are not resolved.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Type {
    /// Such as `unsigned int`, `size_t`, `struct point` or `real`.
    Named(String),
    Pointer(Box<Type>),
    /// The type of an element, and the text of the length.
    Array(Box<Type>, String),
    /// A function, by the type of its result.
    Function(Box<Type>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Declarator {
    /// Empty if it has none.
    pub name: String,
    pub ty: Type,
    /// The declaration without the name and the storage class, such as `const int *`.
    pub sort: String,
    /// The width of a bit-field; else empty.
    pub width: Tokens,
    /// What follows its `=`; else empty.
    pub initialiser: Tokens,
    pub ghost: bool,
}

#[derive(Debug, Default)]
pub struct Declaration {
    /// Its type without any declarator, such as `struct point`.
    pub base: String,
    /// The `{` that opens the members of a struct, union or enum that it defines.
    pub members: Option<usize>,
    pub is_typedef: bool,
    pub declarators: Vec<Declarator>,
}

impl Declaration {
    /// Its declarators that name neither a type nor a function.
    pub fn variables(mut self) -> Vec<Declarator> {
        let is_variable =
            |own: &Declarator| !own.name.is_empty() && !matches!(own.ty, Type::Function(_));
        self.declarators.retain(|own| !self.is_typedef && is_variable(own));
        self.declarators
    }
}

/// Words that are followed by a parenthesis and name no function.
pub fn is_attribute(word: &str) -> bool {
    let bare = word.trim_matches('_');
    matches!(word, "asm" | "typeof")
        || (word.starts_with('_')
            && "attribute asm declspec Alignas typeof Static_assert Atomic Pragma"
                .split(' ')
                .any(|known| known == bare))
}

pub fn is_type_word(word: &str) -> bool {
    matches!(word, "void" | "char" | "short" | "int" | "long" | "float" | "double")
        || matches!(word, "signed" | "unsigned" | "_Bool" | "struct" | "union" | "enum")
}

pub fn is_qualifier(word: &str) -> bool {
    matches!(word, "const" | "volatile" | "restrict" | "__restrict" | "\\ghost")
}

fn is_storage(word: &str) -> bool {
    matches!(word, "static" | "extern" | "register" | "auto" | "typedef" | "_Thread_local")
        || matches!(word, "inline" | "__inline" | "__inline__" | "_Noreturn" | "__extension__")
}

pub fn is_keyword(word: &str) -> bool {
    is_type_word(word) || is_qualifier(word) || is_storage(word) || word == "sizeof"
}

impl Type {
    /// Reads a type that declares no name, such as that of a cast.
    pub fn parse(text: &str) -> Self {
        let outline = Outline::lex("", text, Language::Acsl);
        let Declaration { base, declarators, .. } = read(&outline, &(0..outline.tokens.len()));
        declarators.into_iter().next().map_or(Self::Named(base), |declarator| declarator.ty)
    }
}

/// Reads one declaration, with or without its `;`.
pub fn read(outline: &Outline, tokens: &Tokens) -> Declaration {
    let end = tokens.end - usize::from(!tokens.is_empty() && outline.word(tokens.end - 1) == ";");
    let specifiers = Specifiers::read(outline, &(tokens.start..end));
    let parts = outline.split(&(specifiers.end.min(end)..end), ",");
    let parts = parts.iter().filter(|part| !part.is_empty());
    Declaration {
        declarators: parts.map(|part| specifiers.declare(outline, part)).collect(),
        is_typedef: outline.has_word(&(tokens.start..specifiers.end), &["typedef"]),
        members: specifiers.members,
        base: specifiers.base,
    }
}

/// The members of the struct or union whose braces open at `open`.
pub fn members(outline: &Outline, open: usize) -> Vec<Declarator> {
    let parts = outline.split(&outline.inside(open), ";");
    parts.iter().flat_map(|part| read(outline, part).declarators).collect()
}

/// The parameters, of a C function or of a logic symbol, in the parenthesis at `open`.
pub fn parameters(outline: &Outline, open: usize) -> Vec<Declarator> {
    let mut found = list(outline, &outline.inside(open), List::Parameters);
    found.retain(|parameter| parameter.sort != "void");
    found
}

/// The variables of a quantifier. One that names no type has that of the one before it.
pub fn binders(outline: &Outline, tokens: &Tokens) -> Vec<Declarator> {
    list(outline, tokens, List::Binders)
}

#[derive(Clone, Copy, PartialEq)]
enum List {
    Parameters,
    Binders,
}

fn list(outline: &Outline, tokens: &Tokens, list: List) -> Vec<Declarator> {
    let mut found = Vec::new();
    let mut specifiers = Specifiers::default();
    let mut at = tokens.start;
    while at < tokens.end {
        let is_bare = !outline.is(at, Class::Word)
            || at + 1 == tokens.end
            || matches!(outline.word(at + 1), "," | "[");
        if list == List::Parameters || !is_bare {
            specifiers = Specifiers::read(outline, &(at..tokens.end));
            at = specifiers.end.min(tokens.end);
        }
        let comma = outline.level(&(at..tokens.end)).find(|&at| outline.word(at) == ",");
        found.push(specifiers.declare(outline, &(at..comma.unwrap_or(tokens.end))));
        at = comma.unwrap_or(tokens.end) + 1;
    }
    found
}

/// The part of a declaration that all its declarators share.
#[derive(Default)]
struct Specifiers {
    base: String,
    /// The base with its qualifiers.
    written: String,
    members: Option<usize>,
    end: usize,
}

impl Specifiers {
    fn read(outline: &Outline, tokens: &Tokens) -> Self {
        let (mut base, mut written) = (Vec::new(), Vec::new());
        let (mut at, mut members) = (tokens.start, None);
        while at < tokens.end {
            let word = outline.word(at);
            let wants_name = matches!(base.last(), None | Some(&("struct" | "union" | "enum")));
            let mut next = at + 1;
            if is_attribute(word) {
                next = outline.skip(at + 1);
            } else if is_qualifier(word) {
                written.push(word);
            } else if is_storage(word) {
            } else if is_type_word(word) || (wants_name && outline.is(at, Class::Word)) {
                base.push(word);
                written.push(word);
            } else if word == "{" && !base.is_empty() && members.is_none() {
                (members, next) = (Some(at), outline.skip(at));
                base.extend(wants_name.then_some("{}"));
            } else if word == "<" && !base.is_empty() {
                next = after_angles(outline, &(at..tokens.end));
                written.push(outline.source(&(at..next)));
            } else {
                break;
            }
            at = next;
        }
        let written = written.join(" ").replace(" <", "<");
        Self { base: base.join(" "), written, members, end: at }
    }

    fn declare(&self, outline: &Outline, tokens: &Tokens) -> Declarator {
        let mark = outline.level(tokens).find(|&at| matches!(outline.word(at), "=" | ":"));
        let shape = tokens.start..mark.unwrap_or(tokens.end);
        let (ty, name) = derive(outline, shape.clone(), Type::Named(self.base.clone()), 0);
        let before = outline.flat(&(shape.start..name.unwrap_or(shape.end)));
        let after = name.map_or(String::new(), |name| outline.flat(&(name + 1..shape.end)));
        let rest = mark.map_or(0..0, |mark| mark + 1..tokens.end);
        let is_width = mark.is_some_and(|mark| outline.word(mark) == ":");
        Declarator {
            name: name.map_or("", |name| outline.word(name)).to_string(),
            ty,
            sort: format!("{} {before}", self.written).trim().to_string() + &after,
            width: if is_width { rest.clone() } else { 0..0 },
            initialiser: if is_width { 0..0 } else { rest },
            ghost: outline.is_ghost(name.unwrap_or(tokens.start.saturating_sub(1))),
        }
    }
}

/// The position after the arguments of a logic type, as in `map<integer, real>`.
fn after_angles(outline: &Outline, tokens: &Tokens) -> usize {
    let mut depth = 0;
    let close = tokens.clone().find(|&at| {
        depth += match outline.word(at) {
            "<" => 1,
            ">" => -1,
            ">>" => -2,
            _ => 0,
        };
        depth <= 0
    });
    close.map_or(tokens.end, |close| close + 1)
}

/// The type that a declarator makes of `ty`, and the position of its name.
fn derive(outline: &Outline, tokens: Tokens, mut ty: Type, depth: usize) -> (Type, Option<usize>) {
    let (mut name, mut inner, mut suffixes) = (None, None, Vec::new());
    let mut at = tokens.start;
    while at < tokens.end {
        let word = outline.word(at);
        let is_before = name.is_none() && inner.is_none() && suffixes.is_empty();
        match word {
            "*" if is_before => ty = Type::Pointer(ty.into()),
            "(" if is_before && starts_declarator(outline, at + 1) => inner = Some(at),
            "(" | "[" => suffixes.push(at),
            _ if is_attribute(word) => at += 1,
            // In a user's text a macro may stand before the name.
            _ if outline.is(at, Class::Word) && !is_keyword(word) && suffixes.is_empty() => {
                name = Some(at)
            }
            _ => {}
        }
        at = outline.skip(at);
    }
    for &open in suffixes.iter().rev() {
        ty = match outline.word(open) {
            "[" => Type::Array(ty.into(), outline.flat(&outline.inside(open))),
            // The second parenthesis of a function holds its ghost parameters.
            _ if matches!(ty, Type::Function(_)) => ty,
            _ => Type::Function(ty.into()),
        };
    }
    match inner.filter(|_| depth < MAX_DEPTH) {
        Some(open) => derive(outline, outline.inside(open), ty, depth + 1),
        None => (ty, name),
    }
}

fn starts_declarator(outline: &Outline, at: usize) -> bool {
    let word = outline.word(at);
    let is_name = outline.is(at, Class::Word) && !is_keyword(word) && !outline.types.contains(word);
    matches!(word, "*" | "(") || is_name
}
