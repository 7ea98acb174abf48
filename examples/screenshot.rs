//! Turns a screen into the picture that the README shows:
//!
//! ```sh
//! tmux capture-pane -ep | cargo run --example screenshot > docs/screen.svg
//! ```

use std::io::{self, Write};
use std::num::NonZero;

use unicode_width::UnicodeWidthStr;
use vt100::{Cell, Color};

/// A cell's width and height, and the margin, in pixels.
const WIDTH: f64 = 8.4;
const HEIGHT: f64 = 16.0;
const MARGIN: f64 = 12.0;
const WIDEST: NonZero<u16> = NonZero::new(400).unwrap();
const PAPER: &str = "#14171f";
const INK: &str = "#e6e9ef";
const PALETTE: [&str; 16] = [
    "#14171f", "#ff6b6b", "#69db7c", "#ffd43b", "#4dabf7", "#e599f7", "#66d9e8", "#e6e9ef",
    "#6b7385", "#ff8787", "#8ce99a", "#ffe066", "#74c0fc", "#eebefa", "#99e9f2", "#ffffff",
];

fn main() -> io::Result<()> {
    let input = io::read_to_string(io::stdin())?;
    let rows = input.lines().count() as u16;
    let mut parser = vt100::Parser::new(NonZero::<u16>::MIN.saturating_add(rows), WIDEST, 0);
    parser.process(input.trim_end_matches('\n').replace('\n', "\r\n").as_bytes());
    let screen = parser.screen();
    let columns = screen.rows(0, WIDEST.get()).map(|row| row.width()).max().unwrap_or(0) as u16;
    let width = (f64::from(columns) * WIDTH + 2.0 * MARGIN).ceil();
    let height = f64::from(rows) * HEIGHT + 2.0 * MARGIN;
    let mut out = io::stdout().lock();
    writeln!(
        out,
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\" font-size=\"14\" \
         font-family=\"DejaVu Sans Mono, Menlo, Consolas, monospace\">\n\
         <style>text {{ white-space: pre }}</style>\n\
         <rect width=\"100%\" height=\"100%\" rx=\"8\" fill=\"{PAPER}\"/>"
    )?;
    for row in 0..rows {
        let cells: Vec<&Cell> = (0..columns).filter_map(|x| screen.cell(row, x)).collect();
        let mut column = 0;
        // A glyph from a fallback font has a width of its own, so it is placed by itself.
        let joins = |a: &&Cell, b: &&Cell| {
            let plain = a.contents().is_ascii() && b.contents().is_ascii();
            look(a) == look(b) && (plain || a.contents() == b.contents())
        };
        for run in cells.chunk_by(joins) {
            write!(out, "{}", draw(run, column, row))?;
            column += run.len();
        }
        writeln!(out)?;
    }
    writeln!(out, "</svg>")
}

fn look(cell: &Cell) -> (Color, bool, bool, bool) {
    (cell.fgcolor(), cell.bold(), cell.dim(), cell.inverse())
}

fn draw(run: &[&Cell], column: usize, row: u16) -> String {
    let (colour, bold, dim, inverse) = look(run[0]);
    let mut ink = match colour {
        Color::Idx(index) => PALETTE[usize::from(index % 16)],
        _ => INK,
    };
    let (x, y) = (MARGIN + column as f64 * WIDTH, MARGIN + f64::from(row) * HEIGHT);
    let mut svg = String::new();
    if inverse {
        let width = run.len() as f64 * WIDTH;
        svg += &format!(
            r#"<rect x="{x:.1}" y="{y}" width="{width:.1}" height="{HEIGHT}" fill="{ink}"/>"#
        );
        ink = PAPER;
    }
    let whole: String =
        run.iter().map(|cell| if cell.has_contents() { cell.contents() } else { " " }).collect();
    let text = whole.trim();
    if !text.is_empty() {
        let x = x + (whole.len() - whole.trim_start().len()) as f64 * WIDTH;
        svg += &format!(
            r#"<text x="{x:.1}" y="{}" textLength="{:.1}" fill="{ink}"{}{}>{}</text>"#,
            y + 12.0,
            text.width() as f64 * WIDTH,
            if bold { r#" font-weight="bold""# } else { "" },
            if dim { r#" opacity=".6""# } else { "" },
            text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;"),
        );
    }
    svg
}
