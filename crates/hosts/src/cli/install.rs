//! `screensaver install` and `uninstall`, on each system.

use fiddlehead_show::SceneRegistry;

use super::{args::InstallArgs, error::CliError};
use crate::screensaver::InstallAction;

#[cfg(not(target_os = "macos"))]
pub fn report(line: String) {
    _ = super::print(&(fiddlehead_formats::text::printable(&line) + "\n"));
}

#[cfg(all(unix, not(target_os = "macos")))]
pub fn run(registry: &SceneRegistry, action: InstallAction, arguments: InstallArgs) -> Result<(), CliError> {
    use crate::screensaver::install::Installer;

    let installer = Installer { action, prefix: arguments.prefix, is_system_only: arguments.system };
    installer.run(registry, report).map_err(CliError::other)
}

#[cfg(windows)]
pub fn run(_: &SceneRegistry, action: InstallAction, arguments: InstallArgs) -> Result<(), CliError> {
    use crate::screensaver::windows::install::{install, uninstall};

    if arguments.system || arguments.prefix.is_some() {
        return Err(CliError::usage(
            "on Windows the screensaver is the current user's; leave out --system and --prefix",
        ));
    }
    if action == InstallAction::Install { install(report) } else { uninstall(report) }
        .map_err(CliError::other)
}

#[cfg(target_os = "macos")]
pub fn run(_: &SceneRegistry, _: InstallAction, _: InstallArgs) -> Result<(), CliError> {
    Err(CliError::usage("macOS takes no program as a screensaver; use `fiddlehead screensaver`"))
}
