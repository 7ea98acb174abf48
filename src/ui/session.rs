//! The loop that takes input and updates, and draws. It sleeps when there are none.

use std::time::Duration;

use crossbeam_channel::{Receiver, after, never, select_biased};
use crossterm::event::Event;
use ratatui::Terminal;
use ratatui::backend::Backend;

use super::app::{App, Request};
use super::draw;
use super::feed::Feed;
use crate::error::{Error, Result};
use crate::trust::Phase;
use crate::workbench::Link;

/// How long the selection must rest before its node is proved first.
const SETTLE: Duration = Duration::from_millis(150);
/// How often the clock moves while no verdict comes.
const TICK: Duration = Duration::from_millis(500);

pub struct Session {
    pub(super) app: App,
    pub(super) feed: Feed,
}

impl Session {
    pub fn new(link: Link, colour: bool) -> Self {
        Self {
            app: App::new(link.title, link.path, link.commands, colour),
            feed: Feed::start(link.events),
        }
    }

    /// Runs until there is something that only the caller can do. A message on `stop`, the end of
    /// `inputs` and a terminal that takes no more all ask to quit. `answered` is called once the
    /// frame for an input is out.
    pub fn run<B: Backend, Stop>(
        &mut self,
        terminal: &mut Terminal<B>,
        inputs: &Receiver<Event>,
        stop: &Receiver<Stop>,
        mut answered: impl FnMut(),
    ) -> Result<Request> {
        let mut settle = never();
        let mut had_input = false;
        loop {
            if terminal.draw(|frame| draw::screen(frame, &mut self.app)).is_err() {
                return Ok(Request::Quit);
            }
            if std::mem::take(&mut had_input) {
                answered();
            }
            let under_way = self.app.stale.is_none() && self.app.tree().phase != Phase::Done;
            let clock = if under_way { after(TICK) } else { never() };
            select_biased! {
                recv(stop) -> _ => return Ok(Request::Quit),
                recv(inputs) -> input => {
                    let Ok(input) = input else { return Ok(Request::Quit) };
                    if let Some(request) = self.app.input(input) {
                        return Ok(request);
                    }
                    (had_input, settle) = (true, after(SETTLE));
                }
                recv(clock) -> _ => self.app.waited += TICK,
                recv(settle) -> _ => self.app.settled(),
                recv(self.feed.updates) -> update => {
                    let gone = |_| Error::Tool("the workbench stopped unexpectedly".into());
                    self.feed.apply(update.map_err(gone)?, &mut self.app);
                }
            }
        }
    }
}
