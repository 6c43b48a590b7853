//! What a reader tells of the lines that it left out or had to guess at.

use crate::{counted, excerpt};

#[derive(Debug, Clone, PartialEq, Eq, Default)]
pub struct Notes(Vec<(usize, String)>);

impl Notes {
    pub fn leave_out(&mut self, line: usize, text: &str) {
        self.quote(line, "is left out", text);
    }

    pub fn leave_out_part(&mut self, line: usize, part: &str) {
        self.0.push((line, format!("part of line {line} is left out: {}", excerpt(part.trim()))));
    }

    /// `what` completes "line 3 …".
    pub fn quote(&mut self, line: usize, what: &str, text: &str) {
        self.0.push((line, format!("line {line} {what}: {}", excerpt(text.trim()))));
    }

    pub fn remark(&mut self, line: usize, text: impl std::fmt::Display) {
        self.0.push((line, format!("line {line}: {text}")));
    }

    /// In the order of the lines.
    pub fn into_messages(mut self) -> Vec<String> {
        const MAX_MESSAGES: usize = 200;

        self.0.sort_by_key(|note| note.0);
        self.0.dedup();
        let more = self.0.get(MAX_MESSAGES).map(|(line, _)| {
            let count = counted((self.0.len() - MAX_MESSAGES) as u64, "more note");
            format!("from line {line} on, there are {count} like these; shorten the text to see them")
        });
        self.0.into_iter().take(MAX_MESSAGES).map(|note| note.1).chain(more).collect()
    }
}
