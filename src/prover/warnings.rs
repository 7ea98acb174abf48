//! What Frama-C's warnings mean for a proof. One of WP's that is not listed here becomes an
//! assumption, and one of the kernel's is shown to the user.

use std::sync::LazyLock;

use regex::Regex;

use crate::tools::messages::Message;
use crate::tools::output::LACKS_ANSWERS;
use crate::trust::ImplicitAssumption;

/// Of an expression that changes a variable and also uses it.
pub const UNSEQUENCED: &str = "Unspecified sequence with side effect";

/// Each is harmless, or is found again from the sources and becomes a node.
const UNDERSTOOD: [&str; 31] = [
    UNSEQUENCED,
    // The option that switches the check off is an assumption of its own.
    "-wp-rte can annotate",
    "falls-through",
    "guaranteed RTE",
    "Skipped RTE guards: function pointer",
    LACKS_ANSWERS,
    "Unknown message key",
    // Misalignment needs a cast, and a bad call an unlisted callee. Each has its own warning.
    "Skipped RTE guards: unaligned pointers",
    "Skipped RTE guards: invalid function pointer calls",
    "Missing assigns clause",
    "No 'assigns' specification",
    // What such a pointer may lead to is found in each caller.
    r"No 'assigns \result \from ...' specification",
    r"No \from specification for assigned pointer",
    "Missing RTE guards",
    "No goal generated",
    "not yet supported (skipped)",
    "Global invariant not handled yet",
    "Type invariant not handled yet",
    "No 'decreases' clause",
    "No decreases clause",
    "Missing decreases clause",
    "Missing terminates clause",
    "No default assigns clause",
    "Using cache directory",
    "Floating-point constant",
    "found two contracts",
    "Neither code nor",
    "No code nor",
    "Memory model hypotheses",
    "Allocation, initialization and danglingness",
    "Accessing union fields",
];

/// The words of a warning, and the name of the assumption that it stands for.
const ASSUMED: [(&str, &str); 7] = [
    ("no 'calls' specification", "indirect_call"),
    ("Cast with incompatible pointers types", "pointer_cast"),
    ("Memory model hypotheses", "memory_model"),
    ("unsafe volatile access", "volatile"),
    ("-access to volatile", "volatile"),
    ("relation must be well-founded", "well_founded"),
    ("might be unsound", "unsound"),
];

pub fn is_understood(message: &Message) -> bool {
    UNDERSTOOD.iter().any(|words| message.text.contains(words))
}

pub fn assumption(message: &Message) -> Option<ImplicitAssumption> {
    static HYPOTHESIS: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"(?s)requires\s+(.*?);").unwrap());
    let known = ASSUMED.iter().find(|(words, _)| message.text.contains(words)).map(|found| found.1);
    let name = known.or((!is_understood(message)).then_some("warning"))?;
    let line = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    let note = match name {
        "memory_model" => {
            let hypotheses: Vec<String> =
                HYPOTHESIS.captures_iter(&message.text).map(|found| line(&found[1])).collect();
            format!(
                "WP's memory model assumes {}. State it in a `requires` to have it checked.",
                hypotheses.join(" && ")
            )
        }
        "indirect_call" => "It calls through a pointer with no `calls` clause, so nothing shows \
            that there is a function to call, or that its preconditions hold."
            .to_string(),
        // Every use of a union is found from the sources.
        _ if message.text.contains("union fields") => return None,
        "warning" => format!(
            "WP warns, and the proof assumes that this does no harm: {}",
            line(&message.text)
        ),
        _ => format!("WP does not model this faithfully: {}", line(&message.text)),
    };
    Some(ImplicitAssumption::new(name, note))
}

/// The function that a warning names as the one it is about.
pub fn about(message: &Message) -> Option<&str> {
    static NAME: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"(?:for\s+function\s+'?|^In ')(\w+)").unwrap());
    Some(NAME.captures(&message.text)?.get(1)?.as_str())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn warning(text: &str) -> Message {
        Message { text: text.into(), ..Message::default() }
    }

    #[test]
    fn classes_the_warnings_of_later_versions() {
        for text in [
            "Neither code nor explicit exits and terminates for function\ng, generating default clauses.",
            "Accessing union fields with Typed model might be unsound.\nPlease refer to WP manual.",
            "Skipped RTE guards: unaligned pointers (\\aligned not supported)",
        ] {
            assert!(
                is_understood(&warning(text)) && assumption(&warning(text)).is_none(),
                "{text}"
            );
        }
        assert!(!is_understood(&warning("Skipped RTE guards: memory accesses")));
        let call = warning("In 'apply', no 'calls' specification for statement(s) at a.c:4,");
        assert_eq!(assumption(&call).unwrap().name, "indirect_call");
        assert_eq!(about(&call), Some("apply"));
    }
}
