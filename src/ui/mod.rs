//! The terminal interface: state, keys and drawing. It never blocks.

mod advice;
mod app;
mod audit;
mod choices;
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
mod refining;
mod rows;
mod session;
mod snapshot;
mod terminal;
#[cfg(test)]
mod tests;
mod ways;

use app::Request;
use editor::Cut;
pub use session::Session;
use terminal::Screen;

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
            Request::EditFile(path, line) => editor::edit(session, &stops, &path, line),
            Request::ReadFile { name, text, line } => {
                editor::read(session, &stops, &name, &text, line)
            }
            Request::EditFormula(text) => editor::edit_formula(session, &stops, &text),
        };
        match outcome {
            Ok(()) => {}
            Err(Cut::Failed(message)) => session.app.complain(message),
            Err(Cut::Stopped) => return Ok(()),
        }
    }
}
