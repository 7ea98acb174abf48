//! Writes steps into the text of a proof file, keeping the comments and the spelling of the
//! steps that stay.

use super::FORMAT;
use crate::error::Result;
use crate::refine::Step;
use crate::yaml;

/// A proof file cut into what precedes the steps, each step with the comments above it, and the rest.
#[derive(Default)]
struct Pieces {
    head: String,
    steps: Vec<String>,
    tail: String,
    indent: Option<usize>,
}

fn cut(text: &str) -> Pieces {
    let mut pieces = Pieces::default();
    let mut lines = text.lines();
    for line in lines.by_ref() {
        if let Some(rest) = line.strip_prefix("steps:") {
            pieces.head += &format!("steps:{}\n", rest.replacen(" []", "", 1));
            break;
        }
        pieces.head += &format!("{line}\n");
    }
    if !text.lines().any(|line| line.starts_with("format:")) {
        pieces.head.insert_str(0, &format!("format: {FORMAT}\n"));
    }
    if !text.lines().any(|line| line.starts_with("steps:")) {
        pieces.head += "steps:\n";
    }
    let mut ended = false;
    for line in lines {
        let content = line.trim_start();
        let indent = line.len() - content.len();
        let is_comment = content.is_empty() || content.starts_with('#');
        if content.starts_with('-') && !ended && *pieces.indent.get_or_insert(indent) == indent {
            pieces.steps.push(String::new());
        } else {
            ended |= indent == 0 && !is_comment;
        }
        pieces.tail += &format!("{line}\n");
        if let Some(step) = pieces.steps.last_mut().filter(|_| !ended && !is_comment) {
            *step += &std::mem::take(&mut pieces.tail);
        }
    }
    pieces
}

/// The text with `new` in place of `old`, which is what it holds. YAML has many layouts, so the
/// caller checks that the result reads as `new`.
pub fn rewrite(text: &str, old: &[Step], new: &[Step]) -> Result<String> {
    let Pieces { mut head, steps, tail, indent } = cut(text);
    let mut written: Vec<(&Step, String)> = old.iter().zip(steps).collect();
    for step in new {
        match written.iter().position(|(known, _)| *known == step) {
            Some(found) => head += &written.remove(found).1,
            None => {
                let margin = " ".repeat(indent.unwrap_or(0));
                head.extend(
                    yaml::to_string(&[step])?.lines().map(|line| format!("{margin}{line}\n")),
                );
            }
        }
    }
    Ok(head + &tail)
}
