//! One run of WP on a batch: its goals, its warnings, and the files that it wrote for Z3.

use std::collections::HashMap;
use std::path::PathBuf;

use tempfile::TempDir;

use super::about::{self, About};
use super::frama::{self, Route};
use super::index::{Entry, Index, Subject};
use super::output::{self, Level, Message, Sequent, Verdict};
use super::preprocess::file_index;
use super::record::{Found, Record, circumstances};
use super::render::{self, Variation};
use super::rig::Rig;
use super::smt::Problem;
use super::{scratch, warnings, write};
use crate::acsl::{ItemRef, Outline, Tokens};
use crate::error::{Error, Result};
use crate::tree::Status;

pub struct Order<'a> {
    /// Functions or lemmas, not both.
    pub entries: &'a [usize],
    pub route: Route,
    pub variation: &'a Variation,
    /// Only the goals that these `-wp-prop` selectors name.
    pub select: Vec<String>,
    pub flags: &'a [&'a str],
}

pub struct Export {
    pub verdicts: Vec<Verdict>,
    pub sequents: Vec<Sequent>,
    messages: Vec<Message>,
    files: HashMap<String, PathBuf>,
    is_ieee: bool,
    _folder: TempDir,
}

pub fn export(rig: &Rig, index: &Index, order: &Order) -> Result<Export> {
    let is_ieee = order.entries.iter().any(|&entry| rig.is_in_doubles(index, entry));
    if is_ieee && order.route != Route::Ieee {
        return Err(Error::Tool("a function in doubles was sent by another route".into()));
    }
    let folder = scratch()?;
    let units = render::render(index, order.entries, order.variation);
    let is_variadic = |&entry: &usize| index.mentions(entry, &["..."]);
    let plugins = index.has_extensions || order.entries.iter().any(is_variadic);
    let mut command = rig.frama.command(folder.path(), &rig.settings, plugins);
    rig.tools.configure(&mut command, folder.path(), &order.route)?;
    for (unit, text) in units.iter().enumerate() {
        write(&folder.path().join(format!("unit{unit}.i")), text)?;
        command.arg(format!("unit{unit}.i"));
    }
    let mut functions: Vec<&str> = order.variation.defines.iter().map(String::as_str).collect();
    let mut select = order.select.clone();
    for &entry in order.entries {
        match index.entries[entry].subject {
            Subject::Function(function) => {
                functions.push(index.program.functions[function].symbol.as_str())
            }
            Subject::Lemma(fact) => select.push(render::fact_name(fact)),
        }
    }
    if !functions.is_empty() {
        command.arg(format!("-wp-fct={}", functions.join(",")));
    }
    if !select.is_empty() {
        command.arg(format!("-wp-prop={}", select.join(",")));
    }
    command.args(order.flags);
    let finished = rig.frama.wp(command, &rig.settings, &order.route, rig.timeout, &rig.cancel)?;
    let failed = |cause: String| Error::Tool(render::restore(index, &format!("Frama-C {cause}")));
    if let Some(fault) = finished.fault() {
        return Err(failed(fault));
    }
    let messages = output::messages(&finished.output);
    let lacks_answers = finished.status.code() == Some(1) && output::only_lacks_answers(&messages);
    if !finished.status.success() && !lacks_answers {
        let cause = messages
            .iter()
            .find(|message| message.level == Level::Error)
            .map(|message| message.text.clone());
        return Err(failed(format!("failed: {}", cause.unwrap_or_else(|| finished.tail()))));
    }
    let verdicts = output::verdicts(&messages)
        .map_err(|cause| failed(format!("gave output that is not understood: {cause}")))?;
    let sequents = output::sequents(&finished.output);
    Ok(Export {
        verdicts,
        sequents,
        messages,
        files: frama::exported(folder.path()),
        is_ieee,
        _folder: folder,
    })
}

impl Export {
    pub fn problem(&self, index: &Index, verdict: &Verdict) -> Option<Problem> {
        let mut text = std::fs::read_to_string(self.files.get(&verdict.id)?).ok()?;
        if self.is_ieee {
            let options = "(set-option :smt.auto_config false)\n(set-option :smt.mbqi false)\n";
            text.insert_str(text.find(";;; generated")?, options);
        }
        Problem::parse(&text, index)
    }

