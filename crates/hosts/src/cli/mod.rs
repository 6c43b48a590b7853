//! The command line.

mod args;
mod error;
mod generate;
mod inputs;
mod install;
mod list;
mod live;
mod read;
mod render;
mod start_config;
mod target;
#[cfg(all(unix, not(target_os = "macos")))]
mod wallpaper;
#[cfg(windows)]
mod windows_saver;

use std::{
    io::{self, Write},
    path::PathBuf,
    process::ExitCode,
};

use clap::Parser;
use fiddlehead_draw::DEFAULT_SIZE;
use fiddlehead_formats::printable;
use fiddlehead_show::{Playlist, SceneRegistry, Seed, StartConfig};
use serde::Serialize;

use self::{
    args::{Arguments, CliCommand, LiveArgs, PictureArgs, SaverCommand},
    error::{CliError, tell},
    live::LiveHost,
};
use crate::{
    Launch, SceneSet,
    live::remote,
    measure::{StageHost, Yardsticks, bench, check, soak},
    scene_set::declaration_problems,
    screensaver::InstallAction,
};

/// Measurements are comparable only if they show the same figures.
const MEASURING_SEED: Seed = Seed(1);

/// Runs the command with this process's arguments.
pub fn run(scenes: SceneSet, yardsticks: &Yardsticks) -> ExitCode {
    #[cfg(windows)]
    if let Some(status) = windows_saver::run(&scenes) {
        return status;
    }
    match run_command(
        scenes,
        yardsticks,
        Arguments::parse_from(std::env::args_os().map(live::with_two_dashes)),
    ) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => error.report(),
    }
}

fn run_command(scenes: SceneSet, yardsticks: &Yardsticks, arguments: Arguments) -> Result<(), CliError> {
    let registry = scenes.registry();
    declaration_problems(&registry).iter().for_each(|problem| tell(&format!("warning: {problem}")));
    match arguments.command {
        None => live::run(scenes, &registry, &arguments.live, LiveHost::Window),
        Some(CliCommand::Screensaver { action: None, live }) => {
            live::run(scenes, &registry, &live, LiveHost::Screensaver)
        }
        Some(CliCommand::Screensaver { action: Some(action), .. }) => match action {
            SaverCommand::Install(arguments) => install::run(&registry, InstallAction::Install, arguments),
            SaverCommand::Uninstall(arguments) => {
                install::run(&registry, InstallAction::Uninstall, arguments)
            }
            SaverCommand::Settings => {
                live::run(scenes, &registry, &LiveArgs::default(), LiveHost::SaverSettings)
            }
        },
        #[cfg(all(unix, not(target_os = "macos")))]
        Some(CliCommand::Wallpaper { action, arguments }) => {
            wallpaper::run(scenes, &registry, action, &arguments)
        }
        #[cfg(not(all(unix, not(target_os = "macos"))))]
        Some(CliCommand::Wallpaper { .. }) => Err(CliError::other(format!(
            "the wallpaper needs X11 or Wayland. On this system, {} can show Fiddlehead's web page as the wallpaper; docs/wallpaper.md says how",
            if cfg!(windows) { "Lively" } else { "Plash" }
        ))),
        Some(CliCommand::Remote { command }) => {
            let answers = remote::send(command).map_err(CliError::other)?;
            print(&answers.iter().map(|answer| printable(answer) + "\n").collect::<String>())
        }
        Some(CliCommand::Render(arguments)) => render::run(scenes, &registry, arguments),
        Some(CliCommand::List { target, json }) => {
            print(&list::describe(scenes.program, &registry, target.as_deref(), json)?)
        }
        Some(CliCommand::Read(arguments)) => print(&read::describe(scenes.program, &registry, &arguments)?),
        Some(CliCommand::Check(arguments)) => {
            let mut playlist = Playlist::of_all(&registry);
            if !arguments.scenes.is_empty() {
                let named = arguments.scenes.iter().map(|name| registry.find(name).map(Into::into));
                playlist.items = named.collect::<Result<_, _>>()?;
            }
            let start_config = StartConfig::tour(playlist, MEASURING_SEED);
            let report = check::run(&scenes, start_config, arguments.size, arguments.pictures.as_deref())?;
            print_report(&report, arguments.json)?;
            report
                .problems
                .is_empty()
                .then_some(())
                .ok_or_else(|| CliError::other("the check found problems"))
        }
        Some(CliCommand::Generate { what }) => print(&what.text(scenes.program)),
        Some(CliCommand::Bench { rewriting: true, json, .. }) => {
            print_report(&bench::rewriting::run().map_err(CliError::other)?, json)
        }
        Some(CliCommand::Bench { kernels: true, json, picture, .. }) => {
            let seed = picture.seed.unwrap_or(MEASURING_SEED);
            let size = picture.size.unwrap_or(DEFAULT_SIZE);
            print_report(&bench::kernels::run(&scenes, yardsticks.kernels, seed, size)?, json)
        }
        Some(CliCommand::Bench { target, json, frames, picture, .. }) => {
            let mut launch = measuring_launch(scenes, &registry, target.as_slice(), picture)?;
            launch.start_config.playlist.narrow_to(launch.start_config.first.take());
            print_report(&bench::run(launch, frames.into(), StageHost::available())?, json)
        }
        Some(CliCommand::Soak { changes, json, picture }) => {
            let report = soak::run(
                measuring_launch(scenes, &registry, &[], picture)?,
                yardsticks.checkpoint,
                changes,
            )?;
            print_report(&report, json)?;
            if report.is_flat {
                Ok(())
            } else {
                Err(CliError::other("entities, assets or memory did not stay flat"))
            }
        }
    }
}

/// A live show for measuring, which ignores the settings file.
fn measuring_launch(
    scenes: SceneSet,
    registry: &SceneRegistry,
    targets: &[PathBuf],
    mut picture: PictureArgs,
) -> Result<Launch, CliError> {
    picture.seed.get_or_insert(MEASURING_SEED);
    let mut launch = Launch { scenes, ..start_config::launch(registry, targets, &picture)? };
    launch.preferences.values.fps = picture.fps;
    launch.preferences.values.renderer = picture.renderer;
    Ok(launch)
}

fn print_report(report: &(impl Serialize + ToString), as_json: bool) -> Result<(), CliError> {
    print(&if as_json { format!("{:#}\n", serde_json::json!(report)) } else { report.to_string() })
}

/// Writes to standard output. A reader that has had enough, such as `head`, is no failure.
fn print(text: &str) -> Result<(), CliError> {
    match io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(CliError::other(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}
