//! Short messages to the viewer that go away by themselves.

use std::time::Duration;

use bevy::prelude::*;

use crate::{FrameTime, ShowSystems};

const MAX_SHOWN: usize = 3;

pub fn plugin(app: &mut App) {
    app.init_resource::<Notices>().add_systems(PreUpdate, age.in_set(ShowSystems::Tick));
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum NoticeKind {
    Info,
    Warning,
}

#[derive(Debug, Clone)]
pub struct Notice {
    pub text: String,
    pub kind: NoticeKind,
    pub time_left: Duration,
}

#[derive(Resource, Debug, Default)]
pub struct Notices(Vec<Notice>);

impl Notices {
    /// Replaces any earlier notice of this kind.
    pub fn info(&mut self, text: impl ToString) {
        self.inform_for(text, Duration::from_secs(3));
    }

    /// The same for advice that the viewer has not asked for, and needs longer to notice.
    pub fn hint(&mut self, text: impl ToString) {
        self.inform_for(text, Duration::from_secs(6));
    }

    fn inform_for(&mut self, text: impl ToString, time_left: Duration) {
        self.0.retain(|notice| notice.kind == NoticeKind::Warning);
        self.0.push(Notice { text: text.to_string(), kind: NoticeKind::Info, time_left });
    }

    pub fn warn(&mut self, text: impl ToString) {
        const WARNING_TIME: Duration = Duration::from_secs(10);

        let text = text.to_string();
        self.0.retain(|notice| notice.text != text);
        self.0.push(Notice { text, kind: NoticeKind::Warning, time_left: WARNING_TIME });
        self.0.drain(..self.0.len().saturating_sub(MAX_SHOWN));
    }

    pub fn retain(&mut self, is_kept: impl Fn(&str) -> bool) {
        self.0.retain(|notice| is_kept(&notice.text));
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn take(&mut self) -> Vec<Notice> {
        std::mem::take(&mut self.0)
    }

    pub fn current(&self) -> &[Notice] {
        &self.0
    }
}

fn age(frame: Res<FrameTime>, mut notices: ResMut<Notices>) {
    notices.0.retain_mut(|notice| {
        notice.time_left = notice.time_left.saturating_sub(frame.passed);
        !notice.time_left.is_zero()
    });
}
