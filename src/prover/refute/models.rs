//! Asks Z3 for inputs on which a goal fails. They are only proposals: a model may rest on a weak
//! invariant or on a definition that Z3 left out.

use num_rational::BigRational;

use crate::error::Result;
use crate::program::{Entries, EntryId, Number, Premises, Program, Subject};
use crate::prover::smt::{DEFAULT_SEED, Effort, Form, Problem, sexp};
use crate::prover::strategy::Decider;
use crate::prover::wp::WpJob;
use crate::syntax::{ClauseKind, Declarator, declaration};
use crate::tools::frama::Route;
use crate::trust::{Answer, GoalResult};

/// Proposals are made for no more goals of one function than this.
const MOST_GOALS: usize = 6;

/// Values for some of the user's variables.
pub type Proposal = Vec<(String, BigRational)>;

/// One of the user's variables, which the probe equates with `lt_int(k)` or `lt_real(k)`.
struct Variable {
    name: String,
    real: bool,
}

impl Variable {
    fn sort(&self) -> &'static str {
        if self.real { "real" } else { "int" }
    }
}

/// Offers proposals for each unknown goal, until `accept` takes one.
pub fn propose(
    decider: Decider,
    select: &[String],
    goals: &[GoalResult],
    accept: &mut dyn FnMut(&GoalResult, Proposal) -> bool,
) -> Result<()> {
    let Decider { context, entries, entry, .. } = decider;
    let batch = [entry];
    let mut job = WpJob { select: select.to_vec(), ..WpJob::new(context, entries, &batch) };
    let open: Vec<&GoalResult> =
        goals.iter().filter(|goal| goal.answer == Answer::Unknown).take(MOST_GOALS).collect();
    let Some((variables, insertions)) = probe(entries, entry) else { return Ok(()) };
    if open.is_empty() || variables.is_empty() || job.route != Route::Lean {
        return Ok(());
    }
    (job.instrumentation.insertions, job.instrumentation.probes) = (insertions, true);
    job.flags.push("-wp-no-filter");
    let export = job.run(context, entries)?;
    for probed in export.goals(entries, &batch)?.into_values().flatten() {
        let name = export.result(entries, entry, &probed).name;
        if let Some(goal) = open.iter().find(|goal| goal.target == probed.1 && goal.name == name)
            && let Some(problem) = export.problem(entries, &export.verdicts[probed.0])
        {
            search(decider, &problem, &variables, &mut |proposal| accept(goal, proposal))?;
        }
    }
    Ok(())
}

fn numbers(program: &Program, unit: usize, declared: &[Declarator]) -> (Vec<Variable>, String) {
    let variables = declared.iter().filter_map(|own| {
        Some(Variable {
            name: own.name.clone(),
            real: program.number(unit, &own.ty)? == Number::Real,
        })
    });
    let variables: Vec<Variable> = variables.collect();
    let equations = variables
        .iter()
        .enumerate()
        .map(|(k, own)| format!("{} == lt_{}({k}) && ", own.name, own.sort()));
    let equations = equations.collect::<String>() + "\\true";
    (variables, equations)
}

type Insertions = Vec<(usize, String)>;

fn probe(entries: &Entries, entry: EntryId) -> Option<(Vec<Variable>, Insertions)> {
    let (program, unit) = (&entries.program, entries.list[entry].unit);
    match entries.list[entry].subject {
        Subject::Lemma(fact) => {
            let (outline, logic) = program.logic(fact);
            let (mut declared, mut at) = (Vec::new(), logic.formula.start);
            while outline.word(at) == "\\forall" {
                let end = (at..logic.formula.end).find(|&at| outline.word(at) == ";")?;
                declared.extend(declaration::binders(outline, &(at + 1..end)));
                at = end + 1;
            }
            let ((variables, equations), span) =
                (numbers(program, unit, &declared), outline.span(&(at..logic.formula.end)));
            Some((
                variables,
                vec![(span.start, format!(" {equations} ==> (")), (span.end, ")".into())],
            ))
        }
        Subject::Function(function) => {
            let (outline, found, body) = program.body(function)?;
            // After a loop with no invariant, a model says nothing of the input.
            let invariants =
                found.clauses.iter().filter(|clause| clause.kind == ClauseKind::Invariant);
            if invariants.count() < found.loops.len() {
                return None;
            }
            let (variables, equations) = numbers(program, unit, &found.parameters);
            let (open, close) = if found.ghost { ("/@", "@/") } else { ("/*@", "*/") };
            let admit = format!(" {open} admit {equations}; {close} ");
            Some((variables, vec![(outline.start(body.start) + 1, admit)]))
        }
    }
}

fn search(
    decider: Decider,
    problem: &Problem,
    variables: &[Variable],
    accept: &mut dyn FnMut(Proposal) -> bool,
) -> Result<()> {
    let goal = problem.goal().replace('\n', " ");
    let terms =
        variables.iter().enumerate().map(|(k, own)| (own, format!("(L_lt_{} {k})", own.sort())));
    let terms: Vec<(&Variable, String)> =
        terms.filter(|(_, term)| goal.contains(&term[..term.len() - 1])).collect();
    if terms.is_empty() {
        return Ok(());
    }
    let theory =
        problem.context(Form { on: &Premises::new(), prune: true, core: false }, &str::to_string);
    let small: String = terms.iter().map(|(variable, term)| small_values(variable, term)).collect();
    let list: String = terms.iter().map(|(_, term)| term.as_str()).collect();
    let mut refused = String::new();
    // Quantified definitions can keep Z3 from any model, so some proposals are made without them.
    let bare = problem.declarations();
    for (context, bounds) in [(&theory, &*small), (&theory, ""), (&bare, "")] {
        let script = format!(
            "{context}{bounds}{refused}(assert (not {goal}))\n(check-sat)\n(get-value ({list}))\n"
        );
        let reply =
            decider.context.ask(&script, Effort::steps(400_000), DEFAULT_SEED, decider.cache)?;
        let pairs = sexp::members(&reply.rest).into_iter().map(sexp::members);
        let values: Vec<&str> = pairs.filter_map(|pair| pair.get(1).copied()).collect();
        let numbers = values.iter().filter_map(|value| sexp::readable(value)?.parse().ok());
        let proposal: Proposal =
            terms.iter().map(|(own, _)| own.name.clone()).zip(numbers).collect();
        if proposal.len() < terms.len() {
            continue;
        } else if accept(proposal) {
            break;
        }
        let fixed =
            terms.iter().zip(&values).map(|((_, term), value)| format!(" (= {term} {value})"));
        refused += &format!("(assert (not (and true{})))\n", fixed.collect::<String>());
    }
    Ok(())
}

fn small_values(variable: &Variable, term: &str) -> String {
    let sort = if variable.real { "Real" } else { "Int" };
    let values = (-2..=3).map(|value| format!(" (= {term} {})", sexp::numeral(value, sort)));
    format!("(assert (or{}))\n", values.collect::<String>())
}
