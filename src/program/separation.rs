//! Whether a function's preconditions keep two pointers apart wherever its code follows them.

use std::collections::BTreeSet;

use super::footprint::Footprint;
use super::ids::FunctionId;
use super::model::Program;
use super::reach::Follow;
use crate::syntax::term::{self, Head, Term};
use crate::syntax::{ClauseKind, Type};

/// The built-ins through which a formula can tell that memory is valid.
const VALIDITY: [&str; 5] =
    ["\\valid", "\\valid_read", "\\block_length", "\\base_addr", "\\offset"];

pub struct Separation<'a> {
    program: &'a Program,
    unit: usize,
    parameters: Vec<&'a str>,
    /// The parts of the preconditions that hold in every behavior.
    certain: Vec<Term>,
    /// Every `requires` and `assumes`; `None` if one cannot be read.
    premises: Option<Vec<Term>>,
    /// Of the function's contract and body.
    own: &'a [&'a Footprint],
    stores_pointer: bool,
    /// Each access is proved valid.
    has_rte: bool,
}

impl<'a> Separation<'a> {
    /// `all` has the footprints of the callees' contracts too.
    pub fn new(
        program: &'a Program,
        function: FunctionId,
        own: &'a [&'a Footprint],
        all: &[&Footprint],
        has_rte: bool,
    ) -> Self {
        let premises = program.clauses(function).filter(|(_, outline, clause)| {
            !clause.in_body && matches!(clause.keyword(outline), "requires" | "assumes")
        });
        let certain = program
            .contract(function, ClauseKind::Requires)
            .filter(|(.., clause)| clause.behavior.is_none())
            .filter_map(|(_, outline, clause)| term::read(outline, &clause.formula).ok());
        let (found, unit) = (&program.functions[function], program.functions[function].unit());
        let declared = program.declaration(found.definition.unwrap_or(program.home(function))).1;
        Self {
            program,
            unit,
            parameters: declared.parameters.iter().map(|own| own.name.as_str()).collect(),
            certain: certain.flat_map(|own| program.unfolded_conjuncts(unit, &own)).collect(),
            premises: premises
                .map(|(_, outline, clause)| term::read(outline, &clause.formula).ok())
                .map(|own| Term::all(program.unfolded_conjuncts(unit, &own?)))
                .collect(),
            own,
            stores_pointer: all.iter().any(|footprint| footprint.stores_pointer),
            has_rte,
        }
    }

    /// Each is a pointer as a [`Footprint`] names it, or `&` of a global.
    pub fn holds(&self, one: &Term, other: &Term) -> bool {
        let apart = |parts: &[Term], covers: &dyn Fn(&Term, &Term) -> bool| {
            let holders = |pointer| (0..parts.len()).filter(move |&at| covers(&parts[at], pointer));
            holders(one).any(|first| holders(other).any(|second| first != second))
        };
        let is_block = |part: &Term, pointer: &Term| {
            part.callee() == Some("\\base_addr") && part.args.first() == Some(pointer)
        };
        [one, other].iter().all(|pointer| self.is_fixed(pointer))
            && self.certain.iter().any(|fact| match &fact.head {
                Head::Call(name, _) if name == "\\separated" => {
                    apart(&fact.args, &|cells, pointer| self.covers(cells, pointer))
                }
                Head::Chain(operators) if operators[..] == ["!="] => apart(&fact.args, &is_block),
                _ => false,
            })
    }

    /// It leads into the same object throughout the call.
    fn is_fixed(&self, pointer: &Term) -> bool {
        if pointer.head == Head::Prefix("&") {
            return true;
        }
        let is_parameter = pointer.as_name().is_some_and(|name| self.parameters.contains(&name));
        let names = pointer.free_names();
        let is_changed = |own: &&Footprint| names.iter().any(|name| own.changed.contains(*name));
        self.own.iter().all(|own| !own.redirected.contains(pointer))
            && (is_parameter || !(self.stores_pointer || self.own.iter().any(is_changed)))
    }

    /// The code reaches no other cells through the pointer.
    fn covers(&self, cells: &Term, pointer: &Term) -> bool {
        if let (Head::Prefix("&"), [global]) = (&pointer.head, &pointer.args[..]) {
            return cells == pointer || self.is_whole_array(cells, global);
        }
        let accesses = self.own.iter().flat_map(|own| &own.accesses);
        let is_stepped = |name| self.own.iter().any(|own| own.changed.contains(name));
        let is_one_cell = accesses.filter(|own| own.pointer == *pointer).all(|own| own.is_plain)
            && !pointer.as_name().is_some_and(is_stepped);
        // An access that is proved valid lies in the only cells that are known to be valid.
        let is_all_that_is_valid = || {
            let tells_more = |premise| self.tells_validity(premise, pointer, cells);
            self.has_rte && self.premises.as_ref().is_some_and(|all| !all.iter().any(tells_more))
        };
        (cells == pointer && is_one_cell) || (base(cells) == pointer && is_all_that_is_valid())
    }

    /// `&global[..]`, or the same with its first and last index.
    fn is_whole_array(&self, cells: &Term, global: &Term) -> bool {
        let found = global.as_name().and_then(|name| self.program.global(self.unit, name));
        let Some(Type::Array(_, length)) =
            found.map(|own| self.program.resolve(self.unit, &own.ty))
        else {
            return false;
        };
        let last = length.parse::<u64>().ok().map(|length| length.saturating_sub(1).to_string());
        let ranges = [format!("{length} - 1")].into_iter().chain(last);
        let mut ranges = ranges.map(|last| format!("0..{last}")).chain(["..".into()]);
        let squeezed = |text: String| text.replace([' ', '(', ')'], "");
        ranges.any(|range| squeezed(cells.to_string()) == squeezed(format!("&{global}[{range}]")))
    }

    /// The formula may make other memory valid through the pointer than `cells`.
    fn tells_validity(&self, formula: &Term, pointer: &Term, cells: &Term) -> bool {
        let any = |terms: &[Term]| terms.iter().any(|own| self.tells_validity(own, pointer, cells));
        let mentions = formula.subterms().contains(&pointer);
        match (&formula.head, &formula.args[..]) {
            _ if !mentions => false,
            _ if formula == pointer => true,
            _ if formula.bound().iter().any(|name| cells.free_names().contains(name)) => true,
            (Head::Prefix("&"), _) => true,
            (Head::Prefix("*") | Head::Member("->", _), [from]) if base(from) == pointer => false,
            (Head::Chain(operators), _) if operators[..] == ["!="] => false,
            (Head::Call(name, _), [valid]) if name.starts_with("\\valid") => {
                valid != cells && any(&formula.args)
            }
            (Head::Call(name, _), args) if !self.speaks_of_validity(name) => {
                args.iter().any(|arg| base(arg) != pointer && any(std::slice::from_ref(arg)))
            }
            (_, args) => any(args),
        }
    }

    /// It is such a built-in, or its definition leads to one.
    fn speaks_of_validity(&self, symbol: &str) -> bool {
        let declared = Vec::from_iter(self.program.declared(self.unit, symbol));
        let reach: BTreeSet<_> = self.program.reach(&declared, Follow::Heads);
        let mut items = reach.into_iter().map(|at| self.program.item(at));
        VALIDITY.contains(&symbol)
            || items.any(|(outline, item)| outline.has_word(&item.tokens, &VALIDITY))
    }
}

/// The pointer under its offsets and casts.
pub(super) fn base(pointer: &Term) -> &Term {
    match (&pointer.head, &pointer.args[..]) {
        (Head::Infix("+" | "-"), [inner, _]) | (Head::Cast(_), [inner]) => base(inner),
        _ => pointer,
    }
}
