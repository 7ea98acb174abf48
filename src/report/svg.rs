//! The tree as boxes and lines, like the paper's figure.

use unicode_width::UnicodeWidthStr;

use super::digest::digest;
use super::sketch::{Sketch, What};
use super::words::{self, fill, glyph, markup};
use crate::trust::{Status, Tree};

/// The width of a character of the font, and the other measures, in pixels.
const CHARACTER: usize = 8;
const HEIGHT: usize = 26;
const LEVEL_GAP: usize = 40;
const MARGIN: usize = 16;
const HEADER: usize = 76;
/// A tree that would be wider than this grows to the right, and so reads by scrolling down.
const WIDEST: usize = 1800;
/// A tree with more nodes than this is cut down.
const WHOLE: usize = 80;

pub fn svg(whole: &Tree) -> String {
    let digest = (whole.nodes.len() > WHOLE).then(|| digest(whole));
    let tree = digest.as_ref().unwrap_or(&**whole);
    let sketch = Sketch::whole(tree);
    let labels: Vec<String> = sketch.items.iter().map(|item| item.label(tree)).collect();
    let widths: Vec<usize> = labels.iter().map(|label| (label.width() + 2) * CHARACTER).collect();
    let (corners, downwards) = corners(&sketch, &widths);
    let (mut lines, mut boxes) = (String::new(), String::new());
    for (at, item) in sketch.items.iter().enumerate() {
        let ((x, y), width) = (corners[at], widths[at]);
        for &child in &item.children {
            let (to_x, to_y) = corners[child];
            let path = if downwards {
                format!("M{} {}L{} {to_y}", x + width / 2, y + HEIGHT, to_x + widths[child] / 2)
            } else {
                let (bend, middle) = (to_x - LEVEL_GAP / 2, HEIGHT / 2);
                format!("M{} {}H{bend}V{}H{to_x}", x + width, y + middle, to_y + middle)
            };
            let dashes = if sketch.items[child].loose { r#" stroke-dasharray="4 3""# } else { "" };
            lines += &format!("<path d=\"{path}\"{dashes}/>\n");
        }
        let tip = match item.what {
            What::Node(ix) => {
                let node = &tree.nodes[ix];
                format!("{} {}\n{}", node.status.name(), node.kind.name(), node.text)
            }
            _ => "drawn in full elsewhere".to_string(),
        };
        boxes += &labelled((x, y), width, item.status(tree), &labels[at], &tip);
    }
    let mut legend_end = MARGIN;
    for status in [Status::Proved, Status::Assumed, Status::Conditional, Status::Unproved] {
        let label = format!("{} {}", glyph(status), status.name());
        let width = (label.width() + 2) * CHARACTER;
        boxes += &labelled((legend_end, 34), width, status, &label, "legend");
        legend_end += width + CHARACTER;
    }
    let headline = words::headline(whole);
    let key = match digest {
        None => "Dashed line: upper bound.",
        Some(_) => {
            "Dashed line: upper bound. +n: uses drawn elsewhere. Invariants, assertions and routine goals are drawn only if red."
        }
    };
    let rights = corners.iter().zip(&widths).map(|(corner, width)| corner.0 + width);
    let header = (MARGIN + headline.width() * CHARACTER).max(legend_end + key.len() * CHARACTER);
    let width = rights.fold(header, usize::max) + MARGIN;
    let height = corners.iter().map(|corner| corner.1 + HEIGHT).fold(HEADER, usize::max) + MARGIN;
    let headline = markup(&headline);
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="13">
<title>{headline}</title>
<rect width="100%" height="100%" fill="#fff"/>
<text x="{MARGIN}" y="22" font-weight="bold">{headline}</text>
<text x="{legend_end}" y="51">{key}</text>
<g fill="none" stroke="#444">
{lines}</g>
{boxes}</svg>
"##
    )
}

/// The top left corner of each box, and whether the tree grows downwards.
fn corners(sketch: &Sketch, widths: &[usize]) -> (Vec<(usize, usize)>, bool) {
    let depths = || sketch.items.iter().map(|item| item.depth).enumerate();
    let (centres, room) = sketch.spread(|at| widths[at], 2 * CHARACTER);
    if room <= WIDEST {
        let corner = |(at, depth): (usize, usize)| {
            (MARGIN + centres[at] - widths[at] / 2, HEADER + depth * (HEIGHT + LEVEL_GAP))
        };
        return (depths().map(corner).collect(), true);
    }
    let (centres, _) = sketch.spread(|_| HEIGHT, 6);
    let mut lefts = vec![MARGIN; sketch.items.len()];
    for (at, item) in sketch.items.iter().enumerate() {
        for &child in &item.children {
            lefts[child] = lefts[at] + widths[at] + LEVEL_GAP;
        }
    }
    // Each box is level with its first child, so the top of the page shows the contracts.
    let mut tops: Vec<usize> = centres.iter().map(|centre| HEADER + centre - HEIGHT / 2).collect();
    for (at, item) in sketch.items.iter().enumerate().rev() {
        tops[at] = item.children.first().map_or(tops[at], |&first| tops[first]);
    }
    (lefts.into_iter().zip(tops).collect(), false)
}

fn labelled((x, y): (usize, usize), width: usize, look: Status, label: &str, tip: &str) -> String {
    format!(
        "<g><title>{}</title><rect x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{HEIGHT}\" \
         rx=\"4\" fill=\"{}\" stroke=\"#222\"/><text x=\"{}\" y=\"{}\" \
         text-anchor=\"middle\">{}</text></g>\n",
        markup(tip),
        fill(look),
        x + width / 2,
        y + 17,
        markup(label),
    )
}
