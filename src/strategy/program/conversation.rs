//! One process of a strategy's program, which lasts for as long as it keeps to the protocol.

use std::fmt;
use std::path::Path;
use std::process::Command;

use serde::de::DeserializeOwned;
use serde_json::Value;

use super::protocol::{self, Greeting, Numbered, Reply, VERSION, quote};
use crate::child::{Child, Framing, Trouble};

const FRAMING: Framing = Framing {
    is_last: |line| !line.is_empty(),
    max_bytes: 1 << 20,
};

/// What ended a conversation, as the rest of a sentence about the program.
pub struct Mishap(String);

impl Mishap {
    fn new(trouble: Trouble, detail: impl fmt::Display) -> Mishap {
        Mishap(format!("{trouble} ({})", quote(&detail.to_string())))
    }
}

impl fmt::Display for Mishap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

pub struct Conversation {
    child: Child,
    asked: u64,
}

impl Conversation {
    pub fn open(path: &Path, is_called_off: &dyn Fn() -> bool) -> Result<Conversation, Mishap> {
        let mut command = Command::new(path);
        // Interpreters look for code in the current folder, which may be the project's.
        command.current_dir(path.parent().unwrap_or(path));
        let child = Child::start(command, FRAMING)
            .map_err(|error| Mishap::new(Trouble::NotStarted, error))?;
        let conversation = Conversation { child, asked: 0 };
        match conversation.exchange(&protocol::hello(), is_called_off)? {
            (conversation, Greeting { protocol: VERSION }) => Ok(conversation),
            (_, Greeting { protocol }) => Err(Mishap(format!(
                "speaks protocol {protocol}, and this vdmqc speaks {VERSION}"
            ))),
        }
    }

    pub fn ask(
        mut self,
        question: &Value,
        is_called_off: &dyn Fn() -> bool,
    ) -> Result<(Conversation, Reply), Mishap> {
        self.asked += 1;
        let (asked, mut question) = (self.asked, question.clone());
        question["id"] = asked.into();
        match self.exchange(&question, is_called_off)? {
            (conversation, Numbered { id, reply }) if id == asked => Ok((conversation, reply)),
            (_, Numbered { id, .. }) => Err(Mishap::new(
                Trouble::Nonsense,
                format!("its `id` is {id}, not {asked}"),
            )),
        }
    }

    fn exchange<T: DeserializeOwned>(
        mut self,
        request: &Value,
        is_called_off: &dyn Fn() -> bool,
    ) -> Result<(Conversation, T), Mishap> {
        let line = match self.child.exchange(format!("{request}\n"), is_called_off) {
            Ok(line) => line,
            Err(trouble) => return Err(self.mishap(trouble, is_called_off)),
        };
        let nonsense = |detail: String| Mishap::new(Trouble::Nonsense, detail);
        let json: Value = serde_json::from_str(&line)
            .map_err(|_| nonsense(format!("no JSON: {}", line.trim())))?;
        let reply = serde_json::from_value(json).map_err(|error| nonsense(error.to_string()))?;
        Ok((self, reply))
    }

    fn mishap(self, trouble: Trouble, is_called_off: &dyn Fn() -> bool) -> Mishap {
        match trouble {
            Trouble::Died => Mishap::new(trouble, self.child.post_mortem(is_called_off).join("; ")),
            Trouble::Flood => Mishap::new(trouble, format!("over {} bytes", FRAMING.max_bytes)),
            Trouble::Nonsense => Mishap::new(trouble, "it is not UTF-8"),
            Trouble::NotStarted | Trouble::Stopped => Mishap(trouble.to_string()),
        }
    }
}
