//! Evolution with the viewer as its fitness function.

use std::sync::Arc;

use bevy::prelude::*;
use fiddlehead::{
    Angles, Curve, Palette,
    draw::Framing,
    maths::{BreedingRates, Evolution, EvolutionChange, Genes, IndividualId, PopulationShape, Vote},
    prelude::*,
    show::{Notices, Shelf},
};

use super::{
    curve_grid::{self, GridCurve},
    favourites,
    settings::{self, EXHIBIT, EvolutionSettings, GENES, POPULATION},
    store::EvolutionStore,
};

/// The shares of the stage's height, above and below the pair, that are left for text and buttons.
const HEADER: f64 = 0.135;
const FOOTER: f64 = 0.15;

/// What the viewer can ask of the evolution, by key or by button.
#[derive(Message, Debug, Clone, PartialEq)]
pub enum VotingRequest {
    /// For the first or second of the pair, or with `None` for neither.
    Vote(Option<usize>),
    Undo,
    Breed,
    Change(EvolutionChange),
    /// Gives a monster a star, or takes its stars away.
    Favourite(Genes),
    /// Answers the question that is open.
    Answer(bool),
}

#[derive(Debug, Clone, PartialEq, Default)]
pub enum VotingScreen {
    #[default]
    Pair,
    Population,
    Parents(IndividualId),
    /// One monster, filling the stage.
    Single(Genes),
}

/// Changes that would discard monsters, or that the viewer has not typed, waiting to be confirmed.
#[derive(Debug, Clone, PartialEq)]
pub struct Confirmation {
    pub text: String,
    changes: Vec<EvolutionChange>,
    /// The settings that ask for them, which a refusal releases.
    settings: Vec<&'static str>,
}

/// What a touch screen's large controls and its notch take from the pair, in heights of the stage.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Clearance {
    /// From the left and the bottom, and from the right and the top.
    pub low: DVec2,
    pub high: DVec2,
    /// For each monster's own buttons.
    pub below_each: f64,
}

/// Which part of the evolution the viewer is looking at. It exists while the viewer is voting.
#[derive(Resource, Debug, Default)]
pub struct VotingState {
    pub screen: VotingScreen,
    pub confirmation: Option<Confirmation>,
    /// Where the pair stands, in stage pixels.
    pub cells: Vec<Bounds>,
    pub clearance: Clearance,
    /// The time of the last click that voted or bred, on egui's clock.
    pub last_click: Option<f64>,
    shown: Vec<Angles>,
}

impl VotingState {
    /// Catches up with the saved state and applies the settings. A new shape is only proposed, and so is all else if
    /// some of the settings are `foreign`: from a link or a recipe.
    pub fn open(
        &mut self,
        store: &mut EvolutionStore,
        settings: &EvolutionSettings,
        mut foreign: Vec<&'static str>,
        seed: u64,
        notices: &mut Notices,
    ) {
        store.open(|| {
            let (shape, rates) = (PopulationShape::default(), BreedingRates::default());
            if foreign.is_empty() {
                Evolution::start(seed, &settings.shape(shape), settings.rates(rates))
            } else {
                Evolution::start(seed, &shape, rates)
            }
        });
        let Some((shape, rates)) =
            store.evolution().map(|evolution| (evolution.population.shape(), evolution.rates))
        else {
            return;
        };
        let (mut questions, mut changes) = (Vec::new(), Vec::new());
        let wanted = settings.rates(rates);
        if wanted != rates && foreign.is_empty() {
            store.change(&EvolutionChange::SetRates(wanted), notices);
        } else if wanted != rates {
            let names = foreign.join(", ");
            questions.push(format!("What you opened has its own {names}. Save that with your monsters?"));
            changes.push(EvolutionChange::SetRates(wanted));
        }
        let wanted = settings.shape(shape.clone());
        if wanted != shape {
            let kept = shape.lengths.clone().filter(|length| wanted.lengths.contains(length)).count()
                * shape.size.min(wanted.size);
            questions.push(format!(
                "Change to islands of {} with {} to {} genes? {} of your monsters would be dropped, and {kept} kept.",
                wanted.size,
                wanted.lengths.start(),
                wanted.lengths.end(),
                shape.lengths.count() * shape.size - kept,
            ));
            changes.push(EvolutionChange::Reshape(wanted));
            foreign.extend([GENES.name(), POPULATION.name()]);
        }
        self.confirmation = (!changes.is_empty()).then(|| Confirmation {
            text: questions.join(" "),
            changes,
            settings: foreign,
        });
    }

    pub fn has_been_shown(&self) -> bool {
        !self.shown.is_empty()
    }

    /// The monster that fills the stage, if one does.
    pub fn single(&self) -> Option<&Genes> {
        if let VotingScreen::Single(genes) = &self.screen { Some(genes) } else { None }
    }

