//! What the user named on the command line, and how it becomes sources.

use std::path::{Path, PathBuf};

use super::database::{self, DATABASE_FILE};
use super::{SETTINGS_FILE, Settings, Sources, Unit, absolute};
use crate::error::{Error, Result};

/// What the command line adds to a project's own settings.
#[derive(Clone, Debug, Default, clap::Args)]
pub struct Overrides {
    /// Look for headers in this folder too
    #[arg(short = 'I', long = "include", value_name = "DIR")]
    pub include: Vec<PathBuf>,
    /// Define a macro
    #[arg(short = 'D', long = "define", value_name = "NAME[=VALUE]")]
    pub define: Vec<String>,
    /// WP's model, such as `real` or `typed+ref`
    #[arg(long)]
    pub model: Option<String>,
    /// Use only these provers
    #[arg(long = "prover", value_name = "NAME", value_delimiter = ',')]
    pub provers: Vec<String>,
    /// Leave out the goals for run-time errors
    #[arg(long)]
    pub no_rte: bool,
    /// Processor time for each prover on each goal [default: 5]
    #[arg(long, value_name = "SECONDS", value_parser = clap::value_parser!(u32).range(1..=86_400))]
    pub timeout: Option<u32>,
}

#[derive(Clone, Debug)]
pub enum Origin {
    Problem(PathBuf),
    /// C files, or one folder of them.
    C(Vec<PathBuf>),
}

#[derive(Clone, Debug)]
pub struct Target {
    pub origin: Origin,
    pub overrides: Overrides,
}

pub fn is_c(path: &Path) -> bool {
    has_extension(path, &["c", "i"])
}

pub(super) fn has_extension(path: &Path, known: &[&str]) -> bool {
    path.extension()
        .is_some_and(|extension| known.iter().any(|known| extension.eq_ignore_ascii_case(known)))
}

fn is_named(path: &Path, name: &str) -> bool {
    path.file_name().is_some_and(|own| own == name)
}

impl Target {
    pub fn new(paths: &[PathBuf], overrides: Overrides) -> Result<Self> {
        for path in paths {
            std::fs::metadata(path)
                .map_err(|cause| Error::file(path, format!("cannot read it: {cause}")))?;
        }
        let is_project = |path: &Path| {
            path.is_dir() || is_named(path, SETTINGS_FILE) || is_named(path, DATABASE_FILE)
        };
        let origin = match paths {
            [] => return Err(Error::Input("name a problem file, C files or a folder".into())),
            [path] if is_project(path) => Origin::C(vec![path.clone()]),
            [path] if crate::problem::is_problem(path) => Origin::Problem(path.clone()),
            _ => match paths
                .iter()
                .find(|path| !path.is_dir() && !has_extension(path, &["c", "i", "h", "acsl"]))
            {
                None => Origin::C(paths.to_vec()),
                Some(path) => {
                    let cause = "a target is one problem file (.yaml, .mps, .lp), C files (.c, .h, .acsl) or a folder";
                    return Err(Error::file(path, cause));
                }
            },
        };
        Ok(Self { origin, overrides })
    }

    /// The first path that the user named.
    pub fn path(&self) -> &Path {
        match &self.origin {
            Origin::Problem(path) => path,
            Origin::C(paths) => &paths[0],
        }
    }

    /// Where its refinements are kept: `<target>.proof.yaml`.
    pub fn proof_file(&self) -> PathBuf {
        let path = absolute(self.path());
        let is_manifest = is_named(&path, SETTINGS_FILE) || is_named(&path, DATABASE_FILE);
        let mut name =
            path.parent().filter(|_| is_manifest).unwrap_or(&path).as_os_str().to_owned();
        name.push(".proof.yaml");
        name.into()
    }

    /// The folder in which its `lemmatree.yaml` and `compile_commands.json` are looked for.
    pub fn folder(&self) -> PathBuf {
        let path = absolute(self.path());
        if path.is_dir() { path } else { path.parent().map(Path::to_path_buf).unwrap_or(path) }
    }

    /// Its sources as they are now, without the recorded steps.
    pub fn sources(&self) -> Result<Sources> {
        match &self.origin {
            Origin::Problem(path) => {
                let problem = crate::problem::load(path)?;
                let solver = crate::r#gen::solver(&problem)?;
                let mut sources = self.solver(solver.files)?;
                sources.warnings.extend(problem.model.warnings.into_iter().chain(solver.warnings));
                Ok(sources)
            }
            Origin::C(paths) => {
                let settings = self.settings()?;
                Sources::read(self.units(paths, &settings)?, settings)
            }
        }
    }

