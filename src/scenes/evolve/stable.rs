//! The viewer's own monsters: every change is saved at once, and none is lost to a fault.

use std::path::{Path, PathBuf};

use bevy::prelude::*;

use crate::{
    formats::evolution::{Lock, ReadError, read},
    fractals::evolution::change::{Change, Evolution},
    show::notice::Notices,
};

const MOST_UNDOS: usize = 64;

#[derive(Resource, Default)]
pub struct Stable {
    /// Without one, nothing is read or saved.
    file: Option<PathBuf>,
    evolution: Option<Evolution>,
    /// What the file held when it was last read or written.
    on_disk: Option<Evolution>,
    /// Changes that the file lacks because it could not be written.
    unsaved: Vec<Change>,
    /// Only this instance's own changes, so that undoing never takes back another's vote.
    undos: Vec<Change>,
    is_failing: bool,
}

impl Stable {
    /// Reads the file if it can, and changes nothing. Faults are reported by [`Self::open`].
    pub fn kept_in(file: Option<PathBuf>) -> Self {
        let on_disk = file.as_deref().and_then(|file| read(file).ok().flatten());
        Self { file, evolution: on_disk.clone(), on_disk, ..default() }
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
    pub fn open(&mut self, start: impl FnOnce() -> Evolution, notices: &mut Notices) {
        self.evolution.get_or_insert_with(start);
        self.transact(None, notices);
    }

    /// Returns whether the change was made.
    pub fn change(&mut self, change: &Change, notices: &mut Notices) -> bool {
        let (Some(before), Some(after)) = (self.transact(Some(change), notices), &self.evolution) else {
            return false;
        };
        self.undos.extend(match change {
            Change::Cast(ballot) => Some(Change::Withdraw(*ballot)),
            Change::Unfavour(genes) => Some(Change::Favour(genes.clone())),
            Change::Favour(genes) => Some(Change::Unfavour(genes.clone())),
            Change::Tune(_) => None,
            _ => Some(Change::Revert { from: Box::new(after.population.clone()), to: Box::new(before) }),
        });
        self.undos.drain(..self.undos.len().saturating_sub(MOST_UNDOS));
        true
    }

    pub fn undo(&mut self, notices: &mut Notices) {
        match self.undos.pop() {
            Some(undo) if self.transact(Some(&undo), notices).is_none() => self.undos.clear(),
            Some(_) => {}
            None => notices.tell("Nothing to undo"),
        }
    }

    /// Locks, reads, changes and writes. Returns the state just before a change that was made.
    fn transact(&mut self, change: Option<&Change>, notices: &mut Notices) -> Option<Evolution> {
        let file = self.file.clone();
        let lock = file.as_deref().map(|file| self.catch_up(file, notices));

        let evolution = self.evolution.as_mut()?;
        let before = evolution.clone();
        let made =
            change.filter(|change| evolution.apply(change).map_err(|refusal| notices.warn(refusal)).is_ok());
        if let Some((file, lock)) = file.as_deref().zip(lock) {
            self.unsaved.extend(made.cloned());
            let outcome = lock.and_then(|lock| {
                if self.on_disk.as_ref() == Some(evolution) { Ok(()) } else { Ok(lock.write(evolution)?) }
            });
            let was_failing = std::mem::replace(&mut self.is_failing, outcome.is_err());
            match outcome {
                Ok(()) => (self.on_disk, self.unsaved) = (Some(evolution.clone()), Vec::new()),
                Err(error) if !was_failing => notices.warn(format!(
                    "Cannot save to {}: {error}. You can go on voting meanwhile.",
                    file.display()
                )),
                Err(_) => {}
            }
        }
        made.map(|_| before)
    }

    /// Takes in what other instances have saved. An error means that the file must not be written.
    fn catch_up<'a>(&mut self, file: &'a Path, notices: &mut Notices) -> Result<Lock<'a>, ReadError> {
        let lock = Lock::take(file)?;
        match read(file) {
            Ok(Some(mut saved)) if self.on_disk.as_ref() != Some(&saved) => {
                self.on_disk = Some(saved.clone());
                self.unsaved.retain(|change| saved.apply(change).is_ok());
                self.evolution = Some(saved);
            }
            Ok(saved) => self.on_disk = saved,
            Err(error @ ReadError::Damaged(_)) => {
                let aside = lock.set_aside()?;
                notices.warn(format!(
                    "The saved evolution could not be read: {error}. It is kept as {}.",
                    aside.display()
                ));
                self.on_disk = None;
            }
            Err(error) => return Err(error),
        }
        Ok(lock)
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use tempfile::TempDir;

    use super::*;
    use crate::fractals::evolution::{Genes, Rates, Shape, change::Ballot};

    struct Instance(Stable, Notices);

    impl Instance {
        fn open(file: &Path) -> Self {
            let mut instance = Self(Stable::kept_in(Some(file.into())), Notices::default());
            instance.0.open(|| Evolution::start(1, &Shape::default(), Rates::default()), &mut instance.1);
            instance
        }

        fn state(&self) -> &Evolution {
            self.0.evolution().unwrap()
        }

        fn vote(&mut self) {
            let pair = self.state().population.deal().map(|monster| monster.id);
            assert!(self.0.change(&Change::Cast(Ballot { pair, choice: Some(pair[0]) }), &mut self.1));
        }

        fn breed(&mut self) {
            assert!(self.0.change(&Change::Breed(self.state().population.generation), &mut self.1));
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
        (0..3).for_each(|_| instance.0.undo(&mut instance.1));
        assert_eq!(Instance::open(&file).state(), &start);
    }

    #[test]
    fn two_instances_keep_each_others_votes() {
        let (_folder, file) = folder();
        std::thread::scope(|scope| {
            for mut instance in [Instance::open(&file), Instance::open(&file)] {
                scope.spawn(move || {
                    (0..20).for_each(|_| instance.vote());
                    instance.0.undo(&mut instance.1);
                });
            }
        });
        assert_eq!(Instance::open(&file).votes(), 38);

        let (mut breeder, mut voter) = (Instance::open(&file), Instance::open(&file));
        breeder.breed();
        voter.0.open(|| unreachable!(), &mut voter.1);
        voter.vote();
        breeder.0.undo(&mut breeder.1);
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
        let (mut instance, mut other) = (Instance::open(&file), Instance::open(&file));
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
        let mut evolution = Evolution::start(1, &Shape::default(), Rates::default());
        for generation in 1..=5_000 {
            evolution.population.islands[0][0].fitness = 1;
            evolution.apply(&Change::Breed(generation)).unwrap();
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
        assert_eq!((population.generation, population.shape()), (2, Shape { lengths: 1..=2, size: 4 }));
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
