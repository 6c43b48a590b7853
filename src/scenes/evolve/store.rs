//! The viewer's evolution. A change shows at once and is saved in the background. One that cannot be saved is
//! kept and tried again.

use std::{collections::VecDeque, path::PathBuf};

use bevy::prelude::*;

use super::writer::BackgroundWriter;
use crate::{
    formats::evolution::{FILE_NAME, read},
    fractals::evolution::change::{Evolution, EvolutionChange},
    show::{notices::Notices, preferences::UserDataFolder, time::pacing::FramePacing},
};

const MAX_UNDOS: usize = 64;

pub fn plugin(app: &mut App) {
    app.init_resource::<EvolutionStore>()
        .add_systems(PreStartup, load.run_if(resource_exists::<UserDataFolder>))
        .add_systems(PostUpdate, poll_writer.run_if(|store: Res<EvolutionStore>| store.is_saving()));
}

fn load(folder: Res<UserDataFolder>, mut store: ResMut<EvolutionStore>) {
    *store = EvolutionStore::load(folder.join(FILE_NAME));
}

fn poll_writer(
    mut store: ResMut<EvolutionStore>,
    mut notices: ResMut<Notices>,
    mut pacing: ResMut<FramePacing>,
) {
    store.poll_writer(&mut notices);
    pacing.request_frame();
}

#[derive(Resource, Default)]
pub struct EvolutionStore {
    /// Without one, nothing is read or saved.
    file: Option<PathBuf>,
    evolution: Option<Evolution>,
    /// It starts when the evolution is first opened.
    writer: Option<BackgroundWriter>,
    /// What the writer has been asked and has not yet answered.
    pending: VecDeque<Option<EvolutionChange>>,
    /// Only this instance's own changes, so that undoing never takes back another's vote.
    undos: Vec<EvolutionChange>,
    is_failing: bool,
}

impl EvolutionStore {
    /// Reads the file if it can, and changes nothing. Faults are reported once it is opened.
    fn load(file: PathBuf) -> Self {
        let evolution = read(&file).ok().flatten();
        Self { file: Some(file), evolution, ..default() }
    }

    pub fn evolution(&self) -> Option<&Evolution> {
        self.evolution.as_ref()
    }

    /// Whether changes are being kept only until the program ends.
    pub fn is_failing(&self) -> bool {
        self.is_failing
    }

    pub fn can_undo(&self) -> bool {
        !self.undos.is_empty()
    }

    /// Catches up with the file, starting an evolution if there is none.
    pub fn open(&mut self, start: impl FnOnce() -> Evolution) {
        let on_disk = self.evolution.clone();
        let evolution = self.evolution.get_or_insert_with(start);
        if let (None, Some(file)) = (&self.writer, &self.file) {
            self.writer = Some(BackgroundWriter::start(file.clone(), evolution.clone(), on_disk));
        }
        self.save(None);
    }

    pub fn is_saving(&self) -> bool {
        !self.pending.is_empty()
    }

    /// Applies the writer's answers, and with them what other instances have changed.
    pub fn poll_writer(&mut self, notices: &mut Notices) {
        while let Some(mut outcome) = self.writer.as_mut().and_then(BackgroundWriter::next_outcome) {
            self.pending.pop_front();
            self.pending.iter().flatten().for_each(|change| _ = outcome.evolution.apply(change));
            self.evolution = Some(outcome.evolution);
            self.is_failing = outcome.is_failing;
            outcome.warnings.into_iter().for_each(|warning| notices.warn(warning));
            if outcome.is_refused {
                self.undos.clear();
            }
        }
    }

    /// Returns whether the change was made.
    pub fn change(&mut self, change: &EvolutionChange, notices: &mut Notices) -> bool {
        let (Some(before), Some(after)) = (self.apply(change, notices), &self.evolution) else {
            return false;
        };
        self.undos.extend(match change {
            EvolutionChange::CastVote(vote) => Some(EvolutionChange::WithdrawVote(*vote)),
            EvolutionChange::RemoveFavourite(genes) => Some(EvolutionChange::AddFavourite(genes.clone())),
            EvolutionChange::AddFavourite(genes) => Some(EvolutionChange::RemoveFavourite(genes.clone())),
            EvolutionChange::SetRates(_) => None,
            _ => Some(EvolutionChange::Revert {
                from: Box::new(after.population.clone()),
                to: Box::new(before),
            }),
        });
        self.undos.drain(..self.undos.len().saturating_sub(MAX_UNDOS));
        true
    }

