//! The interface without a terminal: events and keys go in, and screens and commands come out.

mod refining;
mod screens;
mod walking;

use std::sync::Arc;

use crossbeam_channel::{Receiver, unbounded};
use crossterm::event::{self, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEventKind};
use ratatui::Terminal;
use ratatui::backend::TestBackend;

use super::app::{App, Request};
use super::draw;
use crate::refine::{Offer, Slot, StepView};
use crate::run::{Iterate, Plane, Trace};
use crate::trust::Tree;
use crate::workbench::{Command, Event};

struct Desk {
    app: App,
    terminal: Terminal<TestBackend>,
    commands: Receiver<Command>,
    request: Option<Request>,
}

impl Desk {
    fn empty(width: u16, height: u16) -> Self {
        let (sender, commands) = unbounded();
        let app = App::new("step.c".into(), "step.c".into(), sender, true);
        let terminal = Terminal::new(TestBackend::new(width, height)).unwrap();
        Self { app, terminal, commands, request: None }
    }

    fn new(tree: Tree) -> Self {
        Self::sized(tree, 80, 24)
    }

    fn sized(tree: Tree, width: u16, height: u16) -> Self {
        let mut desk = Self::empty(width, height);
        desk.show(tree);
        desk
    }

    fn show(&mut self, tree: Tree) -> &mut Self {
        self.receive(Event::Tree(Arc::new(tree)))
    }

    fn receive(&mut self, event: Event) -> &mut Self {
        self.app.receive(event);
        self.draw()
    }

    fn draw(&mut self) -> &mut Self {
        self.terminal.draw(|frame| draw::screen(frame, &mut self.app)).unwrap();
        self
    }

    fn input(&mut self, input: event::Event) -> &mut Self {
        self.request = self.app.input(input);
        self.draw()
    }

    /// Keys by the names that the help gives them, with spaces between.
    fn press(&mut self, keys: &str) -> &mut Self {
        use KeyCode::*;
        let named = [Enter, Esc, Tab, Up, Down, Left, Right, Home, End, PageUp, PageDown];
        for name in keys.split(' ') {
            let last = name.chars().next_back().unwrap();
            let key = match name {
                "Space" => Char(' ').into(),
                "Shift-Tab" => BackTab.into(),
                "Backspace" => Backspace.into(),
                "Delete" => Delete.into(),
                _ if name.starts_with("Ctrl-") => KeyEvent::new(Char(last), KeyModifiers::CONTROL),
                _ if name.starts_with("Alt-") => KeyEvent::new(Char(last), KeyModifiers::ALT),
                _ if name.len() == 1 => Char(last).into(),
                _ => named.into_iter().find(|key| format!("{key:?}") == name).unwrap().into(),
            };
            self.input(event::Event::Key(key));
        }
        self
    }

    fn write(&mut self, text: &str) -> &mut Self {
        for c in text.chars() {
            self.input(event::Event::Key(KeyCode::Char(c).into()));
        }
        self
    }

    fn find(&mut self, id: &str) -> &mut Self {
        self.press("/").write(id).press("Enter")
    }

    fn mouse(&mut self, kind: MouseEventKind, (column, row): (u16, u16)) -> &mut Self {
        let modifiers = KeyModifiers::NONE;
        self.input(event::Event::Mouse(event::MouseEvent { kind, column, row, modifiers }))
    }

    /// Clicks the first place that shows `text`.
    fn click(&mut self, text: &str) -> &mut Self {
        let place = |(row, line): (usize, &str)| {
            Some((line[..line.find(text)?].chars().count() as u16, row as u16))
        };
        let place = self.screen().lines().enumerate().find_map(place).unwrap();
        self.mouse(MouseEventKind::Down(MouseButton::Left), place)
    }

    fn screen(&self) -> String {
        let buffer = self.terminal.backend().buffer();
        let rows = buffer.content.chunks(usize::from(buffer.area.width).max(1));
        let text = rows.map(|row| row.iter().map(|cell| cell.symbol()).collect::<String>());
        text.map(|row| format!("{}\n", row.trim_end())).collect()
    }

    #[track_caller]
    fn shows(&mut self, text: &str) -> &mut Self {
        assert!(self.screen().contains(text), "no {text:?} in\n{}", self.screen());
        self
    }

    #[track_caller]
    fn hides(&mut self, text: &str) -> &mut Self {
        assert!(!self.screen().contains(text), "{text:?} is in\n{}", self.screen());
        self
    }

    #[track_caller]
    fn selects(&mut self, id: &str) -> &mut Self {
        assert_eq!(self.app.node().map(|node| &*node.id), Some(id), "\n{}", self.screen());
        self
    }

    /// The commands since the last call, less those that only ask what the library offers.
    fn sent(&self) -> Vec<Command> {
        let matters = |command: &Command| !matches!(command, Command::Offer { .. });
        self.commands.try_iter().filter(matters).collect()
    }
}

fn offers(goal: &str) -> Event {
    let slot = |name: &str| Slot {
        name: name.into(),
        sort: "real".into(),
        candidates: vec!["t".into(), "dt".into()],
    };
    let triangle = Offer {
        name: "norm_triangle".into(),
        theory: "vectors".into(),
        description: "The norm of a sum is at most the sum of the norms.".into(),
        statement: "lemma norm_triangle: \\forall vector u, v; norm(u + v) <= norm(u) + norm(v);"
            .into(),
        axioms: vec!["norm_sum".into()],
        fit: 0.9,
        usable: true,
        parameters: Vec::new(),
    };
    let product = Offer {
        name: "product_positive".into(),
        theory: "reals".into(),
        description: "Two positive factors have a positive product.".into(),
        statement: "requires a > 0 && b > 0;\nensures a * b > 0;".into(),
        fit: 0.3,
        parameters: vec![slot("a"), slot("b")],
        ..Offer::default()
    };
    Event::Offers { goal: goal.into(), offers: vec![triangle, product] }
}

fn steps() -> Event {
    let step = |goal: &str, summary: &str| StepView {
        goal: goal.into(),
        summary: summary.into(),
        ..StepView::default()
    };
    Event::Steps(vec![
        StepView { lemma: Some("duality".into()), ..step("solve.optimal", "lemma duality") },
        step("triangle", "use norm_sum"),
        StepView { orphaned: true, ..step("update_x.centred", "assert t > 0.0") },
    ])
}

fn ran() -> Event {
    let shrunk = |at: i32| 0.8_f64.powi(at);
    let path: Vec<_> = (0..60).map(|at| (3.0 - 1.5 * shrunk(at), 2.0 - shrunk(2 * at))).collect();
    Event::Ran(Ok(Arc::new(Trace {
        status: "solved".into(),
        objective: -2.8,
        epsilon: 1e-4,
        iterates: (0..60).map(|at| Iterate { gap: shrunk(at), bound: 30.0 * shrunk(at) }).collect(),
        plane: Some(Plane {
            axes: ["x".into(), "y".into()],
            polygon: vec![(0.0, 0.0), (4.0, 0.0), (3.0, 2.0), (0.0, 3.0)],
            central_path: path.clone(),
            iterates: path.into_iter().step_by(4).collect(),
        }),
    })))
}
