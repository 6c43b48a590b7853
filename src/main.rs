//! The `fiddlehead` command.

fn main() -> std::process::ExitCode {
    fiddlehead::run()
}
