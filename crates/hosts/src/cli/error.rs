//! One message and an exit status for anything that goes wrong.

use std::process::ExitCode;

use fiddlehead_show::{SettingError, open::palette::PaletteError};

use crate::{HostError, engine::say, live::handover};

#[derive(Debug, thiserror::Error)]
pub enum CliError {
    /// The arguments are at fault.
    #[error("{0}")]
    Usage(String),
    /// The adapter failed under a show that had begun.
    #[error(transparent)]
    DrawingStopped(HostError),
    #[error("{0}")]
    Other(String),
}

impl CliError {
    pub fn usage(message: impl ToString) -> Self {
        Self::Usage(message.to_string())
    }

    pub fn other(message: impl ToString) -> Self {
        Self::Other(message.to_string())
    }

    pub fn report(self) -> ExitCode {
        say(format!("error: {self}"));
        ExitCode::from(if matches!(self, Self::Usage(_)) { 2 } else { 1 })
    }
}

/// Gives a note or a warning, unless the process that started this one has given it already.
pub fn tell(line: &str) {
    if handover::received().is_none() {
        say(line);
    }
}

impl From<SettingError> for CliError {
    fn from(error: SettingError) -> Self {
        Self::usage(error)
    }
}

impl From<PaletteError> for CliError {
    fn from(error: PaletteError) -> Self {
        match error {
            PaletteError::Typed(_) => Self::usage(error),
            PaletteError::File(_) => Self::other(error),
        }
    }
}

impl From<HostError> for CliError {
    fn from(error: HostError) -> Self {
        match error {
            HostError::Setting(_) | HostError::Unsupported(_) => Self::usage(error),
            HostError::DeviceLost
            | HostError::OutOfGraphicsMemory
            | HostError::Graphics(_)
            | HostError::GpuRenderer(_) => Self::DrawingStopped(error),
            _ => Self::other(error),
        }
    }
}
