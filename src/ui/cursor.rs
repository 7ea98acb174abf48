//! A position in a list or a page, and the part of it that is on screen.

use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    Up,
    Down,
    PageUp,
    PageDown,
    First,
    Last,
}

/// Moving does not know where the list ends: drawing, which follows every key, brings it back.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cursor {
    pub at: usize,
    pub top: usize,
    height: usize,
}

impl Cursor {
    pub fn at(at: usize) -> Self {
        Self { at, ..Self::default() }
    }

    pub fn step(&mut self, step: Move) {
        let page = self.height.saturating_sub(1).max(1);
        self.at = match step {
            Move::Up => self.at.saturating_sub(1),
            Move::Down => self.at.saturating_add(1),
            Move::PageUp => self.at.saturating_sub(page),
            Move::PageDown => self.at.saturating_add(page),
            Move::First => 0,
            Move::Last => usize::MAX,
        };
    }

    /// The rows to draw of a list with a selection. After a jump the selection is in the middle.
    pub fn list(&mut self, length: usize, height: u16) -> Range<usize> {
        self.height = height.into();
        self.at = self.at.min(length.saturating_sub(1));
        if self.at + 1 < self.top || self.at > self.top + self.height {
            self.top = self.at.saturating_sub(self.height / 2);
        }
        self.top = self.top.max((self.at + 1).saturating_sub(self.height)).min(self.at);
        self.top = self.top.min(length.saturating_sub(self.height));
        self.top..length.min(self.top + self.height)
    }

    /// The rows to draw of a page, which scrolls as a whole.
    pub fn page(&mut self, length: usize, height: u16) -> Range<usize> {
        self.height = height.into();
        self.at = self.at.min(length.saturating_sub(self.height));
        self.top = self.at;
        self.top..length.min(self.top + self.height)
    }
}
