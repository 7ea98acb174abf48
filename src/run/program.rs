//! A generated solver, compiled and running, that answers calls over a pipe.

use std::io::{self, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};

use crate::error::{Error, Result};
use crate::r#gen;
use crate::problem::Blueprint;

const DRIVER: &str = include_str!("driver.c");
/// A hyphen keeps these apart from any solver's files, whose names are identifiers.
const DRIVER_FILE: &str = "lemmatree-driver.c";
const PROGRAM_FILE: &str = "lemmatree-solver";
/// The one statement by which a solver calls its checker.
const CHECK: &str = "Decision made = decide(kind, offer.radius, offer.allowance);";
const REMEDY: &str = "install a C compiler with `lemmatree doctor --install`, or name one in CC";

/// The statuses of the generated header, in its order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Solved,
    Inaccurate,
    Infeasible,
    AtBox,
    NoStart,
    BadInput,
}

impl Status {
    const ALL: [Self; 6] = [
        Self::Solved,
        Self::Inaccurate,
        Self::Infeasible,
        Self::AtBox,
        Self::NoStart,
        Self::BadInput,
    ];

    /// Whether it comes with a point whose gap holds against every other.
    pub fn has_point(self) -> bool {
        matches!(self, Self::Solved | Self::Inaccurate)
    }

    pub fn name(self) -> &'static str {
        ["solved", "inaccurate", "infeasible", "at_box", "no_start", "bad_input"][self as usize]
    }

    pub fn meaning(self) -> &'static str {
        match self {
            Self::Solved => "the answer is within epsilon",
            Self::Inaccurate => "rounding stopped it short of epsilon",
            Self::Infeasible => "no point meets the constraints",
            Self::AtBox => "the problem may have no optimum",
            Self::NoStart => "it found nothing that its checker accepts",
            Self::BadInput => "a parameter is beyond 3e150",
        }
    }
}

/// What one call of the solver returned.
#[derive(Clone, Debug)]
pub struct Answer {
    pub status: Status,
    pub iterations: usize,
    /// The CPU time of the call alone.
    pub seconds: f64,
    pub objective: f64,
    /// What the solver's checker certified. The gap holds within the radius.
    pub gap: f64,
    pub violation: f64,
    pub radius: f64,
    pub x: Vec<f64>,
    /// Empty unless the solver is traced.
    pub iterates: Vec<Step>,
}

/// One iterate, with the solver's estimate of its gap.
#[derive(Clone, Debug)]
pub struct Step {
    pub iteration: usize,
    pub gap: f64,
    pub x: Vec<f64>,
}

impl Answer {
    /// Whether `x` is a point, if only one whose gap holds in a box.
    pub fn has_point(&self) -> bool {
        self.radius > 0.0
    }
}

/// What is compiled in or out of a solver.
#[derive(Clone, Copy, PartialEq)]
pub enum Build {
    Plain,
    Traced,
    /// The time of an answer is that of the checker alone.
    CheckerTimed,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Start {
    /// No call depends on an earlier one.
    Cold,
    /// From the answer to the call before, if the solver can.
    Warm,
}

pub struct Program {
    child: Child,
    requests: ChildStdin,
    replies: BufReader<ChildStdout>,
    variables: usize,
}

impl Program {
    pub fn new(blueprint: &impl Blueprint) -> Result<Self> {
        Self::with(blueprint, Build::Plain, Start::Warm)
    }

    pub fn traced(blueprint: &impl Blueprint) -> Result<Self> {
        Self::with(blueprint, Build::Traced, Start::Warm)
    }

    /// The folder goes as soon as the program runs, so a later kill leaves nothing behind.
    pub fn with(blueprint: &impl Blueprint, build: Build, start: Start) -> Result<Self> {
        let folder = tempfile::Builder::new().prefix("lemmatree-run-").tempdir();
        let folder = folder.map_err(|cause| {
            Error::Tool(format!("cannot make a temporary folder: {cause}; set TMPDIR"))
        })?;
        compile(blueprint, folder.path(), build, start)?;
        let cannot_start = |cause: io::Error| {
            Error::Tool(format!(
                "cannot start the compiled solver: {cause}; CC must compile for this machine, and TMPDIR must allow programs"
            ))
        };
        let mut command = Command::new(folder.path().join(PROGRAM_FILE));
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut child = command.spawn().map_err(cannot_start)?;
        let pipes = child.stdin.take().zip(child.stdout.take());
        let (requests, replies) =
            pipes.ok_or_else(|| cannot_start(io::ErrorKind::BrokenPipe.into()))?;
        let variables = blueprint.design().variables.len();
        Ok(Self { child, requests, replies: BufReader::new(replies), variables })
    }

    /// `parameters` holds every group, end to end.
    pub fn solve(&mut self, parameters: &[f64]) -> Result<Answer> {
        self.call(parameters).map_err(|cause| {
            Error::Tool(format!("the compiled solver stopped without an answer: {cause}"))
        })
    }

