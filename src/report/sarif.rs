//! The report of `check` as SARIF 2.1.0. The section numbers are those of that standard.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::diagnostics::severity_name;
use super::obligations::grounds;
use super::uri::{shortest, uri};
use super::{Results, json, visible};
use crate::check::{Binding, Checked, Status};
use crate::pog::{self, Identity, Obligation};
use crate::source::{Diagnostic, Sources, Span};

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
/// Servers store fingerprints, so another way of making them needs another version.
const FINGERPRINT: &str = "vdmqcIdentity/v1";
/// What relative URIs start from. It stands for the current folder.
const BASE: &str = "%SRCROOT%";

/// What a run has found so far.
#[derive(Default)]
struct Log {
    /// What each rule that has a result is about, by its id.
    rules: BTreeMap<String, String>,
    results: Vec<Value>,
    notifications: Vec<Value>,
    /// How often each static error or warning has come, by what identifies it.
    seen: FxHashMap<String, usize>,
}

pub fn sarif(results: &Results, identities: &[Identity]) -> String {
    let mut log = Log::default();
    for diagnostic in &results.loaded.diagnostics {
        log.diagnostic(results.sources, diagnostic);
    }
    let note = |text| json!({"level": "note", "message": message(text)});
    log.notifications.extend(results.note.map(note));
    for (obligation, checked) in results.iter() {
        if checked.verdict.status() != Status::Provable {
            log.obligation(results, obligation, checked, &identities[obligation.index]);
        }
    }
    let mut run = log.run(!results.loaded.has_errors());
    run["results"] = log.results.into();
    if let Some(seed) = results.seed {
        run["properties"] = json!({"seed": seed});
    }
    document(run)
}

/// The report on a model that could not be checked. It has no `results`, since an empty list would
/// say that all is mended (3.14.23).
pub fn sarif_refusal(sources: &Sources, errors: &[Diagnostic]) -> String {
    let log = Log {
        notifications: errors.iter().map(|it| notice(sources, it)).collect(),
        ..Log::default()
    };
    document(log.run(false))
}

fn document(run: Value) -> String {
    json::write(&json!({"$schema": SCHEMA, "version": "2.1.0", "runs": [run]}))
}

impl Log {
    fn run(&self, is_whole: bool) -> Value {
        let rule = |(id, text): (_, &String)| json!({"id": id, "shortDescription": message(text)});
        let base = json!({"description": message("The folder in which vdmqc ran.")});
        json!({
            "tool": {"driver": {
                "name": env!("CARGO_PKG_NAME"),
                "semanticVersion": env!("CARGO_PKG_VERSION"),
                "rules": Vec::from_iter(self.rules.iter().map(rule)),
            }},
            "invocations": [{
                "executionSuccessful": is_whole,
                "toolExecutionNotifications": self.notifications,
            }],
            "originalUriBaseIds": {BASE: base},
            "columnKind": "unicodeCodePoints",
        })
    }

    /// One that is in no file is about the run, and so is no result.
    fn diagnostic(&mut self, sources: &Sources, diagnostic: &Diagnostic) {
        let level = severity_name(diagnostic.severity);
        let found = notice(sources, diagnostic);
        let file = found["locations"][0]["physicalLocation"]["artifactLocation"]["uri"].as_str();
        let Some((span, file)) = diagnostic.span.zip(file) else {
            return self.notifications.push(found);
        };
        let site = pog::one_line(sources.code(span));
        let likeness = pog::digest([file, &diagnostic.message, &site]);
        let count = self.seen.entry(likeness.clone()).or_default();
        *count += 1;
        let fingerprint = pog::digest([likeness.as_str(), &count.to_string()]);
        let about = format!("A static {level} in the model.");
        self.add(found, &format!("static {level}"), about, fingerprint, None);
    }

