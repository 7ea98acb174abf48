//! Reads WP's verdicts and sequents, in the forms of version 25 and of 26 and later.

use std::sync::LazyLock;

use regex::Regex;

use super::messages::{Level, Message};

pub const LACKS_ANSWERS: &str = "Missing Test Results";

#[derive(Clone, Debug, PartialEq)]
pub struct Verdict {
    pub id: String,
    /// The prover that proved it.
    pub prover: Option<String>,
    pub seconds: f64,
    /// The rest of the message.
    pub detail: String,
    /// It was one of the goals scheduled, and not settled by the control flow alone.
    pub scheduled: bool,
}

/// A goal as `-wp-print` shows it.
#[derive(Clone, Debug, PartialEq)]
pub struct Sequent {
    pub title: String,
    pub line: Option<usize>,
    pub body: String,
    /// The simplifier closed it.
    pub is_proved: bool,
}

fn regex(pattern: &str) -> Regex {
    Regex::new(pattern).expect("a constant pattern")
}

/// WP did its work, and fails only because some goals got no prover's answer. With its full list
/// of verdicts on, a recent version takes that for an error.
pub fn only_lacks_answers(messages: &[Message]) -> bool {
    let mut errors = messages.iter().filter(|message| message.level == Level::Error).peekable();
    errors.peek().is_some() && errors.all(|message| message.text.starts_with(LACKS_ANSWERS))
}

/// Every goal's verdict, or why the output cannot be trusted to hold them all.
pub fn verdicts(messages: &[Message]) -> Result<Vec<Verdict>, String> {
    static SCHEDULED: LazyLock<Regex> = LazyLock::new(|| regex(r"^(\d+) goals? scheduled"));
    let wp = || messages.iter().filter(|message| message.plugin == "wp");
    let feedback =
        || wp().filter(|message| message.level == Level::Feedback).map(|message| &message.text);
    let found: Vec<Verdict> = feedback().filter_map(|text| verdict(text)).collect();
    let scheduled = feedback().find_map(|text| SCHEDULED.captures(text)?[1].parse::<usize>().ok());
    let none = wp().any(|message| message.text.starts_with("No goal generated"));
    let Some(scheduled) = scheduled.or(none.then_some(0)) else {
        return Err("it did not say how many goals there are".into());
    };
    let mut ids: Vec<&str> =
        found.iter().filter(|v| v.scheduled).map(|verdict| verdict.id.as_str()).collect();
    let listed = ids.len();
    ids.sort_unstable();
    // WP gives the goals of a `calls` clause one name for all behaviors.
    ids.dedup_by(|one, other| one == other && !one.contains("_call_point_"));
    if listed != scheduled || ids.len() != scheduled {
        return Err(format!(
            "it scheduled {scheduled} goals and gave {listed} verdicts on {}",
            ids.len()
        ));
    }
    Ok(found)
}

