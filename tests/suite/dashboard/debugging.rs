//! The debugger.

use super::terminal::{Terminal, dashboard};
use super::{SHOP, model};
use crate::program::Folder;

/// The debugger, at the start of `perItem`.
fn debugging(folder: &Folder) -> Terminal {
    let mut terminal = Terminal::checked(dashboard(folder, &["model.vdmsl"]), (80, 24));
    terminal.press("nd").see("Step 1 of 12");
    terminal.see("line Line");
    terminal
}

#[test]
fn steps_go_in_over_out_and_back() {
    let folder = model(SHOP);
    let mut terminal = debugging(&folder);
    terminal.press("s").see("│ line.count ");
    terminal.see("= 0");
    terminal.press("n").see("│ share(line.price, 1) / items");
    terminal.press("ssnn").see("│ total / people");
    insta::assert_snapshot!(terminal.see("people nat 1"));
    terminal.press("o").see("│ items ");
    terminal.press("p").see("│ people ");
    terminal.press("f").see("Failure");
    terminal.press("r").see("Step 1 of");
}

#[test]
fn a_breakpoint_stops_a_run_in_either_direction() {
    let folder = model(SHOP);
    let mut terminal = debugging(&folder);
    terminal.press("gjjjjjjjb").see("● 8");
    terminal.press("c").see("│ total / people");
    terminal.press("c").see("Failure");
    terminal.press("C").see("│ total / people");
    terminal.press("b").see_no("●");
}

#[test]
fn an_expression_is_evaluated_in_the_chosen_call() {
    let folder = model(SHOP);
    let mut terminal = debugging(&folder);
    terminal.press("snssnn").see("people nat 1");
    terminal.press("xpeople + 41\r").see("= 42");
    terminal.press("xitems\r").see("`items`");
    terminal.press("\t\tj").see("model.vdmsl:18");
    terminal.press("x[items, line.price + 7]\r").see("[0, 7]");
}

#[test]
fn the_run_can_be_repeated_with_other_arguments() {
    let folder = model(SHOP);
    let mut terminal = debugging(&folder);
    terminal.press("a").see("Run with: line = mk_Line(0, 0)");
    terminal
        .press("\x15line = 3\r")
        .see("`line` must be of type `Line`");
    terminal
        .press("a\x15line = mk_Line(12, 2 + 2)\r")
        .see("mk_Line(12, 4)");
    terminal.press("f").see("the run gives 3");
}

#[test]
fn a_counterexample_and_its_run_show_the_state() {
    let folder = model(
        "state Tank of level : nat inv t == t.level <= 2 init t == t = mk_Tank(0) end
         operations
           Fill: () ==> ()
           Fill() == level := level + 1;",
    );
    let mut terminal = Terminal::open(&folder);
    terminal.see("State");
    terminal.see("level nat 2");
    terminal.press("d").see("Step 1 of");
    terminal.see("level nat 2");
    terminal.press("f").see("invariant");
    terminal.press("a\x15level = 1\r").see("level nat 1");
    terminal.press("f").see("the run ends");
}

#[test]
fn an_objects_variables_are_shown_as_self() {
    let class = "class Meter
        instance variables period : nat := 1
        operations
          public Rate: () ==> real
          Rate() == return 60 / period
        end Meter";
    let folder = Folder::new().with("Meter.vdmpp", class);
    let mut terminal = Terminal::checked(dashboard(&folder, &[]), (100, 30));
    terminal.press("d").see("self · Meter");
    terminal.see("period nat 0");
    terminal.press("xperiod + 5\r").see("= 5");
}

#[test]
fn a_witness_is_run_through_the_obligation_itself() {
    let folder = model("types Odd = nat inv n == n mod 2 = 1 and n > 2");
    let command = dashboard(&folder, &["--strategy", "fixed"]);
    let mut terminal = Terminal::checked(command, (100, 30));
    terminal.press("/kind:satisf\r").see("Witness");
    terminal.press("d").see("the obligation itself");
    terminal.press("f").see("the run gives true");
    terminal.see("n nat 3");
}

#[test]
fn a_failure_that_no_call_can_show_is_stepped_through_as_a_formula() {
    let folder = model("types Pair :: a : nat  b : nat ord p < q == p.a <= q.a");
    let mut terminal = Terminal::open(&folder);
    terminal
        .press("/kind:strict\rd")
        .see("the obligation itself");
    terminal.press("s").see("│ not ord_Pair(x, x) ");
    terminal.see("= false");
    terminal.press("s").see("= true");
    terminal.press("f").see("the goal is false");
    terminal
        .press("a\x15x = mk_Pair(4, 5)\r")
        .see("x Pair mk_Pair(4, 5)");
}
