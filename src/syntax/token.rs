//! Cuts text into the tokens that the grammar is given, and the comments between them.

use std::ops::Range;

use super::{Input, keywords};

/// How the grammar is told that a word is a name, though it is a keyword elsewhere.
pub const ANY_NAME: &str = "name";

/// Longest first. Some are not VDM, but are worth naming whole in a message.
const LONG_SYMBOLS: [&str; 24] = [
    "==>", "<=>", "|->", "<-:", ":->", "...", "==", "=>", "->", "+>", "<=", ">=", "<>", "<:", ":>",
    ":=", "::", "++", "**", "||", ".#", "!=", "/=", "&&",
];

const CURLY_QUOTES: [char; 4] = ['“', '”', '‘', '’'];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Word,
    /// A number, a character or a quote.
    Literal,
    Text,
    Symbol,
    /// What a word processor makes of a text or a character.
    CurlyQuoted,
    UnclosedText,
    UnclosedComment,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: TokenKind,
    /// With `end`, its bytes in the file. A supplied token has none.
    pub start: usize,
    pub end: usize,
    /// What the grammar is given.
    pub spelling: &'a str,
    pub starts_line: bool,
    /// Whether it stands for a mistake that has been reported.
    pub mended: bool,
}

impl<'a> Token<'a> {
    /// Tokens that are not in the file, one for each of the space-separated `words`.
    pub fn supplied(words: &'a str, at: usize) -> impl Iterator<Item = Token<'a>> {
        words.split_whitespace().map(move |spelling| Token {
            kind: if spelling.starts_with(starts_name) {
                TokenKind::Word
            } else {
                TokenKind::Symbol
            },
            start: at,
            end: at,
            spelling,
            starts_line: false,
            mended: false,
        })
    }

    pub fn range(&self) -> Range<usize> {
        self.start..self.end
    }

    pub fn is_supplied(&self) -> bool {
        self.start == self.end
    }

    pub fn is_keyword(&self) -> bool {
        self.kind == TokenKind::Word && keywords::home(self.spelling).is_some()
    }

    pub fn is_name(&self) -> bool {
        self.kind == TokenKind::Word && !self.is_keyword()
    }
}

#[derive(Clone, Debug)]
pub struct Comment {
    /// Its bytes, delimiters included.
    pub range: Range<usize>,
    /// Where the next token starts.
    pub before: usize,
}

/// Cuts up a part of the input. Any text gives tokens: judging them is the grammar's work.
pub fn scan<'a>(input: Input<'a>, part: Range<usize>) -> (Vec<Token<'a>>, Vec<Comment>) {
    let (mut tokens, mut comments) = (Vec::new(), Vec::<Comment>::new());
    let (mut at, mut starts_line, mut placed) = (part.start, true, 0);
    while let Some(rest) = input.code.get(at..part.end)
        && let Some(first) = rest.chars().next()
    {
        let start = at;
        if is_blank(first) {
            starts_line |= first == '\n';
            at += first.len_utf8();
        } else if let Some(length) = comment_length(rest) {
            at += length;
            comments.push(Comment {
                range: start..at,
                before: part.end,
            });
        } else {
            let (kind, length) = first_token(rest, first);
            at += length;
            for comment in &mut comments[placed..] {
                comment.before = start;
            }
            placed = comments.len();
            tokens.push(Token {
                kind,
                start,
                end: at,
                spelling: spelling(kind, &rest[..length], input),
                starts_line: std::mem::take(&mut starts_line),
                mended: false,
            });
        }
    }
    (tokens, comments)
}

/// No spelling holds a line break, so a column of the parser's is also an offset.
fn spelling<'a>(kind: TokenKind, text: &'a str, input: Input) -> &'a str {
    match kind {
        TokenKind::Word if keywords::foreign_home(text, input.language).is_some() => ANY_NAME,
        TokenKind::Text if text.contains('\n') => "\"\"",
        TokenKind::UnclosedText | TokenKind::UnclosedComment | TokenKind::CurlyQuoted => "“",
        // The grammar would pass over a directive; one that is still here is out of place.
        TokenKind::Symbol if text.starts_with("#e") || text.starts_with("#i") => "#",
        _ => text,
    }
}

