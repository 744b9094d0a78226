//! A user's own strategy, as a program `vdmqc-strategy-NAME` on `PATH`.

mod conversation;
mod protocol;
mod shape;

use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use super::{Answer, Bind, Context, Offer, Strategy};
use crate::child;
use crate::pog::Obligation;
use conversation::{Conversation, Mishap};
use protocol::{Reply, quote};

const PREFIX: &str = "vdmqc-strategy-";
/// The longest text of one value, in bytes. Reading one cannot be cancelled.
const MAX_VALUE_BYTES: usize = 16 << 10;

pub struct Program {
    name: String,
    path: PathBuf,
    /// The conversations that no worker is having. There are never more than workers.
    idle: Mutex<Vec<Conversation>>,
}

impl Program {
    /// Looks for the program, without starting it. The name must come from the user, and never
    /// from a project's files.
    pub fn find(name: &str) -> Result<Program, String> {
        let is_plain = |c: char| c.is_ascii_alphanumeric() || "-_".contains(c);
        if name.is_empty() || !name.chars().all(is_plain) {
            return Err("a strategy's name has only letters, digits, `-` and `_`".to_owned());
        }
        let file = format!("{PREFIX}{name}");
        let missing = || format!("no absolute folder on PATH has a program `{file}`");
        Ok(Program {
            name: name.to_owned(),
            path: child::on_path(&file).ok_or_else(missing)?,
            idle: Mutex::default(),
        })
    }

    /// The names that `find` knows. No program is started.
    pub fn installed() -> impl Iterator<Item = String> {
        let names = child::named_from(PREFIX).into_iter();
        names.filter(|name| Program::find(name).is_ok())
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Conversation>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn ask(&self, binds: &[Bind], context: &Context) -> Result<Reply, Mishap> {
        let is_called_off = context.evaluator.interruption();
        let question = protocol::question(binds, context);
        let put = |conversation: Conversation| {
            let (conversation, reply) = conversation.ask(&question, &is_called_off)?;
            self.idle().push(conversation);
            Ok(reply)
        };
        let kept = self.idle().pop();
        match kept.map(put) {
            Some(reply) if reply.is_ok() || is_called_off() => reply,
            // What went wrong may be left over from an earlier obligation.
            _ => put(Conversation::open(&self.path, &is_called_off)?),
        }
    }

    fn remark(&self, context: &mut Context, what: impl std::fmt::Display) {
        let remark = format!("the strategy `{}` {what}", self.name);
        context.tally.remarks.push((self.name.clone(), remark));
    }

    /// The values that are of their types, and whether those are all that were offered.
    fn read(
        &self,
        lists: &[Vec<String>],
        binds: &[Bind],
        context: &mut Context,
    ) -> (Vec<Vec<Offer>>, bool) {
        let is_called_off = context.evaluator.interruption();
        let mut offers = vec![Vec::new(); binds.len()];
        let mut is_whole = true;
        for ((texts, bind), offers) in lists.iter().zip(binds).zip(&mut offers) {
            for text in texts {
                if is_called_off() {
                    self.remark(context, "offered more than could be read in time");
                    return (Vec::new(), false);
                }
                match value(text, bind, context) {
                    Ok(offer) => offers.push(offer),
                    Err(why) if std::mem::take(&mut is_whole) => {
                        let (text, name) = (quote(text), bind.name());
                        self.remark(context, format!("offered `{text}` for `{name}`, {why}"));
                    }
                    Err(_) => {}
                }
            }
        }
        (offers, is_whole)
    }
}

fn value(text: &str, bind: &Bind, context: &mut Context) -> Result<Offer, String> {
    if text.len() > MAX_VALUE_BYTES {
        return Err(format!("which has over {MAX_VALUE_BYTES} bytes"));
    }
    let offer = context
        .evaluate(text)
        .map_err(|why| format!("which gives no value: {}", quote(&why)))?;
    if !context.test_of(Vec::new()).can_hold(&offer.0) {
        return Err("which holds an object, a function or an inexact number".to_owned());
    }
    match context.evaluator.has_type(&offer.0, &bind.ty) {
        Ok(true) => Ok(offer),
        Ok(false) => Err(format!("which is not of type `{}`", bind.type_name())),
        Err(stop) => Err(format!("whose type cannot be checked: {stop}")),
    }
}

impl Strategy for Program {
    fn name(&self) -> &str {
        &self.name
    }

    /// One that hangs must hold up no other strategy's verdicts.
    fn is_slow(&self) -> bool {
        true
    }

    fn answer(&self, _: &Obligation, binds: &[Bind], context: &mut Context) -> Answer {
        // It has gone wrong on this obligation already, with other types.
        if context.tally.remarks.iter().any(|(by, _)| *by == self.name) {
            return Answer::Pass;
        }
        let start = Instant::now();
        let reply = self.ask(binds, context);
        context.evaluator.postpone_deadline(start.elapsed());
        let is_all = matches!(reply, Ok(Reply::AllValues { .. }));
        let fault = match reply {
            Ok(Reply::Pass) => return Answer::Pass,
            Ok(Reply::Proved { reason }) => return Answer::Proved(quote(&reason)),
            Ok(Reply::Disproved { reason }) => return Answer::Disproved(quote(&reason)),
            Ok(Reply::Values { values } | Reply::AllValues { values }) => {
                if values.len() == binds.len() {
                    return match self.read(&values, binds, context) {
                        (offers, true) if is_all => Answer::AllValues(offers),
                        (offers, _) => Answer::Values(offers),
                    };
                }
                let (given, wanted) = (values.len(), binds.len());
                format!("offered lists of values for {given} binds, not {wanted}")
            }
            Ok(Reply::Error { reason }) => format!("gave up: {}", quote(&reason)),
            Err(mishap) => mishap.to_string(),
        };
        self.remark(context, fault);
        Answer::Pass
    }
}
