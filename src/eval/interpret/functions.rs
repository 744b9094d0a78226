//! Runs a function: its patterns, precondition, measure, body and postcondition.

use super::ill_typed;
use super::measures::Entry;
use super::patterns::is_name;
use crate::eval::{Cause, Evaluator, Fault, Frame, Outcome, Stop, Value, library};
use crate::source::{Span, Symbol};
use crate::types::{Body, Function, FunctionId, Measure, ModuleId, Parameter, Role};

impl Evaluator<'_> {
    /// Asks one of a type's clauses about values of the right types.
    pub(super) fn ask(
        &mut self,
        clause: FunctionId,
        arguments: &[&Value],
        span: Span,
    ) -> Outcome<bool> {
        let function = &self.model[clause];
        let mut frame = self.frame_for(&function.locals);
        for (parameter, argument) in function.parameters.iter().flatten().zip(arguments) {
            frame[parameter.local] = Value::clone(argument);
        }
        let entry = Entry {
            is_direct: false,
            ..Entry::direct(span)
        };
        let answer = self.run_function(function, &mut frame, entry)?;
        answer.as_bool().ok_or_else(|| ill_typed(span))
    }

    /// The frame holds the arguments, in the parameters' own slots, and is used up.
    pub(super) fn run_function(
        &mut self,
        function: &Function,
        frame: &mut Frame,
        entry: Entry,
    ) -> Outcome {
        frame.is_function = true;
        let outcome = self.activate(
            (&function.name, function.module),
            entry.site,
            frame,
            |this, frame| match function.role {
                Role::Invariant(id) => {
                    let argument = function.parameters.iter().flatten().next();
                    this.run.invariants.push((
                        id,
                        argument.map(|p| frame[p.local].clone()).unwrap_or_default(),
                    ));
                    let outcome = this.run_clauses(function, frame, entry);
                    this.run.invariants.pop();
                    outcome
                }
                Role::OperationPre(_) | Role::OperationPost(_) => {
                    this.with_given_state(function, frame, |this, frame| {
                        this.run_clauses(function, frame, entry)
                    })
                }
                _ => this.run_clauses(function, frame, entry),
            },
        );
        self.release(frame);
        outcome
    }

    pub(super) fn function_accepts(
        &mut self,
        function: &Function,
        frame: &mut Frame,
        site: Span,
    ) -> Outcome<bool> {
        frame.is_function = true;
        match (&function.body, &function.pre) {
            (Body::Invalid, _) => Err(Stop::unknown(Cause::Invalid, site)),
            (_, None) => Ok(true),
            _ => self.activate(
                (&function.name, function.module),
                site,
                frame,
                |this, frame| this.enter(function, frame),
            ),
        }
    }

    /// Binds the parameters, and evaluates the precondition.
    #[inline]
    fn enter(&mut self, function: &Function, frame: &mut Frame) -> Outcome<bool> {
        if !function
            .parameters
            .iter()
            .all(|list| list.iter().all(is_name))
        {
            let parameters = function.parameters.iter().flatten();
            self.bind_parameters(parameters, Fault::FunctionParameterPatterns, frame)?;
        }
        self.passes(function.pre.as_ref().map(|pre| &pre.expression), frame)
    }

    fn run_clauses(&mut self, function: &Function, frame: &mut Frame, entry: Entry) -> Outcome {
        if matches!(function.body, Body::Invalid) {
            return Err(Stop::unknown(Cause::Invalid, entry.site));
        }
        if !self.enter(function, frame)? {
            return Err(broken(
                "precondition",
                &function.name,
                entry.refusal,
                entry.site,
            ));
        }
        let measure = match &function.measure {
            Measure::Given(measure) => Some(&measure.expression),
            Measure::Absent | Measure::NotYetSpecified => None,
        };
        let result = self.measured(
            measure,
            Fault::RecursiveFunction,
            entry,
            frame,
            |this, frame| match &function.body {
                Body::Given(body) => this.eval(body, frame),
                body => {
                    let parameters = function.parameters.iter().flatten();
                    let value = this.run_bodiless(
                        body,
                        (&function.name, function.module),
                        parameters,
                        frame,
                        entry.site,
                    )?;
                    let ty = frame.type_arguments.resolve(&function.result.ty);
                    this.require_type(&value, &ty, entry.site).map(|()| value)
                }
            },
        )?;
        if let Some(post) = &function.post
            && !library::meets_postcondition(self.model, function)
        {
            self.bind_result(&function.result, &result, frame)?;
            if !self.test(&post.expression, frame)? {
                return Err(broken(
                    "postcondition",
                    &function.name,
                    Fault::Postcondition,
                    post.expression.span,
                ));
            }
        }
        Ok(result)
    }

    pub(super) fn bind_result(
        &mut self,
        result: &Parameter,
        value: &Value,
        frame: &mut Frame,
    ) -> Outcome<()> {
        if !matches!(value, Value::Void) {
            frame[result.local] = value.clone();
            self.bind_value(&result.pattern, value, frame)?;
        }
        Ok(())
    }

    /// Runs a native body, or says why there is nothing to run.
    pub(super) fn run_bodiless<'p, Code>(
        &mut self,
        body: &Body<Code>,
        (name, module): (&Symbol, ModuleId),
        parameters: impl Iterator<Item = &'p Parameter>,
        frame: &Frame,
        site: Span,
    ) -> Outcome {
        let cause = match body {
            Body::Given(_) | Body::Invalid => Cause::Invalid,
            Body::Implicit => Cause::Implicit(name.clone()),
            Body::SubclassResponsibility => Cause::Other("the body is left to a subclass"),
            Body::NotYetSpecified => {
                let arguments = Vec::from_iter(parameters.map(|p| frame[p.local].clone()));
                let types = frame.type_arguments.as_slice().iter();
                let types = Vec::from_iter(types.map(|(_, ty)| ty.clone()));
                self.run.site = site;
                if let Some(outcome) =
                    library::call(self, &self.model[module].name, name, &types, &arguments)
                {
                    return outcome;
                }
                Cause::NotYetSpecified(name.clone())
            }
        };
        Err(Stop::unknown(cause, site))
    }
}

#[cold]
pub(super) fn broken(clause: &str, name: &str, fault: Fault, span: Span) -> Stop {
    Stop::error(fault, span, format!("the {clause} of `{name}` is false"))
}
