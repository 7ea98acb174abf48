//! A YAML file as a tree of texts.
//!
//! serde hands over either the kind of a value or the text of a number, never both, and a place
//! only with an error. Hence three walks: [`Outline`] for the kinds, [`Fill`] for the texts, and
//! [`Stop`], which fails on purpose, for a line.

use std::cell::Cell;
use std::collections::HashSet;
use std::fmt;

use serde::Deserializer;
use serde::de::{
    DeserializeSeed, EnumAccess, Error, IgnoredAny, MapAccess, SeqAccess, VariantAccess, Visitor,
};

use super::{MAX_DEPTH, MAX_VALUES};
use crate::text::MAX_FILE;

#[derive(Debug)]
pub enum Node {
    Null,
    Scalar(String),
    List(Vec<Node>),
    Map(Vec<(String, Node)>),
}

pub fn too_deep() -> String {
    format!("nested deeper than the limit of {MAX_DEPTH} levels")
}

pub fn too_many() -> String {
    format!("larger than the limit of {MAX_VALUES} values, with its aliases expanded")
}

/// What is left of the limits on values and on bytes of text.
pub struct Budget(Cell<(usize, usize)>);

impl Budget {
    pub fn new() -> Self {
        Self(Cell::new((MAX_VALUES, MAX_FILE as usize)))
    }

    fn spend<E: Error>(&self, values: usize, bytes: usize) -> Result<(), E> {
        let left = self.0.get();
        let left = left.0.checked_sub(values).zip(left.1.checked_sub(bytes));
        self.0.set(left.ok_or_else(|| E::custom(too_many()))?);
        Ok(())
    }
}

#[derive(Clone, Copy)]
pub struct Outline<'a> {
    pub budget: &'a Budget,
    pub depth: usize,
}

impl Outline<'_> {
    fn deeper<E: Error>(self) -> Result<Self, E> {
        if self.depth == MAX_DEPTH {
            return Err(E::custom(too_deep()));
        }
        Ok(Self { depth: self.depth + 1, ..self })
    }
}

impl<'de> DeserializeSeed<'de> for Outline<'_> {
    type Value = Node;

    fn deserialize<D: Deserializer<'de>>(self, from: D) -> Result<Node, D::Error> {
        self.budget.spend(1, 0)?;
        from.deserialize_any(self)
    }
}

macro_rules! scalars {
    ($($method:ident: $kind:ty),*) => {$(
        fn $method<E: Error>(self, _: $kind) -> Result<Node, E> {
            Ok(Node::Scalar(String::new()))
        }
    )*};
}

impl<'de> Visitor<'de> for Outline<'_> {
    type Value = Node;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("a value")
    }

    scalars!(visit_bool: bool, visit_i64: i64, visit_u64: u64, visit_i128: i128, visit_u128: u128);
    scalars!(visit_f64: f64);

    fn visit_str<E: Error>(self, text: &str) -> Result<Node, E> {
        self.budget.spend(0, text.len()).map(|()| Node::Scalar(String::new()))
    }

    fn visit_unit<E: Error>(self) -> Result<Node, E> {
        Ok(Node::Null)
    }

    fn visit_none<E: Error>(self) -> Result<Node, E> {
        Ok(Node::Null)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Node, A::Error> {
        let (inner, mut items) = (self.deeper()?, Vec::new());
        while let Some(item) = list.next_element_seed(inner)? {
            items.push(item);
        }
        Ok(Node::List(items))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Node, A::Error> {
        let (inner, mut entries, mut seen) = (self.deeper()?, Vec::new(), HashSet::new());
        while let Some(key) = map.next_key_seed(NewKey(&mut seen))? {
            self.budget.spend(0, key.len())?;
            entries.push((key, map.next_value_seed(inner)?));
        }
        Ok(Node::Map(entries))
    }

    /// A value with a `!tag`.
    fn visit_enum<A: EnumAccess<'de>>(self, tagged: A) -> Result<Node, A::Error> {
        tagged.variant::<IgnoredAny>()?.1.newtype_variant_seed(self.deeper()?)
    }
}

struct NewKey<'a>(&'a mut HashSet<String>);

impl<'de> DeserializeSeed<'de> for NewKey<'_> {
    type Value = String;

    fn deserialize<D: Deserializer<'de>>(self, from: D) -> Result<String, D::Error> {
        from.deserialize_str(self)
    }
}

impl Visitor<'_> for NewKey<'_> {
    type Value = String;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("a key")
    }

    fn visit_str<E: Error>(self, key: &str) -> Result<String, E> {
        if self.0.insert(key.into()) {
            Ok(key.into())
        } else {
            Err(E::custom(format!("duplicate key `{key}`")))
        }
    }
}

/// Gives each scalar of an outline its text.
pub struct Fill<'a>(pub &'a mut Node, pub &'a Budget);

impl<'de> DeserializeSeed<'de> for Fill<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, from: D) -> Result<(), D::Error> {
        match self.0 {
            Node::Null => from.deserialize_ignored_any(IgnoredAny).map(drop),
            Node::Scalar(_) => from.deserialize_str(self),
            Node::List(_) => from.deserialize_seq(self),
            Node::Map(_) => from.deserialize_map(self),
        }
    }
}

impl<'de> Visitor<'de> for Fill<'_> {
    type Value = ();

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("a value without a tag")
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<(), E> {
        self.1.spend(0, text.len()).map(|()| *self.0 = Node::Scalar(text.into()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        if let Node::List(items) = self.0 {
            for item in items {
                list.next_element_seed(Fill(item, self.1))?;
            }
        }
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        if let Node::Map(entries) = self.0 {
            for (_, value) in entries {
                map.next_key::<IgnoredAny>()?;
                map.next_value_seed(Fill(value, self.1))?;
            }
        }
        Ok(())
    }
}

/// Fails at the value that these positions lead to, or at its key if it has one.
pub struct Stop<'a>(pub &'a [usize]);

impl<'de> DeserializeSeed<'de> for Stop<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, from: D) -> Result<(), D::Error> {
        from.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Stop<'_> {
    type Value = ();

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("nothing")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        let (&position, rest) = self.0.split_first().ok_or_else(|| Error::custom("here"))?;
        for _ in 0..position {
            list.next_element::<IgnoredAny>()?;
        }
        list.next_element_seed(Stop(rest)).map(drop)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        let (&position, rest) = self.0.split_first().ok_or_else(|| Error::custom("here"))?;
        for _ in 0..position {
            map.next_entry::<IgnoredAny, IgnoredAny>()?;
        }
        if rest.is_empty() {
            return map.next_key_seed(Stop(rest)).map(drop);
        }
        map.next_key::<IgnoredAny>()?;
        map.next_value_seed(Stop(rest))
    }
}