fn verdict(text: &str) -> Option<Verdict> {
    static OLD: LazyLock<Regex> =
        LazyLock::new(|| regex(r"(?s)^(?:\[([^\]]+)\] )?Goal (\w+)\s+:\s+(.*)$"));
    static NEW: LazyLock<Regex> = LazyLock::new(|| {
        regex(
            r"(?s)^\[(Valid|Failed|Failure|NoResult|Unsuccess|Unknown|Timeout|Stepout|Invalid)\] (?:Goal )?(\w+)(.*)$",
        )
    });
    static PROVER: LazyLock<Regex> = LazyLock::new(|| regex(r"\(([A-Za-z][\w-]*)"));
    const REMARKS: [&str; 7] =
        ["Cached", "Cache", "No", "Trivial", "Unreachable", "Stronger", "Degenerated"];
    static TIME: LazyLock<Regex> = LazyLock::new(|| regex(r"([\d.]+)(ms|s)\)"));
    let (id, prover, detail) = if let Some(old) = OLD.captures(text) {
        let prover = old.get(1).filter(|_| old[3].starts_with("Valid"));
        (
            old.get(2)?,
            prover.and_then(|prover| prover.as_str().split(' ').next()),
            old.get(3)?.as_str(),
        )
    } else {
        let new = NEW.captures(text)?;
        let detail = new.get(3)?.as_str();
        // Only the simplifier is known to use no lemma, so it gets no credit that is not plainly its own.
        let names = PROVER.captures_iter(detail).filter_map(|name| Some(name.get(1)?.as_str()));
        let named = names.filter(|name| !REMARKS.contains(name)).min_by_key(|name| *name == "Qed");
        let prover = (&new[1] == "Valid").then(|| named.unwrap_or("WP"));
        (new.get(2)?, prover, if prover.is_some() { detail } else { text })
    };
    let seconds = |time: regex::Captures| {
        time[1].parse::<f64>().unwrap_or(0.0) * if &time[2] == "ms" { 1e-3 } else { 1.0 }
    };
    let by_flow = prover.is_some_and(|prover| prover.eq_ignore_ascii_case("cfg"));
    Some(Verdict {
        id: id.as_str().to_string(),
        prover: prover.map(|prover| if by_flow { "Qed" } else { prover }.to_string()),
        seconds: TIME.captures_iter(detail).map(seconds).sum(),
        detail: detail.trim().to_string(),
        scheduled: !by_flow,
    })
}

