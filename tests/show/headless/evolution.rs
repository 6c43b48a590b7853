//! The evolve scene among the others.

use fiddlehead::{
    SceneId, ShowAction,
    maths::{Evolution, Genes, PopulationShape},
    scenes::evolve::{
        favourites::Favourites,
        store::EvolutionStore,
        voting::{VotingRequest, VotingScreen, VotingState},
    },
    show::{SceneStatus, ShelfId},
};

use super::HeadlessShow;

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
    show.request(VotingRequest::Favourite(Genes(vec![31, -47, 62])));
    show.ask(ShowAction::ChooseScene(SceneId("monster")));
    assert!(show.get::<SceneStatus>().readout.starts_with("31° −47° 62°"));
}

#[test]
fn a_star_on_one_monster_is_a_favourite_and_is_undone_among_the_votes() {
    let mut show = HeadlessShow::open(Some("evolve"), 1);
    let genes = Genes(vec![31, -47, 62]);
    show.0.world_mut().resource_mut::<VotingState>().screen = VotingScreen::Single(genes.clone());
    show.run(1, 2);
    show.type_key('*');
    show.run(1, 2);
    let [star] = &show.shelved(ShelfId::Stars)[..] else { panic!("it is one star") };
    assert_eq!(
        (star.moment.config.scene.id.0, &**show.get::<Favourites>()),
        ("monster", &vec![genes.clone()])
    );
    show.request(VotingRequest::Favourite(genes));
    assert!(show.starred().is_empty());
    show.ask(ShowAction::Undo);
    assert_eq!(show.starred(), ["31, -47, 62"]);
}

#[test]
fn the_favourites_of_a_saved_evolution_move_to_the_stars_and_are_kept_until_they_have() {
    let folder = tempfile::TempDir::new().unwrap();
    let [evolution, draft] = ["evolution.json", "stars.new"].map(|name| folder.path().join(name));
    std::fs::write(&evolution, include_str!("../../fixtures/evolution-v1.json")).unwrap();
    // A folder in the draft's place refuses writing even to root.
    std::fs::create_dir(&draft).unwrap();
    let mut show = HeadlessShow::with_data_in(folder.path(), Some("carpet"), 1);
    show.wait_until(|show| show.was_told("Cannot save"));
    show.run(1, 10);
    drop(show);
    std::fs::remove_dir(&draft).unwrap();

    let mut show = HeadlessShow::with_data_in(folder.path(), Some("carpet"), 1);
    show.wait_until(|show| show.evolution().favourites.is_empty());
    drop(show);
    let show = HeadlessShow::with_data_in(folder.path(), Some("carpet"), 1);
    assert_eq!(
        (show.starred(), show.evolution().winners),
        (vec!["30, -30, -60, 60".into()], vec![Genes(vec![45])])
    );
}

#[test]
fn a_link_changes_the_saved_rates_only_after_a_yes_and_the_panel_does_at_once() {
    for (link, has_voted) in
        [("scene=evolve&mutation=1", true), ("scene=evolve&mutation=1", false), ("mutation=1", true)]
    {
        let mut show = HeadlessShow::open(Some(if has_voted { "evolve" } else { "carpet" }), 1);
        for is_yes in [false, true] {
            show.follow_link(link);
            if show.scene() != "evolve" {
                show.type_key('e');
            }
            assert_eq!(show.evolution().rates.mutation, 0.25, "{link}");
            show.request(VotingRequest::Answer(is_yes));
            assert!(show.get::<VotingState>().confirmation.is_none());
        }
        assert_eq!(show.evolution().rates.mutation, 1.0);
        show.ask(ShowAction::PinSetting("mutation", Some("0.5".into())));
        assert_eq!(show.evolution().rates.mutation, 0.5);
    }
}