    /// The files of its generated solver, with the user's settings.
    pub fn solver(&self, files: Vec<(String, String)>) -> Result<Sources> {
        let mut sources = Sources::generated(files)?;
        let Settings { provers, timeout, libraries, .. } = self.settings()?;
        sources.settings = Settings { provers, timeout, libraries, ..sources.settings };
        Ok(sources)
    }

    pub fn settings(&self) -> Result<Settings> {
        let path = self.folder().join(SETTINGS_FILE);
        let mut settings = if path.exists() {
            Settings::parse(&path, &crate::text::read(&path)?)?
        } else {
            Settings::default()
        };
        let overrides = &self.overrides;
        settings.include.splice(0..0, overrides.include.iter().map(|path| absolute(path)));
        settings.define.extend(overrides.define.iter().cloned());
        settings.model = overrides.model.clone().or(settings.model);
        settings.timeout = overrides.timeout.or(settings.timeout);
        settings.rte &= !overrides.no_rte;
        if !overrides.provers.is_empty() {
            settings.provers.clone_from(&overrides.provers);
        }
        settings.check().map_err(|(_, cause)| Error::Input(cause))?;
        Ok(settings)
    }

    fn units(&self, paths: &[PathBuf], settings: &Settings) -> Result<Vec<Unit>> {
        let folder = self.folder();
        let above = folder
            .ancestors()
            .take(3)
            .flat_map(|at| [at.join(DATABASE_FILE), at.join("build").join(DATABASE_FILE)]);
        let database = settings
            .compile_commands
            .clone()
            .or_else(|| above.into_iter().find(|path| path.is_file()));
        let listed = database.map(|path| database::read(&path)).transpose()?.unwrap_or_default();
        let mut files: Vec<PathBuf> = Vec::new();
        for path in paths {
            let path = absolute(path);
            let place = if path.is_dir() { &path } else { &folder };
            let mut found: Vec<PathBuf> = listed.iter().map(|unit| unit.path.clone()).collect();
            if has_extension(&path, &["c", "i", "h", "acsl"]) && !path.is_dir() {
                found = vec![path.clone()];
            } else if !settings.files.is_empty() && *place == folder {
                found.clone_from(&settings.files);
            } else if !is_named(&path, DATABASE_FILE) {
                found.retain(|file| file.starts_with(place) || settings.compile_commands.is_some());
            }
            if found.is_empty() {
                found = c_files(place)?;
            }
            files
                .extend(found.into_iter().filter(|file| !files.contains(file)).collect::<Vec<_>>());
        }
        let unit = |path: PathBuf| {
            let mut unit = listed
                .iter()
                .find(|unit| unit.path == path)
                .cloned()
                .unwrap_or_else(|| Unit::new(path));
            settings.complete(&mut unit);
            // Frama-C itself looks in the working folder.
            unit.include.extend([folder.clone(), absolute(Path::new("."))]);
            unit
        };
        Ok(files.into_iter().map(unit).collect())
    }
}

/// The C files directly in a folder; if it has none, those of its subfolders; or else its headers.
fn c_files(folder: &Path) -> Result<Vec<PathBuf>> {
    let list = |folder: &Path| -> Result<Vec<PathBuf>> {
        let entries = std::fs::read_dir(folder)
            .map_err(|cause| Error::file(folder, format!("cannot read it: {cause}")))?;
        let visible =
            entries.flatten().filter(|entry| !entry.file_name().to_string_lossy().starts_with('.'));
        let mut paths: Vec<PathBuf> = visible.map(|entry| entry.path()).collect();
        paths.sort();
        Ok(paths)
    };
    let mut all = list(folder)?;
    let headers: Vec<PathBuf> =
        all.iter().filter(|path| has_extension(path, &["h", "acsl"])).cloned().collect();
    if !all.iter().any(|path| is_c(path)) {
        let mut at = 0;
        while let Some(path) = all.get(at).cloned() {
            if path.is_dir() && !path.is_symlink() {
                all.extend(list(&path)?);
            }
            at += 1;
        }
    }
    all.retain(|path| is_c(path) && path.is_file());
    let found = if all.is_empty() { headers } else { all };
    if found.is_empty() { Err(Error::file(folder, "there is no C file in it")) } else { Ok(found) }
}