    pub fn undo(&mut self, notices: &mut Notices) {
        match self.undos.pop() {
            Some(undo) if self.apply(&undo, notices).is_none() => self.undos.clear(),
            Some(_) => {}
            None => notices.info("Nothing to undo"),
        }
    }

    /// Returns the state just before a change that was made.
    fn apply(&mut self, change: &EvolutionChange, notices: &mut Notices) -> Option<Evolution> {
        let evolution = self.evolution.as_mut()?;
        let before = evolution.clone();
        evolution.apply(change).map_err(|error| notices.warn(error)).ok()?;
        self.save(Some(change.clone()));
        Some(before)
    }

    fn save(&mut self, change: Option<EvolutionChange>) {
        if let Some(writer) = &self.writer {
            writer.ask(change.clone());
            self.pending.push_back(change);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::{fs, path::Path};

    use tempfile::TempDir;

    use super::*;
    use crate::fractals::evolution::{BreedingRates, Genes, PopulationShape, change::Vote};

    struct Instance(EvolutionStore, Notices);

    impl Instance {
        fn open(file: &Path) -> Self {
            let mut instance = Self(EvolutionStore::load(file.into()), Notices::default());
            instance.0.open(|| Evolution::start(1, &PopulationShape::default(), BreedingRates::default()));
            instance.settle();
            instance
        }

        fn settle(&mut self) {
            while self.0.is_saving() {
                std::thread::yield_now();
                self.0.poll_writer(&mut self.1);
            }
        }

        fn undo(&mut self) {
            self.0.undo(&mut self.1);
            self.settle();
        }

        fn state(&self) -> &Evolution {
            self.0.evolution().unwrap()
        }

        fn vote(&mut self) {
            self.vote_without_waiting();
            self.settle();
        }

        fn vote_without_waiting(&mut self) {
            let pair = self.state().population.next_pair().map(|monster| monster.id);
            assert!(
                self.0.change(&EvolutionChange::CastVote(Vote { pair, choice: Some(pair[0]) }), &mut self.1)
            );
        }

        fn breed(&mut self) {
            assert!(self.0.change(&EvolutionChange::Breed(self.state().population.generation), &mut self.1));
            self.settle();
        }

        fn votes(&self) -> u32 {
            self.state().population.members().map(|monster| monster.fitness).sum()
        }

        fn was_told(&self, words: &str) -> bool {
            self.1.current().iter().any(|notice| notice.text.contains(words))
        }
    }

    fn folder() -> (TempDir, PathBuf) {
        let folder = TempDir::new().unwrap();
        let file = folder.path().join("evolution.json");
        (folder, file)
    }

    #[test]
    fn each_change_is_saved_at_once_and_can_be_undone() {
        let (_folder, file) = folder();
        let mut instance = Instance::open(&file);
        let start = instance.state().clone();
        instance.vote();
        instance.breed();
        instance.vote();
        assert_eq!(Instance::open(&file).state(), instance.state());
        (0..3).for_each(|_| instance.undo());
        assert_eq!(Instance::open(&file).state(), &start);
    }

    #[test]
    fn votes_show_at_once_while_the_file_is_busy_and_none_is_lost_at_exit() {
        let (_folder, file) = folder();
        let mut instance = Instance::open(&file);
        let lock = bevy::tasks::block_on(crate::platform::storage::Lock::take(&file)).unwrap();
        (0..5).for_each(|_| instance.vote_without_waiting());
        assert_eq!((instance.votes(), instance.0.is_saving()), (5, true));
        drop(lock);
        drop(instance);
        assert_eq!(Instance::open(&file).votes(), 5);
    }

    #[test]
    fn two_instances_keep_each_others_votes() {
        let (_folder, file) = folder();
        std::thread::scope(|scope| {
            for mut instance in [Instance::open(&file), Instance::open(&file)] {
                scope.spawn(move || {
                    (0..20).for_each(|_| instance.vote());
                    instance.undo();
                });
            }
        });
        assert_eq!(Instance::open(&file).votes(), 38);

        let mut breeder = Instance::open(&file);
        let mut voter = Instance::open(&file);
        breeder.breed();
        voter.0.open(|| unreachable!());
        voter.settle();
        voter.vote();
        breeder.undo();
        assert!(breeder.was_told("Another window") && Instance::open(&file).votes() == 1);
    }

    #[test]
    fn a_damaged_file_is_kept_aside_untouched() {
        let (folder, file) = folder();
        Instance::open(&file);
        let good = fs::read_to_string(&file).unwrap();
        let damages = [
            String::new(),
            good[..good.len() / 2].into(),
            good.replace("\"step\":15", "\"step\":0"),
            good.replacen("\"genes\":[", "\"genes\":[1,", 1),
        ];
        for (number, damaged) in ["", "-2", "-3", "-4"].into_iter().zip(damages) {
            fs::write(&file, &damaged).unwrap();
            assert!(Instance::open(&file).was_told("It is kept as"));
            assert_eq!(
                fs::read_to_string(folder.path().join(format!("evolution.damaged{number}.json"))).unwrap(),
                damaged
            );
        }
    }

    #[test]
    fn a_newer_file_is_not_overwritten() {
        let (_folder, file) = folder();
        fs::write(&file, r#"{"version": 2}"#).unwrap();
        let mut instance = Instance::open(&file);
        instance.vote();
        assert!(instance.was_told("newer") && instance.votes() == 1);
        assert_eq!(fs::read_to_string(&file).unwrap(), r#"{"version": 2}"#);
    }

    #[test]
    fn votes_made_while_the_disk_refuses_are_saved_once_it_relents() {
        let (_folder, file) = folder();
        let mut instance = Instance::open(&file);
        let mut other = Instance::open(&file);
        // A folder in the draft's place refuses writing even to root.
        fs::create_dir(file.with_extension("new")).unwrap();
        instance.vote();
        instance.vote();
        assert!(instance.was_told("Cannot save") && instance.0.is_failing());
        assert_eq!((instance.votes(), Instance::open(&file).votes()), (2, 0));
        fs::remove_dir(file.with_extension("new")).unwrap();
        other.vote();
        instance.vote();
        assert_eq!((instance.0.is_failing(), Instance::open(&file).votes()), (false, 4));
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn a_full_disk_leaves_the_last_state_whole() {
        let (_folder, file) = folder();
        let mut instance = Instance::open(&file);
        instance.vote();
        std::os::unix::fs::symlink("/dev/full", file.with_extension("new")).unwrap();
        instance.vote();
        assert!(instance.was_told("No space left"));
        assert_eq!(Instance::open(&file).votes(), 1);
    }

    #[test]
    fn the_file_stays_small_over_thousands_of_generations() {
        let mut evolution = Evolution::start(1, &PopulationShape::default(), BreedingRates::default());
        for generation in 1..=5_000 {
            evolution.population.islands[0][0].fitness = 1;
            evolution.apply(&EvolutionChange::Breed(generation)).unwrap();
        }
        // 24 members and at most 4 x 12 ancestors, at under 200 bytes each.
        assert!(serde_json::to_vec(&evolution).unwrap().len() < 72 * 200 + 1_000);
    }

    #[test]
    fn a_file_of_version_1_opens_whole() {
        let saved = read(Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/evolution-v1.json")))
            .unwrap()
            .unwrap();
        let population = &saved.population;
        assert_eq!(
            (population.generation, population.shape()),
            (2, PopulationShape { lengths: 1..=2, size: 4 })
        );
        assert_eq!(
            (saved.favourites, saved.winners),
            (vec![Genes(vec![30, -30, -60, 60])], vec![Genes(vec![45])])
        );
        let migrant = &population.islands[1][0];
        assert_eq!(
            (&migrant.genes.0[..], migrant.fitness, migrant.migration.unwrap().gene),
            (&[45, -60][..], 1, -60)
        );
        assert_eq!(population.find(migrant.parents[0]).unwrap().genes.0, [45]);
    }
}
