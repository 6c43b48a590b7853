//! The show: which scene plays, on which clock, and what the viewer's input does.
//!
//! | Folder | Job |
//! |---|---|
//! | `scene` | What a scene declares, and the registry of all scenes |
//! | `time` | The show clock, and requests for frames |
//! | `input` | Turns keys, the pointer and fingers into actions |
//! | `playback` | The playlist, the tour, and switching scenes |
//! | `stage` | The system parameter through which a scene draws |
//! | `rule` | A figure's rule as data, which the UI draws and lets the viewer drag |
//! | `gallery` | The figures that have a name, and orders for their pictures |
//! | `shelves` | The figures that the viewer has starred, hidden or lately seen |
//! | `shared_file` | Saves a file that several shows change at once |
//! | `present` | Cameras, rendering and cross-fades |
//! | `open` | Turns a file, a pasted text, a link or a name into a scene and its settings |
//! | `scene_parts` | What several scenes have use for |
//! | `moment` | All that decides one picture, as a recipe, a link or a command |

pub mod action;
pub mod gallery;
pub mod input;
pub mod jobs;
pub mod moment;
pub mod notices;
pub mod open;
pub mod playback;
pub mod preferences;
pub mod present;
pub mod rng;
pub mod rule;
pub mod scene;
pub mod scene_parts;
pub mod shared_file;
pub mod shelves;
pub mod stage;
pub mod summary;
pub mod systems;
pub mod time;

use bevy::prelude::*;

pub use self::{
    action::{SaveFormat, ShowAction},
    gallery::{
        catalogue::TourNames,
        pictures::{PicturePainter, PictureRequest},
    },
    input::claims::{FocusedKey, InputClaims, InputOptions, KeyFocus},
    jobs::SavingJobs,
    moment::{
        Moment, SceneChange,
        command::ProgramName,
        named::{MomentKey, NamedMoment},
    },
    notices::{NoticeKind, Notices},
    open::{names::NamedFigure, opened::Opened, palette::OpenedPalette},
    playback::{
        actions::PlaylistReloaded,
        playlist::{Playlist, PlaylistItem},
        requests::UiRequest,
        start_config::StartConfig,
        state::{ActiveScene, CurrentScene, Playback, SceneChanged},
        tour::share::FigureShare,
    },
    preferences::{ActivePreferences, UserDataFolder},
    present::{
        cameras::{MirrorCamera, OwnClearColour, StageCamera, StageRegion, StageRenderLayers},
        moment_source::MomentSource,
        pictures::RecordedFrame,
    },
    rng::{Seed, ShowRng},
    rule::{HandleKind, MapFrame, Rule, RuleEdit, RulePart, ShownRule},
    scene::{
        Scene, SceneId,
        config::SceneConfig,
        kinds::{AngleList, Choice, FreeText, MultilineText, Named, Number, OrAuto, Preset, Whole},
        migration::{Migration, SavedSettings},
        motion::{FastStart, Motion},
        opener::{EntryDetail, Found, OpenedText, Opener, SummaryPart, ValueForm},
        opening::Opening,
        registry::{AddScene, SceneInfo, SceneRegistry},
        settings::{AnySetting, Setting, SettingControl, SettingError, SettingKind, SettingLabel, Settings},
        setup::{SettingWarning, Setup},
        shot::Shot,
        timeline::Timeline,
        variation::{Variation, VariationCause},
    },
    scene_parts::{
        curves::{BuildUp, CurveStyle, NamedList},
        sprites::SpritePose,
    },
    shared_file::Writing,
    shelves::{
        ShelfId, Shelves,
        keeper::Keeper,
        shelf::Shelf,
        showing::{Showing, ShowingSource},
    },
    stage::{
        Stage,
        dive_state::Roots,
        figure::Figure,
        relatives::Relative,
        status::SceneStatus,
        steps::{FramedStage, ReadyStage},
        turntable::Turntable,
    },
    summary::Summary,
    systems::ShowSystems,
    time::{
        clock::{FrameTime, ShowClock},
        pacing::FramePacing,
        steps::BuildStep,
    },
};

pub fn plugin(app: &mut App) {
    app.add_message::<action::ShowAction>()
        .init_resource::<scene::registry::SceneRegistry>()
        .init_resource::<preferences::ActivePreferences>()
        .add_plugins((
            fiddlehead_draw::plugin,
            systems::plugin,
            time::clock::plugin,
            time::pacing::plugin,
            notices::plugin,
            jobs::plugin,
            input::keys::plugin,
            input::pointer::plugin,
            input::touch::plugin,
            input::camera_control::plugin,
            playback::plugin,
            shelves::plugin,
            stage::plugin,
            present::plugin,
        ));
}
