//! Runs tree-sitter over tokens: for their tree, or for the first one that cannot be right.

use std::ops::{ControlFlow, Range};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use tree_sitter::{LogType, Node, ParseOptions, ParseState, Tree};

use super::token::Token;

pub struct Parser {
    engine: tree_sitter::Parser,
    /// How many tokens [`Parser::first_fault`] has read in all.
    pub tokens_probed: usize,
}

/// A tree without errors, and the way from its nodes back to the file.
pub struct Parsed {
    tree: Tree,
    places: Vec<Place>,
    /// Where the mended tokens are in the parsed text, in order.
    mended: Vec<usize>,
}

/// Where one token is in the parsed text and in the file.
struct Place {
    parsed: Range<usize>,
    written: Range<usize>,
}

/// What tree-sitter's log has told of a parse.
#[derive(Default)]
struct Progress {
    /// The end of the last token that some reading of the text got past.
    reached: AtomicUsize,
    /// Set once a reading has got to the end, or every reading is stuck.
    sound: OnceLock<bool>,
}

impl Progress {
    fn note(&self, line: &str) {
        if line == "accept" || line.starts_with("resume version") {
            self.sound.get_or_init(|| line == "accept");
        } else if self.sound.get().is_none()
            && line.starts_with("process version")
            && let Some(column) = line.rsplit(':').next().and_then(|n| n.parse().ok())
        {
            self.reached.fetch_max(column, Relaxed);
        }
    }
}

impl Parser {
    pub fn new() -> Parser {
        let mut engine = tree_sitter::Parser::new();
        let loaded = engine.set_language(&tree_sitter_vdm::LANGUAGE.into());
        debug_assert!(loaded.is_ok(), "the grammar suits another tree-sitter");
        Parser {
            engine,
            tokens_probed: 0,
        }
    }

    /// `None` if the tokens are not a document.
    pub fn parse(&mut self, tokens: &[Token]) -> Option<Parsed> {
        let (text, places) = spell(tokens);
        let tree = self.run(&text, |state| state.has_error())?;
        let mended = tokens.iter().zip(&places).filter(|(token, _)| token.mended);
        let mended = mended.map(|(_, place)| place.parsed.start).collect();
        let sound = !tree.root_node().has_error();
        sound.then_some(Parsed {
            tree,
            places,
            mended,
        })
    }

    /// The index of the first token that no document can have there: `tokens.len()` if they stop
    /// too soon, and `None` if they are a document.
    ///
    /// The tree cannot tell, as its error nodes reach back over sound text. The log can.
    pub fn first_fault(&mut self, tokens: &[Token]) -> Option<usize> {
        let (text, places) = spell(tokens);
        let progress = Arc::new(Progress::default());
        let listener = Arc::clone(&progress);
        self.engine.set_logger(Some(Box::new(move |kind, line| {
            if kind == LogType::Parse {
                listener.note(line);
            }
        })));
        self.run(&text, |_| progress.sound.get().is_some());
        self.engine.set_logger(None);

        let reached = progress.reached.load(Relaxed);
        let passed = places.partition_point(|place| place.parsed.end <= reached);
        self.tokens_probed += passed;
        (progress.sound.get() != Some(&true)).then_some(passed)
    }

    /// Stopping early spares tree-sitter's own recovery, which is slow and of no use here.
    fn run(&mut self, text: &str, should_stop: impl Fn(&ParseState) -> bool) -> Option<Tree> {
        let mut on_progress = |state: &ParseState| match should_stop(state) {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        };
        let options = ParseOptions::new().progress_callback(&mut on_progress);
        let mut read = |offset: usize, _| text.as_bytes().get(offset..).unwrap_or_default();
        self.engine.reset();
        self.engine
            .parse_with_options(&mut read, None, Some(options))
    }
}

/// Writes the tokens on one line. Those that touch in the file touch there too.
fn spell(tokens: &[Token]) -> (String, Vec<Place>) {
    let mut text = String::new();
    let mut places = Vec::with_capacity(tokens.len());
    let mut touching_at = None;
    for token in tokens {
        let as_written = !token.is_supplied() && !token.mended;
        if !as_written || touching_at != Some(token.start) {
            text.push(' ');
        }
        touching_at = as_written.then_some(token.end);
        let start = text.len();
        text.push_str(token.spelling);
        places.push(Place {
            parsed: start..text.len(),
            written: token.range(),
        });
    }
    (text, places)
}

impl Parsed {
    pub fn root(&self) -> Node<'_> {
        self.tree.root_node()
    }

    /// A node's bytes in the file. It may cover part of a token, as `R` does of `mk_R`.
    pub fn written(&self, node: Node) -> Range<usize> {
        let (start, end) = (node.start_byte(), node.end_byte());
        let first = self
            .places
            .partition_point(|place| place.parsed.end <= start);
        let last = self.places.partition_point(|place| place.parsed.end < end);
        let start = self.written_offset(first, start);
        start..self.written_offset(last, end).max(start)
    }

    fn written_offset(&self, index: usize, offset: usize) -> usize {
        let Some(place) = self.places.get(index).or(self.places.last()) else {
            return 0;
        };
        if offset >= place.parsed.end {
            return place.written.end;
        }
        let within = offset.saturating_sub(place.parsed.start);
        (place.written.start + within).min(place.written.end)
    }

    /// Whether a mistake was mended in the text from `first` to `last`.
    pub fn is_mended(&self, first: Node, last: Node) -> bool {
        let next = self.mended.partition_point(|&at| at < first.start_byte());
        self.mended
            .get(next)
            .is_some_and(|&at| at < last.end_byte())
    }
}
