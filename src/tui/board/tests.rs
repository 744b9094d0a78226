//! The verdicts that a save keeps are those that a fresh run gives.

use super::*;
use crate::load;
use crate::tui::event::Event;

const MODULES: &str = "
module A exports all definitions
types Small = nat inv s == s < LIMIT;
      Flag = <On> | <Off>;
values LIMIT = 3; ONE = 1;
functions
  one: () -> nat one() == ONE;
  safe: bool -> real safe(b) == if b then 1 / one() else 0;
  small: Small -> real small(s) == 1 / (3 - s);
  guarded: nat -> nat guarded(n) == n pre n >= 0;
  caller: bool -> nat caller(b) == guarded(if b then 1 else 0);
  flag: Flag -> nat flag(f) == cases f: <On> -> 1, <Off> -> 0 end;
  alone: int -> real alone(n) == 1 / n pre n <> 0;
end A
module B
imports from A functions one renamed unit, from C functions one
exports all definitions
state S of level: bool inv mk_S(l) == l init s == s = mk_S(true) end
functions other: bool -> real other(b) == if b then 1 / unit() else 0;
operations Read: () ==> real Read() == return 1 / (if level then 1 else 0);
end B
module C exports all definitions functions one: () -> nat one() == 1; end C";

const CLASSES: &str = "
class Base
instance variables protected on: bool := true; inv on;
operations
  public pure Size: () ==> nat Size() == return 1 post RESULT > 0;
  public Rate: () ==> real Rate() == return 1 / (if on then 1 else 0);
end Base
class Child is subclass of Base
operations public pure Size: () ==> nat Size() == return 2 post RESULT > 1;
end Child
class User
functions alone: int -> real alone(n) == 1 / n pre n <> 0;
operations Use: Base ==> real Use(b) == return 1 / b.Size();
end User";

fn revision(name: &str, text: &str) -> Arc<Revision> {
    let loaded = load::from_text(name, text);
    assert!(!loaded.has_errors(), "{:?}", loaded.diagnostics);
    Arc::new(Revision::new(loaded, None))
}

fn finished(mut board: Board) -> Board {
    let (mailbox, events) = Mailbox::new();
    board.check_open(Settings::default(), &mailbox);
    while board.is_busy() {
        if let Event::Check(event) = events.recv().unwrap() {
            board.hear(event);
        }
    }
    board
}

fn verdicts(board: &Board) -> Vec<String> {
    let describe = |(entry, label): (&Entry, &crate::tui::revision::Label)| {
        let verdict = &entry.checked.as_ref().unwrap().verdict;
        format!(
            "{:?}: {} {}",
            label.identity,
            verdict.status(),
            verdict.reason()
        )
    };
    board
        .entries
        .iter()
        .zip(&board.revision.labels)
        .map(describe)
        .collect()
}

/// Each edit changes a verdict elsewhere, and none touches `alone`.
fn assert_as_fresh(name: &str, text: &str, edits: &[(&str, &str)]) {
    let before = finished(Board::new(revision(name, text)));
    for (old, new) in edits {
        let edited = revision(name, &text.replacen(old, new, 1));
        let board = before.successor(edited.clone());
        let alone = edited
            .labels
            .iter()
            .position(|it| it.identity.definition == "alone");
        assert!(board.entries[alone.unwrap()].checked.is_some(), "{new}");
        let fresh = verdicts(&finished(Board::new(edited)));
        assert_ne!(fresh, verdicts(&before), "{new}");
        assert_eq!(verdicts(&finished(board)), fresh, "{new}");
    }
}

#[test]
fn kept_verdicts_of_modules_equal_a_fresh_runs() {
    let edits = [
        ("ONE = 1", "ONE = 0"),
        ("== ONE", "== ONE - 1"),
        ("LIMIT = 3", "LIMIT = 4"),
        ("s < LIMIT", "s <= LIMIT"),
        ("n >= 0", "n > 0"),
        ("<On> | <Off>", "<On> | <Off> | <Idle>"),
        ("== l init", "== l or true init"),
        (
            "  one: ()",
            "  new: nat -> real new(n) == 1 / n;\n\n  one: ()",
        ),
    ];
    assert_as_fresh("a.vdmsl", MODULES, &edits);
}

#[test]
fn kept_verdicts_of_classes_equal_a_fresh_runs() {
    let edits = [
        ("inv on;", "inv on or true;"),
        ("return 2 post RESULT > 1", "return 0"),
    ];
    assert_as_fresh("a.vdmpp", CLASSES, &edits);
}

#[test]
fn a_change_of_imports_keeps_nothing_and_one_of_layout_all_that_it_can() {
    let before = finished(Board::new(revision("a.vdmsl", MODULES)));
    let kept = |text: &str| {
        let board = before.successor(revision("a.vdmsl", text));
        board
            .entries
            .iter()
            .filter(|it| it.checked.is_some())
            .count()
    };
    assert_eq!(kept(&MODULES.replace(", from C functions one", "")), 0);
    let checked = before.entries.iter().flat_map(|it| &it.checked);
    let portable = checked.filter(|it| is_portable(&it.verdict)).count();
    assert_eq!(
        kept(&MODULES.replace(" == ", " == -- a remark\n")),
        portable
    );
}
