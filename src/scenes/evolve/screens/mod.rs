//! The screens of the evolution: the pair, the population and the parents tree.

mod builder;
mod pair;
mod parents;
mod population;
mod thumbnails;

use bevy::prelude::*;
use bevy_egui::{EguiContexts, EguiPrimaryContextPass};
use fiddlehead::{
    ShowSystems,
    draw::View,
    show::CurrentScene,
    ui::{
        SceneScreens, UiSystems, WebPage,
        scene_screens::{Closable, CloseSceneScreen},
        style,
    },
};

use self::{
    builder::{ScreenBuilder, ScreenOutputs, Selection},
    thumbnails::Thumbnails,
};
use super::{
    favourites::Favourites,
    store::EvolutionStore,
    voting::{VotingRequest, VotingScreen, VotingState},
};

pub fn plugin(app: &mut App) {
    app.add_message::<CloseSceneScreen>()
        .add_systems(Update, close.before(ShowSystems::Draw).run_if(resource_exists::<VotingState>))
        .add_systems(
            EguiPrimaryContextPass,
            (show, report_open_screens.run_if(resource_exists::<VotingState>))
                .chain()
                .in_set(UiSystems::SceneScreens)
                // An app may run egui for itself, with the show's UI turned off.
                .run_if(resource_exists::<SceneScreens>),
        );
}

fn report_open_screens(voting: Res<VotingState>, mut screens: ResMut<SceneScreens>) {
    screens.claims_pointer = !matches!(voting.screen, VotingScreen::Single(_));
    screens.closable = match (&voting.confirmation, &voting.screen) {
        (Some(_), _) => Some(Closable::Dialog),
        (None, VotingScreen::Pair) => None,
        (None, _) => Some(Closable::Page),
    };
}

fn close(
    mut closings: MessageReader<CloseSceneScreen>,
    mut voting: ResMut<VotingState>,
    mut requests: MessageWriter<VotingRequest>,
) {
    for _ in closings.read() {
        match voting.screen {
            _ if voting.confirmation.is_some() => _ = requests.write(VotingRequest::Answer(false)),
            VotingScreen::Pair | VotingScreen::Population => voting.screen = VotingScreen::Pair,
            VotingScreen::Parents(_) | VotingScreen::Single(_) => voting.screen = VotingScreen::Population,
        }
    }
}

fn show(
    mut contexts: EguiContexts,
    voting: Option<ResMut<VotingState>>,
    store: Res<EvolutionStore>,
    favourites: Res<Favourites>,
    current_scene: Res<CurrentScene>,
    view: Res<View>,
    page: Option<Res<WebPage>>,
    outputs: ScreenOutputs,
    mut thumbnails: Local<Thumbnails>,
    mut selection: Local<Selection>,
) -> Result {
    let (Some(mut voting), Some(evolution), Some(active)) =
        (voting, store.evolution(), current_scene.active())
    else {
        *thumbnails = Thumbnails::default();
        return Ok(());
    };
    let context = contexts.ctx_mut()?;
    thumbnails.begin_frame(&active.config.palette);
    let mut screens = ScreenBuilder {
        store: &store,
        favourites: &favourites,
        evolution,
        voting: &mut voting,
        thumbnails: &mut thumbnails,
        selection: &mut selection,
        outputs,
        palette: &active.config.palette,
        page: page.as_deref(),
        room: style::room(context, &view),
    };
    match screens.voting.screen.clone() {
        VotingScreen::Pair => screens.page(context, ScreenBuilder::pair),
        VotingScreen::Population => screens.page(context, ScreenBuilder::population),
        VotingScreen::Parents(id) => screens.page(context, |screens, ui| screens.parents(ui, id)),
        VotingScreen::Single(genes) => screens.single(context, &genes),
    }
    screens.confirmation(context);
    if screens.thumbnails.is_waiting() {
        screens.outputs.pacing.request_frame();
    }
    Ok(())
}
