//! The report of `check` as JUnit XML: a suite for each module, and a case for each obligation.

use std::collections::BTreeMap;
use std::io;
use std::time::Duration;

use quick_xml::Writer;
use quick_xml::events::{BytesCData, BytesDecl, BytesStart, Event};

use super::obligations::{grounds, in_full};
use super::uri::shortest;
use super::{Results, diagnostics, visible};
use crate::check::{Checked, Status};
use crate::pog::{Identity, Obligation};
use crate::source::{Diagnostic, Sources, Span};

/// No module can have this name.
const STATIC_ERRORS: &str = "static errors";
/// The most characters of a site that a case's name quotes.
const MAX_QUOTED: usize = 80;

type Xml = Writer<Vec<u8>>;

struct Case<'a> {
    suite: &'a str,
    name: String,
    span: Option<Span>,
    time: Duration,
    /// The users' strategies whose word the verdict takes.
    claimants: &'a [String],
    /// Missing if it passed.
    remark: Option<Remark>,
}

struct Remark {
    element: &'static str,
    kind: &'static str,
    message: String,
    text: String,
}

pub fn junit(results: &Results, identities: &[Identity]) -> String {
    let sources = &results.loaded.model.sources;
    let errors = results.loaded.diagnostics.iter().filter(|it| it.is_error());
    let cases = results.iter().map(|(obligation, checked)| {
        case(results, obligation, checked, &identities[obligation.index])
    });
    let all = errors.map(|it| error(sources, it)).chain(cases);
    document(&results.loaded.name, results.seed, sources, all.collect())
}

/// The report on a model that could not be checked.
pub fn junit_refusal(sources: &Sources, errors: &[Diagnostic]) -> String {
    let cases = errors.iter().map(|it| error(sources, it));
    document("vdmqc", None, sources, cases.collect())
}

fn error(sources: &Sources, diagnostic: &Diagnostic) -> Case<'static> {
    let place = diagnostic.span.map(|it| super::excerpt::place(sources, it));
    Case {
        suite: STATIC_ERRORS,
        name: place.map(|it| it + ": ").unwrap_or_default() + &diagnostic.message,
        span: diagnostic.span,
        time: Duration::ZERO,
        claimants: &[],
        remark: Some(Remark {
            element: "error",
            kind: "static error",
            message: diagnostic.message.clone(),
            text: diagnostics(sources, [diagnostic]).unstyled(),
        }),
    }
}

fn case<'a>(
    results: &Results,
    obligation: &Obligation,
    checked: &'a Checked,
    identity: &'a Identity,
) -> Case<'a> {
    let status = checked.verdict.status();
    let remark = || {
        let (element, message) = match results.accepted.get(&obligation.index) {
            Some(note) if note.is_empty() => ("skipped", "accepted".to_owned()),
            Some(note) => ("skipped", format!("accepted: {note}")),
            None if results.is_fault(status) => ("failure", grounds(&checked.verdict)),
            None => ("skipped", grounds(&checked.verdict)),
        };
        Remark {
            element,
            kind: status.name(),
            message,
            text: in_full(results, obligation, checked).unstyled(),
        }
    };
    Case {
        suite: &identity.module,
        name: name(identity),
        span: Some(obligation.site),
        time: checked.elapsed,
        claimants: checked.verdict.claimants(),
        remark: (status != Status::Provable).then(remark),
    }
}

/// A server follows a case from build to build by its name, so that has no number or line in it.
fn name(identity: &Identity) -> String {
    let mut name = identity.definition.clone();
    if !identity.signature.is_empty() {
        name += &format!(": {}", identity.signature);
    }
    name += &format!(" · {} · ", identity.kind);
    name.extend(identity.site.chars().take(MAX_QUOTED));
    if identity.site.chars().nth(MAX_QUOTED).is_some() {
        name += &format!("… {:.8}", identity.digest());
    }
    if identity.occurrence > 1 {
        name += &format!(" · {}", identity.occurrence);
    }
    name
}

