//! Whatever is done to a model, parsing ends, and all that it reports lies in the file.

use super::*;
use crate::source::Span;
use crate::syntax::{Input, token};

const DAMAGES_PER_SAMPLE: usize = 60;

fn damage(sample: &Sample, rng: &mut fastrand::Rng) -> String {
    let file = SourceFile::new("test", &sample.text);
    let input = Input::new(FileId(0), &file, sample.language);
    let tokens = token::scan(input, 0..sample.text.len()).0;
    let mut picks = [(); 2].map(|()| tokens[rng.usize(..tokens.len())].range());
    picks.sort_by_key(|pick| pick.start);
    let [first, second] = picks;
    let mut text = sample.text.clone();
    match rng.u8(..5) {
        0 => text.truncate(text.floor_char_boundary(rng.usize(..text.len()))),
        1 => text.replace_range(first, ""),
        2 => text.replace_range(first.start..second.start, ""),
        3 => text.insert(
            first.start,
            rng.choice("\"'“(\\\0é@`#".chars().collect::<Vec<_>>())
                .unwrap(),
        ),
        _ if first == second => {}
        _ => {
            text.replace_range(second.clone(), &sample.text[first.clone()]);
            text.replace_range(first, &sample.text[second]);
        }
    }
    text
}

#[test]
fn damaged_models_get_messages_inside_the_file() {
    let mut rng = fastrand::Rng::with_seed(1);
    let (mut tried, mut refused) = (0, 0);
    for sample in samples("models") {
        for _ in 0..DAMAGES_PER_SAMPLE {
            let text = damage(&sample, &mut rng);
            let (document, diagnostics) = parse(&text, sample.language);
            let definitions = document.units.iter().flat_map(|unit| &unit.definitions);
            let reported = diagnostics
                .iter()
                .map(|diagnostic| diagnostic.span.unwrap());
            let inside = |span: Span| text.get(span.range()).is_some();
            assert!(
                definitions.map(|it| it.span).chain(reported).all(inside),
                "in {text}"
            );
            tried += 1;
            refused += usize::from(diagnostics.iter().any(Diagnostic::is_error));
        }
    }
    assert!(
        refused * 4 > tried * 3,
        "only {refused} of {tried} were refused"
    );
}
