//! The private configuration that Why3 gets in each run of Frama-C: its provers, our drivers, and
//! its library.

use std::collections::HashSet;
use std::fs;
use std::path::Path;
use std::process::Command;
use std::sync::LazyLock;

use regex::Regex;
use serde::{Deserialize, Serialize};

use crate::digest::digest;
use crate::error::{Error, Result};
use crate::tools::frama::Route;
use crate::tools::write;

pub const LEAN_DRIVER: &str = include_str!("lean.drv");
pub const IEEE_DRIVER: &str = include_str!("ieee.drv");
/// How plain Frama-C runs Z3 on the goals that [`IEEE_DRIVER`] writes.
pub const Z3_SEEDS: &str = include_str!("z3_seeds.sh");

const FLOAT_LIBRARY: &str = "ieee_float.mlw";

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Configuration {
    /// What `why3 config detect` wrote.
    detected: String,
    /// Why3's folder of data.
    data: String,
    /// The section that makes Alt-Ergo sound, if it needs one.
    alt_ergo: String,
    /// One of [`Self::lean_drivers`].
    pub lean_driver: String,
    /// A test has shown that this Why3 writes the same goals from the [`shortened`] library.
    pub may_shorten: bool,
}

impl Configuration {
    /// `alt_ergo` is the version of Alt-Ergo, if there is one.
    pub fn new(detected: String, data: String, alt_ergo: Option<&str>) -> Self {
        let alt_ergo = alt_ergo.and_then(|version| sound_alt_ergo(&data, version));
        let alt_ergo = alt_ergo.unwrap_or_default();
        Self { detected, data, alt_ergo, lean_driver: String::new(), may_shorten: false }
    }

    /// Our driver with and without the lines that remove WP's axioms on equality. Later versions
    /// define it instead, and Why3 refuses a driver that names what is not there.
    pub fn lean_drivers(&self) -> [String; 2] {
        let lines = LEAN_DRIVER.split_inclusive('\n');
        [LEAN_DRIVER.into(), lines.filter(|line| !line.contains("remove prop")).collect()]
    }

    /// Covers the text of our drivers.
    pub fn drivers(&self) -> String {
        digest([LEAN_DRIVER, IEEE_DRIVER]) + &self.alt_ergo
    }

    /// Writes the configuration for a route in `folder`, and gives it to the command.
    pub fn apply(&self, command: &mut Command, folder: &Path, route: &Route) -> Result<()> {
        // On our own routes Frama-C only writes the goals, and runs nothing.
        let text = match route {
            Route::Lean => self.only_z3(folder, &self.lean_driver, "", "z3 %f")?,
            Route::Ieee if self.may_shorten => {
                let library = folder.join("library");
                let driver = self.write_short_library(&library)?;
                let main = format!("stdlib = false\nloadpath = {:?}\n", library.to_string_lossy());
                self.only_z3(folder, &driver, &main, "z3 %f")?
            }
            Route::Ieee => self.only_z3(folder, IEEE_DRIVER, "", "z3 %f")?,
            _ => self.detected.clone() + &self.alt_ergo,
        };
        give(command, folder, &text)
    }

    /// For plain Frama-C on goals in doubles. It has Why3's whole library, and runs Z3 itself.
    pub fn apply_for_replay_in_doubles(&self, command: &mut Command, folder: &Path) -> Result<()> {
        let seeds = folder.join("z3_seeds.sh");
        write(&seeds, Z3_SEEDS)?;
        let z3 = format!("sh '{}' %t %f", seeds.display());
        give(command, folder, &self.only_z3(folder, IEEE_DRIVER, "", &z3)?)
    }

    /// A configuration whose one prover is Z3 under `driver`, with `more` in its main section.
    fn only_z3(&self, folder: &Path, driver: &str, more: &str, z3: &str) -> Result<String> {
        let file = folder.join("own.drv");
        write(&file, driver.replace("@DRIVERS@", &format!("{}/drivers", self.data)))?;
        let mut sections = self.detected.split("\n[").map(|own| own.trim_matches(['[', '\n']));
        let main = sections.find(|section| section.starts_with("main]")).unwrap_or("main]");
        Ok(format!(
            "[{main}\n{more}\n[prover]\nname = \"Z3\"\nversion = \"0\"\nshortcut = \"z3\"\ncommand = {z3:?}\ndriver = {:?}\n",
            file.to_string_lossy(),
        ))
    }

