//! The viewer's evolution, and what undoes the changes that this show has made to it.

use std::{path::PathBuf, time::Duration};

use bevy::prelude::*;
use fiddlehead::{
    formats::{ListChange, VersionedFile, evolution::FILE_NAME},
    maths::{Evolution, EvolutionChange},
    show::{FramePacing, Notices, Shelf, ShelfId, UserDataFolder, Writing, shared_file::SharedFile},
};

const MAX_UNDOS: usize = 64;

pub fn plugin(app: &mut App) {
    app.init_resource::<EvolutionStore>()
        .add_systems(PreStartup, load.run_if(resource_exists::<UserDataFolder>))
        .add_systems(PostUpdate, poll);
}

fn load(folder: Res<UserDataFolder>, mut store: ResMut<EvolutionStore>) {
    *store = EvolutionStore::load(folder.join(FILE_NAME));
}

fn poll(
    time: Res<Time<Real>>,
    mut store: ResMut<EvolutionStore>,
    mut notices: ResMut<Notices>,
    mut pacing: ResMut<FramePacing>,
) {
    store.poll(time.elapsed(), &mut notices, &mut pacing);
}

enum Undo {
    Evolution(EvolutionChange),
    Stars(ListChange),
}

#[derive(Resource, Default)]
pub struct EvolutionStore {
    /// Without one, nothing is read or saved.
    path: Option<PathBuf>,
    file: Option<SharedFile<Evolution>>,
    /// Only this instance's own changes, so that undoing never takes back another's vote.
    undos: Vec<Undo>,
}

impl EvolutionStore {
    /// Reads the file if it can, and changes nothing. Faults are reported once it is opened.
    fn load(path: PathBuf) -> Self {
        let saved = Evolution::read(&path).ok().flatten();
        let file = saved.map(|evolution| SharedFile::new(Some(path.clone()), || evolution));
        Self { path: Some(path), file, undos: Vec::new() }
    }

    pub fn evolution(&self) -> Option<&Evolution> {
        self.file.as_ref().map(SharedFile::contents)
    }

    /// Whether changes are being kept only until the program ends.
    pub fn is_failing(&self) -> bool {
        self.file.as_ref().is_some_and(SharedFile::is_failing)
    }

    pub fn can_undo(&self) -> bool {
        !self.undos.is_empty()
    }

    /// Catches up with the file, starting an evolution if there is none.
    pub fn open(&mut self, start: impl FnOnce() -> Evolution) {
        self.file.get_or_insert_with(|| SharedFile::new(self.path.clone(), start)).save();
    }

    fn poll(&mut self, now: Duration, notices: &mut Notices, pacing: &mut FramePacing) {
        let news = self.file.as_mut().map(|file| file.poll(now, pacing)).unwrap_or_default();
        news.warnings.into_iter().for_each(|warning| notices.warn(warning));
        if news.is_refused {
            self.undos.clear();
        }
    }

    /// Returns whether the change was made.
    pub fn change(&mut self, change: &EvolutionChange, notices: &mut Notices) -> bool {
        let (Some(before), Some(after)) = (self.apply(change, notices), self.evolution()) else {
            return false;
        };
        let undo = match change {
            EvolutionChange::CastVote(vote) => EvolutionChange::WithdrawVote(*vote),
            EvolutionChange::SetRates(_) => return true,
            _ => EvolutionChange::Revert { from: Box::new(after.population.clone()), to: Box::new(before) },
        };
        self.remember(Undo::Evolution(undo));
        true
    }

    /// It is undone in its turn among the votes.
    pub fn change_stars(&mut self, stars: &mut Shelf, change: ListChange, notices: &mut Notices) {
        notices.info(ShelfId::Stars.describe(&change));
        stars.change(change.clone(), Writing::Now);
        self.remember(Undo::Stars(change.reversed()));
    }

    pub fn forget_favourites(&mut self) {
        if let Some(file) = &mut self.file {
            _ = file
                .change(EvolutionChange::ForgetFavourites(file.contents().favourites.clone()), Writing::Now);
        }
    }

    fn remember(&mut self, undo: Undo) {
        self.undos.push(undo);
        self.undos.drain(..self.undos.len().saturating_sub(MAX_UNDOS));
    }

    pub fn undo(&mut self, stars: &mut Shelf, notices: &mut Notices) {
        match self.undos.pop() {
            Some(Undo::Evolution(undo)) if self.apply(&undo, notices).is_none() => self.undos.clear(),
            Some(Undo::Evolution(_)) => {}
            Some(Undo::Stars(undo)) => {
                notices.info(ShelfId::Stars.describe(&undo));
                stars.change(undo, Writing::Now);
            }
            None => notices.info("Nothing to undo"),
        }
    }

    /// Returns the state just before a change that was made.
    fn apply(&mut self, change: &EvolutionChange, notices: &mut Notices) -> Option<Evolution> {
        let file = self.file.as_mut()?;
        let before = file.contents().clone();
        file.change(change.clone(), Writing::Now).map_err(|error| notices.warn(error)).ok()?;
        Some(before)
    }
}

#[cfg(test)]
mod tests {
    use std::{fs, path::Path};

    use fiddlehead::maths::{BreedingRates, Genes, PopulationShape, Vote};
    use tempfile::TempDir;

    use super::*;

    struct Instance(EvolutionStore, Notices);

    impl Instance {
        fn open(file: &Path) -> Self {
            let mut instance = Self(EvolutionStore::load(file.into()), Notices::default());
            instance.0.open(|| Evolution::start(1, &PopulationShape::default(), BreedingRates::default()));
            instance.settle();
            instance
        }

        fn is_saving(&self) -> bool {
            self.0.file.as_ref().unwrap().is_saving()
        }

        fn settle(&mut self) {
            while self.is_saving() {
                std::thread::yield_now();
                self.0.poll(Duration::ZERO, &mut self.1, &mut default());
            }
        }

        fn undo(&mut self) {
            self.0.undo(&mut default(), &mut self.1);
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
        let lock = bevy::tasks::block_on(fiddlehead::platform::storage::Lock::take(&file)).unwrap();
        (0..5).for_each(|_| instance.vote_without_waiting());
        assert_eq!((instance.votes(), instance.is_saving()), (5, true));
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
        let saved = Evolution::read(Path::new(concat!(
            env!("CARGO_MANIFEST_DIR"),
            "/tests/fixtures/evolution-v1.json"
        )))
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
