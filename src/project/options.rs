//! Frama-C's options, as a project's Makefile has them. Only those listed here are accepted, so
//! none can hide a goal, add a hypothesis that is not listed, or run a command.

use std::fmt;

use crate::text::closest;

/// What is wrong with a setting.
#[derive(Debug, PartialEq)]
pub struct Fault {
    /// A word of the line at fault.
    pub word: String,
    pub cause: String,
}

impl Fault {
    pub fn new(word: &str, cause: impl Into<String>) -> Self {
        Self { word: word.into(), cause: cause.into() }
    }
}

/// What lemmatree does with an option.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The kernel needs it to read the program.
    Reading,
    /// Its value is flags for the preprocessor.
    Preprocessor,
    /// It changes the goals, or how they are simplified.
    Proving,
    /// It steers WP's tactics, which work only where Frama-C runs the provers.
    Tactic,
    /// It is another way to write a key of `lemmatree.yaml`.
    Key,
    /// It bears only on output, caching, limits or smoke tests, which lemmatree sees to itself.
    Ignored,
}

/// Each family of options. A name that ends in `=` takes a value, and one with `[no-]` has both forms.
const FAMILIES: [(Role, &str); 6] = [
    (
        Role::Reading,
        "-machdep= -main= -enums= -std= -c11 -lib-entry -pp-annot -absolute-valid-range=",
    ),
    (Role::Preprocessor, "-cpp-extra-args="),
    (
        Role::Proving,
        "-[no-]warn-signed-overflow -[no-]warn-unsigned-overflow -[no-]warn-signed-downcast \
         -[no-]warn-unsigned-downcast -[no-]warn-pointer-downcast -[no-]warn-left-shift-negative \
         -[no-]warn-right-shift-negative -[no-]warn-invalid-pointer -[no-]warn-invalid-bool \
         -[no-]warn-unaligned-pointer -warn-special-float= -safe-arrays -unsafe-arrays \
         -rte-[no-]div -rte-[no-]shift -rte-[no-]mem -rte-[no-]float-to-int \
         -rte-[no-]pointer-call -rte-initialized= \
         -wp-[no-]split -wp-[no-]split-conj -wp-[no-]split-switch -wp-split-cnf= -wp-split-depth= \
         -wp-max-split= -wp-unfold-assigns= -wp-[no-]let -wp-[no-]simpl -wp-[no-]qed \
         -wp-[no-]subst -wp-[no-]core -wp-[no-]clean -wp-[no-]pruning -wp-[no-]filter \
         -wp-[no-]filter-init -wp-[no-]ground -wp-[no-]reduce -wp-[no-]extensional \
         -wp-[no-]parasite -wp-[no-]prenex -wp-[no-]simplify-is-cint -wp-[no-]simplify-land-mask \
         -wp-[no-]init-summarize-array -wp-bound-forall-unfolding= -wp-[no-]init-const \
         -wp-[no-]literals -wp-[no-]precond-weakening -wp-dynamic -wp-callee-precond \
         -wp-[no-]volatile -wp-[no-]weak-int-model -wp-[no-]extern-arrays -wp-alias-vars= \
         -wp-unalias-vars= -wp-ref-vars= -wp-context-vars= -wp-driver=",
    ),
    (Role::Tactic, "-wp-auto= -wp-auto-depth= -wp-auto-width= -wp-auto-backtrack= -wp-session="),
    (Role::Key, "-wp-model= -wp-[no-]rte -rte -wp-prover= -wp-timeout="),
    (
        Role::Ignored,
        "-wp -annot -frama-c-stdlib -cpp-frama-c-compliant -[no-]unicode -[no-]tty -quiet \
         -verbose= -debug= -kernel-verbose= -kernel-msg-key= -kernel-warn-key= -kernel-log= \
         -wp-verbose= -wp-msg-key= -wp-warn-key= -wp-log= -wp-out= -wp-print -wp-status \
         -wp-report= -wp-report-json= -wp-report-basename= -report -wp-par= -wp-steps= \
         -wp-memlimit= -wp-cache= -wp-cache-dir= -wp-script= -wp-time-extra= -wp-time-margin= \
         -wp-[no-]smoke-tests -wp-smoke-timeout= -wp-[no-]smoke-dead-assumes \
         -wp-[no-]smoke-dead-code -wp-[no-]smoke-dead-call -wp-[no-]smoke-dead-loop \
         -wp-[no-]smoke-dead-local-init -wp-[no-]warn-memory-model -wp-[no-]counter-examples \
         -wp-interactive= -wp-interactive-timeout= -wp-fct-timeout= -wp-[no-]cache-env \
         -wp-[no-]run-all-provers -wp-[no-]why3-detect -wp-deprecated-report-json= \
         -wp-[no-]proof-trace -wp-status-all -rte-verbose= -rte-[no-]warn",
    ),
];

