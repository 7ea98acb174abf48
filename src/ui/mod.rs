//! The terminal interface: state, keys and drawing. It never blocks.

mod app;
mod audit;
mod cursor;
mod dialog;
mod draw;
mod editor;
mod feed;
mod field;
mod fuzzy;
mod input;
mod keys;
mod outline;
mod rows;
mod session;
mod snapshot;
mod terminal;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::time::Duration;

use crossbeam_channel::{Receiver, select};

use app::Request;
pub use session::Session;
use terminal::{Screen, Stop};

use crate::error::{Error, Result};
use crate::workbench::{Command, Link};

/// Shows the workbench until the user quits, a signal comes or the terminal goes away.
/// It then restores the terminal and sends [`Command::Quit`].
pub fn run(link: Link) -> Result<()> {
    let colour = std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    let mut session = Session::new(link, colour);
    let outcome = show(&mut session);
    session.app.send(Command::Quit);
    outcome
}

fn show(session: &mut Session) -> Result<()> {
    let unusable = |cause| Error::Input(format!("cannot use the terminal: {cause}"));
    let stops = terminal::stops().map_err(unusable)?;
    loop {
        let mut screen = Screen::take().map_err(unusable)?;
        let request = loop {
            match session.run(&mut screen.terminal, &screen.inputs, &stops, || ())? {
                Request::Redraw => screen.forget().map_err(unusable)?,
                request => break request,
            }
        };
        drop(screen);
        let outcome = match request {
            Request::Quit if terminal::panicked() => {
                return Err(Error::Tool("lemmatree stopped on a fault of its own".into()));
            }
            Request::Quit => return Ok(()),
            Request::Redraw => Ok(()),
            Request::Suspend => signal_hook::low_level::raise(signal_hook::consts::SIGTSTP)
                .map_err(|cause| Cut::Failed(format!("Cannot suspend: {cause}"))),
            Request::EditFile(path, line) => edit(session, &stops, &path, line),
            Request::EditFormula(text) => edit_formula(session, &stops, &text),
        };
        match outcome {
            Ok(()) => {}
            Err(Cut::Failed(message)) => session.app.complain(message),
            Err(Cut::Stopped) => return Ok(()),
        }
    }
}

/// Why the editor did not finish.
enum Cut {
    Failed(String),
    Stopped,
}

/// Events are taken meanwhile, so that a save is proved at once and trees do not pile up.
fn edit(
    session: &mut Session,
    stops: &Receiver<Stop>,
    path: &Path,
    line: usize,
) -> std::result::Result<(), Cut> {
    let mut command = editor::command(path, line).map_err(Cut::Failed)?;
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
                Err(_) => updates = crossbeam_channel::never(),
            },
            default(Duration::from_millis(50)) => {}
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

fn edit_formula(
    session: &mut Session,
    stops: &Receiver<Stop>,
    text: &str,
) -> std::result::Result<(), Cut> {
    let failed = |cause: &dyn std::fmt::Display| Cut::Failed(format!("Cannot edit it: {cause}"));
    let folder = tempfile::tempdir().map_err(|cause| failed(&cause))?;
    let path = folder.path().join("formula.acsl");
    std::fs::write(&path, format!("{text}\n")).map_err(|cause| failed(&cause))?;
    edit(session, stops, &path, 1)?;
    session.app.formula_edited(&crate::text::read(&path).map_err(|cause| failed(&cause))?);
    Ok(())
}
