//! The `render` command.

use fiddlehead_draw::Palette;
use fiddlehead_formats::Backdrop;
use fiddlehead_show::SceneRegistry;

use super::{
    args::RenderArgs,
    error::{CliError, tell},
    start_config,
};
use crate::{
    Launch, SceneSet,
    export::{Export, format::Format, outline::PlotOptions},
};

/// The other palettes have colours too pale to be seen as ink.
const PLOT_PALETTE: &str = "paper";

pub fn run(scenes: SceneSet, registry: &SceneRegistry, arguments: RenderArgs) -> Result<(), CliError> {
    let RenderArgs { targets, output, duration, seconds, transparent, plot, pens, picture } = arguments;
    let format = Format::of(&output)?;
    let Launch { mut start_config, size, mut files, .. } =
        start_config::launch(registry, &targets, &picture)?;
    files.extend(targets.into_iter().filter(|target| target.as_os_str() == super::inputs::STANDARD_INPUT));
    // A still of a file shows its first entry that works.
    if !format.is_film() && start_config.playlist.is_file() {
        start_config.first.get_or_insert(start_config.tour_from);
    }
    let size = size.or_else(|| {
        let item = &start_config.playlist.items[start_config.first?];
        (item.scene.opener.picture_size)(&item.settings).filter(|_| !format.is_film())
    });
    if plot.is_some() && picture.palette.is_none() {
        start_config.playlist.palette = Palette::named(PLOT_PALETTE);
    }
    let seed = start_config.seed;
    let export = Export {
        scenes,
        start_config,
        path: &output,
        inputs: &files,
        seconds_each: seconds.filter(|&seconds| seconds > 0.0),
        format,
        size,
        backdrop: if transparent { Backdrop::Transparent } else { Backdrop::Ground },
        plot: plot.map(|paper| PlotOptions { paper, pens: pens.unwrap_or(1) }),
        duration,
        fps: picture.fps,
        renderer: picture.renderer,
    };
    export.run()?.iter().for_each(|note| tell(&format!("note: {note}")));
    if picture.seed.is_none() {
        tell(&format!("seed {seed}"));
    }
    Ok(())
}
