//! The tables of commands, which drive dispatch, help and completion.

use crate::eval::Motion;
use crate::report::{Page, STRONG};
use crate::source::Diagnostic;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verb {
    Pog,
    Quickcheck,
    Qcrun,
    Print,
    Create,
    Default,
    Init,
    Reload,
    Help,
    Quit,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DebugVerb {
    Move(Motion),
    Break,
    Stack,
    Up,
    Down,
    Locals,
    Print,
    Source,
    Set,
    Help,
    Stop,
}

pub struct Command<V> {
    pub verb: V,
    /// The full name first.
    pub names: &'static [&'static str],
    /// Empty if it takes none.
    arguments: &'static str,
    meaning: &'static str,
}

const fn command<V>(
    verb: V,
    names: &'static [&'static str],
    arguments: &'static str,
    meaning: &'static str,
) -> Command<V> {
    Command {
        verb,
        names,
        arguments,
        meaning,
    }
}

#[rustfmt::skip]
pub const COMMANDS: &[Command<Verb>] = &[
    command(Verb::Pog, &["pog"], "[WHICH]", "list the obligations, or those with these numbers or names"),
    command(Verb::Quickcheck, &["quickcheck", "qc"], "[OPTIONS] [WHICH]", "check those of the default module; `qc -?` says more"),
    command(Verb::Qcrun, &["qcrun", "qr"], "N", "run a counterexample, and debug it at the error"),
    command(Verb::Print, &["print", "p"], "EXPR", "evaluate an expression, or call an operation"),
    command(Verb::Create, &["create"], "NAME := EXPR", "keep a value or an object under a name"),
    command(Verb::Default, &["default"], "[NAME]", "set the default module or class, or list them"),
    command(Verb::Default, &["modules", "classes"], "", "list them"),
    command(Verb::Init, &["init"], "", "go back to the initial state"),
    command(Verb::Reload, &["reload"], "", "read the files again"),
    command(Verb::Help, &["help", "?"], "[COMMAND]", "list the commands, or explain one"),
    command(Verb::Quit, &["quit", "q", "exit"], "", "leave"),
];

#[rustfmt::skip]
pub const DEBUG_COMMANDS: &[Command<DebugVerb>] = &[
    command(DebugVerb::Move(Motion::In), &["step", "s"], "", "go to the next expression or statement, into calls"),
    command(DebugVerb::Move(Motion::Over), &["next", "n"], "", "go past this one and all its parts"),
    command(DebugVerb::Move(Motion::Out), &["out", "o"], "", "go on until this call returns"),
    command(DebugVerb::Move(Motion::Continue), &["continue", "c"], "", "go on to a breakpoint or the end; at the end, leave"),
    command(DebugVerb::Move(Motion::Back), &["back", "b"], "", "go one step backwards"),
    command(DebugVerb::Move(Motion::Reverse), &["reverse"], "", "go backwards to a breakpoint or the start"),
    command(DebugVerb::Move(Motion::Restart), &["restart"], "", "go to the first step"),
    command(DebugVerb::Break, &["break"], "[[FILE:]LINE]", "set or remove a breakpoint, or list them"),
    command(DebugVerb::Stack, &["stack", "bt"], "", "list the calls that are under way"),
    command(DebugVerb::Up, &["up"], "", "look at the caller"),
    command(DebugVerb::Down, &["down"], "", "look at the callee"),
    command(DebugVerb::Locals, &["locals"], "", "show the call's variables, and the state"),
    command(DebugVerb::Print, &["print", "p"], "EXPR", "evaluate here, without changing the run"),
    command(DebugVerb::Source, &["source", "list"], "", "show the lines around this place"),
    command(DebugVerb::Set, &["set"], "NAME = EXPR; …", "run again with other inputs"),
    command(DebugVerb::Help, &["help", "?"], "[COMMAND]", "list the commands, or explain one"),
    command(DebugVerb::Stop, &["stop", "quit", "q"], "", "leave the debugger, as `qc`, `reload` and the like also do"),
];

/// A line's first word, and the rest.
pub fn split(line: &str) -> (&str, &str) {
    let line = line.trim();
    let (name, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
    (name, rest.trim_start())
}

pub fn find<V>(table: &'static [Command<V>], name: &str) -> Option<&'static Command<V>> {
    table.iter().find(|command| command.names.contains(&name))
}

/// What a line asks for, and its argument.
pub fn parse<'l, V: Copy>(
    table: &'static [Command<V>],
    line: &'l str,
) -> Result<(V, &'l str), Diagnostic> {
    let (name, rest) = split(line);
    let Some(command) = find(table, name) else {
        let mut names = table.iter().flat_map(|command| command.names);
        let near = names.find(|it| it.len() > 2 && strsim::damerau_levenshtein(it, name) <= 1);
        let hint = match near {
            Some(near) => format!("did you mean `{near}`?"),
            None => "`help` lists the commands, and `print EXPR` evaluates".to_owned(),
        };
        let error = Diagnostic::error(None, format!("there is no command `{name}` here"));
        return Err(error.with_hint(hint));
    };
    let message = match (command.arguments, rest) {
        ("", "") => return Ok((command.verb, rest)),
        ("", _) => format!("`{name}` takes no argument"),
        (wanted, "") if !wanted.starts_with('[') => format!("expected `{name} {wanted}`"),
        _ => return Ok((command.verb, rest)),
    };
    Err(Diagnostic::error(None, message))
}

/// All of a table, unless the topic is one of its commands.
pub fn help<V>(table: &'static [Command<V>], topic: &str) -> Page {
    let table = find(table, topic).map_or(table, std::slice::from_ref);
    let form = |command: &Command<V>| format!("{} {}", command.names.join(", "), command.arguments);
    let width = |command| form(command).chars().count();
    let widest = table.iter().map(width).max().unwrap_or(0);
    let mut page = Page::default();
    for command in table {
        page.put(STRONG, form(command));
        page.pad(widest + 2 - width(command));
        page.plain(command.meaning).end_line();
    }
    page
}

/// Splits at blanks, except within quotes. A backslash is left for the patterns.
pub fn words(text: &str) -> Result<Vec<String>, Diagnostic> {
    let (mut words, mut rest) = (Vec::new(), text.trim());
    while let Some(first) = rest.chars().next() {
        let (word, after) = match first {
            '"' | '\'' => rest[1..].split_once(first).ok_or_else(|| {
                Diagnostic::error(None, format!("the quote {first} is never closed"))
            })?,
            _ => split(rest),
        };
        words.push(word.to_owned());
        rest = after.trim_start();
    }
    Ok(words)
}
