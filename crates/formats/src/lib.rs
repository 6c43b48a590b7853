//! Readers and writers. Nothing here knows of the running show.

pub mod colour;
pub mod csv;
pub mod decode;
#[cfg(all(unix, not(target_os = "macos")))]
pub mod desktop_entry;
pub mod evolution;
#[cfg(not(target_family = "wasm"))]
pub mod ffmpeg;
pub mod figure_list;
pub mod flame;
pub mod fractint;
#[cfg(not(target_family = "wasm"))]
pub mod gif;
#[cfg(not(target_family = "wasm"))]
pub mod jpeg;
pub mod lenient_toml;
pub mod link;
pub mod map_table;
pub mod palette;
pub mod parse_error;
pub mod picture;
#[cfg(not(target_family = "wasm"))]
pub mod plot;
pub mod png;
pub mod posted;
pub mod preferences;
pub mod recipe;
pub mod recognise;
#[cfg(any(windows, test))]
pub mod saver_contract;
pub mod setting_text;
pub mod shell;
pub mod svg;
pub mod system_text;
pub mod text;
pub mod versioned_json;
#[cfg(all(unix, not(target_os = "macos")))]
pub mod xscreensaver;

pub use self::{
    colour::Rgb,
    figure_list::{ListChange, StoredFigure},
    flame::{FlameFile, Original, WrittenFlame},
    lenient_toml::TomlError,
    map_table::{ColumnOrder, MapTable, TableReader, Weights},
    palette::PaletteFormat,
    parse_error::ParseError,
    picture::{Backdrop, Picture},
    posted::{TextReading, notes::Notes},
    preferences::{Keyword, MonitorChoice, MonitorMode, Preferences, RendererChoice},
    recipe::Transition,
    recognise::Format,
    shell::Shell,
    svg::Svg,
    text::{capitalised, counted, excerpt, grouped, printable, suggestion},
    versioned_json::{ReadError, VersionedFile},
};
