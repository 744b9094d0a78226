//! Themes: styles by dotted scope, with a palette and inheritance.

use std::collections::BTreeMap;
use std::path::Path;

use ratatui::style::{Color, Modifier, Style};
use rustc_hash::FxHashMap;
use serde::Deserialize;
use toml::Spanned;

use super::File;

const BUILT_IN: [(&str, &str); 5] = [
    ("default", include_str!("../../../themes/default.toml")),
    ("dark", include_str!("../../../themes/dark.toml")),
    ("light", include_str!("../../../themes/light.toml")),
    (
        "high-contrast",
        include_str!("../../../themes/high-contrast.toml"),
    ),
    (
        "monochrome",
        include_str!("../../../themes/monochrome.toml"),
    ),
];

const MODIFIERS: [(&str, Modifier); 5] = [
    ("bold", Modifier::BOLD),
    ("dim", Modifier::DIM),
    ("italic", Modifier::ITALIC),
    ("underlined", Modifier::UNDERLINED),
    ("reversed", Modifier::REVERSED),
];

#[derive(Debug, Default)]
pub struct Theme(FxHashMap<String, Style>);

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Written {
    inherits: Option<Spanned<String>>,
    #[serde(default)]
    palette: BTreeMap<String, Spanned<String>>,
    #[serde(default)]
    styles: BTreeMap<String, Spanned<String>>,
}

type Palette<'a> = FxHashMap<&'a str, Color>;

impl Theme {
    /// The style of a scope such as `status.failed` or, failing that, of `status`.
    pub fn style(&self, scope: &str) -> Style {
        let mut scopes = std::iter::successors(Some(scope), |it| Some(it.rsplit_once('.')?.0));
        scopes
            .find_map(|it| self.0.get(it).copied())
            .unwrap_or_default()
    }

    /// Looks in the user's folder first. `place` is where the name was written.
    pub(super) fn load(name: &str, folder: Option<&Path>, place: String) -> Result<Theme, String> {
        let lineage = lineage(name, folder, place)?;
        let mut palette = Palette::default();
        for (file, written) in lineage.iter().rev() {
            for (name, text) in &written.palette {
                let colour = colour(text.get_ref(), &Palette::default());
                palette.insert(name, colour.map_err(|why| file.mistake(text.span(), why))?);
            }
        }
        let mut styles = FxHashMap::default();
        for (file, written) in lineage.iter().rev() {
            for (scope, text) in &written.styles {
                let style = style(text.get_ref(), &palette);
                let style = style.map_err(|why| file.mistake(text.span(), why))?;
                styles.insert(scope.clone(), style);
            }
        }
        Ok(Theme(styles))
    }
}

/// A theme and then its ancestors. No file comes twice, so a user's `dark` can inherit `dark`.
fn lineage(
    name: &str,
    folder: Option<&Path>,
    place: String,
) -> Result<Vec<(File, Written)>, String> {
    let mut lineage: Vec<(File, Written)> = Vec::new();
    let mut wanted = Some((name.to_owned(), place));
    while let Some((name, place)) = wanted {
        let own = folder.map(|folder| File::read(&folder.join(format!("{name}.toml"))));
        let built_in = BUILT_IN.iter().find(|(known, _)| *known == name);
        let built_in = built_in.map(|(name, text)| File {
            name: name.to_string(),
            text: text.to_string(),
        });
        let mut files = Vec::from_iter(own.transpose()?.flatten().into_iter().chain(built_in));
        if files.is_empty() {
            let known = BUILT_IN.map(|(name, _)| name).join(", ");
            return Err(format!("{place}: there is no theme `{name}`; try {known}"));
        }
        files.retain(|file| lineage.iter().all(|(seen, _)| seen.name != file.name));
        let file = files.into_iter().next();
        let file = file.ok_or(format!("{place}: the theme `{name}` inherits from itself"))?;
        let written: Written = file.parse()?;
        let parent = written.inherits.as_ref();
        wanted = parent.map(|it| (it.get_ref().clone(), file.place(it.span())));
        lineage.push((file, written));
    }
    Ok(lineage)
}

/// Reads words such as `bold red on surface`.
fn style(text: &str, palette: &Palette) -> Result<Style, String> {
    let mut style = Style::new();
    let mut words = text.split_whitespace();
    while let Some(word) = words.next() {
        style = match MODIFIERS.iter().find(|(name, _)| *name == word) {
            Some((_, modifier)) => style.add_modifier(*modifier),
            None if word == "on" => {
                style.bg(colour(words.next().ok_or("`on` needs a colour")?, palette)?)
            }
            None => style.fg(colour(word, palette)?),
        };
    }
    Ok(style)
}

fn colour(word: &str, palette: &Palette) -> Result<Color, String> {
    let found = palette.get(word).copied().or_else(|| word.parse().ok());
    found.ok_or(format!(
        "`{word}` is not a colour, such as `red`, `208`, `#ff8700` or a name from the palette"
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn own(text: &str) -> Result<Theme, String> {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("own.toml"), text).unwrap();
        let theme = Theme::load("own", Some(folder.path()), String::new());
        theme.map_err(|it| it.replace(folder.path().to_str().unwrap(), ""))
    }

    #[test]
    fn every_built_in_theme_loads_and_shows_the_selection() {
        for (name, _) in BUILT_IN {
            let theme = Theme::load(name, None, String::new()).unwrap();
            assert_ne!(theme.style("ui.selection"), Style::new(), "{name}");
        }
    }

    #[test]
    fn a_palette_recolours_inherited_styles() {
        let theme = own("inherits = 'dark'\n[palette]\nbad = '#010203'").unwrap();
        let style = theme.style("status.failed.anything");
        assert_eq!(style.fg, Some(Color::Rgb(1, 2, 3)));
    }

    #[test]
    fn a_mistake_names_its_line() {
        let mistake = |text| own(text).unwrap_err();
        assert!(mistake("[styles]\n\nkeyword = 'bold bleu'").contains("own.toml:3: `bleu`"));
        assert!(
            mistake("\ninherits = 'own'").ends_with(":2: the theme `own` inherits from itself")
        );
        assert!(mistake("\ninherits = 'drak'").contains(":2: there is no theme `drak`"));
        assert!(mistake("[palette]\nx = ").contains("own.toml:2: "));
    }
}
