//! What `assets/web/worker.js` offers, and through it the page.

use js_sys::{Array, Uint8Array};
use wasm_bindgen::prelude::*;

#[wasm_bindgen(js_namespace = page)]
extern "C" {
    #[wasm_bindgen(thread_local_v2, js_name = canvas)]
    pub static CANVAS: JsValue;
    /// As JSON.
    #[wasm_bindgen(thread_local_v2, js_name = options)]
    pub static OPTIONS: String;

    /// Waits at least and at most so many milliseconds from the last frame, and while the page is hidden. Gives JSON.
    #[wasm_bindgen(js_name = nextFrame)]
    pub async fn next_frame(soonest: f64, latest: f64) -> JsValue;
    pub async fn pause();

    /// A file that was opened, or a stored item as it was when last locked or stored.
    pub fn read(path: &str) -> Option<Vec<u8>>;
    pub fn decode(bytes: &[u8]) -> String;
    /// How often another tab has changed a stored item.
    pub fn changes(path: &str) -> u32;
    #[wasm_bindgen(catch)]
    pub async fn lock(path: &str) -> Result<(), JsValue>;
    #[wasm_bindgen(catch)]
    pub async fn store(path: &str, text: &str) -> Result<(), JsValue>;

    fn tell(service: &str, values: Array);
}

/// What the page is asked to do, with no answer.
pub enum Request<'a> {
    /// The first picture is there.
    Ready,
    /// The show cannot go on with this renderer, for this reason.
    Fail(&'a str),
    SetTitle(&'a str),
    SetFragment(&'a str),
    /// For screen readers.
    Announce(&'a str),
    WantText(bool),
    /// Whether Shift+Tab stays within the show.
    KeepTab(bool),
    /// As JSON: the controls for which the page has to act within the user's gesture.
    SetGestureControls(&'a str),
    /// As JSON: where another worker should go on if this one fails.
    SetResumePoint(&'a str),
    /// For tests: the labels on screen, and where they are.
    SetLabels(&'a str),
    Copy(&'a str),
    Download(&'a str, &'a [u8]),
    PickFile,
    ToggleFullscreen,
    Unlock(&'a str),
}

impl Request<'_> {
    pub fn send(self) {
        let (service, values): (_, &[JsValue]) = match self {
            Self::Ready => ("ready", &[]),
            Self::Fail(reason) => ("fail", &[reason.into()]),
            Self::SetTitle(title) => ("setTitle", &[title.into()]),
            Self::SetFragment(fragment) => ("setFragment", &[fragment.into()]),
            Self::Announce(text) => ("announce", &[text.into()]),
            Self::WantText(is_wanted) => ("wantText", &[is_wanted.into()]),
            Self::KeepTab(is_kept) => ("keepTab", &[is_kept.into()]),
            Self::SetGestureControls(controls) => ("setGestureControls", &[controls.into()]),
            Self::SetResumePoint(point) => ("setResumePoint", &[point.into()]),
            Self::SetLabels(labels) => ("setLabels", &[labels.into()]),
            Self::Copy(text) => ("copy", &[text.into()]),
            Self::Download(name, bytes) => ("download", &[name.into(), Uint8Array::from(bytes).into()]),
            Self::PickFile => ("pickFile", &[]),
            Self::ToggleFullscreen => ("toggleFullscreen", &[]),
            Self::Unlock(path) => ("unlock", &[path.into()]),
        };
        tell(service, values.iter().collect());
    }
}
