//! `prove` on hand-written code, beside plain Frama-C with the same provers and time-out: each C
//! file of *ACSL by Example*, as it is and with a false claim planted in it.

use std::collections::BTreeSet;
use std::ops::AddAssign;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use regex::Regex;
use serde_json::Value;

use super::measure::Yard;
use super::{Figure, Sample};
use crate::error::{Error, Result};

/// The course's own, in seconds.
const TIMEOUT: &str = "2";
const PLANTED: &str = "planted";
/// How a file is given, with the target for its processor time against plain Frama-C's.
const KINDS: [(&str, f64); 2] = [("as written", 0.5), (PLANTED, 0.8)];

/// The goals that one tool proved in one file, and the cost.
struct Outcome {
    seconds: f64,
    proved: BTreeSet<String>,
    open: usize,
}

#[derive(Clone, Copy, Default)]
struct Tally {
    files: f64,
    plain_seconds: f64,
    own_seconds: f64,
    plain_proved: f64,
    own_proved: f64,
    only_plain: f64,
}

struct Course {
    yard: Yard,
    /// The flags that put each of its folders on the search path.
    includes: Vec<String>,
    provers: String,
    /// What plain Frama-C needs to make the same goals, and to list those that it proves.
    adjustments: Vec<&'static str>,
}

pub fn run(sample: &Sample, progress: &dyn Fn(String)) -> Result<Vec<Figure>> {
    let folder = sample.folder.as_deref().map(crate::project::absolute).ok_or_else(|| {
        Error::Input("name the `StandardAlgorithms` folder of ACSL by Example with --folder".into())
    })?;
    let folders: Vec<PathBuf> =
        [folder.clone()].into_iter().chain(list(&folder)).filter(|path| path.is_dir()).collect();
    let mut files: Vec<PathBuf> = folders.iter().flat_map(|folder| list(folder)).collect();
    files.retain(|file| crate::project::is_c(file));
    if files.is_empty() {
        return Err(Error::file(&folder, "there is no C file in it or in its folders"));
    }
    if let Some(count) = sample.sample {
        fastrand::Rng::with_seed(sample.seed).shuffle(&mut files);
        files.truncate(count);
    }
    let course = Course::new(&folders)?;
    // As written and planted: for the files that plain Frama-C proves whole, and for all.
    let [mut green, mut all] = [[Tally::default(); 2]; 2];
    for file in &files {
        let name = file.strip_prefix(&folder).unwrap_or(file).display().to_string();
        let text = crate::text::read(file)?;
        let (written, planted) = (course.both(&text)?, course.both(&plant(&text))?);
        if planted.1.open == 0 {
            return Err(Error::file(file, "a false claim in it was not reported"));
        }
        for (kind, (plain, own)) in [&written, &planted].into_iter().enumerate() {
            progress(side_by_side(&format!("{name}, {}", KINDS[kind].0), plain, own));
            all[kind] += Tally::of(plain, own);
            if written.0.open == 0 {
                green[kind] += Tally::of(plain, own);
            }
        }
    }
    let mut figures = Vec::new();
    for (group, tallies) in [("all files", all), ("files that plain proves whole", green)] {
        for (tally, (kind, target)) in tallies.iter().zip(KINDS).filter(|own| own.0.files > 0.0) {
            figures.extend(tally.figures(&format!("{group}, {kind}"), target));
        }
    }
    Ok(figures)
}

fn list(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.path()).collect();
    paths.sort();
    paths
}

/// Claims something of an unknown global at the start of the last function. A `check` is no
/// hypothesis, so the other goals stay as hard as they were.
fn plant(text: &str) -> String {
    let claim = format!("\n{{ /*@ check {PLANTED}: {PLANTED} > 0; */");
    match text.rsplit_once("\n{") {
        Some((head, body)) => format!("extern int {PLANTED};\n{head}{claim}{body}"),
        None => format!("{text}\n/*@ check lemma {PLANTED}: \\forall integer n; n * n > n; */\n"),
    }
}

fn side_by_side(name: &str, plain: &Outcome, own: &Outcome) -> String {
    let show = |side: &Outcome| {
        format!("{} proved, {} not, {:.1} s", side.proved.len(), side.open, side.seconds)
    };
    let missed = plain.proved.difference(&own.proved).map(|goal| format!("; only plain: {goal}"));
    format!("{name}: plain {}; lemmatree {}{}", show(plain), show(own), missed.collect::<String>())
}

