//! The states and inputs of a simulation as a table.

use super::Simulation;
use crate::text::printable;

/// A line for each step. The last has the final state, and no input.
pub fn csv(run: &Simulation) -> String {
    let cell = |name: &String| {
        // A spreadsheet would run a name that starts like a formula.
        let guard = if name.starts_with(['=', '+', '-', '@']) { "'" } else { "" };
        let name = format!("{guard}{}", printable(name));
        if name.contains([',', '"', '\n']) {
            format!("\"{}\"", name.replace('"', "\"\""))
        } else {
            name
        }
    };
    let names: Vec<String> = run.mpc.states.iter().chain(&run.mpc.inputs).map(cell).collect();
    let mut text = format!("step,{},status,iterations\n", names.join(","));
    let numbers =
        |values: &[f64]| values.iter().map(|value| format!("{value:?},")).collect::<String>();
    for (index, state) in run.states.iter().enumerate() {
        let rest = match run.steps.get(index) {
            Some(step) => {
                format!("{}{},{}", numbers(&step.input), step.status.name(), step.iterations)
            }
            None => {
                let status = run.stopped.map_or("", |status| status.name());
                format!("{}{status},", ",".repeat(run.mpc.inputs.len()))
            }
        };
        text += &format!("{index},{}{rest}\n", numbers(state));
    }
    text
}