/// The options that weaken the claim: how each starts, its assumption's id, and what is assumed.
#[rustfmt::skip]
const WEAKENING: [(&str, &str, &str); 21] = [
    ("-no-warn-signed-overflow", "signed_overflow", "a signed overflow is harmless"),
    ("-no-warn-left-shift-negative", "negative_shift", "a negative number may be shifted left"),
    ("-no-warn-pointer-downcast", "pointer_downcast", "a pointer fits any integer that it is cast to"),
    ("-no-warn-invalid-bool", "invalid_bool", "each _Bool that is read holds 0 or 1"),
    ("-no-warn-unaligned-pointer", "unaligned_pointer", "each pointer is aligned"),
    ("-warn-special-float=none", "special_floats", "no infinity or NaN arises, as WP can prove false claims about them"),
    ("-warn-special-float=nan", "special_floats", "no infinity arises, as WP can prove false claims about one"),
    ("-unsafe-arrays", "unsafe_arrays", "an index may run past an inner array"),
    ("-absolute-valid-range=", "absolute_addresses", "these addresses may be read and written"),
    ("-rte-no-div", "no_division_by_zero", "no divisor is zero"),
    ("-rte-no-shift", "no_invalid_shift", "each shift is in range"),
    ("-rte-no-mem", "no_invalid_access", "each pointer and index is valid"),
    ("-rte-no-float-to-int", "no_invalid_conversion", "each float fits the integer that it is cast to"),
    ("-rte-no-pointer-call", "no_invalid_call", "each function pointer is valid"),
    ("-wp-no-volatile", "stable_volatiles", "a volatile object changes only when the program writes it"),
    ("-wp-weak-int-model", "weak_integers", "a lemma about machine integers holds for all integers"),
    ("-wp-extern-arrays", "extern_arrays", "an extern array of unknown size is as large as can be"),
    ("-wp-unalias-vars=", "unaliased_variables", "no pointer reaches these variables"),
    ("-wp-ref-vars=", "reference_variables", "each of these pointers alone reaches its target"),
    ("-wp-context-vars=", "context_variables", "each of these pointers has memory of its own"),
    ("-wp-driver=", "wp_driver", "the driver's theories and links are true"),
];

/// The options whose value is a path, or is never passed on, and so may hold any character.
const FREE_VALUES: [&str; 4] = ["-cpp-extra-args", "-wp-driver", "-wp-session", "-machdep"];

/// One accepted option. It prints as the one word `-name` or `-name=value`.
#[derive(Clone, Debug, PartialEq)]
pub struct FramaOption {
    pub name: String,
    pub value: Option<String>,
    pub role: Role,
}

impl fmt::Display for FramaOption {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match &self.value {
            Some(value) => write!(out, "{}={value}", self.name),
            None => out.write_str(&self.name),
        }
    }
}

impl FramaOption {
    /// The id and the sentence of what it takes for granted.
    pub fn assumption(&self) -> Option<(&'static str, String)> {
        let word = self.to_string();
        let (_, id, what) = WEAKENING.iter().find(|(start, ..)| word.starts_with(start))?;
        let shown = if self.name == "-wp-driver" { &self.name } else { &word };
        Some((id, format!("With `{shown}` it is assumed that {what}.")))
    }

    /// The form in which [`parse`] reads it back.
    pub fn to_entry(&self) -> String {
        let word = self.to_string();
        if self.role == Role::Preprocessor {
            return word;
        }
        shlex::try_quote(&word).map_or(word.clone(), String::from)
    }
}

/// Reads the entries of an `options` list. One entry may hold several words.
pub fn parse(entries: &[String]) -> Result<Vec<FramaOption>, Fault> {
    let mut words = Vec::new();
    for entry in entries {
        let follows_flags = words.last().is_some_and(|last| last == "-cpp-extra-args");
        words.extend(if follows_flags { vec![entry.clone()] } else { split(entry)? });
    }
    let mut words = words.into_iter();
    let mut options = Vec::new();
    while let Some(word) = words.next() {
        let (name, attached) = match word.split_once('=') {
            Some((name, value)) => (name, Some(value.to_string())),
            None => (word.as_str(), None),
        };
        let role = role_of(&format!("{name}="));
        let (role, value) = match (role, role_of(name), attached) {
            (Some(role), _, attached) => {
                (role, Some(checked_value(name, role, attached.or_else(|| words.next()))?))
            }
            (None, Some(role), None) => (role, None),
            (None, Some(_), Some(_)) => {
                return Err(Fault::new(name, format!("`{name}` takes no value")));
            }
            (None, None, _) => return Err(unknown(name)),
        };
        options.push(FramaOption { name: name.into(), value, role });
    }
    Ok(options)
}

/// A word that no tool can take for an option, a path or a shell's syntax.
pub fn is_plain(word: &str) -> bool {
    !word.is_empty()
        && !word.starts_with('-')
        && word.chars().all(|c| c.is_ascii_alphanumeric() || "_-+,.:@ ".contains(c))
}

