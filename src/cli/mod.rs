//! The command line.

mod args;
mod failure;
mod list;
mod opening;

use std::{
    io::{self, Write},
    process::ExitCode,
};

use clap::Parser;

use self::{
    args::{Arguments, Command},
    failure::Failure,
};
use crate::{
    hosts::{
        bench,
        export::Export,
        window::{self, DEFAULT_SIZE},
    },
    scenes,
};

/// Runs the `fiddlehead` command with this process's arguments.
///
/// The status is 0 on success, 2 for a mistake in the arguments and 1 for any other failure.
#[must_use]
pub fn run() -> ExitCode {
    match carry_out(Arguments::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report(),
    }
}

fn carry_out(arguments: Arguments) -> Result<(), Failure> {
    let catalogue = scenes::catalogue();
    match arguments.command {
        None => {
            let opening = opening::build(&catalogue, arguments.target.as_deref(), &arguments.picture)?;
            Ok(window::run(opening, arguments.window.options(&arguments.picture))?)
        }
        Some(Command::Render { target, output, at, picture, .. }) => {
            let opening = opening::build(&catalogue, Some(&target), &picture)?;
            let seed = opening.seed;
            Export { opening, path: &output, size: picture.size.unwrap_or(DEFAULT_SIZE), at }.run()?;
            if picture.seed.is_none() {
                _ = writeln!(io::stderr(), "seed {seed}");
            }
            Ok(())
        }
        Some(Command::List { json }) => print(&list::scenes(&catalogue, json)),
        Some(Command::Bench { target, json, frames, mut picture, window }) => {
            picture.seed.get_or_insert(crate::show::rng::Seed(1));
            let mut opening = opening::build(&catalogue, target.as_deref(), &picture)?;
            if let Some(only) = opening.first.take() {
                opening.programme.items = vec![opening.programme.items.swap_remove(only)];
            }
            let report = bench::run(opening, window.options(&picture), frames.into())?;
            print(&if json { format!("{:#}\n", serde_json::json!(report)) } else { report.to_string() })
        }
    }
}

/// Writes to standard output. A reader that has had enough, such as `head`, is no failure.
fn print(text: &str) -> Result<(), Failure> {
    match io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::other(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}
