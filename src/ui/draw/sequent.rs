//! Takes a goal as Frama-C prints it apart, into the lines of its hypotheses and of its conclusion.

pub fn parts(sequent: &str) -> (Vec<String>, Vec<String>) {
    let (above, claim) = sequent.rsplit_once("Prove:").unwrap_or(("", sequent));
    let is_title = |line: &&str| line.starts_with("Goal ") || line.starts_with("Lemma ");
    let above =
        above.lines().skip_while(is_title).map(|line| match line.strip_prefix("Assume {") {
            Some(rest) => rest.trim().strip_suffix('}').unwrap_or(rest).trim(),
            None if line == "}" => "",
            None => line.strip_prefix("  ").unwrap_or(line),
        });
    let mut hypotheses: Vec<String> =
        above.filter(|line| !line.is_empty()).map(Into::into).collect();
    let claim = claim.split_whitespace().collect::<Vec<_>>().join(" ");
    let mut rest = claim.as_str();
    while let Some((premise, after)) = premise(rest) {
        hypotheses.push(premise.into());
        rest = after;
    }
    (hypotheses, vec![rest.into()])
}

/// `(P)` and `Q` of `(P) -> Q`, which is how a lemma has its hypotheses.
fn premise(claim: &str) -> Option<(&str, &str)> {
    let mut depth = 0;
    let closes = |c: char| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        depth == 0
    };
    let (premise, rest) = claim.split_at_checked(claim.find(closes).filter(|&end| end > 0)? + 1)?;
    Some((premise, rest.strip_prefix(" -> ")?))
}

#[test]
fn premises_are_hypotheses_and_nothing_else_is() {
    let lines = |sequent| {
        let (hypotheses, conclusion) = parts(sequent);
        format!("{} |- {}", hypotheses.join(", "), conclusion.concat())
    };
    assert_eq!(lines("Lemma a\nProve: ((x)=1) -> (0<y)\n  -> (P x)"), "((x)=1), (0<y) |- (P x)");
    assert_eq!(
        lines("Goal g\nLet a = 1.\nAssume { Have: p. }\nProve: q."),
        "Let a = 1., Have: p. |- q."
    );
    for whole in ["forall i. (p) -> (q)", "(p) <-> (q) -> (r)", "((p) -> (q))", "é"] {
        assert_eq!(lines(whole), format!(" |- {whole}"));
    }
}