    pub fn key_request(&mut self, key: char) -> Option<VotingRequest> {
        let is_on_pair = self.screen == VotingScreen::Pair;
        match key {
            _ if self.confirmation.is_some() => None,
            'a' if is_on_pair => Some(VotingRequest::Vote(Some(0))),
            'd' if is_on_pair => Some(VotingRequest::Vote(Some(1))),
            'w' if is_on_pair => Some(VotingRequest::Vote(None)),
            'u' => Some(VotingRequest::Undo),
            'g' => Some(VotingRequest::Breed),
            'v' => {
                self.screen = if self.screen == VotingScreen::Population {
                    VotingScreen::Pair
                } else {
                    VotingScreen::Population
                };
                None
            }
            _ => None,
        }
    }

    /// Returns the actions that follow from the request.
    pub fn apply_request(
        &mut self,
        request: &VotingRequest,
        store: &mut EvolutionStore,
        stars: &mut Shelf,
        palette: &Arc<Palette>,
        notices: &mut Notices,
    ) -> Vec<ShowAction> {
        let Some(population) = store.evolution().map(|evolution| &evolution.population) else {
            return Vec::new();
        };
        match request {
            VotingRequest::Vote(choice) => {
                let pair = population.next_pair().map(|monster| monster.id);
                store.change(
                    &EvolutionChange::CastVote(Vote { pair, choice: choice.map(|choice| pair[choice]) }),
                    notices,
                );
            }
            VotingRequest::Undo => store.undo(stars, notices),
            VotingRequest::Favourite(genes) => {
                let change = favourites::toggling(stars, genes, palette.clone());
                store.change_stars(stars, change, notices);
            }
            VotingRequest::Breed => {
                let generation = population.generation;
                if store.change(&EvolutionChange::Breed(generation), notices) {
                    notices.info(format!("Generation {} is born", generation + 1));
                }
            }
            VotingRequest::Change(change @ EvolutionChange::FillIsland(_)) => {
                let text = "Replace everyone else on this monster's island with mutants of it?".into();
                self.confirmation =
                    Some(Confirmation { text, changes: vec![change.clone()], settings: Vec::new() });
            }
            VotingRequest::Change(change) => _ = store.change(change, notices),
            VotingRequest::Answer(is_yes) => match self.confirmation.take() {
                Some(Confirmation { changes, .. }) if *is_yes => {
                    changes.iter().for_each(|change| _ = store.change(change, notices));
                }
                Some(Confirmation { settings, .. }) => {
                    return settings.into_iter().map(|name| ShowAction::PinSetting(name, None)).collect();
                }
                None => {}
            },
        }
        Vec::new()
    }

    pub fn show(&mut self, evolution: &Evolution, stage: &mut Stage) {
        settings::report(stage, &evolution.population.shape(), &evolution.rates);
        stage.status().hides_caption = true;
        stage.status().takes_star = self.single().is_some() && stage.view().viewpoint == default();
        let shown: Vec<_> = match &self.screen {
            VotingScreen::Pair => {
                evolution.population.next_pair().map(|monster| monster.genes.angles()).into()
            }
            VotingScreen::Single(genes) => vec![genes.angles()],
            VotingScreen::Population | VotingScreen::Parents(_) => self.shown.clone(),
        };
        // A closer look at one monster must not carry over to the next pair.
        if shown != self.shown && !self.shown.is_empty() {
            stage.view().jump_to(default());
        }
        stage.add_to_recipe(&EXHIBIT, shown.iter().map(Angles::to_string).collect::<Vec<_>>().join("|"));
        if matches!(self.screen, VotingScreen::Pair | VotingScreen::Single(_)) {
            self.cells = draw_curves(stage, &shown, if shown.len() > 1 { self.clearance } else { default() });
        }
        self.shown = shown;
    }
}

/// Paints one or two monsters, and returns where they stand.
pub fn draw_curves(stage: &mut Stage, lists: &[Angles], clearance: Clearance) -> Vec<Bounds> {
    const SINGLE_HEADER: f64 = 0.02;
    const SINGLE_FOOTER: f64 = 0.06;

    let size = stage.size();
    let whole = Bounds::centred(DVec2::new(size.x / size.y * (1.0 - stage.view().panel_share), 1.0));
    let (header, footer) = if lists.len() == 1 { (SINGLE_HEADER, SINGLE_FOOTER) } else { (HEADER, FOOTER) };
    // On a tall stage the bars take a smaller share.
    let bars = DVec2::Y * (size.x / size.y).min(1.0);
    let below_each = DVec2::Y * clearance.below_each;
    let area = Bounds {
        min: whole.min + (bars * footer - below_each).max(clearance.low),
        max: whole.max - (bars * header).max(clearance.high),
    };
    let mut cells = curve_grid::cells(area, lists.len());
    cells.iter_mut().for_each(|cell| cell.min += below_each);
    let grid_curves =
        lists.iter().zip(&cells).map(|(angles, &cell)| GridCurve::new(Curve::new(angles), cell));
    let stage = stage.framed_as(whole, Framing::Tight).without_dive();
    let lens = stage.lens();
    let places =
        cells.iter().map(|cell| [cell.min, cell.max].map(|corner| corner.to_array().map(f64::to_bits)));
    let key: Vec<_> = lists.iter().map(Angles::to_string).zip(places).collect();
    stage.draw(Figure::new(key, curve_grid::limits(grid_curves)));
    cells.iter().map(|cell| Bounds::around([cell.min, cell.max].map(|corner| lens.project(corner)))).collect()
}