    fn obligation(
        &mut self,
        results: &Results,
        obligation: &Obligation,
        checked: &Checked,
        identity: &Identity,
    ) {
        let model = &*results.loaded.model;
        let (kind, level) = if results.is_fault(checked.verdict.status()) {
            ("fail", "error")
        } else {
            ("open", "none")
        };
        let mut location = json!({"logicalLocations": [{
            "name": identity.definition,
            "fullyQualifiedName": format!("{}`{}", identity.module, identity.definition),
        }]});
        if let Some(place) = place(&model.sources, obligation.site) {
            location["physicalLocation"] = place;
        }
        let found = json!({
            "kind": kind,
            "level": level,
            "message": message(&account(results, obligation, checked)),
            "locations": [location],
            "properties": json::entry(results, obligation, checked),
        });
        let about = format!("A proof obligation: {}.", identity.kind);
        let note = results.accepted.get(&obligation.index);
        self.add(found, &identity.kind, about, identity.digest(), note);
    }

    fn add(
        &mut self,
        mut result: Value,
        rule: &str,
        about: String,
        fingerprint: String,
        acceptance: Option<&String>,
    ) {
        let id = rule.replace(' ', "-");
        let suppression =
            |note| json!({"kind": "external", "status": "accepted", "justification": note});
        result["ruleId"] = id.as_str().into();
        result["partialFingerprints"] = json!({FINGERPRINT: fingerprint});
        // Either every result has this list, or none may (3.27.23).
        result["suppressions"] = acceptance.map(suppression).into_iter().collect();
        self.rules.insert(id, about);
        self.results.push(result);
    }
}

/// What a result and a notification have in common.
fn notice(sources: &Sources, diagnostic: &Diagnostic) -> Value {
    let hint = diagnostic.hint.iter().map(|hint| format!("\n{hint}"));
    let text = diagnostic.message.clone() + &String::from_iter(hint);
    let mut found = json!({"level": severity_name(diagnostic.severity), "message": message(&text)});
    if let Some(place) = diagnostic.span.and_then(|it| place(sources, it)) {
        found["locations"] = json!([{"physicalLocation": place}]);
    }
    found
}

/// The verdict in a first line, which is all that some viewers show, and then what backs it.
fn account(results: &Results, obligation: &Obligation, checked: &Checked) -> String {
    let (kind, definition) = (obligation.kind, &obligation.definition);
    let mut text = format!("{kind} in {definition} is {}", grounds(&checked.verdict));
    text += &format!("\nObligation: {}", obligation.text(&results.loaded.model));
    let mut list = |label: &str, rows: &[Binding]| {
        let rows = Vec::from_iter(rows.iter().map(|it| format!("{} = {}", it.name, it.text)));
        if !rows.is_empty() {
            text += &format!("\n{label}: {}", rows.join(", "));
        }
    };
    if let Some(example) = checked.verdict.example() {
        list("Values", &example.bindings);
        list("State", &example.state);
    }
    let advice = results.advice.get(&obligation.index);
    if let Some(mend) = advice.and_then(|it| it.mend.as_ref()) {
        text += &format!("\nTry: {mend}");
    }
    text
}

/// Missing for a file that is not on disk, such as a standard library.
fn place(sources: &Sources, span: Span) -> Option<Value> {
    let file = sources.get(span.file)?;
    let path = shortest(file.path.as_ref()?);
    let mut artifact = json!({"uri": uri(&path)});
    if path.is_relative() {
        artifact["uriBaseId"] = BASE.into();
    }
    let (start, end) = (file.position(span.start), file.position(span.end));
    let region = json!({
        "startLine": start.line, "startColumn": start.column,
        "endLine": end.line, "endColumn": end.column,
    });
    Some(json!({"artifactLocation": artifact, "region": region}))
}

/// In a message `{0}` is a placeholder (3.11.5) and `[a](1)` a link (3.11.6). Both are VDM too.
fn message(text: &str) -> Value {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '{' | '}' => escaped.extend([c, c]),
            '[' | ']' | '\\' => escaped.extend(['\\', c]),
            '\n' => escaped.push(c),
            _ => escaped.push(visible(c)),
        }
    }
    json!({"text": escaped})
}
