//! Cuts a text down to what a message has room for.

/// At most so many characters, and `…` if there were more.
pub fn abridged(text: &str, most: usize) -> String {
    abridged_with(text, most, "…")
}

pub fn abridged_with(text: &str, most: usize, mark: &str) -> String {
    match text.char_indices().nth(most) {
        Some((end, _)) => format!("{}{mark}", &text[..end]),
        None => text.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_counts_characters_and_marks_only_a_cut() {
        assert_eq!(abridged("größe", 3), "grö…");
        assert_eq!(abridged("größe", 5), "größe");
    }
}
