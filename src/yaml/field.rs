//! Reading a file value by value, for readers that need the exact text of numbers, or the line of
//! a fault that shows only when two values are compared.

use std::fmt::Display;
use std::path::Path;

use serde::de::DeserializeSeed;

use super::node::{Budget, Fill, Node, Stop};
use crate::error::{Error, Result};

pub struct Document<'a> {
    path: &'a Path,
    text: String,
    root: Node,
}

impl<'a> Document<'a> {
    pub fn parse(path: &'a Path, text: &str) -> Result<Self> {
        let text = super::mend(path, text)?;
        let mut root = super::outline(path, &text)?;
        Fill(&mut root, &Budget::new())
            .deserialize(serde_yaml::Deserializer::from_str(&text))
            .map_err(|cause| super::explain(path, &cause))?;
        Ok(Self { path, text, root })
    }

    pub fn root(&self) -> Field<'_> {
        Field { document: self, node: &self.root, key: "the file", place: Vec::new() }
    }
}

/// A value and where it stands.
#[derive(Clone)]
pub struct Field<'a> {
    document: &'a Document<'a>,
    node: &'a Node,
    /// The nearest key above it.
    pub key: &'a str,
    place: Vec<usize>,
}

impl<'a> Field<'a> {
    fn child(&self, position: usize, key: &'a str, node: &'a Node) -> Self {
        let place = [&self.place[..], &[position]].concat();
        Self { document: self.document, node, key, place }
    }

    /// This parses the file again, so it is for errors only.
    fn line(&self) -> usize {
        let stop =
            Stop(&self.place).deserialize(serde_yaml::Deserializer::from_str(&self.document.text));
        stop.err().and_then(|stop| stop.location()).map_or(1, |place| place.line())
    }

    /// The line of the file on which it starts.
    pub fn source(&self) -> &'a str {
        self.document.text.lines().nth(self.line().saturating_sub(1)).unwrap_or_default()
    }

    pub fn error(&self, cause: impl Display) -> Error {
        Error::at(self.document.path, self.line(), cause)
    }

    pub fn is_null(&self) -> bool {
        matches!(self.node, Node::Null)
    }

    pub fn is_text(&self) -> bool {
        matches!(self.node, Node::Scalar(_))
    }

    pub fn is_list(&self) -> bool {
        matches!(self.node, Node::List(_))
    }

    pub fn is_map(&self) -> bool {
        matches!(self.node, Node::Map(_))
    }

    fn expected(&self, kind: &str) -> Error {
        let found = match self.node {
            Node::Null => "nothing".into(),
            Node::Scalar(text) => format!("`{}`", text.chars().take(40).collect::<String>()),
            Node::List(_) => "a list".into(),
            Node::Map(_) => "keys and values".to_string(),
        };
        self.error(format!("{}: expected {kind}, found {found}", self.key))
    }

    pub fn text(&self) -> Result<&'a str> {
        match self.node {
            Node::Scalar(text) => Ok(text),
            _ => Err(self.expected("a single value")),
        }
    }

    pub fn items(&self) -> Result<Vec<Self>> {
        let Node::List(items) = self.node else {
            return Err(self.expected("a list in square brackets"));
        };
        Ok(items.iter().enumerate().map(|(at, item)| self.child(at, self.key, item)).collect())
    }

    pub fn entries(&self) -> Result<Vec<Self>> {
        let Node::Map(entries) = self.node else {
            return Err(self.expected("lines of the form `key: value`"));
        };
        Ok(entries
            .iter()
            .enumerate()
            .map(|(at, (key, value))| self.child(at, key, value))
            .collect())
    }

    /// Refuses any key but these.
    pub fn allow(&self, keys: &[&str]) -> Result<()> {
        match self.entries()?.iter().find(|entry| !keys.contains(&entry.key)) {
            Some(entry) => Err(entry.error(super::unknown_key(entry.key, keys))),
            None => Ok(()),
        }
    }

    /// The value of a key. One that is left empty counts as absent.
    pub fn get(&self, key: &str) -> Option<Self> {
        let Node::Map(entries) = self.node else { return None };
        let (at, (key, value)) = entries.iter().enumerate().find(|(_, entry)| entry.0 == key)?;
        Some(self.child(at, key, value)).filter(|field| !field.is_null())
    }

    pub fn require(&self, key: &str) -> Result<Self> {
        self.get(key).ok_or_else(|| self.error(format!("the key `{key}` is missing")))
    }
}
