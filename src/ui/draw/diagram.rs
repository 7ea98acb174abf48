//! The selected node's tree in boxes and lines, as deep as the screen has room for.

use std::collections::HashMap;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Color, Style};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::growth::Growth;
use super::look::{self, PLAIN, tint};
use crate::report::sketch::{Item, Sketch};
use crate::report::words;
use crate::trust::{NodeId, Tree};
use crate::ui::app::App;
use crate::ui::snapshot::Snapshot;

/// The most boxes under one box. Fewer leave room for more levels.
const BREADTHS: [usize; 3] = [8, 4, 3];
/// The most characters in a box.
const LABEL: usize = 32;

/// The sides of a cell that a line leaves by, as bits of an index into [`JOINTS`].
const UP: u8 = 1;
const DOWN: u8 = 2;
const LEFT: u8 = 4;
const RIGHT: u8 = 8;
const JOINTS: [&str; 16] =
    [" ", "│", "│", "│", "─", "╯", "╮", "┤", "─", "╰", "╭", "├", "─", "┴", "┬", "┼"];

type Point = (usize, usize);

struct Figure {
    sketch: Sketch,
    labels: Vec<String>,
    /// The top left corner of each box.
    corners: Vec<Point>,
    downwards: bool,
    size: Point,
}

pub fn draw(buffer: &mut Buffer, area: Rect, app: &mut App) {
    let snapshot = app.rows.snapshot.clone();
    let tree = &*snapshot.tree;
    let Some(ix) = app.rows.trail(app.rows.cursor.at).next() else {
        return look::placeholder(buffer, area, "Diagram", "Select a contract in the tree first.");
    };
    let inside = look::panel(buffer, area, format!("What {} rests on", tree.nodes[ix].id));
    let room = (usize::from(inside.width), usize::from(inside.height));
    let figure = Figure::new(tree, choose(&snapshot, ix, room, &mut app.levels), room);
    app.across = app.across.min(figure.size.0.saturating_sub(room.0));
    let scroll = (app.across, app.cursor.page(figure.size.1, inside.height).start);
    let margin =
        (room.0.saturating_sub(figure.size.0) / 2, room.1.saturating_sub(figure.size.1) / 2);
    figure.paint(tree, |(x, y), symbol, style| {
        let x = (x + margin.0).checked_sub(scroll.0).filter(|x| x + symbol.width() <= room.0);
        let y = (y + margin.1).checked_sub(scroll.1).filter(|&y| y < room.1);
        if let (Some(x), Some(y)) = (x, y) {
            buffer.set_string(inside.x + x as u16, inside.y + y as u16, symbol, style);
        }
    });
    if inside != area {
        // The boxes are only a part, so the edge of the frame says all that is taken on trust.
        let paths = snapshot.assumptions_of(ix);
        let assumed: Vec<NodeId> = paths.iter().filter_map(|path| path.last().copied()).collect();
        let names = match assumed.len() {
            0 => String::new(),
            _ => format!(": {}", words::some_of(tree, &assumed, 3)),
        };
        let trust = format!(" {} in all{names} ", words::count(assumed.len(), "assumption"));
        let edge = Rect { y: inside.bottom(), height: 1, ..inside };
        look::put(
            buffer,
            edge,
            [look::clipped(look::line(trust, PLAIN.fg(Color::Reset)), edge.width)],
        );
        if figure.overflow(room) > 0 {
            look::put(buffer, edge, [look::line(" arrows scroll ", look::ACCENT).right_aligned()]);
        }
    }
}

/// The boxes that make most of the room, and then `levels` more or fewer, as far as there are any.
fn choose(snapshot: &Snapshot, ix: NodeId, room: Point, levels: &mut isize) -> Sketch {
    let fits =
        |sketch: &Sketch| Figure::new(&snapshot.tree, sketch.clone(), room).overflow(room) == 0;
    let grow = |breadth, depth| Growth::new(snapshot, ix, breadth, depth, fits);
    let worth = |growth: &Growth| {
        let named = growth.sketch.items.iter().filter_map(Item::node).count();
        (fits(&growth.sketch), named + 2 * growth.depth())
    };
    let mut best = (BREADTHS[0], grow(BREADTHS[0], usize::MAX));
    for breadth in &BREADTHS[1..] {
        let growth = grow(*breadth, usize::MAX);
        if worth(&growth) > worth(&best.1) {
            best = (*breadth, growth);
        }
    }
    let (breadth, mut growth) = best;
    if *levels < 0 {
        let depth = growth.depth().saturating_add_signed(*levels).max(1);
        *levels = (depth as isize - growth.depth() as isize).min(0);
        return grow(breadth, depth).sketch;
    }
    *levels = (0..*levels).take_while(|_| growth.deepen()).count() as isize;
    growth.sketch
}

impl Figure {
    /// Downwards like the paper's figure, unless growing to the right hides less of it.
    fn new(tree: &Tree, sketch: Sketch, room: Point) -> Self {
        let down = Self::lay_out(tree, sketch, true);
        if down.overflow(room) == 0 {
            return down;
        }
        let right = Self::lay_out(tree, down.sketch.clone(), false);
        if down.overflow(room) <= right.overflow(room) { down } else { right }
    }

