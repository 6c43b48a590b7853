//! A stand-in for the troubles of real graphics drivers. `vulkan.c` says how a test steers it.

use std::process::Command;

use crate::sandbox::{Sandbox, succeed};

impl Sandbox {
    /// Makes a command of the program's go through the stand-in.
    pub fn with_stand_in_driver(&self, mut command: Command) -> Command {
        if !self.path("libvulkan.so.1").exists() {
            let real = self.run_tool("cc", "-print-file-name=libvulkan.so.1");
            let mut compiler = self.tool("cc");
            compiler.args([
                "-shared",
                "-fPIC",
                "-o",
                "libvulkan.so.1",
                &format!("-DREAL_LOADER={:?}", real.trim()),
            ]);
            // It has to stay loaded under that name, or a second instance would find the real loader.
            compiler.args(["-Wl,-soname,libvulkan.so.1", "-Wl,-z,nodelete"]);
            succeed(
                compiler
                    .args([concat!(env!("CARGO_MANIFEST_DIR"), "/tests/program/driver/vulkan.c"), "-ldl"]),
            );
        }
        command.env("LD_LIBRARY_PATH", self.path("."));
        command
    }
}
