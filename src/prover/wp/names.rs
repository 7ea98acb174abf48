//! The names that a slice gives to clauses, facts and probes, by which their goals are known again.

use std::sync::LazyLock;

use regex::{Captures, Regex};

use crate::error::{Error, Result};
use crate::program::{ClaimId, FactId, Program, SourceFiles};
use crate::prover::smt::Names;
use crate::syntax::LogicKind;

pub fn label(claim: ClaimId) -> String {
    format!("ltq{claim}q")
}

pub fn fact_name(fact: FactId) -> String {
    format!("ltl{fact}l")
}

pub fn probe_name(probe: usize) -> String {
    format!("ltp{probe}p")
}

/// The number in the first of our names of a kind, `q`, `l` or `p`, that the text holds.
fn numbered(text: &str, kind: char) -> Option<usize> {
    let (_, rest) = text.split_once(&format!("lt{kind}"))?;
    let digits = rest.split_once(kind).and_then(|(digits, _)| digits.parse().ok());
    digits.or_else(|| numbered(rest, kind))
}

pub fn claim_in(program: &Program, text: &str) -> Option<ClaimId> {
    numbered(text, 'q').filter(|&claim| claim < program.claims.len()).map(ClaimId::new)
}

pub fn fact_in(program: &Program, text: &str) -> Option<FactId> {
    numbered(text, 'l').filter(|&fact| fact < program.facts.len()).map(FactId::new)
}

pub fn probe_in(text: &str) -> Option<usize> {
    numbered(text, 'p')
}

/// Frama-C's words without our names in them.
pub fn restore(program: &Program, text: &str) -> String {
    static OURS: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r" 'ltq\d+q'|ltq\d+q[,:]? ?|ltl\d+l").expect("a valid pattern")
    });
    let own =
        |found: &Captures| fact_in(program, &found[0]).map_or("", |fact| &program.facts[fact].id);
    OURS.replace_all(text, own).into_owned()
}

/// Refuses a program that uses one of our names, or that we cannot read as a whole.
pub fn check(program: &Program, sources: &SourceFiles) -> Result<()> {
    static RESERVED: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"ltq\d+q|ltl\d+l|ltp\d+p|\blt_(?:mark|probe|int|real)\b")
            .expect("a valid pattern")
    });
    for outline in &program.units {
        let (word, cause) = if let Some(found) = RESERVED.find(&outline.text) {
            (
                found.as_str(),
                format!("lemmatree reserves the name `{}`; choose another", found.as_str()),
            )
        } else if let Some(offset) = outline.unread {
            let line = outline.text[offset..].lines().next().unwrap_or_default();
            (line, format!("lemmatree cannot read the function `{line}`"))
        } else {
            continue;
        };
        let mut places = sources.iter().filter_map(|(name, source)| {
            Some((name, source.text.lines().position(|line| line.contains(word))? + 1))
        });
        return Err(match places.next() {
            Some((name, line)) => Error::at(std::path::Path::new(&**name), line, cause),
            None => Error::Input(cause),
        });
    }
    Ok(())
}

/// The facts of one unit, as a goal's file names them.
pub struct FactNames<'a> {
    pub program: &'a Program,
    pub unit: usize,
}

impl Names for FactNames<'_> {
    fn fact(&self, name: &str) -> Option<FactId> {
        fact_in(self.program, name)
    }

    fn definition(&self, symbol: &str) -> Option<FactId> {
        let name = symbol.strip_prefix("L_").or(symbol.strip_prefix("P_"))?;
        // WP numbers overloaded symbols, and Why3 those that clash.
        let bare = name.trim_end_matches('_').trim_end_matches(|c: char| c.is_ascii_digit());
        let names = [name, bare.strip_suffix('_').unwrap_or(name)].into_iter();
        let mut facts = names
            .flat_map(|name| self.program.declared(self.unit, name))
            .filter_map(|at| self.program.fact(at));
        facts.find(|&fact| self.program.logic(fact).1.kind == LogicKind::Symbol)
    }
}
