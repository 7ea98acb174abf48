//! What a problem file may change in the proof: more postconditions, and fewer lemma calls.

use std::sync::LazyLock;

use regex::Regex;

use crate::error::{Error, Result};
use crate::text::closest;

fn pattern(text: &str) -> Regex {
    Regex::new(text).expect("a constant pattern")
}

/// The labels that the entry point's own clauses have.
const TAKEN: &str = "ends|feasible|optimal|violation_bound|gap|unboxed|counted|refuted|answer|\
                     reported|blank|reads_(x0|b|b_eq|c|u_prev|reference|disturbance|constants)";

/// The lemma calls that only the solvers of earlier releases had.
const RETIRED: &str = "(certify|compute_residual|corrected_is_dual|dual_bounds_gap|find_interior|\
                       negative_gap_refutes|residual_cancels)\\.\\w+|\
                       \\w+_solve\\.(loosen_gap|steps_suffice)";

/// The user's postconditions, each on one line and sure to be no more than a formula.
pub fn ensures(clauses: &[(String, String)]) -> Result<Vec<(String, String)>> {
    let (word, taken) = (pattern("^[A-Za-z_][A-Za-z0-9_]*$"), pattern(&format!("^({TAKEN})$")));
    let mut checked: Vec<(String, String)> = Vec::new();
    for (label, formula) in clauses {
        let refuse = |cause: &str| Error::Input(format!("ensures `{label}`: {cause}"));
        if !word.is_match(label) {
            return Err(refuse("a label is letters, digits and `_`"));
        }
        if taken.is_match(label) || checked.iter().any(|(other, _)| other == label) {
            return Err(refuse("the solver's contract already has a clause of this name"));
        }
        let formula = formula.split_whitespace().collect::<Vec<_>>().join(" ");
        check_formula(&formula).map_err(|cause| refuse(&cause))?;
        // Frama-C 25 reads `1e3` as 1.3, and `1.0e3` as it should.
        let formula = pattern(r"(^|[^\w.])(\d+)([eE]\d)").replace_all(&formula, "$1$2.0$3");
        checked.push((label.clone(), formula.into()));
    }
    Ok(checked)
}

/// The formula is written inside brackets, which it must not close: then even a `;` cannot end
/// the clause.
fn check_formula(formula: &str) -> std::result::Result<(), String> {
    static FOREIGN: LazyLock<Regex> =
        LazyLock::new(|| pattern(r#"/\*|\*/|//|\?\?|%:|_Pragma|[#@"'`$]|[^ -~]"#));
    static STRUCTURE: LazyLock<Regex> =
        LazyLock::new(|| pattern(r"\\(forall|exists|let|lambda)\b|[();]"));
    if formula.is_empty() {
        return Err("the formula is empty".into());
    }
    if let Some(found) = FOREIGN.find(formula) {
        return Err(format!("`{}` cannot be part of a formula", found.as_str()));
    }
    let (mut depth, mut binders) = (0, 0);
    for token in STRUCTURE.find_iter(formula) {
        match token.as_str() {
            "(" => depth += 1,
            ")" if depth == 0 => return Err("a `)` closes nothing".into()),
            ")" => depth -= 1,
            ";" if binders == 0 => return Err("a `;` may only follow a quantifier".into()),
            ";" => binders -= 1,
            _ => binders += 1,
        }
    }
    if depth > 0 { Err("a `(` is never closed".into()) } else { Ok(()) }
}

/// Leaves out each `function.lemma`: the statements of that function that only call that lemma.
/// Returns a warning for each that is retired.
pub fn omit(files: &mut [(String, String)], omitted: &[String]) -> Result<Vec<String>> {
    if omitted.is_empty() {
        return Ok(Vec::new());
    }
    let definition = pattern(r"^(?:static (?:inline )?|  )?\w+ (\w+)\([^;]*$");
    let call = pattern(r"^( +)(/\*@ ghost )?(\w+)\([^;]*\);(?: \*/)?$");
    let mut known = Vec::new();
    for (path, text) in files.iter_mut().filter(|(path, _)| path.ends_with(['c', 'h'])) {
        let (mut function, mut ghost_code) = ("", path.starts_with("lemmas/"));
        let mut kept = String::new();
        for line in text.lines() {
            ghost_code |= line == "/*@ ghost";
            ghost_code &= line != "*/";
            if let Some(found) = definition.captures(line) {
                function = found.get(1).map_or("", |name| name.as_str());
            }
            let found = call.captures(line).filter(|found| ghost_code || found.get(2).is_some());
            let id = found.as_ref().map(|found| format!("{function}.{}", &found[3]));
            match found.filter(|_| id.as_ref().is_some_and(|id| omitted.contains(id))) {
                // In ghost code the call may be all of a loop's body.
                Some(found) if ghost_code => kept += &format!("{}{{}}\n", &found[1]),
                Some(_) => {}
                None => kept += &format!("{line}\n"),
            }
            known.extend(id);
        }
        *text = kept;
    }
    let retired = pattern(&format!("^({RETIRED})$"));
    let (gone, unknown): (Vec<_>, Vec<_>) =
        omitted.iter().filter(|id| !known.contains(id)).partition(|id| retired.is_match(id));
    let warning = |id| format!("omit `{id}`: the solver no longer has this lemma call");
    match unknown.first() {
        None => Ok(gone.into_iter().map(warning).collect()),
        Some(id) => {
            let near = closest(id, known.iter().map(String::as_str));
            let hint = near.map(|near| format!("; did you mean `{near}`?")).unwrap_or_default();
            Err(Error::Input(format!("omit `{id}`: the solver has no such lemma call{hint}")))
        }
    }
}