impl Course {
    /// Neither side is charged for detecting the tools, which each does once.
    fn new(folders: &[PathBuf]) -> Result<Self> {
        let yard = Yard::new()?;
        yard.run(Command::new("why3").args(["config", "detect", "-C", "why3.conf"]))?;
        yard.write("a.c", "/*@ ensures \\result == 1; */ int one(void) { return 1; }\n")?;
        yard.lemmatree("tried", &["prove", "a.c"])?;
        yard.lemmatree("tried", &["doctor", "--json"])?;
        let report: Value = serde_json::from_str(&yard.output()?).unwrap_or_default();
        let tools = report["tools"].as_array().cloned().unwrap_or_default();
        let names = tools.iter().filter_map(|tool| tool["tool"].as_str());
        let provers: Vec<&str> =
            names.filter(|name| ["z3", "alt-ergo", "cvc5", "cvc4"].contains(name)).collect();
        let version = report["tools"][0]["version"].as_str().unwrap_or_default();
        let mut adjustments = Vec::new();
        if version >= "26" {
            adjustments.push("-wp-msg-key=shell");
        }
        if version >= "28" {
            adjustments.push("-generated-spec-custom=terminates:skip,exits:skip");
        }
        let includes = folders.iter().map(|folder| format!("-I{}", folder.display())).collect();
        Ok(Self { provers: provers.join(","), yard, includes, adjustments })
    }

    fn both(&self, text: &str) -> Result<(Outcome, Outcome)> {
        self.yard.write("a.c", text)?;
        Ok((self.plain()?, self.own()?))
    }

    fn plain(&self) -> Result<Outcome> {
        static VALID: LazyLock<Regex> = LazyLock::new(|| {
            Regex::new(r"Goal (typed_\w+) : Valid|\[Valid\] (typed_\w+)").unwrap()
        });
        static SCHEDULED: LazyLock<Regex> =
            LazyLock::new(|| Regex::new(r"(\d+) goals? scheduled").unwrap());
        let includes = shlex::try_join(self.includes.iter().map(String::as_str));
        let mut command = Command::new("frama-c");
        command.env("WHY3CONFIG", self.yard.path("why3.conf")).args(&self.adjustments);
        command.arg(format!("-cpp-extra-args={}", includes.unwrap_or_default()));
        command.args(["a.c", "-wp", "-wp-rte", "-wp-cache", "none", "-wp-par", "2"]);
        command.args(["-wp-timeout", TIMEOUT, "-wp-prover", &self.provers]);
        let seconds = self.yard.processor_time(&mut command)?;
        let output = self.yard.output()?;
        let scheduled =
            SCHEDULED.captures(&output).and_then(|found| found[1].parse::<usize>().ok());
        let scheduled =
            scheduled.ok_or_else(|| Error::Tool(format!("plain Frama-C failed:\n{output}")))?;
        let names = VALID.captures_iter(&output).filter_map(|found| found.get(1).or(found.get(2)));
        let proved: BTreeSet<String> = names.map(|name| name.as_str().into()).collect();
        Ok(Outcome { seconds, open: scheduled.saturating_sub(proved.len()), proved })
    }

    fn own(&self) -> Result<Outcome> {
        let mut command = self.yard.own_command("tried")?;
        command.args(["prove", "a.c", "--json", "--no-cache", "--jobs", "2", "--timeout", TIMEOUT]);
        let seconds = self.yard.processor_time(command.args(&self.includes))?;
        let report: Value = serde_json::from_str(&self.yard.output()?)
            .map_err(|_| Error::Tool(format!("the benchmark failed: {command:?}")))?;
        let nodes = report["nodes"].as_array().into_iter().flatten();
        let goals = nodes.filter_map(|node| node["goals"].as_array()).flatten();
        let (proved, open): (Vec<&Value>, Vec<&Value>) =
            goals.partition(|goal| goal["status"] == "proved");
        let proved = proved.iter().filter_map(|goal| goal["name"].as_str()).map(String::from);
        Ok(Outcome { seconds, proved: proved.collect(), open: open.len() })
    }
}

impl Tally {
    fn of(plain: &Outcome, own: &Outcome) -> Self {
        Self {
            files: 1.0,
            plain_seconds: plain.seconds,
            own_seconds: own.seconds,
            plain_proved: plain.proved.len() as f64,
            own_proved: own.proved.len() as f64,
            only_plain: plain.proved.difference(&own.proved).count() as f64,
        }
    }

    fn figures(&self, kind: &str, target: f64) -> Vec<Figure> {
        let figure = |name: &str, value, unit| Figure::new(format!("{kind}: {name}"), value, unit);
        vec![
            figure("files", self.files, ""),
            figure("goals that plain proves", self.plain_proved, ""),
            figure("goals that lemmatree proves", self.own_proved, ""),
            figure("goals that only plain proves", self.only_plain, "").at_most(0.0),
            figure("plain's CPU", self.plain_seconds, "s"),
            figure("CPU ÷ plain", self.own_seconds / self.plain_seconds, "").at_most(target),
        ]
    }
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.files += other.files;
        self.plain_seconds += other.plain_seconds;
        self.own_seconds += other.own_seconds;
        self.plain_proved += other.plain_proved;
        self.own_proved += other.own_proved;
        self.only_plain += other.only_plain;
    }
}
