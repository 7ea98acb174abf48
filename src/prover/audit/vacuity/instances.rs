//! Instances of axioms at the simplest values of sorts other than numbers: memory that holds one
//! number everywhere, and what a logic function or a constructor makes of 0 or 1.

use std::collections::HashMap;

use crate::prover::smt::sexp;

const MOST_VALUES: usize = 8;
/// Up to this many numeric variables take 0 and 1 in every way; later ones take 0.
const MOST_NUMBERS: usize = 4;
/// The length of every block, where an array over the integers says what is allocated.
const BLOCK: i64 = 100;

/// A term of some sort, over variables that may have any value.
#[derive(Clone)]
struct Value {
    term: String,
    variables: Vec<String>,
}

/// The values of the sorts that a problem declares.
pub struct Simplest(HashMap<String, Vec<Value>>);

fn is_numeric(sort: &str) -> bool {
    matches!(sort, "Int" | "Real")
}

/// A name, the sorts of its arguments, and its own sort.
type Signature<'a> = (&'a str, Vec<&'a str>, &'a str);

/// The user's logic function, or the first constructor of a datatype, that a command declares.
fn signature(command: &str) -> Option<Signature<'_>> {
    let (sort, constructor) = match sexp::members(command)[..] {
        ["declare-fun", name, arguments, sort]
            if name.starts_with("L_") || name.ends_with("qtmk") =>
        {
            return Some((name, sexp::members(arguments), sort));
        }
        // Why3 writes datatypes in the old form of SMT-LIB or in the new.
        ["declare-datatypes", "()", types] => {
            match sexp::members(sexp::members(types).first()?)[..] {
                [sort, constructor, ..] => (sort, constructor),
                _ => return None,
            }
        }
        ["declare-datatypes", sorts, types] => {
            match sexp::members(sexp::members(sorts).first()?)[..] {
                [sort, "0"] => (sort, *sexp::members(sexp::members(types).first()?).first()?),
                _ => return None,
            }
        }
        _ => return None,
    };
    let parts = sexp::members(constructor);
    let fields = parts.iter().skip(1).map(|field| sexp::members(field).get(1).copied());
    Some((parts.first()?, fields.collect::<Option<_>>()?, sort))
}

fn constant_array(sort: &str, number: i64) -> Option<String> {
    let ["Array", _, element] = sexp::members(sort)[..] else { return None };
    let element = if is_numeric(element) {
        sexp::numeral(number, element)
    } else {
        constant_array(element, number)?
    };
    Some(format!("((as const {sort}) {element})"))
}

fn application((name, arguments, _): &Signature, number: i64) -> Value {
    let (mut term, mut variables) = (name.to_string(), Vec::new());
    for sort in arguments {
        let simple = is_numeric(sort)
            .then(|| sexp::numeral(number, sort))
            .or_else(|| constant_array(sort, number));
        let any = format!("lt_any_{}", sexp::atoms(sort).collect::<String>().replace('|', ""));
        variables.extend(simple.is_none().then(|| format!("({any} {sort})")));
        term = format!("{term} {}", simple.unwrap_or(any));
    }
    Value { term: if arguments.is_empty() { term } else { format!("({term})") }, variables }
}

impl Simplest {
    pub fn new(declarations: &str) -> Self {
        let mut signatures: Vec<Signature> =
            sexp::sequence(declarations).filter_map(signature).collect();
        signatures.retain(|(.., sort)| !is_numeric(sort) && *sort != "Bool");
        signatures.sort_by_key(|(name, arguments, _)| (name.starts_with("L_"), arguments.len()));
        let mut values: HashMap<String, Vec<Value>> = HashMap::new();
        for signature in &signatures {
            // The address made of zeros is the null pointer.
            let numbers = if signature.2.contains("addr") { [1, 1] } else { [0, 1] };
            let known = values.entry(signature.2.into()).or_default();
            for value in numbers.map(|number| application(signature, number)) {
                if known.len() < MOST_VALUES && known.iter().all(|own| own.term != value.term) {
                    known.push(value);
                }
            }
        }
        Self(values)
    }

    fn values(&self, sort: &str) -> Vec<Value> {
        let numbers = if sort == "(Array Int Int)" { [BLOCK, 0] } else { [0, 1] };
        let arrays = numbers.into_iter().filter_map(|number| constant_array(sort, number));
        let arrays = arrays.map(|term| Value { term, variables: Vec::new() });
        arrays.chain(self.0.get(sort).into_iter().flatten().cloned()).collect()
    }

