//! The dashboard's readers of text, for the fuzz targets.

use std::path::Path;
use std::sync::{Arc, LazyLock};

use super::board::Board;
use super::filter::Filter;
use super::look::{Config, Overrides};
use super::revision::Revision;
use crate::load;

/// A filter is refused with a reason, or else picks the same again from the text that it shows.
pub fn filter(text: &str) {
    static REVISION: LazyLock<Arc<Revision>> = LazyLock::new(|| {
        let model = include_str!("../../examples/bank/bank.vdmsl");
        Arc::new(Revision::new(load::from_text("bank.vdmsl", model), None))
    });
    let board = Board::new(REVISION.clone());
    let picked = |filter: &Filter| {
        Vec::from_iter((0..board.entries.len()).filter(|index| filter.shows(&board, *index)))
    };
    match Filter::parse(text.trim(), &[]) {
        Ok(filter) => assert_eq!(
            Filter::parse(filter.text(), &[]).map(|again| picked(&again)),
            Ok(picked(&filter))
        ),
        Err(why) => assert!(!why.is_empty()),
    }
}

/// Reads a configuration folder as it is, and then with one of its themes.
pub fn configure(folder: &Path, theme: &str) {
    for theme in [None, Some(theme.to_owned())] {
        let overrides = Overrides {
            theme,
            ..Overrides::default()
        };
        Config::load_from([folder.join("vdmqc.toml")], Some(folder.into()), &overrides);
    }
}
