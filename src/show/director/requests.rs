//! What the viewer's actions, and edits to an open file, do to the scene.

use std::sync::Arc;

use bevy::prelude::*;

use super::{
    Revision,
    desk::{Desk, MOST_SKIPPED},
};
use crate::{
    draw::{palette::Palette, view::Focus},
    show::{
        action::Action,
        catalogue::Catalogue,
        cue::Cue,
        descent::no_dive,
        programme::Item,
        rng::Seed,
        scene::{Occasion, SceneId},
        settings::SettingError,
    },
};

type Outcome = Result<(), SettingError>;

pub fn obey(mut actions: MessageReader<Action>, catalogue: Res<Catalogue>, mut desk: Desk) {
    for action in actions.read() {
        let Some(cue) = desk.playing.visit().map(|visit| visit.cue.clone()) else { continue };
        if matches!(
            action,
            Action::Choose(_) | Action::ChooseItem(_) | Action::Next | Action::Previous | Action::Pin(..)
        ) {
            desk.director.is_touring = false;
        }
        let outcome = desk.carry_out(action, cue, &catalogue);
        desk.report(outcome);
    }
}

pub fn take_revision(mut revisions: MessageReader<Revision>, mut desk: Desk) {
    if let Some(Revision(items)) = revisions.read().last() {
        let outcome = desk.take_revision(items);
        desk.report(outcome);
    }
}

impl Desk<'_> {
    fn carry_out(&mut self, action: &Action, cue: Cue, catalogue: &Catalogue) -> Outcome {
        match action {
            Action::Choose(scene) => self.choose(*scene, cue.seed, catalogue)?,
            Action::ChooseItem(place) => _ = self.visit(*place, cue.seed, None),
            Action::Next => self.step(1, cue.seed),
            Action::Previous => self.step(-1, cue.seed),
            Action::Restart => self.begin(cue, 0.0)?,
            Action::SetSeed(seed) => self.revise(Cue { seed: *seed, ..cue })?,
            Action::NewSeed => {
                let item = self.current_item(&cue);
                let seed = self.rng.deal();
                self.play(&item, seed, Some(Occasion::NewSeed))?;
            }
            Action::Pin(name, value) => self.pin(cue, name, value.as_deref())?,
            Action::PinPalette(palette) => self.pin_palette(&cue, palette.clone()),
            Action::NextPalette => {
                let all = Palette::built_in();
                let next =
                    all.iter().position(|palette| *palette == cue.palette).map_or(0, |index| index + 1);
                self.pin_palette(&cue, Some(all[next % all.len()].clone()));
            }
            Action::ToggleTour => {
                self.director.is_touring = !self.director.is_touring;
                self.director.stay_until = self.clock.seconds() + 1.0;
                self.notices.tell(if self.director.is_touring { "Tour on" } else { "Tour off" });
            }
            Action::ToggleDive if self.view.doublings().is_none() => self.dive(cue)?,
            // There is no way back up from a dive, so it ends in a cross-fade to where it began.
            Action::ToggleDive | Action::ResetView => {
                if let Some(start) = self.view.focus.dive.filter(|_| self.view.doublings().is_some()) {
                    self.begin(cue, start)?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn current_item(&self, cue: &Cue) -> Item {
        self.listed_item().cloned().unwrap_or_else(|| cue.scene.into())
    }

    fn plain_place(&self, scene: SceneId) -> Option<usize> {
        self.director.programme.items.iter().position(|item| item.scene.id == scene && item.is_plain())
    }

    fn choose(&mut self, scene: SceneId, seed: Seed, catalogue: &Catalogue) -> Outcome {
        self.play(&catalogue.find(scene.0)?.into(), seed, None)?;
        self.director.place = self.plain_place(scene);
        Ok(())
    }

    /// Goes forward or back to the nearest item that works.
    fn step(&mut self, direction: isize, seed: Seed) {
        let count = self.director.programme.items.len() as isize;
        let from = self.director.place.map_or(-direction.max(0), usize::cast_signed);
        _ = (1..=count)
            .take(MOST_SKIPPED)
            .any(|steps| self.visit((from + steps * direction).rem_euclid(count) as usize, seed, None));
    }

    fn dive(&mut self, cue: Cue) -> Outcome {
        let earliest =
            self.playing.visit().and_then(|visit| visit.timeline.dives_from).ok_or_else(no_dive)?;
        let focus = self.view.focus;
        if self.clock.seconds() < earliest {
            self.begin(cue, earliest)?;
        }
        self.view.jump_to(Focus { dive: Some(self.clock.seconds()), ..focus });
        self.clock.is_paused = false;
        self.director.is_touring = false;
        Ok(())
    }

    /// An edit stays with the scene, or with the entry or recipe that it was made to. Picking a
    /// preset instead leaves such an item, and releases the settings that would override it.
    fn pin(&mut self, mut cue: Cue, name: &'static str, value: Option<&str>) -> Outcome {
        let scene = cue.scene;
        let overriding = scene
            .settings
            .iter()
            .map(|setting| setting.label())
            .find(|label| label.name == name)
            .map_or(&[][..], |label| label.yields_to);
        let overriding = if value.is_some() { overriding } else { &[] };
        cue.settings.0.retain(|kept, _| *kept != name && !overriding.contains(kept));
        if let Some(value) = value {
            scene.set(&mut cue.settings, name, value)?;
        }
        cue.title.take_if(|_| !overriding.is_empty());
        let value = cue.settings.0.get(name).cloned();
        self.revise(cue)?;

        if !overriding.is_empty() {
            self.director.place = self.plain_place(scene.id);
        }
        let own_place =
            self.director.place.filter(|_| self.listed_item().is_some_and(|item| !item.is_plain()));
        let programme = &mut self.director.programme;
        programme.pins_of(scene.id).0.retain(|kept, _| *kept != name && !overriding.contains(kept));
        let home = match own_place {
            Some(place) => &mut programme.items[place].settings,
            None => programme.pins_of(scene.id),
        };
        home.0.extend(value.map(|value| (name, value)));
        Ok(())
    }

    fn pin_palette(&mut self, cue: &Cue, palette: Option<Arc<Palette>>) {
        self.manner.preferences.palette = palette.as_ref().map(|palette| palette.name().into());
        self.director.programme.palette = palette;
        let palette = self.director.programme.cue(&self.current_item(cue), cue.seed, None).palette;
        self.notices.tell(format!("Palette: {}", palette.short_name()));
        if let Some(visit) = &mut self.playing.0 {
            visit.cue.palette = palette;
        }
        self.display_list.invalidate();
    }

    /// Shows the current entry as it now reads. If it no longer works, the last picture stays.
    fn take_revision(&mut self, items: &[Item]) -> Outcome {
        let title = self.listed_item().map(|listed| listed.title.clone());
        let has_title = |item: &Item| title.as_ref() == Some(&item.title);
        let same_place = self.director.place.filter(|&place| place < items.len());
        let place = same_place
            .filter(|&place| has_title(&items[place]))
            .or_else(|| items.iter().position(has_title))
            .or(same_place);
        self.director.programme.items = items.to_vec();
        self.director.place = place;
        let (Some(item), Some(visit)) = (place.map(|place| &items[place]), self.playing.visit()) else {
            return Ok(());
        };
        let cue = self.director.programme.cue(item, visit.cue.seed, None);
        // Whoever is editing an entry does not want the tour to walk off with it.
        self.director.is_touring = false;
        item.mistake().map_or_else(|| self.revise(cue), Err).map_err(|error| item.locate(error))
    }
}
