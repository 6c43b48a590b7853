//! Readers and writers. Nothing here knows of the running show.

pub mod csv;
pub mod decode;
pub mod evolution;
pub mod folders;
pub mod output;
pub mod png;
pub mod text;
