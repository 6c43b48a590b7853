//! Keeps an export from destroying a file that it was made from.

use std::{
    fs,
    path::{Path, PathBuf},
};

use fiddlehead_formats::{palette::split_entry, png};
use fiddlehead_show::Moment;
use same_file::Handle;

use crate::{HostError, SceneSet};

/// Refuses a `draft` that would take the place of one of the `inputs`, unless it holds all that the input did.
pub fn check(inputs: &[PathBuf], output: &Path, draft: &Path, scenes: &SceneSet) -> Result<(), HostError> {
    let Ok(replaced) = Handle::from_path(output) else { return Ok(()) };
    let open = |input: &PathBuf| {
        if input.as_os_str() == "-" { Handle::stdin() } else { Handle::from_path(split_entry(input).0) }
    };
    if !inputs.iter().flat_map(open).any(|input| input == replaced) || holds_all_of(draft, output, scenes) {
        return Ok(());
    }
    Err(HostError::Unsupported(format!(
        "{} is also the input, and writing it would lose what it holds; choose another name for --output",
        output.display()
    )))
}

/// A picture is held by its recipe, whatever its size.
fn holds_all_of(draft: &Path, input: &Path, scenes: &SceneSet) -> bool {
    let registry = scenes.registry();
    let recipe = |path| {
        let moment = Moment::from_untried_recipe(&png::recipe(path).ok()??, &registry).ok()?;
        Some(Moment { size: None, is_paused: false, ..moment }.recipe())
    };
    recipe(input).is_some_and(|own| Some(own) == recipe(draft))
        || fs::read(input).is_ok_and(|own| fs::read(draft).is_ok_and(|new| own == new))
}