    /// The positions in [`Self::verdicts`] of each entry's goals, with their parts.
    pub fn goals(
        &self,
        index: &Index,
        entries: &[usize],
    ) -> Result<HashMap<usize, Vec<(usize, About)>>> {
        let mut goals: HashMap<usize, Vec<(usize, About)>> =
            entries.iter().map(|&entry| (entry, Vec::new())).collect();
        for (position, verdict) in self.verdicts.iter().enumerate() {
            match about::attribute(index, entries, &verdict.id) {
                Some((entry, about)) => goals.entry(entry).or_default().push((position, about)),
                // WP reports the dead code of each function that it looks at, selected or not.
                None if !verdict.scheduled => {}
                None => {
                    let cause = "Frama-C gave a goal that was not asked for";
                    return Err(Error::Tool(format!("{cause}: {}", verdict.id)));
                }
            }
        }
        for list in goals.values_mut() {
            list.sort_by_key(|(position, about)| (about.clone(), &self.verdicts[*position].id));
        }
        Ok(goals)
    }

    /// A goal as Frama-C left it: proved, or still to be tried.
    pub fn found(&self, index: &Index, entry: usize, position: usize, about: &About) -> Found {
        let verdict = &self.verdicts[position];
        let mut found = Found::new(about::plain_name(index, &verdict.id), about.clone());
        found.seconds = verdict.seconds;
        if let Some(prover) = &verdict.prover {
            (found.status, found.prover) = (Status::Proved, prover.as_str().into());
        }
        // The simplifier uses no lemma and no axiom; a prover may use any.
        if &*found.prover != "Qed" {
            found.facts = index
                .usable(entry)
                .map(|fact| index.print(super::smt::Premise::Fact(fact)))
                .collect();
        }
        found
    }

    /// An entry's record, with the warnings that bear on it and no goals yet.
    pub fn record(&self, index: &Index, entries: &[usize], entry: usize) -> Record {
        let mut record = Record { circumstances: circumstances(index, entry), ..Record::default() };
        let unlinked = self
            .messages
            .iter()
            .filter_map(warnings::invented)
            .filter(|name| index.program.symbol(name).is_none());
        for name in unlinked.filter(|name| index.mentions(entry, &[name])) {
            let note = format!(
                "It calls {name}, which has no prototype at file scope, so Frama-C invents its contract."
            );
            record.granted.push(warnings::Granted { name: format!("contract_of_{name}"), note });
        }
        // The kernel's warnings were shown when the sources were read.
        for message in
            self.messages.iter().filter(|m| m.level != Level::Feedback && m.plugin != "kernel")
        {
            let is_news = warnings::granted(message).is_some() || !warnings::is_understood(message);
            let concerned = || entries.iter().filter(|&&entry| concerns(index, entry, message));
            if !is_news
                || !(concerned().any(|&other| other == entry)
                    || (concerned().next().is_none() && !is_foreign(index, message)))
            {
                continue;
            }
            match warnings::granted(message) {
                Some(granted) => record.granted.push(granted),
                None => record.warnings.push(render::restore(index, &message.text)),
            }
        }
        record.granted.sort();
        record.granted.dedup();
        record.warnings.dedup();
        record
    }
}

/// It is about a function that has its own entry, and is reported with that one.
fn is_foreign(index: &Index, message: &Message) -> bool {
    warnings::about(message)
        .and_then(|name| index.of_function[index.program.symbol(name)?])
        .is_some()
}

fn concerns(index: &Index, entry: usize, message: &Message) -> bool {
    let program = &index.program;
    let Entry { subject, reach, .. } = &index.entries[entry];
    if let Some(named) = warnings::about(message).and_then(|name| program.symbol(name)) {
        let is_assumed_here = index.of_function[named].is_none()
            && reach.contains(&program.functions[named].items[0]);
        return *subject == Subject::Function(named) || is_assumed_here;
    }
    let Some((file, line)) = &message.place else { return false };
    let covers = |outline: &Outline, tokens: &Tokens| {
        let span = outline.span(tokens);
        let (first, last) = (outline.locate(span.start), outline.locate(span.end));
        file_index(first.0) == file_index(file) && (first.1..=last.1).contains(line)
    };
    let in_head = |&at: &ItemRef| covers(&program.units[at.unit], &program.head(at));
    let body =
        if let Subject::Function(function) = subject { program.body(*function) } else { None };
    body.is_some_and(|(outline, _, body)| covers(outline, body)) || reach.iter().any(in_head)
}
