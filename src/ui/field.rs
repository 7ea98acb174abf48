//! A line of text that the user types.

use crate::text::printable;

/// The most bytes that a field holds, so that a stray paste does not stall the screen.
const LONGEST: usize = 16 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edit {
    Left,
    Right,
    Start,
    End,
    Backspace,
    Delete,
    Word,
    Clear,
}

#[derive(Clone, Debug, Default)]
pub struct Field {
    text: String,
    /// A byte offset, always between two characters.
    cursor: usize,
}

impl Field {
    pub fn new(text: &str) -> Self {
        let mut field = Self::default();
        field.insert(text);
        field
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn cursor(&self) -> usize {
        self.cursor
    }

    /// Takes all of `text` or, past the limit, none: half a formula is another formula.
    pub fn insert(&mut self, text: &str) -> bool {
        let text = printable(&text.replace("\r\n", "\n").replace('\r', "\n")).replace('\t', " ");
        let fits = self.text.len() + text.len() <= LONGEST;
        if fits {
            self.text.insert_str(self.cursor, &text);
            self.cursor += text.len();
        }
        fits
    }

    pub fn move_to(&mut self, offset: usize) {
        let mut offsets = (0..=offset.min(self.text.len())).rev();
        self.cursor = offsets.find(|&at| self.text.is_char_boundary(at)).unwrap_or(0);
    }

    pub fn edit(&mut self, edit: Edit) {
        let (before, after) = self.text.split_at(self.cursor);
        let left = self.cursor - before.chars().next_back().map_or(0, char::len_utf8);
        let right = self.cursor + after.chars().next().map_or(0, char::len_utf8);
        let word = before.trim_end().trim_end_matches(|c: char| !c.is_whitespace()).len();
        let gone = match edit {
            Edit::Left => left..left,
            Edit::Right => right..right,
            Edit::Start => 0..0,
            Edit::End => self.text.len()..self.text.len(),
            Edit::Backspace => left..self.cursor,
            Edit::Delete => self.cursor..right,
            Edit::Word => word..self.cursor,
            Edit::Clear => 0..self.cursor,
        };
        self.cursor = gone.start;
        self.text.replace_range(gone, "");
    }
}
