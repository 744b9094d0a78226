//! The colours of reports, and the one way in which a model's text enters them.

use std::fmt::{self, Display, Write};

use anstyle::{AnsiColor, Style};

pub const PLAIN: Style = Style::new();
pub const STRONG: Style = Style::new().bold();
pub const FAINT: Style = Style::new().dimmed();
pub const BAD: Style = AnsiColor::Red.on_default().bold();
pub const DOUBTFUL: Style = AnsiColor::Yellow.on_default().bold();
pub const GOOD: Style = AnsiColor::Green.on_default().bold();
pub const NOTE: Style = AnsiColor::Cyan.on_default();

/// Text for a terminal. Its only control characters are line ends and those of its styles.
#[derive(Debug, Default)]
pub struct Page(String);

impl Page {
    pub fn put(&mut self, style: Style, text: impl Display) -> &mut Page {
        let text: String = text.to_string().chars().map(visible).collect();
        // Writing to a string cannot fail.
        _ = write!(self.0, "{style}{text}{style:#}");
        self
    }

    pub fn plain(&mut self, text: impl Display) -> &mut Page {
        self.put(PLAIN, text)
    }

    pub fn pad(&mut self, width: usize) -> &mut Page {
        self.0.extend(std::iter::repeat_n(' ', width));
        self
    }

    pub fn end_line(&mut self) -> &mut Page {
        self.0.push('\n');
        self
    }

    /// Writes text of several lines, indenting all but the first, and ends the last.
    pub fn hang(&mut self, indent: usize, style: Style, text: &str) -> &mut Page {
        for (index, line) in text.split('\n').enumerate() {
            self.pad(if index == 0 { 0 } else { indent });
            self.put(style, line).end_line();
        }
        self
    }

    pub fn append(&mut self, other: &Page) -> &mut Page {
        self.0.push_str(&other.0);
        self
    }

    pub fn unstyled(&self) -> String {
        anstream::adapter::strip_str(&self.0).to_string()
    }

    /// Leaves one empty line after whatever came before.
    pub fn gap(&mut self) -> &mut Page {
        if !self.0.is_empty() && !self.0.ends_with("\n\n") {
            self.end_line();
        }
        self
    }
}

impl Display for Page {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// A stand-in for a character that would steer a terminal, or reorder the text around it.
pub fn visible(c: char) -> char {
    const FIRST_CONTROL_PICTURE: u32 = 0x2400;
    match c {
        '\0'..'\x20' => char::from_u32(FIRST_CONTROL_PICTURE + c as u32).unwrap_or('?'),
        '\x7f'..='\u{9f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => '\u{fffd}',
        _ => c,
    }
}

/// "1 error", "2 errors".
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