/// The words of an entry. Unquoted flags for the preprocessor run to the entry's end.
fn split(entry: &str) -> Result<Vec<String>, Fault> {
    let flags = entry.trim().strip_prefix("-cpp-extra-args");
    if let Some(flags) = flags.and_then(|rest| rest.strip_prefix(['=', ' ']))
        && !flags.starts_with(['"', '\''])
    {
        return Ok(vec![format!("-cpp-extra-args={flags}")]);
    }
    shlex::split(entry).ok_or_else(|| Fault::new(entry, format!("`{entry}` has an unclosed quote")))
}

fn known() -> impl Iterator<Item = (Role, String)> {
    FAMILIES.into_iter().flat_map(|(role, names)| {
        names
            .split_whitespace()
            .flat_map(move |name| ["", "no-"].map(|prefix| (role, name.replace("[no-]", prefix))))
    })
}

fn role_of(name: &str) -> Option<Role> {
    known().find(|(_, known)| known == name).map(|(role, _)| role)
}

fn checked_value(name: &str, role: Role, value: Option<String>) -> Result<String, Fault> {
    let is_free = role == Role::Ignored || FREE_VALUES.contains(&name);
    value
        .filter(|value| !value.is_empty() && !value.contains(char::is_control))
        .filter(|value| is_free || is_plain(value) || value.parse::<i64>().is_ok())
        .ok_or_else(|| Fault::new(name, format!("`{name}` needs a plain word after it")))
}

fn unknown(name: &str) -> Fault {
    let names: Vec<String> = known().map(|(_, known)| known.replace('=', "")).collect();
    let meant = closest(name, names.iter().map(String::as_str))
        .filter(|meant| strsim::damerau_levenshtein(name, meant) <= 2);
    let advice = match (name, meant) {
        ("-wp-fct" | "-wp-skip-fct" | "-wp-prop" | "-wp-bhv" | "-rte-select", _) => {
            "it would hide goals; `prove --only ID` proves a part".into()
        }
        ("-cpp-command", _) => "give its flags to `-cpp-extra-args`".into(),
        ("-json-compilation-database" | "-compilation-db", _) => {
            "use the key `compile_commands`".into()
        }
        (_, Some(meant)) => format!("did you mean `{meant}`?"),
        (_, None) => "docs/options.md lists those that are".into(),
    };
    Fault::new(name, format!("`{name}` is not an option that is safe to pass on; {advice}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(entries: &[&str]) -> Result<Vec<FramaOption>, Fault> {
        parse(&entries.iter().map(|entry| entry.to_string()).collect::<Vec<_>>())
    }

    #[test]
    fn each_way_to_write_an_option_means_the_same_and_reads_back() {
        let expected = ["-machdep=x86_32", "-lib-entry", "-cpp-extra-args=-DA -DB=2"];
        for entries in [
            &["-machdep x86_32 -lib-entry", "-cpp-extra-args=-DA -DB=2"][..],
            &["-machdep", "x86_32", "-lib-entry", "-cpp-extra-args", "-DA -DB=2"],
            &["-machdep=x86_32 -lib-entry -cpp-extra-args='-DA -DB=2'"],
            &["-machdep=x86_32", "-lib-entry", "-cpp-extra-args=\"-DA -DB=2\""],
        ] {
            let options = read(entries).unwrap();
            assert_eq!(options.iter().map(ToString::to_string).collect::<Vec<_>>(), expected);
            let entries: Vec<String> = options.iter().map(FramaOption::to_entry).collect();
            assert_eq!(parse(&entries).unwrap(), options);
        }
    }

    #[test]
    fn a_refused_option_is_named() {
        for (entry, cause) in [
            ("-wp-splt", "did you mean `-wp-split`?"),
            ("-wp-prop=-post", "`-wp-prop` is not an option that is safe"),
            ("-load-module x", "`-load-module` is not"),
            ("-wp-no-callee-precond", "`-wp-no-callee-precond` is not"),
            ("-main", "`-main` needs a plain word"),
            ("-main -wp-fct", "`-main` needs a plain word"),
            ("-lib-entry=1", "`-lib-entry` takes no value"),
            ("-main 'f", "unclosed quote"),
        ] {
            let fault = read(&[entry]).unwrap_err();
            assert!(fault.cause.contains(cause), "{fault:?}");
        }
    }

    #[test]
    fn every_weakening_option_is_accepted_and_gives_its_assumption() {
        for (start, id, _) in WEAKENING {
            let entry = if start.ends_with('=') { format!("{start}x") } else { start.into() };
            assert_eq!(read(&[&entry]).unwrap()[0].assumption().unwrap().0, id);
        }
        for option in read(&["-warn-signed-overflow -warn-special-float non-finite"]).unwrap() {
            assert_eq!(option.assumption(), None);
        }
    }
}
