//! Takes the terminal over and gives it back, whatever happens.

use std::io::{self, BufWriter, IsTerminal, Stdout};
use std::mem::ManuallyDrop;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use crossbeam_channel::{Receiver, unbounded};
use crossterm::event::{self, Event, KeyEventKind, MouseEventKind};
use crossterm::{cursor, execute, terminal};
use ratatui::Terminal;
use ratatui::backend::CrosstermBackend;
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
use signal_hook::iterator::Signals;

/// How soon the reader of keys notices that it should stop.
const READ: Duration = Duration::from_millis(50);
/// How soon a terminal is missed that went away without a signal.
const WATCH: Duration = Duration::from_millis(500);

static TAKEN: AtomicBool = AtomicBool::new(false);
static PANICKED: AtomicBool = AtomicBool::new(false);

/// Why the interface must end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// It could have come from the keyboard, and so be meant for an editor.
    Interrupt,
    End,
}

/// Reports signals, a panic in any thread, and the loss of the terminal.
pub fn stops() -> io::Result<Receiver<Stop>> {
    let (sender, stops) = unbounded();
    let (on_signal, on_panic) = (sender.clone(), sender.clone());
    let mut signals = Signals::new([SIGINT, SIGQUIT, SIGTERM, SIGHUP])?;
    std::thread::spawn(move || {
        signals.forever().try_for_each(|signal| {
            on_signal.send(if matches!(signal, SIGINT | SIGQUIT) {
                Stop::Interrupt
            } else {
                Stop::End
            })
        })
    });
    // At the end of its input crossterm reads for ever, so the reader of keys cannot tell us.
    std::thread::spawn(move || {
        while io::stdout().is_terminal() {
            std::thread::sleep(WATCH);
        }
        sender.send(Stop::End)
    });
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        PANICKED.store(true, Ordering::SeqCst);
        let _ = on_panic.send(Stop::End);
        restore();
        report(panic);
    }));
    Ok(stops)
}

pub fn panicked() -> bool {
    PANICKED.load(Ordering::SeqCst)
}

/// The full screen, for as long as this lives.
pub struct Screen {
    /// Its own `drop` prints to stderr, and so panics when the terminal has gone.
    pub terminal: ManuallyDrop<Terminal<CrosstermBackend<BufWriter<Stdout>>>>,
    pub inputs: Receiver<Event>,
    reading: Arc<AtomicBool>,
}

impl Screen {
    pub fn take() -> io::Result<Self> {
        let backend = CrosstermBackend::new(BufWriter::with_capacity(64 << 10, io::stdout()));
        let terminal = ManuallyDrop::new(Terminal::new(backend)?);
        terminal::enable_raw_mode()?;
        TAKEN.store(true, Ordering::SeqCst);
        let (sender, inputs) = unbounded();
        let screen = Self { terminal, inputs, reading: Arc::new(AtomicBool::new(true)) };
        let reading = screen.reading.clone();
        std::thread::spawn(move || -> Option<()> {
            while reading.load(Ordering::SeqCst) {
                if event::poll(READ).ok()?
                    && let Some(input) = Some(event::read().ok()?).filter(matters)
                {
                    sender.send(input).ok()?;
                }
            }
            None
        });
        execute!(
            io::stdout(),
            terminal::EnterAlternateScreen,
            terminal::Clear(terminal::ClearType::All),
            event::EnableMouseCapture,
            event::EnableBracketedPaste,
        )?;
        Ok(screen)
    }

    /// Makes the next frame draw every cell.
    pub fn forget(&mut self) -> io::Result<()> {
        let area = self.terminal.size()?.into();
        self.terminal.resize(area)
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        // The next keys are for the editor or the shell: wait until the reader has let go.
        self.reading.store(false, Ordering::SeqCst);
        while self.inputs.recv_timeout(10 * READ).is_ok() {}
        restore();
    }
}

fn matters(input: &Event) -> bool {
    use MouseEventKind::{Down, ScrollDown, ScrollUp};
    match input {
        Event::Key(key) => key.kind != KeyEventKind::Release,
        Event::Mouse(mouse) => matches!(mouse.kind, Down(_) | ScrollUp | ScrollDown),
        _ => true,
    }
}

fn restore() {
    if TAKEN.swap(false, Ordering::SeqCst) {
        // These fail only when there is no terminal left to restore.
        let _ = execute!(
            io::stdout(),
            event::DisableBracketedPaste,
            event::DisableMouseCapture,
            terminal::LeaveAlternateScreen,
            cursor::Show,
        );
        let _ = terminal::disable_raw_mode();
    }
}
