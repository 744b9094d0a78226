//! How the dashboard looks and which keys it takes, from the user's configuration.

mod ascii;
mod theme;

use std::collections::BTreeMap;
use std::io::ErrorKind;
use std::ops::Range;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde::de::{DeserializeOwned, IgnoredAny};
use toml::Spanned;

pub use ascii::to_ascii;
pub use theme::Theme;

use super::keys::{BINDINGS, Keymap};
use crate::config;

/// What the command line says, over the configuration.
#[derive(Clone, Debug, Default)]
pub struct Overrides {
    pub theme: Option<String>,
    pub ascii: bool,
    pub no_mouse: bool,
    pub poll: bool,
}

pub struct Config {
    pub theme: Theme,
    pub keymap: Keymap,
    pub ascii: bool,
    pub mouse: bool,
    /// Whether to look for changed files by polling, whatever the file system.
    pub poll: bool,
}

/// The dashboard's part of the user's file. `config` reads the rest, and warns of unknown keys.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Written {
    theme: Option<Spanned<String>>,
    ascii: Option<bool>,
    mouse: Option<bool>,
    poll: Option<bool>,
    keys: BTreeMap<String, Spanned<Keys>>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a key in quotes, or a list of them")]
enum Keys {
    One(String),
    Several(Vec<String>),
}

impl Config {
    /// Each mistake is worded with its line, and leaves a default in its place.
    pub fn load(overrides: &Overrides) -> (Config, Vec<String>) {
        Config::load_from(config::user_files(), config::user_folder(), overrides)
    }

    pub(super) fn load_from(
        files: impl IntoIterator<Item = PathBuf>,
        folder: Option<PathBuf>,
        overrides: &Overrides,
    ) -> (Config, Vec<String>) {
        let mut mistakes = Vec::new();
        let mut keymap = Keymap::default();
        let (mut theme, mut ascii, mut mouse, mut poll) = (None, None, None, None);
        for path in files {
            // `config` has warned of a file that cannot be read, or that is no TOML.
            let file = File::read(&path).ok().flatten();
            let Some(file) = file.filter(|it| it.parse::<IgnoredAny>().is_ok()) else {
                continue;
            };
            let written: Written = or_default(file.parse(), &mut mistakes);
            for (name, keys) in &written.keys {
                let bound = bind(&mut keymap, name, keys.get_ref());
                mistakes.extend(bound.err().map(|why| file.mistake(keys.span(), why)));
            }
            let placed = |name: Spanned<String>| (file.place(name.span()), name.into_inner());
            theme = written.theme.map(placed).or(theme);
            ascii = written.ascii.or(ascii);
            mouse = written.mouse.or(mouse);
            poll = written.poll.or(poll);
        }

        let themes = folder.map(|folder| folder.join("themes"));
        let load = |name: &str, place| Theme::load(name, themes.as_deref(), place);
        let no_colour = std::env::var_os("NO_COLOR").is_some_and(|it| !it.is_empty());
        let usual = if no_colour { "monochrome" } else { "default" };
        let chosen = match (&overrides.theme, theme) {
            (Some(name), _) => load(name, "--theme".into()),
            (None, Some((place, name))) if !no_colour => load(&name, place),
            _ => load(usual, String::new()),
        };
        let theme = chosen.unwrap_or_else(|mistake| {
            mistakes.push(mistake);
            Theme::load(usual, None, String::new()).unwrap_or_default()
        });
        let config = Config {
            theme,
            keymap,
            ascii: overrides.ascii || ascii.unwrap_or(false),
            mouse: !overrides.no_mouse && mouse.unwrap_or(true),
            poll: overrides.poll || poll.unwrap_or(false),
        };
        (config, mistakes)
    }
}

fn or_default<T: Default>(result: Result<T, String>, mistakes: &mut Vec<String>) -> T {
    result.map_err(|it| mistakes.push(it)).unwrap_or_default()
}

fn bind(keymap: &mut Keymap, name: &str, keys: &Keys) -> Result<(), String> {
    let binding = BINDINGS.iter().find(|it| it.name == name).ok_or_else(|| {
        let nearest = BINDINGS.iter().map(|it| it.name);
        let nearest = nearest.min_by_key(|it| strsim::levenshtein(it, name));
        let nearest = nearest.unwrap_or_default();
        format!("there is no action `{name}`; did you mean `{nearest}`?")
    })?;
    let keys = match keys {
        Keys::One(key) => std::slice::from_ref(key),
        Keys::Several(keys) => keys,
    };
    let keys: Result<_, _> = keys.iter().map(|key| key.parse()).collect();
    keymap.bind(binding, keys?);
    Ok(())
}

/// A TOML file, which can word a mistake in itself.
#[derive(Default)]
struct File {
    name: String,
    text: String,
}

impl File {
    fn read(path: &Path) -> Result<Option<File>, String> {
        let name = path.display().to_string();
        match crate::host::read(path) {
            Ok(text) => Ok(Some(File { name, text })),
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            Err(error) => Err(format!("{name}: {error}")),
        }
    }

    fn parse<T: DeserializeOwned>(&self) -> Result<T, String> {
        toml::from_str(&self.text)
            .map_err(|error| self.mistake(error.span().unwrap_or_default(), error.message()))
    }

    fn place(&self, bytes: Range<usize>) -> String {
        let before = self.text.bytes().take(bytes.start);
        let line = before.filter(|byte| *byte == b'\n').count() + 1;
        format!("{}:{line}", self.name)
    }

    fn mistake(&self, bytes: Range<usize>, message: impl std::fmt::Display) -> String {
        format!("{}: {message}", self.place(bytes))
    }
}
