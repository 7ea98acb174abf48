//! The ways in which WP proves a false claim without a word, found from the program alone.
//! Built-ins and attributes go by lists of what is known to be modelled soundly.

use std::collections::BTreeSet;
use std::sync::Arc;

use index_vec::IndexVec;

use super::evidence::ImplicitAssumption;
use super::memory::Memory;
use crate::program::{
    ClaimId, Entries, EntryId, Exposed, Follow, FunctionId, ItemRef, Labels, Program,
};
use crate::project::Sources;
use crate::syntax::statement::{Statement, StatementKind};
use crate::syntax::{ClauseKind, Outline, Tokens, What, declaration};

const SOUND_BUILTINS: &str = "true false forall exists let lambda with in at old result \
    exit_status nothing from null ghost valid valid_read valid_function object_pointer separated \
    initialized base_addr block_length offset union inter subset empty list Nil Cons concat \
    repeat nth length abs min max sum product numof sqrt exp log log10 pow pi e sin cos tan asin \
    acos atan atan2 sinh cosh tanh hypot ceil floor truncate is_finite is_NaN is_infinite \
    is_plus_infinity is_minus_infinity round_float round_double NearestEven eq_float eq_double \
    ne_float ne_double lt_float lt_double le_float le_double gt_float gt_double ge_float ge_double";

/// WP replaces these by what makes a goal harder. Inside a definition it cannot tell what does.
const ALLOCATION_BUILTINS: [&str; 5] =
    ["\\freeable", "\\allocable", "\\fresh", "\\allocation", "\\dangling"];

const SOUND_ATTRIBUTES: &str = "packed aligned unused used nonnull returns_nonnull noreturn const \
    pure format format_arg sentinel warn_unused_result deprecated always_inline noinline \
    gnu_inline artificial flatten nothrow leaf malloc alloc_size access visibility section cold \
    hot fallthrough missingproto declspec";

/// What the program alone shows of one entry.
pub(super) struct Findings {
    pub assumptions: Vec<ImplicitAssumption>,
    pub exposed: Vec<Exposed>,
    /// What its settings take for granted. Entries share the nodes for these.
    pub settings: Vec<ImplicitAssumption>,
    pub model: Option<Arc<str>>,
    pub ending: Ending,
    /// The position of the first statement that can fail at run time.
    pub first_action: usize,
    pub jumps_back: bool,
    pub has_from: bool,
}

/// Ghost code that does not end proves anything, though the program runs on without it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ending {
    Irrelevant,
    /// WP's goals for variants and `decreases` show it.
    ByGoals,
    /// Why it is not shown.
    Unshown(&'static str),
}

/// Which code has to end.
#[derive(Clone, Copy, PartialEq)]
enum Code {
    Ghost,
    All,
}

pub(super) fn examine(
    entries: &Entries,
    labels: &Labels,
    sources: &Sources,
) -> IndexVec<EntryId, Findings> {
    let (program, memory) = (&entries.program, Memory::new(entries));
    let entry_point = sources.settings.entry_point();
    let examine = |entry: EntryId| {
        let reach = program.reach(entries.items(entry), Follow::Names);
        let mut findings = Findings {
            assumptions: memory.assumptions(entry, &reach),
            exposed: memory.exposed(entry, &reach),
            settings: settings(entries, entry, sources),
            model: entries.list[entry].profile.model.as_deref().map(Arc::from),
            ending: Ending::Irrelevant,
            first_action: 0,
            jumps_back: false,
            has_from: false,
        };
        findings.assumptions.extend(unknown_words(entries, entry, &reach));
        if let Some(function) = entries.function(entry) {
            findings.assumptions.extend(in_calls(entries, function, &entry_point));
            in_body(program, function, &mut findings);
            let unordered = || program.unordered(function, &labels.sources, &memory.footprints);
            if let Some(effect) = memory.unsequenced(entry, &reach).or_else(unordered) {
                let note = format!(
                    "C leaves open when {effect} happens in its expression, and the proof assumes the order that Frama-C picks. Give it a statement of its own."
                );
                findings.assumptions.push(ImplicitAssumption::new("evaluation_order", note));
            }
            let is_checked = entries.list[entry].profile.checks_initialisation();
            if let Some(name) = program.read_unset(function).filter(|_| !is_checked) {
                let note = format!(
                    "A path reads `{name}` before it is set, and the proof assumes that no run takes it. Give it an initial value, or have this checked with the option `-rte-initialized=@all`."
                );
                findings.assumptions.push(ImplicitAssumption::new("initialised", note));
            }
        }
        findings
    };
    entries.list.indices().map(examine).collect()
}