fn document(name: &str, seed: Option<u64>, sources: &Sources, cases: Vec<Case>) -> String {
    let mut suites = BTreeMap::<_, Vec<&Case>>::new();
    for case in &cases {
        let errors_first = (case.suite != STATIC_ERRORS, case.suite);
        suites.entry(errors_first).or_default().push(case);
    }
    let mut xml = Writer::new_with_indent(Vec::new(), b' ', 2);
    // Writing to memory cannot fail.
    _ = xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)));
    let totals = totals(name, &Vec::from_iter(&cases));
    _ = element(&mut xml, "testsuites", totals).write_inner_content(|xml| {
        let write = |((_, name), cases): (_, Vec<_>)| write_suite(xml, name, seed, sources, &cases);
        suites.into_iter().try_for_each(write)
    });
    String::from_utf8_lossy(&xml.into_inner()).into_owned() + "\n"
}

fn write_suite(
    xml: &mut Xml,
    name: &str,
    seed: Option<u64>,
    sources: &Sources,
    cases: &[&Case],
) -> io::Result<()> {
    element(xml, "testsuite", totals(name, cases)).write_inner_content(|xml| {
        if let Some(seed) = seed {
            write_property(xml, "seed", seed.to_string())?;
        }
        cases.iter().try_for_each(|it| write_case(xml, sources, it))
    })?;
    Ok(())
}

fn write_case(xml: &mut Xml, sources: &Sources, case: &Case) -> io::Result<()> {
    let mut attributes = vec![
        ("classname", case.suite.to_owned()),
        ("name", case.name.clone()),
        ("time", seconds(case.time)),
    ];
    if let Some(span) = case.span
        && let Some(path) = &sources[span.file].path
    {
        attributes.push(("file", shortest(path).display().to_string()));
        attributes.push(("line", sources.position(span).line.to_string()));
    }
    let opened = element(xml, "testcase", attributes);
    if case.remark.is_none() && case.claimants.is_empty() {
        return opened.write_empty().map(drop);
    }
    opened.write_inner_content(|xml| {
        if !case.claimants.is_empty() {
            write_property(xml, "claimed_by", case.claimants.join(", "))?;
        }
        case.remark.iter().try_for_each(|it| write_remark(xml, it))
    })?;
    Ok(())
}

fn write_property(xml: &mut Xml, name: &str, value: String) -> io::Result<()> {
    let attributes = [("name", name.to_owned()), ("value", value)];
    let property = |xml: &mut Xml| element(xml, "property", attributes).write_empty().map(drop);
    xml.create_element("properties")
        .write_inner_content(property)
        .map(drop)
}

/// VDM is full of `<` and `&`, which stay readable in CDATA.
fn write_remark(xml: &mut Xml, remark: &Remark) -> io::Result<()> {
    let attributes = [("type", remark.kind), ("message", &lawful(&remark.message))];
    let start = BytesStart::new(remark.element).with_attributes(attributes);
    xml.write_event(Event::Start(start.borrow()))?;
    let lines = Vec::from_iter(remark.text.lines().map(lawful));
    for piece in BytesCData::escaped(&lines.join("\n")) {
        xml.write_event(Event::CData(piece))?;
    }
    xml.write_event(Event::End(start.to_end()))
}

fn totals(name: &str, cases: &[&Case]) -> [(&'static str, String); 6] {
    let count = |element| {
        let remarks = cases.iter().flat_map(|it| &it.remark);
        let marked = remarks.filter(|it| it.element == element);
        marked.count().to_string()
    };
    [
        ("name", name.to_owned()),
        ("tests", cases.len().to_string()),
        ("failures", count("failure")),
        ("errors", count("error")),
        ("skipped", count("skipped")),
        ("time", seconds(cases.iter().map(|it| it.time).sum())),
    ]
}

fn element<'a>(
    xml: &'a mut Xml,
    name: &'static str,
    attributes: impl IntoIterator<Item = (&'static str, String)>,
) -> quick_xml::ElementWriter<'a, Vec<u8>> {
    let opened = xml.create_element(name);
    attributes.into_iter().fold(opened, |opened, (key, value)| {
        opened.with_attribute((key, lawful(&value).as_str()))
    })
}

/// XML has no way to write most control characters, nor these two, not even as references.
fn lawful(line: &str) -> String {
    let line = line.replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    line.chars().map(visible).collect()
}

fn seconds(time: Duration) -> String {
    format!("{:.3}", time.as_secs_f64())
}