pub fn sequents(output: &str) -> Vec<Sequent> {
    static BLOCK: LazyLock<Regex> =
        LazyLock::new(|| regex(r"(?s)(?:^|\n)((?:Goal|Lemma) .*?)\s*:\n(.*)$"));
    static PLACE: LazyLock<Regex> = LazyLock::new(|| {
        regex(r#"\s*\((?:file [^,]*|"[^"]*"), lines? (\d+)(?:-\d+)?(?:, characters? [\d-]+)?\)"#)
    });
    static RULE: LazyLock<Regex> = LazyLock::new(|| regex(r"(?m)^-{50,}$"));
    let sequent = |block: &str| {
        let found = BLOCK.captures(block)?;
        let lines = found[2].lines().take_while(|line| !line.starts_with("Prover "));
        Some(Sequent {
            is_proved: found[2]
                .lines()
                .any(|line| line.starts_with("Prover Qed returns Valid") || line == "Prove: true."),
            title: PLACE.replace_all(&found[1], "").trim().to_string(),
            line: PLACE.captures_iter(&found[1]).last().and_then(|place| place[1].parse().ok()),
            body: PLACE.replace_all(lines.collect::<Vec<_>>().join("\n").trim(), "").into_owned(),
        })
    };
    RULE.split(output).filter_map(sequent).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tools::messages::messages;

    fn read(output: &str) -> Result<Vec<(String, Option<String>)>, String> {
        Ok(verdicts(&messages(output))?
            .into_iter()
            .map(|verdict| (verdict.id, verdict.prover))
            .collect())
    }

    fn expected() -> Result<Vec<(String, Option<String>)>, String> {
        let provers = [Some("Qed"), Some("Qed"), Some("Z3"), None, None];
        Ok(["f_dead", "a", "b", "c", "d"]
            .into_iter()
            .zip(provers)
            .map(|(id, p)| (id.into(), p.map(Into::into)))
            .collect())
    }

    #[test]
    fn reads_version_25() {
        let output = "[wp] [CFG] Goal f_dead : Valid (Unreachable)\n[wp] 4 goals scheduled\n\
            [wp] [Qed] Goal a : Valid (2ms)\n[wp] \n  [Z3 4.8.12] Goal b : Valid (Qed:3ms) (1.5s) (35636)\n\
            [wp] [Failed] Goal c\n  CVC4 1.8: Unknown\n  Z3 4.8.12: Timeout (1s)\n\
            [wp] [Z3 4.8.12] Goal d : Failed Unknown error\n[wp] Proved goals:    3 / 5\n";
        assert_eq!(read(output), expected());
        assert!((verdicts(&messages(output)).unwrap()[2].seconds - 1.503).abs() < 1e-9);
    }

    #[test]
    fn reads_version_26_and_later() {
        let output = "[wp] [Valid] Goal f_dead (Cfg) (Unreachable)\n[wp] 4 goals scheduled\n[wp] [Valid] a (Qed)\n\
            [wp] [Valid] b (Qed 2ms) (Z3 10ms) (Cached)\n[wp] [Unsuccess] c (Alt-Ergo) (Stronger)\n\
            [wp] [NoResult] d (Cache miss 1)\n[wp] Proved goals:    3 / 5\n";
        assert_eq!(read(output), expected());
    }

    #[test]
    fn reads_version_33_which_fails_for_lack_of_answers() {
        let output = "# frama-c -wp -wp-rte [...]\n[wp] [Valid] Goal f_dead (Cfg) (Trivial)\n\
            [wp] 4 goals scheduled\n[wp] [Valid] a (Qed)\n[wp] [Valid] b (Qed 0.61ms) (Z3) (Trivial)\n\
            [wp] [NoResult] c (Qed)\n[wp] [NoResult] d (Qed 2ms) (Z3) (No Cache) (Stronger, 2 warnings)\n\
            [wp] User Error: Missing Test Results (2)\n[wp] Proved goals:    3 / 5\n  Terminating:     1\n\
            [wp] Deferred error message was emitted during execution:\n  Missing Test Results (2)\n\
            [kernel] Plug-in wp aborted: invalid user input.\n";
        assert_eq!(read(output), expected());
        assert!(only_lacks_answers(&messages(output)));
        let skipped = "[wp] a.c:3: User Error: \n  Non-natural loop detected in function 'f'.\n";
        assert!(!only_lacks_answers(&messages(&format!("{skipped}{output}"))));
        assert!(!only_lacks_answers(&messages(
            "[wp] 1 goal scheduled\nFatal error: out of memory"
        )));
    }

    #[test]
    fn the_simplifier_is_not_credited_with_another_proof() {
        for (rest, prover) in [
            (" (Qed 1ms)", "Qed"),
            (" (Qed 1ms) (Colibri2 9ms) (Cached)", "Colibri2"),
            (" (Tactics 2) (Qed 3/3)", "Tactics"),
            (" (Alt-Ergo) (Stronger)", "Alt-Ergo"),
            ("", "WP"),
        ] {
            assert_eq!(verdict(&format!("[Valid] a{rest}")).unwrap().prover.unwrap(), prover);
        }
    }

    #[test]
    fn a_sequent_has_its_line_in_each_form_of_a_place() {
        let rule = "-".repeat(60);
        for place in [
            "file a.c, line 7",
            r#""a.c", line 7"#,
            r#""a.c", line 7, characters 3-27"#,
            r#""a.c", lines 7-9"#,
        ] {
            let output = format!(
                "{rule}\n\nGoal Exit-condition (generated) in 'f':\nProve: true.\nProver CFG returns Valid\n\n\
                 {rule}\n\nGoal Assertion ({place}):\nProve: 0 < x.\n\n{rule}\n"
            );
            let found = sequents(&output);
            let (title, body) = ("Goal Assertion".into(), "Prove: 0 < x.".into());
            assert!(found[0].is_proved);
            assert_eq!(found[1..], [Sequent { title, line: Some(7), body, is_proved: false }]);
        }
    }

    #[test]
    fn output_that_does_not_add_up_is_refused() {
        for output in [
            "",
            "[wp] [Qed] Goal a : Valid\n",
            "[wp] 2 goals scheduled\n[wp] [Qed] Goal a : Valid\n",
            "[wp] 2 goals scheduled\n[wp] [Qed] Goal a : Valid\n[wp] [Qed] Goal a : Valid\n",
            "[wp] 1 goal scheduled\n[wp] [Splendid] a (Qed)\n",
        ] {
            assert!(read(output).is_err(), "{output}");
        }
    }
}
