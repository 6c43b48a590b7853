//! Evolution with the viewer as its fitness function.

use bevy::{math::DVec2, prelude::*};

use super::{
    exhibit::{self, Exhibit},
    stable::Stable,
    wishes::{self, GENES, POPULATION, Wishes},
};
use crate::{
    draw::view::Framing,
    fractals::{
        angles::Angles,
        curve::Curve,
        evolution::{
            Genes, Id, Rates, Shape,
            change::{Ballot, Change, Evolution},
        },
        geometry::Bounds,
    },
    show::{action::ShowAction, notice::Notices, stage::Stage},
};

/// The shares of the stage's height, above and below the pair, that are left for words and buttons.
const HEADER: f64 = 0.135;
const FOOTER: f64 = 0.15;

/// What the viewer can ask of the evolution, by key or by button.
#[derive(Message, Debug, Clone, PartialEq)]
pub enum Request {
    /// For the first or second of the pair, or with `None` for neither.
    Vote(Option<usize>),
    Undo,
    Breed,
    Change(Change),
    /// Answers the question that is open.
    Answer(bool),
}

#[derive(Debug, Clone, PartialEq, Default)]
pub enum Screen {
    #[default]
    Pair,
    Population,
    Parents(Id),
    /// One monster, filling the stage.
    Alone(Genes),
}

/// A change that would discard monsters, waiting for the viewer's word.
#[derive(Debug, Clone, PartialEq)]
pub struct Question {
    pub text: String,
    change: Change,
}

/// Which part of the evolution the viewer is looking at. It exists while the viewer is voting.
#[derive(Resource, Debug, Default)]
pub struct Booth {
    pub screen: Screen,
    pub question: Option<Question>,
    /// Where the pair stands, in stage pixels.
    pub cells: Vec<Bounds>,
    shown: Vec<Angles>,
    /// Counts the changes of `shown`.
    showings: u32,
}

impl Booth {
    /// Catches up with the saved state and applies the settings. A new shape is only proposed.
    pub fn open(&mut self, stable: &mut Stable, wishes: &Wishes, seed: u64, notices: &mut Notices) {
        stable
            .open(|| Evolution::start(seed, &wishes.shape(Shape::default()), wishes.rates(Rates::default())));
        let Some((shape, rates)) =
            stable.evolution().map(|evolution| (evolution.population.shape(), evolution.rates))
        else {
            return;
        };
        if wishes.rates(rates) != rates {
            stable.change(&Change::Tune(wishes.rates(rates)), notices);
        }
        let wanted = wishes.shape(shape.clone());
        self.question = (wanted != shape).then(|| {
            let kept = shape.lengths.clone().filter(|length| wanted.lengths.contains(length)).count() * shape.size.min(wanted.size);
            let text = format!(
                "Change to islands of {} with {} to {} genes? {} of your monsters would be dropped, and {kept} kept.",
                wanted.size,
                wanted.lengths.start(),
                wanted.lengths.end(),
                shape.lengths.count() * shape.size - kept,
            );
            Question { text, change: Change::Reshape(wanted) }
        });
    }

    pub fn key_request(&mut self, key: char) -> Option<Request> {
        let is_on_pair = self.screen == Screen::Pair;
        match key {
            _ if self.question.is_some() => None,
            'a' if is_on_pair => Some(Request::Vote(Some(0))),
            'd' if is_on_pair => Some(Request::Vote(Some(1))),
            'w' if is_on_pair => Some(Request::Vote(None)),
            'u' => Some(Request::Undo),
            'g' => Some(Request::Breed),
            'v' => {
                self.screen =
                    if self.screen == Screen::Population { Screen::Pair } else { Screen::Population };
                None
            }
            _ => None,
        }
    }

    /// Returns the actions that follow from the request.
    pub fn carry_out(
        &mut self,
        request: &Request,
        stable: &mut Stable,
        notices: &mut Notices,
    ) -> Vec<ShowAction> {
        let Some(population) = stable.evolution().map(|evolution| &evolution.population) else {
            return Vec::new();
        };
        match request {
            Request::Vote(choice) => {
                let pair = population.deal().map(|monster| monster.id);
                stable.change(
                    &Change::Cast(Ballot { pair, choice: choice.map(|choice| pair[choice]) }),
                    notices,
                );
            }
            Request::Undo => stable.undo(notices),
            Request::Breed => {
                let generation = population.generation;
                if stable.change(&Change::Breed(generation), notices) {
                    notices.info(format!("Generation {} is born", generation + 1));
                }
            }
            Request::Change(change @ Change::Colonise(_)) => {
                let text = "Replace everyone else on this monster's island with mutants of it?".into();
                self.question = Some(Question { text, change: change.clone() });
            }
            Request::Change(change) => _ = stable.change(change, notices),
            Request::Answer(is_yes) => match self.question.take().map(|question| question.change) {
                Some(change) if *is_yes => _ = stable.change(&change, notices),
                Some(Change::Reshape(_)) => {
                    return [GENES.name(), POPULATION.name()]
                        .map(|name| ShowAction::PinSetting(name, None))
                        .into();
                }
                _ => {}
            },
        }
        Vec::new()
    }

    pub fn show(&mut self, evolution: &Evolution, stage: &mut Stage) {
        wishes::report(stage, &evolution.population.shape(), &evolution.rates);
        stage.hide_caption();
        let shown: Vec<_> = match &self.screen {
            Screen::Pair => evolution.population.deal().map(|monster| monster.genes.angles()).into(),
            Screen::Alone(genes) => vec![genes.angles()],
            Screen::Population | Screen::Parents(_) => self.shown.clone(),
        };
        if shown != self.shown {
            self.showings += 1;
            // A closer look at one monster must not carry over to the next pair.
            if !self.shown.is_empty() {
                stage.reset_view();
            }
        }
        stage.add_to_recipe(
            &super::EXHIBIT,
            shown.iter().map(Angles::to_string).collect::<Vec<_>>().join("|"),
        );
        if matches!(self.screen, Screen::Pair | Screen::Alone(_)) {
            self.cells = exhibit(stage, &shown, self.showings);
        }
        self.shown = shown;
    }
}

/// Paints one or two monsters, and returns where they stand. `showing` must change whenever they do.
pub fn exhibit(stage: &mut Stage, lists: &[Angles], showing: u32) -> Vec<Bounds> {
    let size = stage.lens().size;
    let whole = Bounds::centred(DVec2::new(size.x / size.y * (1.0 - stage.panel_share()), 1.0));
    stage.frame_as(whole, Framing::Tight);
    let (header, footer) = if lists.len() == 1 { (0.02, 0.06) } else { (HEADER, FOOTER) };
    // On a tall stage the bars take a smaller share.
    let bars = DVec2::Y * (size.x / size.y).min(1.0);
    let cells = exhibit::cells(
        Bounds { min: whole.min + bars * footer, max: whole.max - bars * header },
        lists.len(),
    );
    let exhibits = lists.iter().zip(&cells).map(|(angles, &cell)| Exhibit::new(Curve::new(angles), cell));
    stage.display_list().set_density(showing.into(), exhibit::content(exhibits));
    cells
        .iter()
        .map(|cell| Bounds::around([cell.min, cell.max].map(|corner| stage.lens().project(corner))))
        .collect()
}
