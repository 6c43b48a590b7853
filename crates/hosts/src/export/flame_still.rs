//! A still of a flame. Its pixels are finished on the CPU, so the time that a graphics adapter takes to start is spared.

use bevy::{prelude::*, tasks::TaskPool};
use fiddlehead_draw::{FlameCloud, RenderMode, kinds::flame::cpu};
use fiddlehead_formats::{Format, Picture};
use fiddlehead_show::{Moment, MomentSource, StartConfig};

use crate::{SceneSet, offscreen::headless};

/// `None` unless the show opens on a flame alone.
pub fn render(scenes: &SceneSet, start_config: StartConfig, size: UVec2) -> Option<(Picture, Moment)> {
    let item = &start_config.playlist.items[start_config.first?];
    if !item.scene.opener.formats.contains(&Format::Flames) || start_config.fade.presence < 1.0 {
        return None;
    }
    let mut app = headless::app(scenes.clone(), start_config, size, RenderMode::Skip);
    app.update();
    let frame = app.world_mut().run_system_cached(|source: MomentSource| source.frames()).ok()?.pop()?;
    let cloud = frame.display_list.figure::<FlameCloud>()?;
    let pixels = cpu::painted(cloud, frame.view.lens(), &frame.moment.config.palette, &TaskPool::new());
    let pixels = pixels.into_iter().map(|[red, green, blue, _]| [red, green, blue]).collect();
    Some((Picture { size, pixels }, frame.moment))
}