    fn overflow(&self, room: Point) -> usize {
        self.size.0.saturating_sub(room.0) * 100 / self.size.0
            + self.size.1.saturating_sub(room.1) * 100 / self.size.1
            + usize::from(self.size.0 > room.0 || self.size.1 > room.1)
    }

    fn lay_out(tree: &Tree, sketch: Sketch, downwards: bool) -> Self {
        let items = &sketch.items;
        let mut labels: Vec<String> = items.iter().map(|item| item.label(tree)).collect();
        // Within one function its name need not be said again.
        for item in items {
            let owner = item.node().map(|ix| tree.nodes[ix].owner.unwrap_or(ix));
            let Some(prefix) = owner.map(|ix| format!(" {}.", tree.nodes[ix].id)) else { continue };
            item.children.iter().for_each(|&at| labels[at] = labels[at].replacen(&prefix, " ", 1));
        }
        labels.iter_mut().for_each(shorten);
        let width = |at: usize| labels[at].width() + 4;
        let mut corners = vec![(0, 0); items.len()];
        if downwards {
            let (centres, _) = sketch.spread(width, 1);
            for (at, item) in items.iter().enumerate() {
                corners[at] = (centres[at] - width(at) / 2, 4 * item.depth);
            }
        } else {
            let (centres, _) = sketch.spread(|_| 3, 0);
            for (at, item) in items.iter().enumerate() {
                corners[at].1 = centres[at] - 1;
                let next = corners[at].0 + width(at) + 3;
                item.children.iter().for_each(|&child| corners[child].0 = next);
            }
        }
        let ends = corners.iter().enumerate().map(|(at, &(x, y))| (x + width(at), y + 3));
        let size = ends.fold((1, 1), |size, end| (size.0.max(end.0), size.1.max(end.1)));
        Self { sketch, labels, corners, downwards, size }
    }

    fn paint(&self, tree: &Tree, mut put: impl FnMut(Point, &str, Style)) {
        let mut lines = Strokes::default();
        for (at, item) in self.sketch.items.iter().enumerate() {
            let ((x, y), right) = (self.corners[at], self.right(at));
            let style = tint(item.status(tree));
            lines.join(&[(x, y), (right, y), (right, y + 2), (x, y + 2), (x, y)], style, false);
            let mut column = x + 2;
            for c in self.labels[at].chars() {
                put((column, y + 1), c.encode_utf8(&mut [0; 4]), style.bold());
                column += c.width().unwrap_or(0);
            }
        }
        for (at, item) in self.sketch.items.iter().enumerate() {
            for &child in &item.children {
                lines.join(&self.route(at, child), PLAIN, self.sketch.items[child].loose);
            }
        }
        for (point, (sides, style, dashed)) in lines.0 {
            let symbol = match JOINTS[usize::from(sides)] {
                "─" if dashed => "╌",
                "│" if dashed => "╎",
                symbol => symbol,
            };
            put(point, symbol, style);
        }
    }

    fn right(&self, at: usize) -> usize {
        self.corners[at].0 + self.labels[at].width() + 3
    }

    fn route(&self, from: usize, to: usize) -> [Point; 4] {
        let ((_, y), (to_x, to_y)) = (self.corners[from], self.corners[to]);
        if self.downwards {
            let middle = |at: usize| (self.corners[at].0 + self.right(at)).div_ceil(2);
            [(middle(from), y + 2), (middle(from), y + 3), (middle(to), y + 3), (middle(to), to_y)]
        } else {
            [(self.right(from), y + 1), (to_x - 2, y + 1), (to_x - 2, to_y + 1), (to_x, to_y + 1)]
        }
    }
}

/// The cells that lines pass through. A cell keeps the style of the first line in it.
#[derive(Default)]
struct Strokes(HashMap<Point, (u8, Style, bool)>);

impl Strokes {
    /// Each point shares a row or a column with the next.
    fn join(&mut self, points: &[Point], style: Style, dashed: bool) {
        let mut mark = |point, side| self.0.entry(point).or_insert((0, style, dashed)).0 |= side;
        for pair in points.windows(2) {
            let (from, to) = (pair[0].min(pair[1]), pair[0].max(pair[1]));
            for x in from.0..to.0 {
                mark((x, from.1), RIGHT);
                mark((x + 1, from.1), LEFT);
            }
            for y in from.1..to.1 {
                mark((from.0, y), DOWN);
                mark((from.0, y + 1), UP);
            }
        }
    }
}

/// Cuts the middle out of a long label, since names often differ only at their ends.
fn shorten(label: &mut String) {
    let characters: Vec<char> = label.chars().collect();
    if characters.len() > LABEL {
        let (head, tail) =
            (&characters[..LABEL / 2], &characters[characters.len() - LABEL / 2 + 1..]);
        *label = head.iter().chain(&['…']).chain(tail).collect();
    }
}
