//! Runs the user's editor.

use std::ffi::OsString;
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use crossbeam_channel::{Receiver, never, select};

use super::Session;
use super::terminal::Stop;

/// How soon the end of the editor is noticed.
const WATCH: Duration = Duration::from_millis(50);

/// Why the editor did not finish.
pub enum Cut {
    Failed(String),
    Stopped,
}

impl From<std::io::Error> for Cut {
    fn from(cause: std::io::Error) -> Self {
        Self::Failed(format!("Cannot make a file for the editor: {cause}"))
    }
}

/// Events are taken meanwhile, so that a save is proved at once and trees do not pile up.
pub fn edit(
    session: &mut Session,
    stops: &Receiver<Stop>,
    path: &Path,
    line: usize,
) -> Result<(), Cut> {
    let mut command = command(path, line).map_err(Cut::Failed)?;
    let name = command.get_program().to_string_lossy().into_owned();
    let failed =
        |cause| Cut::Failed(format!("Cannot run the editor {name}: {cause}. Set $EDITOR."));
    let mut child = command.spawn().map_err(failed)?;
    let mut updates = session.feed.updates.clone();
    loop {
        select! {
            recv(stops) -> stop => if stop != Ok(Stop::Interrupt) {
                // SAFETY: `kill` touches no memory, and the id is ours until the child is reaped.
                unsafe { libc::kill(child.id() as libc::pid_t, libc::SIGTERM) };
                return Err(Cut::Stopped);
            },
            recv(updates) -> update => match update {
                Ok(update) => session.feed.apply(update, &mut session.app),
                Err(_) => updates = never(),
            },
            default(WATCH) => {}
        }
        match child.try_wait().map_err(failed)? {
            Some(status) if status.success() => return Ok(()),
            Some(status) => {
                return Err(Cut::Failed(format!("The editor {name} failed ({status}).")));
            }
            None => {}
        }
    }
}

/// Opens a read-only copy of a generated file. A copy that was changed all the same is kept.
pub fn read(
    session: &mut Session,
    stops: &Receiver<Stop>,
    name: &str,
    text: &str,
    line: usize,
) -> Result<(), Cut> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join(Path::new(name).file_name().unwrap_or("generated.c".as_ref()));
    fs::write(&path, text)?;
    fs::set_permissions(&path, fs::Permissions::from_mode(0o444))?;
    let outcome = edit(session, stops, &path, line);
    if fs::read(&path).is_ok_and(|now| now != text.as_bytes()) {
        let _ = folder.keep();
        let path = path.display();
        session.app.complain(format!(
            "{name} is generated, so your changes are not used. They are in {path}."
        ));
    }
    outcome
}

pub fn edit_formula(session: &mut Session, stops: &Receiver<Stop>, text: &str) -> Result<(), Cut> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("formula.acsl");
    fs::write(&path, format!("{text}\n"))?;
    edit(session, stops, &path, 1)?;
    let text = crate::text::read(&path).map_err(|error| Cut::Failed(error.to_string()))?;
    session.app.formula_edited(&text);
    Ok(())
}

/// The command that opens `path` at `line` in `$VISUAL`, `$EDITOR` or vi. No shell reads it.
fn command(path: &Path, line: usize) -> Result<Command, String> {
    let set = |name| std::env::var(name).ok().filter(|value| !value.trim().is_empty());
    let editor = set("VISUAL").or_else(|| set("EDITOR")).unwrap_or_else(|| "vi".into());
    with_editor(&editor, path, line)
}

fn with_editor(editor: &str, path: &Path, line: usize) -> Result<Command, String> {
    let whole = Path::new(editor).is_file().then(|| vec![editor.to_string()]);
    let words = whole.or_else(|| shlex::split(editor)).unwrap_or_default();
    let (program, arguments) =
        words.split_first().ok_or_else(|| format!("$EDITOR is not a command: {editor}"))?;
    // An absolute path cannot be taken for an option.
    let path = std::path::absolute(path).map_err(|cause| format!("{}: {cause}", path.display()))?;
    let mut place = OsString::from(&path);
    place.push(format!(":{line}"));
    let mut command = Command::new(program);
    command.args(arguments);
    match program.rsplit('/').next() {
        Some("code" | "codium") => command.arg("--goto").arg(place),
        Some("subl" | "zed" | "hx") => command.arg(place),
        _ => command.arg(format!("+{line}")).arg(path),
    };
    Ok(command)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_editor_gets_the_line_in_its_own_way() {
        let arguments = |editor| {
            let command = with_editor(editor, Path::new("/a b/$(x).c"), 7).unwrap();
            command.get_args().map(|word| word.to_str().unwrap().to_string()).collect::<Vec<_>>()
        };
        assert_eq!(arguments("emacs -nw"), ["-nw", "+7", "/a b/$(x).c"]);
        assert_eq!(arguments("/bin/code --wait"), ["--wait", "--goto", "/a b/$(x).c:7"]);
        assert!(with_editor("'vi", Path::new("a.c"), 1).is_err());
    }
}
