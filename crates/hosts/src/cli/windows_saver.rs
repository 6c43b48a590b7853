//! The arguments with which Windows runs a screensaver.

use std::{env, process::ExitCode};

use fiddlehead_formats::saver_contract::SaverRequest;

use super::{args::LiveArgs, error::CliError, live};
use crate::{
    SceneSet,
    screensaver::{self, windows},
};

/// `None` if this run is an ordinary command. As a `.scr` the program has no console, and is never one.
pub fn run(scenes: &SceneSet) -> Option<ExitCode> {
    let is_saver_file = env::current_exe()
        .is_ok_and(|program| program.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("scr")));
    let arguments: Vec<_> =
        env::args_os().skip(1).map(|argument| argument.to_string_lossy().into_owned()).collect();
    let request = SaverRequest::read(&arguments)
        .or((is_saver_file && arguments.is_empty()).then_some(SaverRequest::Settings(None)));
    let outcome = match request {
        Some(request) => serve(scenes, request),
        None if is_saver_file => {
            Err(CliError::usage("a screensaver takes /s, /p or /c; for all else there is fiddlehead.exe"))
        }
        None => return None,
    };
    let Err(error) = outcome else { return Some(ExitCode::SUCCESS) };
    // The dialog starts a preview again and again, and nobody has asked for it. When a running screensaver fails,
    // nobody is there, and a message would stand on the screen for hours.
    let is_unattended = matches!(
        (request, &error),
        (Some(SaverRequest::Preview(_)), _) | (Some(SaverRequest::Save), CliError::DrawingStopped(_))
    );
    if is_saver_file && !is_unattended {
        windows::show_error(&format!("Fiddlehead cannot run: {error}."));
    }
    Some(error.report())
}

fn serve(scenes: &SceneSet, request: SaverRequest) -> Result<(), CliError> {
    let launch = live::launch(scenes.clone(), &scenes.registry(), &LiveArgs::default())?;
    Ok(match request {
        SaverRequest::Save => screensaver::run(launch),
        SaverRequest::Preview(parent) => windows::preview(launch, parent),
        SaverRequest::Settings(owner) => windows::settings(launch, owner),
    }?)
}
