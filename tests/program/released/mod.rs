//! The examples of release 0.1.0, unchanged. They must go on compiling.

#![expect(dead_code, reason = "they are compiled, not run")]

mod custom_scene;
mod embedded;
mod mathematics;
