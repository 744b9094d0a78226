//! Stand-ins for the dashboard's glyphs, for terminals that show only ASCII.

/// A character that has no stand-in, which can only be a model's, becomes `?`.
pub fn to_ascii(glyph: char) -> char {
    match glyph {
        _ if glyph.is_ascii() => glyph,
        '─' | '·' => '-',
        '│' => '|',
        '╭' | '╮' | '╰' | '╯' | '├' | '┤' | '✓' => '+',
        '✗' => 'x',
        '◷' => 'T',
        '▸' | '▶' | '›' | '→' => '>',
        '‹' | '←' => '<',
        '▾' => 'v',
        '●' | '•' => '*',
        '█' | '┃' => '#',
        '░' => '.',
        '…' => '~',
        '⠋' | '⠼' => '|',
        '⠙' | '⠴' => '/',
        '⠹' | '⠦' => '-',
        '⠸' | '⠧' => '\\',
        _ => '?',
    }
}
