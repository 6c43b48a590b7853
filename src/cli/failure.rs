//! One message and an exit status for anything that goes wrong.

use std::{
    io::{self, Write},
    process::ExitCode,
};

use crate::{formats::text::printable, hosts::HostError, show::settings::SettingError};

#[derive(Debug)]
pub enum Failure {
    /// The arguments are at fault.
    Usage(String),
    Other(String),
}

impl Failure {
    pub fn usage(message: impl ToString) -> Self {
        Self::Usage(message.to_string())
    }

    pub fn other(message: impl ToString) -> Self {
        Self::Other(message.to_string())
    }

    pub fn report(self) -> ExitCode {
        let (message, status) = match self {
            Self::Usage(message) => (message, 2),
            Self::Other(message) => (message, 1),
        };
        _ = writeln!(io::stderr(), "error: {}", printable(&message));
        ExitCode::from(status)
    }
}

impl From<SettingError> for Failure {
    fn from(error: SettingError) -> Self {
        Self::usage(error)
    }
}

impl From<HostError> for Failure {
    fn from(error: HostError) -> Self {
        match error {
            HostError::Setting(_) | HostError::Unsupported(_) => Self::usage(error),
            _ => Self::other(error),
        }
    }
}
