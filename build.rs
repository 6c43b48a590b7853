//! Gives the Windows program its icon, version and manifest.

fn main() {
    println!("cargo::rerun-if-changed=assets/windows");
    #[cfg(feature = "show-base")]
    if std::env::var_os("CARGO_CFG_WINDOWS").is_some() {
        let compiled = winresource::WindowsResource::new()
            .set("ProductName", "Fiddlehead")
            .set("FileDescription", "Fiddlehead")
            .set_icon("assets/windows/fiddlehead.ico")
            .set_manifest_file("assets/windows/fiddlehead.manifest")
            // Windows lists a screensaver under the string with this number.
            .append_rc_content("STRINGTABLE { 1 \"Fiddlehead\" }")
            .compile_for("fiddlehead");
        // The program works without them, and a crate that uses the library does not need them.
        if let Err(error) = compiled {
            println!("cargo::warning=the program will have no icon or version: {error}");
        }
    }
}
