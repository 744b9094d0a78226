//! Turns a file's bytes into text whose lines end in `\n`.

use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{EUC_JP, Encoding, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::ProjectError;

/// How many bytes at the start of a file show whether it is UTF-16, or binary.
const SAMPLE_SIZE: usize = 4096;

pub struct Decoded {
    pub text: String,
    /// The encoding that was used, if the bytes left room for doubt.
    pub guess: Option<&'static str>,
}

/// Decodes by the byte-order mark, else in the chosen encoding, else by the look of the bytes.
pub fn text(
    path: &Path,
    bytes: &[u8],
    chosen: Option<&'static Encoding>,
) -> Result<Decoded, ProjectError> {
    let marked = Encoding::for_bom(bytes).map(|(encoding, _)| encoding);
    let (encoding, certain) = match marked.or(chosen) {
        Some(encoding) => (encoding, true),
        None => detect(bytes),
    };
    let (text, malformed) = match utf32(bytes) {
        Some(text) => (text.into(), false),
        None => encoding.decode_with_bom_removal(bytes),
    };
    // DOS editors end a file with Ctrl-Z.
    let text = unify_line_ends(text.trim_start_matches('\u{feff}').trim_end_matches('\x1a'));
    if is_binary(&text) {
        return Err(ProjectError::Binary(path.into()));
    }
    if malformed && marked.is_none() && chosen.is_some() {
        let sound = text.lines().take_while(|line| !line.contains('\u{fffd}'));
        return Err(ProjectError::WrongEncoding {
            path: path.into(),
            encoding: encoding.name(),
            line: sound.count() + 1,
        });
    }
    let guess = (malformed || !certain).then(|| encoding.name());
    Ok(Decoded { text, guess })
}

pub fn unify_line_ends(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// The likeliest encoding, and whether it is beyond reasonable doubt.
fn detect(bytes: &[u8]) -> (&'static Encoding, bool) {
    if let Some(encoding) = unmarked_utf16(bytes) {
        return (encoding, true);
    }
    if is_mostly_utf8(bytes) {
        return (UTF_8, true);
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    // A model has too few accents to tell one code page from the next, so the detector only
    // chooses among the encodings that VDM's users have.
    let guess = detector.guess(None, Utf8Detection::Deny);
    // These bytes start kana and common kanji, and are rare signs in Western text.
    let leads = || bytes.windows(2).filter(|it| (0x81..=0x9f).contains(&it[0]));
    let may_be_japanese = leads().count() > 0 && !SHIFT_JIS.decode_without_bom_handling(bytes).1;
    if guess == SHIFT_JIS || guess == EUC_JP {
        (guess, true)
    } else if guess == WINDOWS_1252 {
        (guess, !may_be_japanese)
    } else if may_be_japanese && leads().any(|pair| !pair[1].is_ascii()) {
        (SHIFT_JIS, false)
    } else {
        (WINDOWS_1252, false)
    }
}

/// A stray byte does not make a legacy file of one that is otherwise UTF-8.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (mut sound, mut stray) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        sound += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        stray += chunk.invalid().len();
    }
    sound >= 4 * stray
}

/// Every ASCII character of UTF-16 has a zero byte, always on the same side.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample = &bytes[..bytes.len().min(SAMPLE_SIZE)];
    let zeros = |side| {
        let bytes = sample.iter().skip(side).step_by(2);
        bytes.filter(|&&byte| byte == 0).count()
    };
    let dominates =
        |side: usize| zeros(side) * 8 > sample.len() && zeros(side) > zeros(1 - side) * 8;
    [(1, UTF_16LE), (0, UTF_16BE)]
        .into_iter()
        .find_map(|(side, encoding)| dominates(side).then_some(encoding))
}

/// `encoding_rs` has no UTF-32, and would take its byte-order mark for that of UTF-16.
fn utf32(bytes: &[u8]) -> Option<String> {
    let (units, _) = bytes.as_chunks::<4>();
    let number = match units.first()? {
        [0xff, 0xfe, 0, 0] => u32::from_le_bytes,
        [0, 0, 0xfe, 0xff] => u32::from_be_bytes,
        _ => return None,
    };
    units.iter().map(|&u| char::from_u32(number(u))).collect()
}

/// A stray control character is left for the parser, which can say where it is.
fn is_binary(text: &str) -> bool {
    let sample = || text.chars().take(SAMPLE_SIZE);
    let is_odd = |c: &char| c.is_control() && !c.is_whitespace() && *c != '\x1b';
    let odd = sample().filter(is_odd).count();
    odd * 20 > sample().count() && (odd > 2 || sample().any(|c| c == '\0'))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decoded(bytes: &[u8]) -> String {
        text(Path::new("a"), bytes, None).unwrap().text
    }

    #[test]
    fn legacy_encodings_are_recognised() {
        let western = [
            "é",
            "élément",
            "größe",
            "¤ a",
            "José",
            "æble på ø",
            "£",
            "“q” – it’s",
        ];
        let japanese = ["合計", "テスト", "残高を表す", "口座番号", "ソート"];
        for (encoding, words) in [(WINDOWS_1252, &western[..]), (SHIFT_JIS, &japanese)] {
            for word in words {
                let model = format!("values\n  x = \"{word}\";\n");
                assert_eq!(decoded(&encoding.encode(&model).0), model);
            }
        }
    }

    #[test]
    fn a_guess_is_marked_as_one() {
        // In Windows-1252 these bytes are a curly quote and an `l`.
        let bytes = SHIFT_JIS.encode("x = \"値\"").0;
        assert!(text(Path::new("a"), &bytes, None).unwrap().guess.is_some());
        let chosen = text(Path::new("a"), &bytes, Some(SHIFT_JIS)).unwrap();
        assert_eq!((chosen.text.as_str(), chosen.guess), ("x = \"値\"", None));
    }

    #[test]
    fn utf16_needs_no_mark() {
        let units = || "values 値 = 1".encode_utf16();
        let little: Vec<u8> = units().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = units().flat_map(u16::to_be_bytes).collect();
        assert_eq!(decoded(&little), "values 値 = 1");
        assert_eq!(decoded(&big), "values 値 = 1");
    }

    #[test]
    fn a_stray_byte_spoils_only_itself() {
        let bytes = ["口座番号 -- ".as_bytes(), b"\xe9"].concat();
        assert_eq!(decoded(&bytes), "口座番号 -- \u{fffd}");
    }

    #[test]
    fn each_kind_of_line_end_is_one_line() {
        assert_eq!(decoded(b"a\r\nb\rc\n\r\nd\x1a"), "a\nb\nc\n\nd");
    }
}
