//! The list, the filter, the detail pane, and rechecking.

use super::terminal::{DOWN, ENTER, ESCAPE, Terminal, UP, dashboard};
use super::{SHOP, model, steady};

/// Its one obligation keeps a worker busy for as long as the budget allows.
const ENDLESS: &str = "\
functions
  count: nat -> nat
  count(n) == card {mk_(a, b) | a, b in set {1, ..., 3000} & a * b = n + a + b};
  ratio: nat -> real
  ratio(n) == 1 / (count(n) - count(n) + n * n - n + 1 - n mod 2);
";

#[test]
fn a_user_filters_reads_a_failure_and_steps_to_its_error() {
    let folder = model(SHOP);
    let mut terminal = Terminal::open(&folder);
    terminal.see("✗ 3 failed");
    terminal.press("/status:failed").see_no("non-empty seq");
    terminal.press(ENTER).press("n").see("non-zero in perItem");
    terminal.see("line Line mk_Line(0, 0)");
    terminal.see("Call perItem(mk_Line(0, 0))");
    let screen = terminal.press("d").see("Step 1 of");
    let (_, rest) = screen.split_once("Step 1 of ").unwrap();
    let steps: usize = rest.split(' ').next().unwrap().parse().unwrap();
    for step in 2..=steps {
        terminal.press("s").see(&format!("Step {step} of"));
    }
    terminal.press("s").see("Failure");
    terminal.see("zero");
    terminal.see("items nat 0");
    terminal.press("q").see("Obligations");
    assert_eq!(terminal.press("q").end(), 0);
}

#[test]
fn a_failure_fits_in_80_by_24() {
    let folder = model(SHOP);
    let command = dashboard(&folder, &["model.vdmsl", "--strategy", "fixed"]);
    let mut terminal = Terminal::checked(command, (80, 24));
    terminal.see("Because");
    terminal
        .press("/status:failed\r")
        .see("Obligations 3 /status:failed");
    terminal.see("? keys");
    insta::assert_snapshot!(steady(&terminal.see("/status:failed")));
}

#[test]
fn a_failure_shows_what_was_false_and_the_precondition_that_mends_it() {
    let folder = model(
        "types Span :: low : nat  high : nat
         inv mk_Span(low, high) == low <= high;
         functions
           span: nat * nat -> Span
           span(base, top) == mk_Span(base, top);",
    );
    let mut terminal = Terminal::open(&folder);
    terminal.see("Try pre base <= top");
    terminal.see("base <= top is false");
    terminal.see("← false");
    terminal.press("Y").see("Copied the precondition");
    assert!(terminal.display().clipboard().starts_with("cHJl"));
}

#[test]
fn the_source_is_highlighted_and_the_site_marked() {
    let folder = model(SHOP);
    let terminal = Terminal::open(&folder);
    terminal.see_colours();
    assert_eq!(terminal.cell("functions").fgcolor(), vt100::Color::Idx(5));
    terminal.see("Because");
    assert!(terminal.cell("total / people").underline());
    assert!(terminal.cell("people;").inverse());
    assert!(!terminal.cell("share(total").underline());
}

#[test]
fn the_filter_acts_as_it_is_typed_and_says_what_is_wrong() {
    let folder = model(SHOP);
    let mut terminal = Terminal::open(&folder);
    for (filter, shown) in [
        ("kind:non-zero", 2),
        ("!status:failed", 2),
        ("2-4 !first", 1),
        ("module:default !strategy:trivial,direct prices", 1),
        ("nonesuch", 0),
    ] {
        let start: String = filter.chars().take(12).collect();
        terminal
            .press(&format!("/{filter}"))
            .see(&format!(" /{filter}\n"));
        terminal.see(&format!("Obligations {shown} /{start}"));
        terminal.press(ESCAPE).see("Obligations ─");
    }
    terminal
        .press("/status:x\r")
        .see("`status:` takes failed, maybe");
    terminal.press("\x7ff\r").see("Obligations 3 /status:f");
    terminal.press(ESCAPE).see("non-empty seq");
}

#[test]
fn groups_fold_and_a_jump_unfolds_them() {
    let folder = model(&format!(
        "module A exports all definitions\n{SHOP}end A
         module B exports all definitions functions half: int -> nat half(n) == n div 2; end B"
    ));
    let mut terminal = Terminal::open(&folder);
    terminal.press("h").see("▸ share ✗1");
    terminal.press("h").see("▸ A ✗3 ✓2");
    terminal.press("l").see("▾ A");
    terminal.press("-").see_no("▾ B");
    terminal.press("N").see("subtype in half");
    terminal.press("n").see("non-zero in share");
    terminal.see("▸ lookup");
    terminal.press("+").see_no("▸ lookup");
    terminal.press(DOWN).press("j").see("in first");
    terminal.press(UP).press("k").see("non-zero in share");
}