    fn call(&mut self, parameters: &[f64]) -> io::Result<Answer> {
        let request = [0.0].iter().chain(parameters).flat_map(|value| value.to_ne_bytes());
        self.requests.write_all(&request.collect::<Vec<_>>())?;
        let mut iterates = Vec::new();
        while self.number()? == 0.0 {
            let (iteration, gap) = (self.number()? as usize, self.number()?);
            iterates.push(Step { iteration, gap, x: self.numbers(self.variables)? });
        }
        let status = Status::ALL.get(self.number()? as usize).ok_or(io::ErrorKind::InvalidData)?;
        Ok(Answer {
            status: *status,
            iterations: self.number()? as usize,
            seconds: self.number()?,
            objective: self.number()?,
            gap: self.number()?,
            violation: self.number()?,
            radius: self.number()?,
            x: self.numbers(self.variables)?,
            iterates,
        })
    }

    fn number(&mut self) -> io::Result<f64> {
        let mut bytes = [0; 8];
        self.replies.read_exact(&mut bytes).map(|()| f64::from_ne_bytes(bytes))
    }

    fn numbers(&mut self, count: usize) -> io::Result<Vec<f64>> {
        (0..count).map(|_| self.number()).collect()
    }
}

impl Drop for Program {
    fn drop(&mut self) {
        // It may have ended already, which is just as good.
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

fn compile(blueprint: &impl Blueprint, folder: &Path, build: Build, start: Start) -> Result<()> {
    let (design, mut files) = (blueprint.design(), r#gen::files(blueprint)?);
    if build == Build::CheckerTimed {
        let timed = format!("void driver_lap(double);\ndriver_lap(-1);\n{CHECK}\ndriver_lap(1);");
        files.iter_mut().for_each(|(_, text)| *text = text.replace(CHECK, &timed));
    }
    files.push((DRIVER_FILE.into(), DRIVER.into()));
    for (name, text) in files {
        let path = folder.join(name);
        std::fs::create_dir_all(path.parent().unwrap_or(folder))
            .and_then(|()| std::fs::write(&path, text))
            .map_err(|cause| Error::Tool(format!("cannot write {}: {cause}", path.display())))?;
    }
    let id = r#gen::identifier(&design.name);
    let mut macros = vec![
        format!("-DHEADER=\"{id}.h\""),
        format!("-DDRIVER_SOLVE={id}_solve"),
        format!("-DDRIVER_RESULT={id}_result"),
        format!("-DDRIVER_VARIABLES={}", design.variables.len()),
    ];
    macros.extend(
        (!design.defaults().is_empty()).then(|| format!("-DDRIVER_PARAMETERS={id}_parameters")),
    );
    macros.extend(match build {
        Build::Plain => None,
        Build::Traced => Some(format!("-D{}_TRACE=driver_iterate", id.to_uppercase())),
        Build::CheckerTimed => Some("-DDRIVER_LAPS".into()),
    });
    macros.extend((start == Start::Cold).then(|| format!("-D{}_COLD", id.to_uppercase())));

    let (compiler, options) = compiler()?;
    let output = Command::new(&compiler)
        .args(options)
        .args(["-std=c99", "-O2", "-ffp-contract=off"])
        .args(macros)
        .args([folder.join(format!("{id}.c")), folder.join(DRIVER_FILE)])
        .args(["-lm", "-o"])
        .arg(folder.join(PROGRAM_FILE))
        .stdin(Stdio::null())
        .output()
        .map_err(|cause| {
            Error::Tool(format!("cannot run the C compiler `{compiler}`: {cause}; {REMEDY}"))
        })?;
    if output.status.success() && folder.join(PROGRAM_FILE).exists() {
        return Ok(());
    }
    let log: String = String::from_utf8_lossy(&output.stderr)
        .lines()
        .take(20)
        .flat_map(|line| ["\n", line])
        .collect();
    Err(Error::Tool(format!("the C compiler `{compiler}` did not build the solver; {REMEDY}{log}")))
}

/// The program and options in `CC`, or else the first compiler on the path.
fn compiler() -> Result<(String, Vec<String>)> {
    let named = std::env::var("CC").ok().and_then(|words| shlex::split(&words)).unwrap_or_default();
    if let Some((program, options)) = named.split_first() {
        return Ok((program.clone(), options.to_vec()));
    }
    let found = ["cc", "gcc", "clang"].into_iter().find(|name| which::which(name).is_ok());
    let found = found.ok_or_else(|| {
        Error::Tool(format!("no C compiler (cc, gcc or clang) is on the PATH; {REMEDY}"))
    })?;
    Ok((found.into(), Vec::new()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_checker_is_called_where_it_is_timed() {
        let problem = crate::problem::from_text(Path::new("p.yaml"), "c: [1]\nlower: 0").unwrap();
        let (_, source) = &r#gen::files(&problem).unwrap()[0];
        assert!(source.contains(CHECK) && source.matches("= decide(").count() == 1);
    }
}
