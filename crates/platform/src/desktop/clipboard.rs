//! The system's clipboard.

/// Opened when first needed, and then kept: on X11 the copied text lives only as long as this does.
#[derive(Default)]
pub struct SystemClipboard(Option<arboard::Clipboard>);

impl SystemClipboard {
    fn open(&mut self) -> Result<&mut arboard::Clipboard, arboard::Error> {
        let opened = self.0.take().map_or_else(arboard::Clipboard::new, Ok)?;
        Ok(self.0.insert(opened))
    }

    /// Empty if there is no clipboard, or no text on it.
    pub fn text(&mut self) -> String {
        self.open().and_then(|clipboard| clipboard.get_text()).unwrap_or_default()
    }

    /// Returns whether there is a clipboard.
    pub fn set_text(&mut self, text: &str) -> bool {
        self.open().and_then(|clipboard| clipboard.set_text(text)).is_ok()
    }
}