#[test]
fn the_list_sorts_by_status_and_time() {
    let folder = model(SHOP);
    let mut terminal = Terminal::open(&folder);
    assert!(terminal.place("▾ first").1 < terminal.place("▾ lookup").1);
    terminal.press("s").see("by status");
    assert!(terminal.place("▾ first").1 > terminal.place("▾ lookup").1);
    let screen = terminal.press("s/status:f\rz").see_no("model.vdmsl");
    let rows = screen.lines().filter_map(|row| row.split_once(" ms"));
    let time = |(row, _): (&str, _)| row.rsplit(' ').next().unwrap().parse::<f64>().unwrap();
    let times = Vec::from_iter(rows.map(time));
    assert!(
        times.len() == 3 && times.is_sorted_by(|a, b| a >= b),
        "{screen}"
    );
}

#[test]
fn a_value_unfolds_and_can_be_copied() {
    let folder = model(SHOP);
    let mut terminal = Terminal::open(&folder);
    terminal.press("y").see("Copied the call");
    // `share(0, 0)`
    assert_eq!(terminal.display().clipboard(), "c2hhcmUoMCwgMCk=");
    terminal.press("n\r\r").see("count nat 0");
    terminal.press("jy").see("Copied the value");
    assert_eq!(terminal.display().clipboard(), "MA==");
    terminal.press("hh").see_no("count nat 0");
}

#[test]
fn a_recheck_takes_what_the_filter_shows_with_the_new_options() {
    let folder = model(SHOP);
    let command = dashboard(&folder, &["model.vdmsl", "--strategy", "trivial"]);
    let mut terminal = Terminal::checked(command, (100, 30));
    terminal.see_no("failed");
    terminal.press("/kind:non-zero\ro").see("fixed ‹ off ›");
    terminal.click("Options").see_no("Options");
    terminal.press("o");
    let fixed = terminal.place(" fixed  ").1;
    let first = terminal.place("Options").1 + 1;
    terminal
        .press(&"j".repeat((fixed - first).into()))
        .press(" ")
        .see("fixed ‹ on ›");
    terminal.press("Gklkl").see("size ‹ 200 ›");
    terminal
        .press("r")
        .see("Recheck of 2 obligations: size 200, timeout 10s");
    terminal.see("✗ 2 failed");
    terminal.see(" done\n");
    terminal.press(ESCAPE).see("map apply");
    terminal
        .press("G>")
        .see("Recheck of 1 obligation: size 2000, timeout 100s");
    terminal.see("✗ 3 failed");
}

#[test]
fn a_long_check_shows_progress_and_can_be_cancelled() {
    let folder = model(ENDLESS);
    let flags = [
        "--strategy",
        "fixed",
        "--size",
        "1000000",
        "--timeout",
        "60m",
    ];
    let mut terminal = Terminal::start(dashboard(&folder, &flags), (140, 30));
    terminal.see("non-zero checking");
    terminal.see("░");
    terminal.see("c cancel");
    terminal.press("?").see("Stop checking");
    terminal.press("?c").see(" stopped\n");
    terminal.see("non-zero pending");
    assert_eq!(terminal.press("q").end(), 0);
}

#[test]
fn a_static_error_shows_in_place_and_the_rest_is_checked() {
    let folder = model(&SHOP.replace("total / people", "totl / people"));
    let command = dashboard(&folder, &["model.vdmsl"]);
    let terminal = Terminal::checked(command, (100, 24));
    insta::assert_snapshot!(terminal.see("^^^^ "));
}

#[test]
fn the_help_lists_the_keys() {
    let folder = model("values a = 1");
    let mut terminal = Terminal::checked(dashboard(&folder, &["model.vdmsl"]), (130, 36));
    insta::assert_snapshot!(terminal.press("?").see("Keys"));
}

#[test]
fn the_mouse_selects_and_folds_until_it_is_turned_off() {
    let folder = model(SHOP);
    let mut terminal = Terminal::open(&folder);
    terminal.click("map apply").see("map apply in lookup");
    terminal
        .press("\x1b[<64;5;5M\x1b[<64;5;5M")
        .see("non-zero in perItem");
    terminal.click("▾ first").see("▸ first");
    terminal.press("M").see("The mouse is off");
    let mode = terminal.display().screen().mouse_protocol_mode();
    assert_eq!(mode, vt100::MouseProtocolMode::None);
}

#[test]
fn the_filter_knows_the_user_s_strategies() {
    use crate::strategies::{search_path, with_strategy};

    let text = "functions f: int -> nat f(n) == n * n; g: int -> real g(n) == 1 / n;";
    let folder = with_strategy(
        model(text),
        "Oracle",
        r#"serve '"answer": "proved", "reason": "so"'"#,
    );
    let mut command =
        super::terminal::dashboard(&folder, &["--strategy", "fixed", "--strategy", "Oracle"]);
    command.env("PATH", search_path(&folder));
    let mut terminal = Terminal::checked(command, (100, 30));
    terminal.see("non-zero in g");
    terminal.press("/strategy:Oracle\r").see("subtype in f");
}
