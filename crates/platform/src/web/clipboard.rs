//! The clipboard, of which a page sees only what is pasted on it.

use super::page::Request;

#[derive(Default)]
pub struct SystemClipboard {
    pub pasted: String,
}

impl SystemClipboard {
    pub fn text(&mut self) -> String {
        self.pasted.clone()
    }

    /// The page gives a warning of its own if the browser refuses.
    pub fn set_text(&mut self, text: &str) -> bool {
        Request::Copy(text).send();
        true
    }
}
