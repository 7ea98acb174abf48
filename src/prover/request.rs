//! One run of the prover, as a value.

use std::str::FromStr;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::cache::Caching;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Depth {
    /// For a search: raw verdicts with short limits, on just the functions and lemmas that own
    /// [`Request::only`]. The rest of the tree is what the cache knows.
    Quick,
    /// Verdicts, counterexamples, the search for contradictions, and such narrowing of edges as
    /// can turn a node green or clear it of an axiom.
    #[default]
    Normal,
    /// Also narrows every other edge.
    Audit,
}

#[derive(Clone, Debug, Default)]
pub enum Engine {
    #[default]
    Local,
    /// The arguments for `srun`, and the path of lemmatree on the nodes.
    Slurm { options: Vec<String>, worker: String },
    /// The arguments for GNU parallel, and the path of lemmatree on the hosts.
    Parallel { options: Vec<String>, worker: String },
}

#[derive(Clone, Debug, Default)]
pub struct Request {
    /// Prove only these ids and what they rest on.
    pub only: Vec<String>,
    pub depth: Depth,
    /// How many processes run at once; 0 for one on each core.
    pub jobs: usize,
    pub caching: Caching,
    /// This id is proved first.
    pub focus: Option<String>,
    /// This id is proved again, whatever the cache knows.
    pub again: Option<String>,
    /// How many other seeds each goal is tried with.
    pub stability: u32,
    pub shard: Option<Shard>,
    pub engine: Engine,
    /// The client wants the unfinished tree no more often than this. Building a large one is not free.
    pub pause: Duration,
}

impl Request {
    pub fn threads(&self) -> usize {
        if self.jobs > 0 {
            self.jobs
        } else {
            std::thread::available_parallelism().map_or(1, usize::from)
        }
    }
}

/// Part `number` of `count`, from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    pub number: usize,
    pub count: usize,
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parts = text
            .split_once('/')
            .and_then(|(number, count)| Some((number.parse().ok()?, count.parse().ok()?)));
        match parts {
            Some((number, count)) if (1..=count).contains(&number) => Ok(Self { number, count }),
            _ => Err("write K/N, with K from 1 to N"),
        }
    }
}
