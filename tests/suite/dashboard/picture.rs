//! Draws real screens as SVG, for the docs.

use std::fmt::Write;
use std::path::Path;

use vt100::{Cell, Color, Screen};

use super::terminal::{Terminal, VDMQC, command};

const CELL_WIDTH: u16 = 9;
const CELL_HEIGHT: u16 = 17;
const BASELINE: u16 = 13;
const FONT: &str =
    "font-family=\"'DejaVu Sans Mono',Menlo,Consolas,monospace\" font-size=\"14.95\"";

#[test]
#[ignore = "writes the pictures in docs/"]
fn pictures() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    for (name, theme, keys, sign) in [
        ("dashboard", "dark", "n\r\r\t\t", "Because"),
        ("debugger", "light", "ndf", "Failure"),
    ] {
        let mut command = command(VDMQC, root);
        command.args(["--theme", theme, "examples/library"]);
        let mut terminal = Terminal::checked(command, (124, 32));
        terminal.see("Because");
        terminal.press(keys).see("library.vdmsl:39");
        terminal.see(sign);
        let picture = svg(terminal.display().screen());
        std::fs::write(root.join(format!("docs/{name}.svg")), picture).unwrap();
    }
}

/// Each word is placed and stretched on its own, so the grid holds in any font.
fn svg(screen: &Screen) -> String {
    let (rows, columns) = (screen.size().0.get(), screen.size().1.get());
    let (width, height) = (columns * CELL_WIDTH, rows * CELL_HEIGHT);
    let paper = screen.cell(0, 0).unwrap().bgcolor();
    let (mut back, mut front) = (String::new(), String::new());
    for row in 0..rows {
        let cells = Vec::from_iter((0..columns).map(|at| (at, screen.cell(row, at).unwrap())));
        let y = row * CELL_HEIGHT;
        let extent = |run: &[(u16, &Cell)]| (run[0].0 * CELL_WIDTH, run.len() as u16 * CELL_WIDTH);
        for run in cells.chunk_by(|a, b| a.1.bgcolor() == b.1.bgcolor()) {
            let ((x, width), fill) = (extent(run), run[0].1.bgcolor());
            if fill != paper {
                let fill = hex(fill);
                _ = writeln!(
                    back,
                    r#"<rect x="{x}" y="{y}" width="{width}" height="{CELL_HEIGHT}" fill="{fill}"/>"#
                );
            }
        }
        for run in cells.chunk_by(|a, b| ink(a.1) == ink(b.1)) {
            let text: String = run.iter().map(|(_, cell)| cell.contents()).collect();
            let text = text.replace('&', "&amp;").replace('<', "&lt;");
            if !text.trim().is_empty() {
                let ((x, width), (y, style)) = (extent(run), (y + BASELINE, ink(run[0].1)));
                _ = writeln!(
                    front,
                    r#"<text x="{x}" y="{y}" textLength="{width}" {style}>{text}</text>"#
                );
            }
        }
    }
    let (all, paper) = (format!("-9 -9 {} {}", width + 18, height + 18), hex(paper));
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"{all}\" {FONT}>\n\
         <rect x=\"-9\" y=\"-9\" width=\"100%\" height=\"100%\" rx=\"9\" fill=\"{paper}\"/>\n{back}{front}</svg>\n"
    )
}

/// A cell's attributes. A blank has none.
fn ink(cell: &Cell) -> String {
    if cell.contents().trim().is_empty() {
        return String::new();
    }
    let bold = if cell.bold() {
        " font-weight=\"bold\""
    } else {
        ""
    };
    let italic = if cell.italic() {
        " font-style=\"italic\""
    } else {
        ""
    };
    format!("fill=\"{}\"{bold}{italic}", hex(cell.fgcolor()))
}

fn hex(colour: Color) -> String {
    let Color::Rgb(red, green, blue) = colour else {
        panic!("a picture needs a theme with 24-bit colours");
    };
    format!("#{red:02x}{green:02x}{blue:02x}")
}
