//! The grammar of VDM-SL, VDM++ and VDM-RT for [tree-sitter](https://tree-sitter.github.io).

use tree_sitter_language::LanguageFn;

unsafe extern "C" {
    fn tree_sitter_vdm() -> *const ();
}

/// The grammar. `LANGUAGE.into()` gives a `tree_sitter::Language`.
// SAFETY: the function is the one that `tree-sitter generate` wrote.
pub const LANGUAGE: LanguageFn = unsafe { LanguageFn::from_raw(tree_sitter_vdm) };

/// The query for syntax highlighting.
pub const HIGHLIGHTS_QUERY: &str = include_str!("../../queries/highlights.scm");

/// The query for definitions and references.
pub const TAGS_QUERY: &str = include_str!("../../queries/tags.scm");