    /// The instances of a formula, each after a space. They follow from it, as no sort is empty.
    pub fn instances(&self, formula: &str) -> String {
        let (variables, body) = sexp::prenex(formula);
        let choices: Vec<Vec<Value>> =
            variables.iter().map(|(_, sort)| self.values(sort)).collect();
        let numbers =
            variables.iter().filter(|(_, sort)| is_numeric(sort)).count().min(MOST_NUMBERS);
        let mut text = String::new();
        for turn in 0..choices.iter().map(Vec::len).max().unwrap_or(0) {
            let chosen: Vec<Option<&Value>> =
                choices.iter().map(|own| own.iter().cycle().nth(turn)).collect();
            for bits in (0..1 << numbers).map(Some).chain((numbers > 0).then_some(None)) {
                text += &instance(&variables, &chosen, bits, body);
            }
        }
        text
    }
}

/// Why3 may write the reading of an array as `(tb2t (infix_at _ _ (t2tb array) (t2tb index)))`,
/// with no axiom that ties it to the array. This gives `select` back, so that a constant array counts.
pub fn with_selects(mut text: &str) -> String {
    let mut decoded = String::new();
    while let Some(start) = text.find("(tb2t") {
        let end = start + sexp::length(&text[start..]);
        let (replacement, end) =
            select(&text[start..end]).map_or(("(".into(), start + 1), |own| (own, end));
        decoded += &text[..start];
        decoded += &replacement;
        text = &text[end..];
    }
    decoded + text
}

fn select(term: &str) -> Option<String> {
    let ["infix_at", _, _, array, index] = sexp::members(sexp::members(term).get(1)?)[..] else {
        return None;
    };
    let [array, index] = [array, index].map(|boxed| match sexp::members(boxed)[..] {
        [wrapper, inner] if wrapper.starts_with("t2tb") => Some(with_selects(inner)),
        _ => None,
    });
    Some(format!("(select {} {})", array?, index?))
}

/// The numeric variables take the bits of a number, if there is one, and else stay quantified.
fn instance(
    variables: &[(&str, &str)],
    chosen: &[Option<&Value>],
    mut bits: Option<i64>,
    body: &str,
) -> String {
    let (mut bindings, mut rest, mut any) = (String::new(), String::new(), Vec::new());
    for ((name, sort), value) in variables.iter().zip(chosen) {
        match (value, bits.as_mut()) {
            (Some(value), _) => {
                bindings += &format!("({name} {})", value.term);
                any.extend(value.variables.iter().map(String::as_str));
            }
            (None, Some(bits)) if is_numeric(sort) => {
                bindings += &format!("({name} {})", sexp::numeral(*bits & 1, sort));
                *bits >>= 1;
            }
            _ => rest += &format!("({name} {sort})"),
        }
    }
    any.sort_unstable();
    any.dedup();
    let bind = |binder: &str, variables: &str, body: String| {
        if variables.is_empty() { body } else { format!("({binder} ({variables}) {body})") }
    };
    format!(
        " {}",
        bind("exists", &any.concat(), bind("forall", &rest, bind("let", &bindings, body.into())))
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_encoded_read_becomes_a_select() {
        let text = "(= (tb2t1 (infix_at int addr1 (t2tb6 m) (t2tb (shift s 0)))) (tb2t1 u))";
        assert_eq!(with_selects(text), "(= (select m (shift s 0)) (tb2t1 u))");
    }

    #[test]
    fn memory_pointers_and_abstract_values_are_given_their_simplest() {
        for datatype in [
            "() ((addr (mk (base Int) (offset Int))))",
            "((addr 0)) (((mk (base Int) (offset Int))))",
        ] {
            let simplest = Simplest::new(&format!(
                "(declare-datatypes {datatype}) (declare-fun L_scale (Real mat) mat)"
            ));
            let found =
                simplest.instances("(forall ((m (Array addr Int)) (p addr) (a mat)) (P m p a))");
            let first = " (exists ((lt_any_mat mat)) (let ((m ((as const (Array addr Int)) 0))(p (mk 1 1))\
                         (a (L_scale 0.0 lt_any_mat))) (P m p a)))";
            assert!(found.starts_with(first), "{found}");
            assert_eq!(simplest.instances("(forall ((x Real)) (P x))"), "");
        }
    }
}
