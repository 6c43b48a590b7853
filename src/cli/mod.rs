//! The command line.

mod args;
mod failure;
mod generate;
mod list;
mod live;
mod start_config;

use std::{
    io::{self, Write},
    path::Path,
    process::ExitCode,
};

use clap::Parser;
use serde::Serialize;

use self::{
    args::{Arguments, Command, PictureArgs, SaverCommand},
    failure::{Failure, tell},
    live::Venue,
};
use crate::{
    hosts::{
        bench,
        export::{Export, Format},
        soak,
        window::{DEFAULT_SIZE, Launch},
    },
    scenes,
    show::{registry::SceneRegistry, rng::Seed},
};

/// Measurements are comparable only if they show the same figures.
const TRIAL_SEED: Seed = Seed(1);

/// Runs the `fiddlehead` command with this process's arguments.
///
/// The status is 0 on success, 2 for a mistake in the arguments and 1 for any other failure.
#[must_use]
pub fn run() -> ExitCode {
    match carry_out(Arguments::parse_from(std::env::args_os().map(live::with_two_dashes))) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report(),
    }
}

fn carry_out(arguments: Arguments) -> Result<(), Failure> {
    let registry = scenes::registry();
    match arguments.command {
        None => live::run(&registry, &arguments.live, Venue::Window),
        Some(Command::Screensaver { errand: None, live }) => live::run(&registry, &live, Venue::Screensaver),
        Some(Command::Screensaver { errand: Some(errand), .. }) => register(&registry, errand),
        Some(Command::Render { target, output, duration, picture }) => {
            let format = Format::of(&output)?;
            let Launch { mut start_config, size, .. } =
                start_config::launch(&registry, Some(&target), &picture)?;
            // A still of a file shows its first entry that works.
            if !format.is_film() && start_config.playlist.items[0].origin.is_some() {
                start_config.first.get_or_insert(start_config.tour_from);
            }
            let seed = start_config.seed;
            Export {
                start_config,
                path: &output,
                format,
                size: size.unwrap_or(DEFAULT_SIZE),
                duration,
                fps: picture.fps,
                renderer: picture.renderer,
            }
            .run()?;
            if matches!(format, Format::Video(_)) && size.is_some_and(|size| (size % 2).max_element() == 1) {
                tell("note: video needs even sides, so an odd one has gained a line of black");
            }
            if picture.seed.is_none() {
                tell(&format!("seed {seed}"));
            }
            Ok(())
        }
        Some(Command::List { target, json }) => print(&list::describe(&registry, target.as_deref(), json)?),
        Some(Command::Generate { what }) => print(&what.text()),
        Some(Command::Bench { kernels: true, json, picture, .. }) => {
            let seed = picture.seed.unwrap_or(TRIAL_SEED);
            let size = picture.size.unwrap_or(DEFAULT_SIZE);
            print_report(&bench::kernels::run(&registry, seed, size)?, json)
        }
        Some(Command::Bench { target, json, frames, picture, .. }) => {
            let mut launch = trial_launch(&registry, target.as_deref(), picture)?;
            launch.start_config.playlist.narrow_to(launch.start_config.first.take());
            print_report(&bench::run(launch, frames.into())?, json)
        }
        Some(Command::Soak { changes, json, picture }) => {
            let report = soak::run(trial_launch(&registry, None, picture)?, changes)?;
            print_report(&report, json)?;
            if report.is_flat {
                Ok(())
            } else {
                Err(Failure::other("entities, assets or memory did not stay flat"))
            }
        }
    }
}

/// A live show for measuring, which owes nothing to the settings file.
fn trial_launch(
    registry: &SceneRegistry,
    target: Option<&Path>,
    mut picture: PictureArgs,
) -> Result<Launch, Failure> {
    picture.seed.get_or_insert(TRIAL_SEED);
    let mut launch = start_config::launch(registry, target, &picture)?;
    launch.preferences.values.fps = picture.fps;
    launch.preferences.values.renderer = picture.renderer;
    Ok(launch)
}

#[cfg(all(unix, not(target_os = "macos")))]
fn register(registry: &SceneRegistry, command: SaverCommand) -> Result<(), Failure> {
    use crate::{
        formats::text::printable,
        hosts::saver::install::{Errand, Installer},
    };

    let (errand, arguments) = match command {
        SaverCommand::Install(arguments) => (Errand::Install, arguments),
        SaverCommand::Uninstall(arguments) => (Errand::Uninstall, arguments),
    };
    let installer = Installer { errand, prefix: arguments.prefix, is_system_only: arguments.system };
    installer.run(registry, |line| _ = print(&(printable(&line) + "\n"))).map_err(Failure::other)
}

#[cfg(not(all(unix, not(target_os = "macos"))))]
fn register(_: &SceneRegistry, _: SaverCommand) -> Result<(), Failure> {
    Err(Failure::usage(
        "registering works only with XScreenSaver, Xfce and MATE; use `fiddlehead screensaver`",
    ))
}

fn print_report(report: &(impl Serialize + ToString), as_json: bool) -> Result<(), Failure> {
    print(&if as_json { format!("{:#}\n", serde_json::json!(report)) } else { report.to_string() })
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
