//! Readers and writers. Nothing here knows of the running show.

pub mod csv;
pub mod output;
pub mod png;
pub mod text;
