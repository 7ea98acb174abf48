//! How to get the tools: from apt where it has a Frama-C that is new enough, and otherwise
//! through opam, into a folder of the user's.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::error::{Error, Result};

pub const INSTRUCTIONS: &str = "\
`lemmatree doctor --install` installs the tools. To do it by hand on Debian 12:
    sudo apt-get install --no-install-recommends frama-c-base why3 z3 cvc4 gcc libc6-dev make
Elsewhere, install opam, a C compiler and Z3 from the system's packages, then:
    opam init
    opam install frama-c why3 alt-ergo
    eval \"$(opam env)\"";

const APT_PACKAGES: [&str; 7] = ["frama-c-base", "why3", "z3", "cvc4", "gcc", "libc6-dev", "make"];
const SWITCH: &str = "lemmatree";
const COMPILER: &str = "ocaml-base-compiler.5.3.0";

const NO_OPAM: &str = "\
This system has no package of Frama-C, and opam, which builds it, is not installed.
Install opam from the system's packages, as with `brew install opam`, `sudo apt-get install opam`,
`sudo dnf install opam` or `sudo pacman -S opam`, and run this again.";

const NO_FOLDER: &str =
    "Why3 needs a folder with no space in its path. Name one for the tools in LEMMATREE_TOOLS.";

/// The commands that install the tools, in order.
pub struct Plan {
    /// What will happen, for the user to read first.
    summary: String,
    steps: Vec<Step>,
}

struct Step {
    purpose: &'static str,
    words: Vec<String>,
    /// What to do if it fails. Without advice, its failure does not matter.
    advice: Option<&'static str>,
}

impl Step {
    fn line(&self) -> String {
        shlex::try_join(self.words.iter().map(String::as_str)).unwrap_or_default()
    }
}

/// The root of lemmatree's own opam, which leaves the user's opam alone.
fn own_folder() -> Option<PathBuf> {
    let named = std::env::var_os("LEMMATREE_TOOLS").filter(|name| !name.is_empty());
    // Not macOS's own folder for data, whose name has a space.
    let usual = dirs::home_dir().map(|home| home.join(".local/share/lemmatree/opam"));
    let folder = named.map(PathBuf::from).or(usual);
    std::path::absolute(folder?).ok()
}

/// Puts the tools that were installed through opam first on the PATH, if there are any.
///
/// # Safety
///
/// No other thread may be reading the environment.
pub unsafe fn use_own_tools() {
    let Some(programs) = own_folder().map(|folder| folder.join(SWITCH).join("bin")) else { return };
    let path = std::env::var_os("PATH").unwrap_or_default();
    let others = std::env::split_paths(&path).filter(|folder| *folder != programs);
    if programs.join("frama-c").is_file()
        && let Ok(path) = std::env::join_paths([programs.clone()].into_iter().chain(others))
    {
        // SAFETY: the caller's promise.
        unsafe { std::env::set_var("PATH", path) };
    }
}

impl Plan {
    pub fn for_this_system() -> Result<Self> {
        if apt_has_frama_c() {
            return Ok(Self::apt());
        }
        which::which("opam").map_err(|_| Error::Tool(NO_OPAM.into()))?;
        let folder =
            own_folder().filter(|path| path.to_str().is_some_and(|name| !name.contains(' ')));
        let folder = folder.ok_or_else(|| Error::Tool(NO_FOLDER.into()))?;
        Ok(Self::opam(&folder))
    }

    fn apt() -> Self {
        let install = [&["install", "-y", "--no-install-recommends"][..], &APT_PACKAGES].concat();
        Self {
            summary: "Frama-C, Why3, Z3, CVC4 and a C compiler will be installed from apt.".into(),
            steps: vec![
                Step {
                    purpose: "Refresh apt's lists",
                    words: apt(&["update", "-qq"]),
                    advice: None,
                },
                Step {
                    purpose: "Install the packages",
                    words: apt(&install),
                    advice: Some("It needs the network, and root or sudo."),
                },
            ],
        }
    }

