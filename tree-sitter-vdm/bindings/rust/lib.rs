//! The VDM grammar for tree-sitter.
