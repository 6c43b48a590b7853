//! Registers the screensaver with XScreenSaver, Xfce and MATE, and removes it again.

use std::{
    env, fs, io,
    os::unix::fs::PermissionsExt,
    path::{Path, PathBuf},
};

use fiddlehead_draw::Palette;
use fiddlehead_formats::{desktop_entry, text::xml_escaped, xscreensaver};
use fiddlehead_platform::{atomic_file::AtomicFile, folders};
use fiddlehead_show::SceneRegistry;

use super::InstallAction;

/// Folders, under the prefix, from which the hosts agree to run a program.
const PROGRAM_FOLDERS: [&str; 3] = ["libexec/xscreensaver", "lib/xscreensaver", "lib/misc/xscreensaver"];
const USUAL_PREFIX: &str = "/usr";
/// A package has a link to this in place of a copy of the program.
const PACKAGE_LINK: &str = "../../bin/fiddlehead";

pub struct Installer {
    pub action: InstallAction,
    pub prefix: Option<PathBuf>,
    /// Leaves the user's own file alone, as when run through sudo.
    pub is_system_only: bool,
}

#[derive(Debug, thiserror::Error)]
#[error("cannot change {}: {source}{advice}", path.display())]
pub struct InstallError {
    path: PathBuf,
    source: io::Error,
    advice: String,
}

impl Installer {
    /// Tells `report` of each file. The user's part is done even if the system's needs root.
    pub fn run(&self, registry: &SceneRegistry, mut report: impl FnMut(String)) -> Result<(), InstallError> {
        let failed = |path: &Path, source| InstallError { path: path.into(), source, advice: String::new() };
        let this_program = env::current_exe().map_err(|error| failed(Path::new("fiddlehead"), error))?;
        let prefix = self.prefix.as_deref().unwrap_or(Path::new(USUAL_PREFIX));
        let prefix = std::path::absolute(prefix).map_err(|error| failed(prefix, error))?;
        let folders = PROGRAM_FOLDERS.map(|folder| prefix.join(folder));
        let program = folders.iter().find(|folder| folder.is_dir()).unwrap_or(&folders[0]).join("fiddlehead");

        let entry = desktop_entry::for_screensaver(&program.to_string_lossy());
        let files = [
            (program.clone(), fs::read(&this_program).map_err(|error| failed(&this_program, error))?, 0o755),
            (
                prefix.join("share/xscreensaver/config/fiddlehead.xml"),
                options_xml(registry).into_bytes(),
                0o644,
            ),
            (prefix.join("share/applications/screensavers/fiddlehead.desktop"), entry.into_bytes(), 0o644),
        ];
        let is_packaged = fs::read_link(&program).is_ok_and(|target| target == Path::new(PACKAGE_LINK));
        let system = files.iter().try_for_each(|(path, content, mode)| {
            let done = if is_packaged {
                "Left to its package:"
            } else {
                self.apply_to_file(path, content, *mode).map_err(|error| failed(path, error))?
            };
            report(format!("{done} {}", path.display()));
            Ok(())
        });

        if let Some(path) =
            folders::home().map(|home| home.join(".xscreensaver")).filter(|_| !self.is_system_only)
        {
            // XScreenSaver looks in its own folder. Elsewhere it needs a path, and one that needs no quoting.
            let found_at = if system.is_ok() { program } else { this_program.clone() };
            let is_plain = |path: &&str| {
                path.chars().all(|c| c.is_ascii_alphanumeric() || "/._-".contains(c))
                    && path.ends_with("/fiddlehead")
            };
            let command = found_at
                .to_str()
                .filter(is_plain)
                .filter(|_| system.is_err() || self.prefix.is_some())
                .unwrap_or("fiddlehead");
            let done = self.edit_programs(&path, command).map_err(|error| failed(&path, error))?;
            report(format!("{done} {}", path.display()));
        }
        system.map_err(|error: InstallError| InstallError {
            advice: self.advice(&error.source, &this_program),
            ..error
        })
    }

    fn apply_to_file(&self, path: &Path, content: &[u8], mode: u32) -> io::Result<&'static str> {
        match self.action {
            InstallAction::Install if fs::read(path).is_ok_and(|present| present == content) => {
                Ok("Already up to date:")
            }
            InstallAction::Install => {
                fs::create_dir_all(path.parent().unwrap_or(path))?;
                if path.is_symlink() {
                    fs::remove_file(path)?;
                }
                AtomicFile::replace(path, content)?;
                fs::set_permissions(path, fs::Permissions::from_mode(mode)).map(|()| "Wrote")
            }
            InstallAction::Uninstall if path.symlink_metadata().is_err() => Ok("Not there:"),
            InstallAction::Uninstall => fs::remove_file(path).map(|()| "Removed"),
        }
    }

    fn edit_programs(&self, path: &Path, command: &str) -> io::Result<&'static str> {
        // One character for each byte, so that whatever the encoding it is written back unchanged.
        let text: String = match fs::read(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => String::new(),
            bytes => bytes?.into_iter().map(char::from).collect(),
        };
        let (edited, done, needless) = match self.action {
            InstallAction::Install => (
                xscreensaver::with_entry(&text, command),
                "Put our line under programs in",
                "Already listed in",
            ),
            InstallAction::Uninstall => {
                (xscreensaver::without_entry(&text), "Removed our line from", "Not listed in")
            }
        };
        let Some(edited) = edited else { return Ok(needless) };
        AtomicFile::replace(path, &edited.chars().map(|c| c as u8).collect::<Vec<_>>()).map(|()| done)
    }

    fn advice(&self, error: &io::Error, program: &Path) -> String {
        if error.kind() != io::ErrorKind::PermissionDenied {
            return String::new();
        }
        let action = if self.action == InstallAction::Install { "install" } else { "uninstall" };
        let mut words = vec![
            "sudo".into(),
            program.to_string_lossy(),
            "screensaver".into(),
            action.into(),
            "--system".into(),
        ];
        words.extend(self.prefix.iter().flat_map(|prefix| ["--prefix".into(), prefix.to_string_lossy()]));
        let command = shlex::try_join(words.iter().map(AsRef::as_ref)).unwrap_or_default();
        format!(
            ". Xfce, MATE and XScreenSaver's options dialog read only system folders, which need root. To finish, run: {command}"
        )
    }
}

fn options_xml(registry: &SceneRegistry) -> String {
    let option = |flag: &str, name: &str, label: &str| {
        let [name, label] = [name, label].map(xml_escaped);
        format!("    <option id=\"{name}\" _label=\"{label}\" arg-set=\"--{flag} {name}\"/>")
    };
    let scenes: Vec<_> = registry.iter().map(|scene| option("scenes", scene.id.0, scene.title)).collect();
    let palettes: Vec<_> =
        Palette::built_in().iter().map(|palette| option("palette", palette.name(), palette.name())).collect();
    include_str!("../../assets/xscreensaver.xml")
        .replace("{scenes}", &scenes.join("\n"))
        .replace("{palettes}", &palettes.join("\n"))
}