    /// Leaves out the steps that an earlier run has finished.
    fn opam(root: &Path) -> Self {
        let mut steps = Vec::new();
        if !root.join("config").is_file() {
            let mirror = std::env::var("LEMMATREE_OPAM_REPOSITORY").ok();
            let mut arguments = vec!["init", "--bare", "--no-setup"];
            arguments.extend(mirror.iter().flat_map(|address| ["--", "default", address]));
            steps.push(Step {
                purpose: "Fetch opam's list of packages",
                words: opam(root, &arguments),
                advice: Some("It needs the network, and make, patch, unzip and, on Linux, bwrap."),
            });
        }
        if !root.join(SWITCH).is_dir() {
            steps.push(Step {
                purpose: "Build OCaml",
                words: opam(root, &["switch", "create", "--yes", SWITCH, COMPILER]),
                advice: Some("It needs a C compiler and make."),
            });
        }
        let mut arguments =
            vec!["install", "--yes", "--switch", SWITCH, "frama-c", "why3", "alt-ergo"];
        arguments.extend(which::which("z3").is_err().then_some("z3"));
        steps.push(Step {
            purpose: "Build Frama-C, Why3 and the provers",
            words: opam(root, &arguments),
            advice: Some("Install the system's packages that opam names above, such as GMP's."),
        });
        let summary = format!(
            "opam will build Frama-C, Why3 and the provers in {}, which can take an hour.\n\
             It asks before it installs a package of the system's. To undo it, remove that folder.\n\
             Alt-Ergo has a licence of its own, which limits commercial use.",
            root.display()
        );
        Self { summary, steps }
    }

    /// Says what it will do, then does it in the foreground, since a step may ask a question.
    pub fn carry_out(&self, tell: &dyn Fn(&str)) -> Result<()> {
        tell(&self.summary);
        for step in &self.steps {
            tell(&format!("    {}", step.line()));
        }
        for (index, step) in self.steps.iter().enumerate() {
            tell(&format!("[{}/{}] {}", index + 1, self.steps.len(), step.purpose));
            let mut command = Command::new(&step.words[0]);
            let fault = match command.args(&step.words[1..]).stdout(std::io::stderr()).status() {
                Ok(status) if status.success() => continue,
                Ok(status) => format!("ended with {status}"),
                Err(cause) => format!("cannot be run: {cause}"),
            };
            if let Some(advice) = step.advice {
                return Err(Error::Tool(format!(
                    "step {} failed: `{}` {fault}.\n{advice}\n\
                     Then run `lemmatree doctor --install` again: it goes on from this step.",
                    index + 1,
                    step.line()
                )));
            }
        }
        Ok(())
    }
}

fn apt(arguments: &[&str]) -> Vec<String> {
    // SAFETY: geteuid takes no argument and cannot fail.
    let as_root = if unsafe { libc::geteuid() } == 0 { "env" } else { "sudo" };
    let start = [as_root, "DEBIAN_FRONTEND=noninteractive", "apt-get"];
    start.iter().chain(arguments).map(ToString::to_string).collect()
}

fn opam(root: &Path, arguments: &[&str]) -> Vec<String> {
    let root = format!("--root={}", root.display());
    let start = ["opam", arguments[0], &root];
    start.iter().chain(&arguments[1..]).map(ToString::to_string).collect()
}

/// Debian 12 has it even if apt's lists have never been fetched.
fn apt_has_frama_c() -> bool {
    let mut command = Command::new("apt-cache");
    let Ok(policy) = command.args(["policy", "frama-c-base"]).env("LC_ALL", "C").output() else {
        return false;
    };
    offers_recent_version(&String::from_utf8_lossy(&policy.stdout))
        || std::fs::read_to_string("/etc/debian_version").is_ok_and(|text| text.starts_with("12."))
}

/// Debian numbers Frama-C by the day of its release, and 25 is of May 2022.
fn offers_recent_version(policy: &str) -> bool {
    let candidate = policy.lines().find_map(|line| line.trim().strip_prefix("Candidate: "));
    let version = candidate.and_then(|version| version.rsplit(':').next()).unwrap_or_default();
    let number = version.split(|c: char| !c.is_ascii_digit()).next().unwrap_or_default();
    matches!(number.parse::<u32>(), Ok(25..1000 | 20_220_511..))
}

#[cfg(test)]
mod tests {
    use super::offers_recent_version;

    #[test]
    fn apt_is_used_only_for_a_frama_c_that_is_new_enough() {
        for (candidate, expected) in [
            ("20220511-manganese-1.3", true),
            ("1:32.0-1", true),
            ("20201209+titanium-4.1build4", false),
            ("(none)", false),
        ] {
            let policy = format!("frama-c-base:\n  Installed: (none)\n  Candidate: {candidate}\n");
            assert_eq!(offers_recent_version(&policy), expected, "{candidate}");
        }
    }
}