fn settings(entries: &Entries, entry: EntryId, sources: &Sources) -> Vec<ImplicitAssumption> {
    let found = &entries.list[entry];
    let bears = |(name, _): &&(String, String)| match name.as_str() {
        "ieee_rounding" | "ieee_compiler" => found.has_floats,
        "no_run_time_error" => entries.function(entry).is_some(),
        _ => true,
    };
    let own = found.profile.assumptions.iter().filter(bears);
    let mut assumptions: Vec<_> =
        own.map(|(name, note)| ImplicitAssumption::new(name, note)).collect();
    let flags: BTreeSet<&str> =
        sources.units.iter().flat_map(|unit| &unit.unmodelled).map(String::as_str).collect();
    if !flags.is_empty() {
        let flags = Vec::from_iter(flags).join(" ");
        let note = format!(
            "The build has flags that Frama-C does not follow: {flags}. The proof assumes that they change nothing."
        );
        assumptions.push(ImplicitAssumption::new("compiler_flags", note));
    }
    assumptions
}

fn is_listed(list: &str, word: &str) -> bool {
    list.split(' ').any(|known| known == word)
}

fn unknown_words(
    entries: &Entries,
    entry: EntryId,
    reach: &BTreeSet<ItemRef>,
) -> BTreeSet<ImplicitAssumption> {
    let (program, mut found) = (&entries.program, BTreeSet::new());
    let is_real = entries.list[entry].profile.has_model("real");
    for &at in reach {
        let (outline, item) = program.item(at);
        let is_own = entries.items(entry).contains(&at);
        let is_logic = matches!(item.what, What::Logic(_));
        for (position, word) in
            outline.words(&if is_own { item.tokens.clone() } else { program.head(at) })
        {
            let (name, note) = match word.strip_prefix('\\') {
                Some(_) if ALLOCATION_BUILTINS.contains(&word) && !is_logic => continue,
                Some(_) if ALLOCATION_BUILTINS.contains(&word) => (
                    "allocation",
                    format!("It rests on logic that uses `{word}`, which WP does not model."),
                ),
                Some(bare) if (is_own || is_logic) && !is_listed(SOUND_BUILTINS, bare) => (
                    "builtin",
                    format!("It uses `{word}`, which WP is not known to model soundly."),
                ),
                None if word == "double"
                    && outline.word(position.wrapping_sub(1)) == "long"
                    && !is_real =>
                {
                    ("long_double", "WP takes a `long double` for a `double`.".into())
                }
                None if word == "__attribute__" => match unknown_attribute(outline, position) {
                    Some(name) => ("attribute", format!("WP ignores the attribute `{name}`.")),
                    None => continue,
                },
                _ => continue,
            };
            found.insert(ImplicitAssumption::new(name, note));
        }
    }
    found
}

fn unknown_attribute(outline: &Outline, at: usize) -> Option<&str> {
    let mut names =
        outline.arguments(at + 2).into_iter().map(|one| outline.word(one.start).trim_matches('_'));
    names.find(|name| !is_listed(SOUND_ATTRIBUTES, name) && !name.to_lowercase().starts_with("fc_"))
}

fn in_calls(entries: &Entries, function: FunctionId, entry_point: &str) -> Vec<ImplicitAssumption> {
    let (program, mut found) = (&entries.program, Vec::new());
    let is_real = |function: FunctionId| {
        let entry = &entries.list[entries.of_function[function]?];
        entry.has_floats.then(|| entry.profile.has_model("real"))
    };
    for callee in program.functions[function].calls.iter().map(|call| call.callee) {
        let id = &program.functions[callee].id;
        if program.functions[callee].undeclared {
            let note = format!(
                "It calls {id}, which has no prototype at file scope, so Frama-C invents its contract."
            );
            found.push(ImplicitAssumption::new(&format!("contract_of_{id}"), note));
        }
        let mut add = |name, note| found.push(ImplicitAssumption::new(name, note));
        if program.functions[callee].symbol == entry_point {
            add(
                "initial_state",
                format!(
                    "The contract of {id} is proved only for the globals' initial values, and assumed at this call."
                ),
            );
        }
        if program.body(callee).is_some() && has_partial_frame(program, callee) {
            add(
                "complete_behaviors",
                format!(
                    "The `assigns` of {id} are all in behaviors, and WP assumes that one applies. State `complete behaviors` to have that checked."
                ),
            );
        }
        if (is_real(function), is_real(callee)) == (Some(false), Some(true)) {
            add(
                "real_callee",
                format!(
                    "The contract of {id} is proved over the reals, and assumed here for floating-point numbers."
                ),
            );
        }
    }
    let frees = |callee: FunctionId| {
        let mut clauses = program.contract(callee, ClauseKind::Allocation);
        clauses.any(|(_, text, c)| {
            c.keyword(text) == "frees" && text.word(c.formula.start) != "\\nothing"
        })
    };
    if program.callees(function).into_iter().any(frees) {
        let note = "A callee frees memory, and WP assumes that the memory stays valid.";
        found.push(ImplicitAssumption::new("allocation", note));
    }
    found
}

fn has_partial_frame(program: &Program, function: FunctionId) -> bool {
    let mut frames = program.contract(function, ClauseKind::Assigns).peekable();
    frames.peek().is_some()
        && frames.all(|(.., clause)| clause.behavior.is_some())
        && program
            .contract(function, ClauseKind::Behaviors)
            .all(|(_, text, c)| c.keyword(text) != "complete")
}