    /// Links Why3's library into `folder`, but for the file on floats. Gives the driver that suits it.
    fn write_short_library(&self, folder: &Path) -> Result<String> {
        let whole = Path::new(&self.data).join("stdlib");
        let failed = |cause| Error::Tool(format!("cannot link to {}: {cause}", whole.display()));
        let floats = fs::read_to_string(whole.join(FLOAT_LIBRARY)).map_err(failed)?;
        let (floats, driver) = shortened(&floats, IEEE_DRIVER);
        write(&folder.join(FLOAT_LIBRARY), floats)?;
        for file in fs::read_dir(&whole).map_err(failed)?.flatten() {
            if file.file_name() != FLOAT_LIBRARY {
                std::os::unix::fs::symlink(file.path(), folder.join(file.file_name()))
                    .map_err(failed)?;
            }
        }
        Ok(driver)
    }
}

fn give(command: &mut Command, folder: &Path, configuration: &str) -> Result<()> {
    let file = folder.join("why3.conf");
    command.env("WHY3CONFIG", &file);
    write(&file, configuration)
}

/// Why3 1.8.0's driver for Alt-Ergo 2.6 writes doubles as reals, so that every goal with a double is
/// valid. This section of a configuration gives it the driver that leaves doubles to their axioms.
fn sound_alt_ergo(data: &str, version: &str) -> Option<String> {
    let driver = fs::read_to_string(format!("{data}/drivers/alt_ergo_26.drv")).ok()?;
    (version.starts_with("2.6") && driver.contains(r#"syntax type t "Real""#)).then(|| {
        format!(
            "\n[prover]\nname = \"Alt-Ergo\"\nversion = {version:?}\ndriver = \"alt_ergo_smt\"\ncommand = \"alt-ergo --timelimit %.t %f\"\n"
        )
    })
}

/// The library without the facts that the driver removes from it, and the driver without their names.
/// Why3 would carry each of them through every goal, which is a third of the time of writing it.
fn shortened(library: &str, driver: &str) -> (String, String) {
    static REMOVAL: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"remove prop (\w+)").expect("a valid pattern"));
    // A fact goes on for as long as its lines are indented further.
    static FACT: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"(?m)^  (?:axiom|lemma) +(\w+)\b.*\n(?:\n*   .*\n)*").expect("a valid pattern")
    });
    let (others, floats) = driver.split_once("\ntheory ieee_float.Float64").unwrap_or((driver, ""));
    let mut removed: HashSet<&str> =
        REMOVAL.captures_iter(floats).map(|found| found.extract::<1>().1[0]).collect();
    let facts = Vec::from_iter(FACT.captures_iter(library).map(|found| found.extract::<1>()));
    // The driver is left to remove a fact that is named elsewhere, or that ends inside a comment.
    let rest = FACT.replace_all(library, "");
    let named: HashSet<&str> =
        rest.split(|own: char| !own.is_alphanumeric() && own != '_').collect();
    for (text, [name]) in &facts {
        if named.contains(name) || text.matches("(*").count() != text.matches("*)").count() {
            removed.remove(name);
        }
    }
    let gone = facts.iter().map(|fact| fact.1[0]).filter(|name| removed.contains(name));
    let gone: HashSet<&str> = gone.collect();
    let unless_gone = |found: &regex::Captures| {
        if gone.contains(&found[1]) { String::new() } else { found[0].to_string() }
    };
    let floats = REMOVAL.replace_all(floats, unless_gone);
    let driver = format!("{others}\ntheory ieee_float.Float64{floats}");
    (FACT.replace_all(library, unless_gone).into(), driver)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fact_leaves_the_library_whole_or_stays_for_the_driver() {
        let library = "  axiom a: p\n    /\\ q\n\n    /\\ r\n\n  axiom ab: s\n  lemma c: t (* open\n  *)\nend\n";
        let driver = "theory other remove prop ab end\ntheory ieee_float.Float64\n remove prop a remove prop c end";
        let (library, driver) = shortened(library, driver);
        assert_eq!(library, "\n  axiom ab: s\n  lemma c: t (* open\n  *)\nend\n");
        assert_eq!(
            driver,
            "theory other remove prop ab end\ntheory ieee_float.Float64\n  remove prop c end"
        );
    }
}
