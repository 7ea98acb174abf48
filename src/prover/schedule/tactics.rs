//! The last try at a goal, in which Frama-C runs the provers itself. Only so can it apply
//! `-wp-auto` and saved scripts, or tell two goals of one name apart.

use std::path::Path;

use crate::error::Result;
use crate::prover::strategy::Decider;
use crate::prover::wp::WpJob;
use crate::tools::frama::Route;
use crate::tools::output::Verdict;
use crate::tools::{scratch, write};
use crate::trust::{Answer, GoalResult};

/// `job` made the goals, and `ids` are WP's names for them in that run.
pub fn leave_to_frama_c(
    decider: Decider,
    job: &WpJob,
    mut provers: Vec<String>,
    goals: &mut [GoalResult],
    ids: &[&str],
) -> Result<()> {
    let Decider { context, entries, .. } = decider;
    let session = scratch()?;
    let session_flag = format!("-wp-session={}", session.path().display());
    // The same text and the same selection give the same names.
    let mut again = WpJob {
        select: job.select.clone(),
        flags: job.flags.clone(),
        ..WpJob::new(context, entries, job.batch)
    };
    if job.profile.tactics {
        provers.insert(0, "script".into());
        again.flags.push(&session_flag);
        again.flags.extend(job.profile.tactic_arguments.iter().map(String::as_str));
        for script in job.profile.saved_scripts() {
            for (goal, id) in goals.iter().zip(ids) {
                copy_script(script, &goal.name, id, session.path())?;
            }
        }
    }
    again.route = Route::Provers(provers);
    let export = again.run(context, entries)?;
    for (goal, id) in goals.iter_mut().zip(ids).filter(|(goal, _)| goal.answer == Answer::Unknown) {
        let namesakes = export.verdicts.iter().filter(|other| other.id == *id);
        if let Some(Verdict { prover: Some(prover), seconds, .. }) =
            namesakes.min_by_key(|other| other.prover.is_some())
        {
            decider.close_with_all_facts(goal, prover);
            (goal.cached, goal.seconds) = (false, goal.seconds + seconds);
        }
    }
    Ok(())
}

/// A script is named as its goal, less the model. Here the goal has our labels in its name.
fn copy_script(script: &Path, plain_name: &str, id: &str, session: &Path) -> Result<()> {
    let stem = script.file_stem().unwrap_or_default().to_string_lossy();
    let model = plain_name.strip_suffix(&*stem).filter(|model| model.ends_with('_'));
    match model.and_then(|model| id.strip_prefix(model)) {
        Some(name) => {
            write(&session.join(format!("script/{name}.json")), crate::text::read_bytes(script)?)
        }
        None => Ok(()),
    }
}
