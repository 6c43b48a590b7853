//! The `fiddlehead` command.

use std::{env, process::ExitCode};

fn main() -> ExitCode {
    // With no runtime folder, as on a server, Mesa's device-selection layer prints errors that are none.
    if cfg!(target_os = "linux") && env::var_os("XDG_RUNTIME_DIR").is_none() {
        #[expect(unsafe_code, reason = "the layer can be turned off only through the environment")]
        // SAFETY: no other thread exists yet.
        unsafe {
            env::set_var("NODEVICE_SELECT", "1");
        }
    }
    fiddlehead::run()
}
