//! Evolution with the viewer as its fitness function.

use bevy::{math::DVec2, prelude::*};

use super::{
    curve_grid::{self, GridCurve},
    settings::{self, EXHIBIT, EvolutionSettings, GENES, POPULATION},
    store::EvolutionStore,
};
use crate::{
    draw::camera::view::Framing,
    fractals::{
        angles::Angles,
        curve::Curve,
        evolution::{
            BreedingRates, Genes, IndividualId, PopulationShape,
            change::{Evolution, EvolutionChange, Vote},
        },
        geometry::Bounds,
    },
    show::{
        action::ShowAction,
        notices::Notices,
        stage::{Stage, figure::Figure},
    },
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

/// A change that would discard monsters, waiting to be confirmed.
#[derive(Debug, Clone, PartialEq)]
pub struct Confirmation {
    pub text: String,
    change: EvolutionChange,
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
    shown: Vec<Angles>,
}

impl VotingState {
    /// Catches up with the saved state and applies the settings. A new shape is only proposed.
    pub fn open(
        &mut self,
        store: &mut EvolutionStore,
        settings: &EvolutionSettings,
        seed: u64,
        notices: &mut Notices,
    ) {
        store.open(|| {
            Evolution::start(
                seed,
                &settings.shape(PopulationShape::default()),
                settings.rates(BreedingRates::default()),
            )
        });
        let Some((shape, rates)) =
            store.evolution().map(|evolution| (evolution.population.shape(), evolution.rates))
        else {
            return;
        };
        if settings.rates(rates) != rates {
            store.change(&EvolutionChange::SetRates(settings.rates(rates)), notices);
        }
        let wanted = settings.shape(shape.clone());
        self.confirmation = (wanted != shape).then(|| {
            let kept = shape.lengths.clone().filter(|length| wanted.lengths.contains(length)).count() * shape.size.min(wanted.size);
            let text = format!(
                "Change to islands of {} with {} to {} genes? {} of your monsters would be dropped, and {kept} kept.",
                wanted.size,
                wanted.lengths.start(),
                wanted.lengths.end(),
                shape.lengths.count() * shape.size - kept,
            );
            Confirmation { text, change: EvolutionChange::Reshape(wanted) }
        });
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
            VotingRequest::Undo => store.undo(notices),
            VotingRequest::Breed => {
                let generation = population.generation;
                if store.change(&EvolutionChange::Breed(generation), notices) {
                    notices.info(format!("Generation {} is born", generation + 1));
                }
            }
            VotingRequest::Change(change @ EvolutionChange::FillIsland(_)) => {
                let text = "Replace everyone else on this monster's island with mutants of it?".into();
                self.confirmation = Some(Confirmation { text, change: change.clone() });
            }
            VotingRequest::Change(change) => _ = store.change(change, notices),
            VotingRequest::Answer(is_yes) => {
                match self.confirmation.take().map(|confirmation| confirmation.change) {
                    Some(change) if *is_yes => _ = store.change(&change, notices),
                    Some(EvolutionChange::Reshape(_)) => {
                        return [GENES.name(), POPULATION.name()]
                            .map(|name| ShowAction::PinSetting(name, None))
                            .into();
                    }
                    _ => {}
                }
            }
        }
        Vec::new()
    }

    pub fn show(&mut self, evolution: &Evolution, stage: &mut Stage) {
        settings::report(stage, &evolution.population.shape(), &evolution.rates);
        stage.hide_caption();
        stage.take_undo();
        let shown: Vec<_> = match &self.screen {
            VotingScreen::Pair => {
                evolution.population.next_pair().map(|monster| monster.genes.angles()).into()
            }
            VotingScreen::Single(genes) => vec![genes.angles()],
            VotingScreen::Population | VotingScreen::Parents(_) => self.shown.clone(),
        };
        // A closer look at one monster must not carry over to the next pair.
        if shown != self.shown && !self.shown.is_empty() {
            stage.reset_view();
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
    let whole = Bounds::centred(DVec2::new(size.x / size.y * (1.0 - stage.panel_share()), 1.0));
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
    stage.draw(Figure::limit_curves(key, curve_grid::limits(grid_curves)));
    cells.iter().map(|cell| Bounds::around([cell.min, cell.max].map(|corner| lens.project(corner)))).collect()
}
