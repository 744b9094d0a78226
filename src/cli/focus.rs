//! The flags that choose which obligations `check` takes, and how much it says of them.

use std::path::PathBuf;

use clap::Args;

use crate::check::{Selector, Status};
use crate::report::{Detail, Shown};

/// The value of one `--only`.
type List = Vec<Selector>;

#[derive(Debug, Default, Args)]
#[command(next_help_heading = "Choosing")]
pub struct Focus {
    /// Check only these: numbers, ranges such as 2-5, or patterns for definitions and modules
    #[arg(long, value_name = "WHICH", value_parser = Selector::list)]
    only: Vec<List>,
    /// Check nothing, and write a new file for --fixed-file, with a line for each type bind
    #[arg(long, value_name = "FILE", conflicts_with = "format")]
    pub fixed_create: Option<PathBuf>,
    /// List only the obligations with these statuses in a text or JSON report
    #[arg(long, value_name = "STATUS", value_delimiter = ',', value_parser = Status::named)]
    show: Vec<Status>,
    /// Give each failure one line, and leave out the rest but for errors and the summary
    #[arg(short, long, conflicts_with = "verbose")]
    quiet: bool,
    /// Show every obligation in full, the PROVABLE ones too
    #[arg(short, long)]
    verbose: bool,
}

impl Focus {
    pub fn selectors(&self) -> Vec<Selector> {
        self.only.concat()
    }

    pub fn shown(&self) -> Shown {
        Shown {
            statuses: self.show.clone(),
            detail: match (self.quiet, self.verbose) {
                (true, _) => Detail::Quiet,
                (_, true) => Detail::Verbose,
                _ => Detail::Usual,
            },
        }
    }
}
