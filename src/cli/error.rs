//! One message and an exit status for anything that goes wrong.

use std::{
    io::{self, Write},
    process::ExitCode,
};

use crate::{
    formats::text::printable, hosts::error::HostError, open::palette::PaletteError,
    show::scene::settings::SettingError,
};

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
        tell(&format!("error: {self}"));
        ExitCode::from(if matches!(self, Self::Usage(_)) { 2 } else { 1 })
    }
}

/// Writes a line to standard error, where a user's text stays text.
pub fn tell(line: &str) {
    _ = writeln!(io::stderr(), "{}", printable(line));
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