fn comment_length(rest: &str) -> Option<usize> {
    if rest.starts_with("--") || rest.starts_with("//") {
        return Some(line_length(rest));
    }
    Some(rest.strip_prefix("/*")?.find("*/")? + "/**/".len())
}

pub fn line_length(rest: &str) -> usize {
    rest.find(['\n', '\r']).unwrap_or(rest.len())
}

fn first_token(rest: &str, first: char) -> (TokenKind, usize) {
    let literal = match first {
        '"' => return text(rest),
        '\'' => character_length(rest),
        '<' => quote_length(rest),
        '0'..='9' => Some(number_length(rest)),
        _ => None,
    };
    if let Some(length) = literal {
        (TokenKind::Literal, length)
    } else if starts_name(first) {
        (TokenKind::Word, name_length(rest))
    } else if CURLY_QUOTES.contains(&first) {
        (TokenKind::CurlyQuoted, curly_length(rest, first))
    } else if first == '#' {
        (TokenKind::Symbol, 1 + name_length(&rest[1..]))
    } else if rest.starts_with("/*") {
        (TokenKind::UnclosedComment, rest.len())
    } else {
        let long = LONG_SYMBOLS
            .iter()
            .find(|symbol| rest.starts_with(**symbol));
        (
            TokenKind::Symbol,
            long.map_or(first.len_utf8(), |symbol| symbol.len()),
        )
    }
}

fn text(rest: &str) -> (TokenKind, usize) {
    let mut chars = rest.char_indices().skip(1);
    while let Some((at, c)) = chars.next() {
        match c {
            '"' => return (TokenKind::Text, at + 1),
            '\\' => _ = chars.next(),
            _ => {}
        }
    }
    (TokenKind::UnclosedText, line_length(rest))
}

/// Up to the closing quote on the same line. The first character may itself be a quote.
fn character_length(rest: &str) -> Option<usize> {
    /// As long as `'\u0041'`.
    const LONGEST: usize = 8;
    let first_closer = if rest.starts_with("'\\") { 3 } else { 2 };
    let chars = rest.char_indices().take(LONGEST);
    let on_line = chars.take_while(|&(_, c)| c != '\n');
    let (at, _) = on_line.skip(first_closer).find(|&(_, c)| c == '\'')?;
    Some(at + 1)
}

fn quote_length(rest: &str) -> Option<usize> {
    let inner = rest
        .strip_prefix('<')
        .filter(|s| s.starts_with(starts_name))?;
    let length = name_length(inner);
    inner[length..].starts_with('>').then_some(length + 2)
}

fn number_length(rest: &str) -> usize {
    let run = |from: usize, member: fn(&u8) -> bool| {
        let count = rest.bytes().skip(from).take_while(member).count();
        (count > 0).then_some(from + count)
    };
    let digits_after = |at: usize, marks: &[&str], member| {
        let mark = marks.iter().find(|mark| rest[at..].starts_with(**mark))?;
        run(at + mark.len(), member)
    };
    digits_after(0, &["0x", "0X"], u8::is_ascii_hexdigit).unwrap_or_else(|| {
        let digit = u8::is_ascii_digit;
        let whole = run(0, digit).unwrap_or(1);
        let fraction = digits_after(whole, &["."], digit).unwrap_or(whole);
        digits_after(fraction, &["e+", "e-", "E+", "E-", "e", "E"], digit).unwrap_or(fraction)
    })
}

fn curly_length(rest: &str, first: char) -> usize {
    let closers = match first {
        '“' | '”' => ['“', '”', '"'],
        _ => ['‘', '’', '\''],
    };
    let on_line = rest.char_indices().take_while(|&(_, c)| c != '\n');
    let closer = on_line.skip(1).find(|(_, c)| closers.contains(c));
    closer.map_or(first.len_utf8(), |(at, c)| at + c.len_utf8())
}

pub fn name_length(rest: &str) -> usize {
    let continues = |c| starts_name(c) || matches!(c, '0'..='9' | '_' | '\'');
    rest.find(|c| !continues(c)).unwrap_or(rest.len())
}

fn starts_name(c: char) -> bool {
    match c {
        '\0'..='\u{ff}' => c.is_alphabetic() || c == '$',
        _ => !is_blank(c) && !CURLY_QUOTES.contains(&c),
    }
}

fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}')
}
