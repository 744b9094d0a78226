//! Where each pane goes on a screen of any size.

use ratatui::layout::{Constraint, Direction, Layout, Margin, Rect};

/// Below either of these, there is room for only one pane.
const MIN_WIDTH: u16 = 60;
const MIN_HEIGHT: u16 = 16;
/// Below this, the source needs the screen's whole width.
const NARROW: u16 = 100;
/// From here on, the debugger's source leaves room for its variables beside it.
const WIDE: u16 = 120;
const LIST_WIDTH: (u16, u16) = (34, 64);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pane {
    List,
    Source,
    Detail,
    /// The debugger's current expression and its value.
    Step,
    Variables,
    Calls,
}

impl Pane {
    /// Those that can have the focus, in the order in which they get it.
    pub fn cycle(is_debugging: bool) -> [Pane; 3] {
        if is_debugging {
            [Pane::Source, Pane::Variables, Pane::Calls]
        } else {
            [Pane::List, Pane::Detail, Pane::Source]
        }
    }
}

pub struct Screen {
    pub header: Rect,
    pub panes: Vec<(Pane, Rect)>,
    pub footer: Rect,
}

impl Screen {
    pub fn new(area: Rect, is_debugging: bool, focus: Pane, is_zoomed: bool) -> Screen {
        use Constraint::{Fill, Length};
        let [header, body, footer] = Layout::vertical([Length(1), Fill(1), Length(1)]).areas(area);
        let step = Length(if area.height < 40 { 4 } else { 7 });
        let is_alone = is_zoomed || area.width < MIN_WIDTH || area.height < MIN_HEIGHT;
        let panes = if is_alone && is_debugging {
            let [main, step] = Layout::vertical([Fill(1), step]).areas(body);
            vec![(focus, main), (Pane::Step, step)]
        } else if is_alone {
            vec![(focus, body)]
        } else if is_debugging {
            debugger(body, step)
        } else {
            triage(body)
        };
        Screen {
            header,
            panes,
            footer,
        }
    }

    /// What lies within a pane's border, if the pane is shown.
    pub fn inside(&self, pane: Pane) -> Option<Rect> {
        let found = self.panes.iter().find(|(it, _)| *it == pane);
        found.map(|(_, area)| inside(*area))
    }
}

pub fn inside(area: Rect) -> Rect {
    area.inner(Margin::new(1, 1))
}

fn triage(body: Rect) -> Vec<(Pane, Rect)> {
    use Constraint::{Fill, Length};
    let list = Length((body.width / 8 * 3).clamp(LIST_WIDTH.0, LIST_WIDTH.1));
    let columns = Layout::horizontal([list, Fill(1)]);
    let (list, source, detail) = if body.width < NARROW {
        let [rest, source] = Layout::vertical([Fill(2), Fill(1)]).areas(body);
        let [list, detail] = columns.areas(rest);
        (list, source, detail)
    } else {
        let [list, rest] = columns.areas(body);
        let [source, detail] = Layout::vertical([Fill(2), Fill(3)]).areas(rest);
        (list, source, detail)
    };
    vec![
        (Pane::List, list),
        (Pane::Source, source),
        (Pane::Detail, detail),
    ]
}

fn debugger(body: Rect, step: Constraint) -> Vec<(Pane, Rect)> {
    use Constraint::Fill;
    let (outer, inner) = if body.width < WIDE {
        (Direction::Vertical, Direction::Horizontal)
    } else {
        (Direction::Horizontal, Direction::Vertical)
    };
    let [code, values] = Layout::new(outer, [Fill(3), Fill(2)]).areas(body);
    let [source, step] = Layout::vertical([Fill(1), step]).areas(code);
    let [variables, calls] = Layout::new(inner, [Fill(2), Fill(1)]).areas(values);
    vec![
        (Pane::Source, source),
        (Pane::Step, step),
        (Pane::Variables, variables),
        (Pane::Calls, calls),
    ]
}
