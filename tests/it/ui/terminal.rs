//! The real binary in a pseudo-terminal, with an emulator that keeps its screen.

use std::io::{Read, Write};
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

use crate::support::{BINARY, Scratch};

/// Only a test that fails waits this long.
const PATIENCE: Duration = Duration::from_secs(90);
const PAUSE: Duration = Duration::from_millis(20);

const KEYS: [(&str, &str); 12] = [
    ("Enter", "\r"),
    ("Esc", "\x1b[27u"),
    ("Tab", "\t"),
    ("Space", " "),
    ("Up", "\x1b[A"),
    ("Down", "\x1b[B"),
    ("Right", "\x1b[C"),
    ("Left", "\x1b[D"),
    ("Delete", "\x1b[3~"),
    ("Ctrl-C", "\x03"),
    ("Ctrl-O", "\x0f"),
    ("Ctrl-U", "\x15"),
];

pub struct Terminal {
    child: Box<dyn Child + Send + Sync>,
    master: Box<dyn MasterPty + Send>,
    keyboard: Box<dyn Write + Send>,
    output: Receiver<Vec<u8>>,
    emulator: vt100::Parser,
    /// The line discipline before the program started.
    modes: String,
}

fn size(cols: u16, rows: u16) -> PtySize {
    PtySize { rows, cols, ..PtySize::default() }
}

impl Terminal {
    pub fn open(scratch: &Scratch, arguments: &[&str]) -> Self {
        Self::sized(scratch, arguments, 120, 40)
    }

    /// `$EDITOR` is the script `editor.sh` in the scratch folder.
    pub fn sized(scratch: &Scratch, arguments: &[&str], columns: u16, rows: u16) -> Self {
        let pair = native_pty_system().openpty(size(columns, rows)).unwrap();
        let modes = format!("{:?}", pair.master.get_termios());
        let mut command = CommandBuilder::new(BINARY);
        command.args(arguments);
        command.cwd(scratch.path(""));
        scratch.environment().iter().for_each(|(name, value)| command.env(name, value));
        command.env_remove("VISUAL");
        command.env("EDITOR", "sh editor.sh");
        let child = pair.slave.spawn_command(command).unwrap();
        let mut reader = pair.master.try_clone_reader().unwrap();
        let (sender, output) = channel();
        std::thread::spawn(move || {
            let mut bytes = [0; 4096];
            while let Ok(length @ 1..) = reader.read(&mut bytes) {
                let _ = sender.send(bytes[..length].to_vec());
            }
        });
        let keyboard = pair.master.take_writer().unwrap();
        let emulator = vt100::Parser::new(rows.try_into().unwrap(), columns.try_into().unwrap(), 0);
        Self { child, master: pair.master, keyboard, output, emulator, modes }
    }

    /// A key by its name, or else text to type.
    pub fn press(&mut self, key: &str) -> &mut Self {
        let bytes = KEYS.iter().find(|(name, _)| *name == key).map_or(key, |(_, bytes)| bytes);
        self.keyboard.write_all(bytes.as_bytes()).unwrap();
        self
    }

    pub fn resize(&mut self, columns: u16, rows: u16) -> &mut Self {
        self.emulator.screen_mut().set_size(rows.try_into().unwrap(), columns.try_into().unwrap());
        self.master.resize(size(columns, rows)).unwrap();
        self
    }

    pub fn screen(&self) -> String {
        let screen = self.emulator.screen();
        screen.rows(0, screen.size().1.get()).map(|row| row + "\n").collect()
    }

    #[track_caller]
    pub fn until(&mut self, what: &str, mut holds: impl FnMut(&mut Self) -> bool) -> &mut Self {
        let start = Instant::now();
        while !holds(self) {
            assert!(start.elapsed() < PATIENCE, "waited in vain for {what}:\n{}", self.screen());
            let first = self.output.recv_timeout(PAUSE);
            if first == Err(std::sync::mpsc::RecvTimeoutError::Disconnected) {
                std::thread::sleep(PAUSE);
            }
            for bytes in first.into_iter().chain(self.output.try_iter()) {
                self.emulator.process(&bytes);
            }
        }
        self
    }

    /// Waits until all of these are on the screen at once.
    #[track_caller]
    pub fn sees(&mut self, texts: &[&str]) -> &mut Self {
        self.until(&format!("{texts:?}"), |terminal| {
            let screen = terminal.screen();
            texts.iter().all(|text| screen.contains(text))
        })
    }

    pub fn signal(&mut self, signal: i32) -> &mut Self {
        // SAFETY: `kill` touches no memory, and the id is ours until the child is reaped.
        assert_eq!(unsafe { libc::kill(self.id() as i32, signal) }, 0);
        self
    }

    fn id(&self) -> u32 {
        self.child.process_id().unwrap()
    }

    /// The names of the live processes in the terminal's session: the program and all it started.
    pub fn processes(&self) -> Vec<String> {
        let session = self.id().to_string();
        let name = |entry: std::fs::DirEntry| {
            let stat = std::fs::read_to_string(entry.path().join("stat")).ok()?;
            let (name, rest) = stat.split_once('(')?.1.rsplit_once(") ")?;
            let fields: Vec<&str> = rest.split(' ').collect();
            (fields[0] != "Z" && fields[3] == session).then(|| name.to_string())
        };
        std::fs::read_dir("/proc").unwrap().flatten().filter_map(name).collect()
    }

    /// Waits for the program's end, after which it must have left nothing behind.
    #[track_caller]
    pub fn ends_cleanly(&mut self) {
        self.until("its end", |terminal| terminal.child.try_wait().unwrap().is_some());
        let status = self.child.wait().unwrap();
        assert!(status.signal().is_none() && status.exit_code() <= 1, "{status}");
        assert_eq!(self.processes(), [""; 0]);
        assert_eq!(format!("{:?}", self.master.get_termios()), self.modes);
        self.until("the terminal to be given back", |terminal| {
            let screen = terminal.emulator.screen();
            !(screen.alternate_screen() || screen.hide_cursor() || screen.bracketed_paste())
                && screen.mouse_protocol_mode() == vt100::MouseProtocolMode::None
        });
    }

    #[track_caller]
    pub fn quits(&mut self) {
        self.press("q").ends_cleanly();
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        // It sends SIGHUP first, so that a failed test leaves no prover behind either.
        if self.child.try_wait().is_ok_and(|status| status.is_none()) {
            let _ = self.child.kill();
        }
    }
}
