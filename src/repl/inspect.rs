//! What the line debugger can show of one step: its place, its calls and their variables.

use super::transcript::{self, brief, location, place, source_line};
use crate::check::View;
use crate::eval::trace::Activation;
use crate::eval::{Printer, Store, Value};
use crate::load;
use crate::report::{self, FAINT, NOTE, Page, STRONG, count};
use crate::source::Span;
use crate::types::{Local, Model, ModuleId, Type};

/// How many lines `source` shows on each side.
const CONTEXT_LINES: u32 = 5;
/// How many calls `stack` lists on each side of the chosen one.
const CONTEXT_CALLS: usize = 20;
/// How much of a variable's value is shown, in bytes. `print` shows all of it.
const MAX_VALUE: usize = 400;

pub struct Sight<'m> {
    model: &'m Model,
    /// The scope outside any call.
    module: ModuleId,
    view: View,
    /// The chosen call, counted from the innermost.
    pub call: usize,
}

impl<'m> Sight<'m> {
    pub fn new(model: &'m Model, module: ModuleId, view: View) -> Sight<'m> {
        Sight {
            model,
            module,
            view,
            call: 0,
        }
    }

    fn activation(&self, call: usize) -> Option<&Activation> {
        self.view.snapshot.calls.iter().rev().nth(call)
    }

    fn scope(&self) -> ModuleId {
        let call = self.activation(self.call);
        call.map_or(self.module, |call| call.module)
    }

    /// Where the chosen call has got to.
    pub fn place(&self) -> Span {
        self.place_of(self.call)
    }

    fn place_of(&self, call: usize) -> Span {
        let callee = call.checked_sub(1).and_then(|it| self.activation(it));
        callee.map_or(self.view.snapshot.span, |it| it.site)
    }

    fn printer<'p>(&'p self, store: &'p Store) -> Printer<'p> {
        Printer::new(self.model, Some(self.scope())).with_store(store)
    }

    fn variables(&self) -> impl Iterator<Item = &(Local, Value)> {
        let call = self.activation(self.call).into_iter();
        call.flat_map(|call| &call.variables)
    }

    pub fn names(&self) -> Vec<String> {
        self.variables()
            .map(|(it, _)| it.name.to_string())
            .collect()
    }

    fn heading(&self, verb: &str) -> Page {
        let name = self.activation(self.call).map_or("", |call| &call.name);
        let mut page = Page::default();
        page.plain(verb).pad(1).put(STRONG, name).pad(1);
        location(&mut page, &self.model.sources, self.place());
        page
    }

    /// The step, and what it goes on to give.
    pub fn stop(&self) -> Page {
        let mut page = self.heading("Stopped in");
        page.put(FAINT, "Next: ").plain(brief(&self.view.code));
        match &self.view.snapshot.gives {
            Some((Ok(Value::Void), _)) | None => {}
            Some((Ok(value), store)) => {
                let value = self.printer(store).with_limit(MAX_VALUE).print(value);
                if value != self.view.code {
                    page.put(FAINT, ", which gives ").plain(value);
                }
            }
            Some((Err(stop), _)) => drop(page.put(FAINT, ", which stops: ").plain(stop)),
        }
        page.end_line();
        page
    }

    /// Chooses a call further out, or further in.
    pub fn shift(&mut self, outwards: isize) -> Page {
        let call = self.call.checked_add_signed(outwards);
        if let Some(call) = call.filter(|call| self.activation(*call).is_some()) {
            self.call = call;
            return self.heading("In");
        }
        let end = if outwards > 0 {
            "outermost"
        } else {
            "innermost"
        };
        let mut page = Page::default();
        page.plain(format_args!("This is the {end} call."))
            .end_line();
        page
    }

    pub fn stack(&self) -> Page {
        let calls = self.view.snapshot.calls.iter().rev().enumerate();
        let is_near = |(at, _): &(usize, _)| at.abs_diff(self.call) <= CONTEXT_CALLS;
        let (mut page, mut hidden) = (Page::default(), calls.len());
        for (at, call) in calls.filter(is_near) {
            let place = place(&self.model.sources, self.place_of(at));
            page.plain(marker(at == self.call)).put(FAINT, at).pad(1);
            page.put(STRONG, &call.name).pad(1).put(NOTE, place);
            page.end_line();
            hidden -= 1;
        }
        if hidden > 0 {
            page.plain(format_args!("   and {}", count(hidden, "other call")))
                .end_line();
        }
        page
    }

    pub fn locals(&self) -> Page {
        let (model, store) = (self.model, &self.view.snapshot.store);
        let call = self.activation(self.call);
        let locals = self
            .variables()
            .map(|(it, value)| (it.name.to_string(), &it.ty, value));
        let object = call.and_then(|call| store.object(call.object?));
        let fields = object.into_iter().flat_map(|object| object.fields());
        let state = fields.chain(store.variables()).map(|(id, value)| {
            let it = &model[id];
            let name = model.qualified(&it.name, it.module, self.scope());
            (name, &it.ty, value)
        });
        let rows: Vec<(String, &Type, &Value)> = locals.chain(state).collect();
        let (mut page, mut printer) = (Page::default(), self.printer(store).with_limit(MAX_VALUE));
        if rows.is_empty() {
            page.plain("No variables").end_line();
        }
        for (name, ty, value) in rows {
            let ty = model.show_type(ty, self.scope());
            page.put(STRONG, name).put(FAINT, format_args!(": {ty}"));
            let value = match value {
                Value::Void => "undefined".to_owned(),
                value => printer.print(value),
            };
            page.plain(" = ").plain(value).end_line();
        }
        page
    }

    pub fn source(&self) -> Page {
        let span = self.place();
        let file = &self.model.sources[span.file];
        let here = file.position(span.start).line;
        let end = file.position(file.text().trim_end().len() as u32).line;
        let last = (here + CONTEXT_LINES).min(end).max(here);
        let mut page = Page::default();
        for line in here.saturating_sub(CONTEXT_LINES).max(1)..=last {
            let number = format!("{line:>0$}:", last.to_string().len());
            page.plain(marker(line == here)).put(FAINT, number);
            let text = format!("  {}", source_line(file, line));
            page.plain(text.trim_end()).end_line();
        }
        page
    }

    /// The static errors of an expression at this place.
    pub fn errors_in(&self, text: &str) -> Option<Page> {
        let locals = Vec::from_iter(
            self.variables()
                .map(|(it, _)| (it.name.clone(), it.ty.clone())),
        );
        let expression = load::expression_with(self.model, self.scope(), &locals, text);
        let errors = expression.snippet.err()?;
        Some(report::diagnostics(&expression.sources, &errors))
    }

    pub fn answer(&self, value: &Value, store: &Store) -> Page {
        transcript::value(&self.printer(store).print(value))
    }
}

fn marker(is_chosen: bool) -> &'static str {
    if is_chosen { "=> " } else { "   " }
}
