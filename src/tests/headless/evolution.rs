//! The evolve scene among the others.

use super::HeadlessShow;
use crate::{
    fractals::evolution::{
        Genes, PopulationShape,
        change::{Evolution, EvolutionChange},
    },
    scenes::evolve::{
        store::EvolutionStore,
        voting::{VotingRequest, VotingState},
    },
    show::{action::ShowAction, scene::SceneId, stage::status::SceneStatus},
};

impl HeadlessShow {
    fn evolution(&self) -> Evolution {
        self.get::<EvolutionStore>().evolution().unwrap().clone()
    }

    fn request(&mut self, request: VotingRequest) {
        self.0.world_mut().write_message(request);
        self.run(1, 2);
    }
}

#[test]
fn a_new_shape_is_applied_only_after_a_yes_and_can_be_undone() {
    let mut show = HeadlessShow::open(Some("evolve"), 1);
    show.type_key('a');
    let voted = show.evolution();
    show.ask(ShowAction::PinSetting("genes", Some("5..7".into())));
    assert!(
        show.get::<VotingState>()
            .confirmation
            .as_ref()
            .unwrap()
            .text
            .contains("12 of your monsters would be dropped")
    );
    show.request(VotingRequest::Answer(false));
    assert_eq!((show.evolution(), show.active().config.settings.get("genes")), (voted.clone(), None));

    show.ask(ShowAction::PinSetting("genes", Some("5..7".into())));
    show.request(VotingRequest::Answer(true));
    let population = show.evolution().population;
    assert_eq!(population.shape(), PopulationShape { lengths: 5..=7, size: 12 });
    assert_eq!(population.islands[0], voted.population.islands[1]);
    show.type_key('u');
    assert_eq!(show.evolution(), voted);
}

#[test]
fn the_unattended_mode_leaves_the_viewers_monsters_alone() {
    let mut show = HeadlessShow::open(Some("evolve"), 1);
    let before = show.evolution();
    show.ask(ShowAction::PinSetting("voter", Some("auto".into())));
    show.ask(ShowAction::PinSetting("mutation", Some("1".into())));
    show.type_key('a');
    show.type_key('g');
    show.jump_to(33.0);
    assert!(show.get::<SceneStatus>().readout.starts_with("generation 5"));
    assert_eq!(show.evolution(), before);
}

#[test]
fn a_favourite_joins_the_sequence_of_monsters() {
    let mut show = HeadlessShow::open(Some("evolve"), 1);
    show.request(VotingRequest::Change(EvolutionChange::AddFavourite(Genes(vec![31, -47, 62]))));
    show.ask(ShowAction::ChooseScene(SceneId("monster")));
    assert!(show.get::<SceneStatus>().readout.starts_with("31° −47° 62°"));
}
