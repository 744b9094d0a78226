//! The values of literals.

use std::str::Chars;

use dashu_int::UBig;
use dashu_ratio::RBig;

use super::*;
use crate::source::Symbol;

/// The largest power of ten in a literal. Numbers are exact, so every digit is really stored.
const MAX_EXPONENT: usize = 10_000;

impl<'a> Lowering<'a> {
    pub(super) fn literal(&self, node: Node) -> Lowered<Literal> {
        Ok(match node.kind() {
            "nil" => Literal::Nil,
            "boolean" => Literal::Bool(self.text(node) == "true"),
            "quote" => Literal::Quote(self.quote(node)),
            "string" => Literal::Text(self.characters(node)?.into()),
            "character" => match self.characters(node)?[..] {
                [only] => Literal::Char(only),
                _ => return self.refuse(node, "single quotes hold exactly one character"),
            },
            "number" => match number(self.text(node)) {
                Some(number) => Literal::Number(number),
                None => {
                    return self.refuse(node, format!("an exponent can be {MAX_EXPONENT} at most"));
                }
            },
            _ => return Err(self.unknown(node)),
        })
    }

    pub(super) fn quote(&self, node: Node) -> Symbol {
        self.text(node).trim_matches(['<', '>']).into()
    }

    /// What is between the quotation marks, with escapes resolved.
    fn characters(&self, node: Node) -> Lowered<Vec<char>> {
        let mut rest = self.text(node).chars();
        rest.next();
        rest.next_back();
        let end = self.span(node).end as usize - 1;
        let mut characters = Vec::new();
        loop {
            let start = end - rest.as_str().len();
            characters.push(match rest.next() {
                None => return Ok(characters),
                Some('\\') => escape(&mut rest).ok_or_else(|| {
                    let span = Span::new(self.input.file, start..end - rest.as_str().len());
                    Diagnostic::error(span, "this is not an escape sequence")
                        .with_hint("a backslash itself is written `\\\\`")
                })?,
                Some(plain) => plain,
            });
        }
    }
}

fn number(text: &str) -> Option<RBig> {
    if let Some(digits) = text.strip_prefix("0x").or(text.strip_prefix("0X")) {
        return UBig::from_str_radix(digits, 16).ok().map(RBig::from);
    }
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let exponent: isize = exponent.parse().ok()?;
    if exponent.unsigned_abs() > MAX_EXPONENT {
        return None;
    }
    let digits = RBig::from(UBig::from_str_radix(&[whole, fraction].concat(), 10).ok()?);
    Some(match exponent - fraction.len() as isize {
        0 => digits,
        shift => digits * RBig::from(10).pow(shift),
    })
}

/// Reads what follows a backslash.
fn escape(rest: &mut Chars) -> Option<char> {
    let code = match rest.next()? {
        itself @ ('\\' | '"' | '\'') => itself.into(),
        'r' => 0x0d,
        'n' => 0x0a,
        't' => 0x09,
        'f' => 0x0c,
        'e' => 0x1b,
        'a' => 0x07,
        'c' => u32::from(rest.next().filter(char::is_ascii)?) % 32,
        'x' => digits(rest, 2, 16)?,
        'u' => code_point(rest)?,
        first => first.to_digit(8)? * 64 + digits(rest, 2, 8)?,
    };
    char::from_u32(code)
}

/// Four hexadecimal digits, or the two escapes of a surrogate pair.
fn code_point(rest: &mut Chars) -> Option<u32> {
    let first = digits(rest, 4, 16)?;
    if char::from_u32(first).is_some() {
        return Some(first);
    }
    *rest = rest.as_str().strip_prefix("\\u")?.chars();
    let pair = [first as u16, digits(rest, 4, 16)? as u16];
    char::decode_utf16(pair).next()?.ok().map(u32::from)
}

fn digits(rest: &mut Chars, count: usize, radix: u32) -> Option<u32> {
    (0..count).try_fold(0, |value, _| {
        Some(value * radix + rest.next()?.to_digit(radix)?)
    })
}