fn in_body(program: &Program, function: FunctionId, findings: &mut Findings) {
    let Some(((outline, found, body), block)) =
        program.body(function).zip(program.statements(function))
    else {
        return;
    };
    let statements = block.all();
    let first = statements.iter().find(|statement| acts(outline, statement));
    findings.first_action = first.map_or(body.end, |statement| statement.tokens.start);
    let jumps = jumps_back(outline, &statements);
    findings.jumps_back = !jumps.is_empty();
    findings.ending = ending(program, function, &jumps, Code::Ghost);
    findings.has_from = program
        .clauses(function)
        .any(|(_, text, c)| text.has_word(&c.tokens, &["\\from"]) && !c.in_body);

    let mut add = |name, note: &str| findings.assumptions.push(ImplicitAssumption::new(name, note));
    if statements.iter().any(|statement| statement.kind == StatementKind::Assembly) {
        add(
            "assembly",
            "It holds assembly, and WP assumes that this changes only its declared outputs.",
        );
    }
    if found
        .clauses
        .iter()
        .any(|clause| clause.kind == ClauseKind::LoopAssigns && !clause.limit.is_empty())
    {
        add(
            "loop_assigns",
            "WP checks a `loop assigns` for the behaviors that it names, and assumes it for the others too.",
        );
    }
    // Before there was ghost code, lemma functions were written so.
    let has_ensures = program.contract(function, ClauseKind::Ensures).next().is_some();
    if let Ending::Unshown(why) = ending(program, function, &jumps, Code::All)
        && !found.ghost
        && found.void
        && has_ensures
        && program.is_pure(function)
    {
        add("ends", &format!("It has no effect, so its contract holds only if it ends. {why}"));
    }
}

fn acts(outline: &Outline, statement: &Statement) -> bool {
    match &statement.kind {
        StatementKind::Annotation | StatementKind::Label | StatementKind::Block(_) => false,
        StatementKind::Expression(tokens) => !tokens.is_empty(),
        StatementKind::Declaration(tokens) => declaration::read(outline, tokens)
            .declarators
            .iter()
            .any(|own| !own.initialiser.is_empty()),
        _ => true,
    }
}

/// Each `goto` whose label is not below it.
fn jumps_back(outline: &Outline, statements: &[&Statement]) -> Vec<Tokens> {
    let is_back = |(index, statement): &(usize, &&Statement)| {
        let StatementKind::Goto(label) = statement.kind else { return false };
        let mut below =
            statements[*index..].iter().filter(|other| other.kind == StatementKind::Label);
        !below.any(|other| outline.word(other.tokens.start) == outline.word(label))
    };
    statements.iter().enumerate().filter(is_back).map(|(_, goto)| goto.tokens.clone()).collect()
}

fn ending(program: &Program, function: FunctionId, jumps: &[Tokens], code: Code) -> Ending {
    let Some((outline, found, _)) = program.body(function) else { return Ending::Irrelevant };
    let counts = |ghost: bool| ghost || code == Code::All;
    let mut loops = found.loops.iter().filter(|found| counts(found.ghost)).peekable();
    let recurs = counts(found.ghost) && program.functions[function].recursive;
    let mut measures = program.contract(function, ClauseKind::Decreases);
    let mut conditions = program.contract(function, ClauseKind::Terminates);
    if jumps.iter().any(|goto| counts(outline.is_ghost(goto.start))) {
        Ending::Unshown("It has a `goto`, which may form a loop that nothing bounds.")
    } else if !recurs && loops.peek().is_none() {
        Ending::Irrelevant
    } else if loops.any(|found| !found.variant) {
        Ending::Unshown("A loop has no `loop variant`.")
    } else if recurs && measures.all(|(_, text, clause)| clause.has_relation(text)) {
        Ending::Unshown("It is recursive and has no `decreases` clause over the integers.")
    } else if conditions.any(|(_, text, clause)| text.flat(&clause.formula) != "\\true") {
        Ending::Unshown("Its `terminates` clause lets it run for ever.")
    } else {
        Ending::ByGoals
    }
}

/// Why a clause that is not a predicate goes unchecked.
pub(super) fn unchecked(program: &Program, claim: ClaimId) -> Option<&'static str> {
    let (outline, clause) = program.clause(claim);
    let allocates = |claim: ClaimId| {
        let (outline, clause) = program.clause(claim);
        clause.kind == ClauseKind::Allocation && outline.word(clause.formula.start) != "\\nothing"
    };
    let calls = &program.functions[program.claims[claim].function].calls;
    let mut called = calls.iter().flat_map(|call| program.functions[call.callee].claim_ids());
    let after = outline.text[clause.annotation.end..].trim_start();
    match clause.kind {
        // Frama-C writes the contract of assembly itself.
        ClauseKind::Assigns if clause.in_body && !after.starts_with("__asm__") => {
            Some("Frama-C skips statement contracts.")
        }
        ClauseKind::Allocation if allocates(claim) || called.any(allocates) => {
            Some("Frama-C skips `allocates` and `frees`.")
        }
        _ => None,
    }
}
