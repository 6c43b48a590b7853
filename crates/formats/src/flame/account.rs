//! Ticks off the attributes of a tag as they are read, and keeps what is wrong with them or left over.

use std::{collections::BTreeSet, ops::RangeInclusive};

use super::{inert::Inert, posted::without_tags, tags::Tag};
use crate::{ParseError, counted, excerpt};

/// Why a flame cannot be drawn as its author saw it.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Account {
    /// What it has that Fiddlehead lacks.
    pub needs: BTreeSet<String>,
    /// The first value that makes no sense.
    pub mistake: Option<ParseError>,
}

impl Account {
    /// `None` if the picture is true.
    pub fn shortfall(&self) -> Option<String> {
        const MAX_NAMED: usize = 12;

        let mut names: Vec<_> = self.needs.iter().take(MAX_NAMED).cloned().collect();
        names
            .extend((self.needs.len() > MAX_NAMED).then(|| format!("{} more", self.needs.len() - MAX_NAMED)));
        let needs =
            (!names.is_empty()).then(|| format!("it needs {}, which Fiddlehead lacks", names.join(", ")));
        let mistake = self.mistake.as_ref().map(|mistake| mistake.cause.clone());
        mistake.into_iter().chain(needs).reduce(|mistake, needs| format!("{mistake}, and {needs}"))
    }
}

/// Wherever a name is asked for, it may be several with `|` between them. The last in the tag counts.
pub struct Attributes<'a> {
    pub tag: &'a Tag<'a>,
    is_read: Vec<bool>,
    /// How a message about a mistake begins.
    owner: String,
    account: &'a mut Account,
}

impl<'a> Attributes<'a> {
    pub fn new(tag: &'a Tag<'a>, owner: String, account: &'a mut Account) -> Self {
        if tag.text.contains('=') && without_tags(tag.text).contains('=') {
            let cause = format!("{:?} stands outside any tag", excerpt(tag.text.trim()));
            account.mistake.get_or_insert(tag.refuse(cause));
        }
        Self { tag, is_read: vec![false; tag.attributes.len()], owner, account }
    }

    pub fn need(&mut self, what: &str) {
        self.account.needs.insert(excerpt(what));
    }

    pub fn mistake(&mut self, cause: &str) {
        self.account.mistake.get_or_insert_with(|| self.tag.refuse(format!("{}{cause}", self.owner)));
    }

    /// Ticks off all whose names pass a test, and gives the name and the value of the last.
    pub fn take_if(&mut self, is_wanted: impl Fn(&str) -> bool) -> Option<(&'a str, &'a str)> {
        let wanted =
            self.tag.attributes.iter().zip(&mut self.is_read).filter(|(attribute, _)| is_wanted(attribute.0));
        wanted.fold(None, |_, (&attribute, is_read)| {
            *is_read = true;
            Some(attribute)
        })
    }

    pub fn take(&mut self, names: &str) -> Option<(&'a str, &'a str)> {
        let names: Vec<_> = names.split('|').collect();
        self.take_if(|name| names.contains(&name))
    }

    /// Each with its place in the tag.
    pub fn unread(&self) -> Vec<(usize, (&'a str, &'a str))> {
        self.tag
            .attributes
            .iter()
            .copied()
            .enumerate()
            .filter(|attribute| !self.is_read[attribute.0])
            .collect()
    }

    /// The numbers of a value, held within the range.
    pub fn parse(&mut self, (name, value): (&str, &str), range: RangeInclusive<f64>) -> Option<Vec<f64>> {
        let number = |word: &str| {
            let Some(number) = number_in(word) else {
                self.mistake(&format!("{} has {:?}, which is not a number", excerpt(name), excerpt(word)));
                return None;
            };
            let (low, high) = (*range.start(), *range.end());
            if !range.contains(&number) {
                self.mistake(&format!(
                    "{} is {}, but must be from {low} to {high}",
                    excerpt(name),
                    excerpt(word)
                ));
            }
            Some(number.clamp(low, high))
        };
        value.split_whitespace().map(number).collect()
    }

    pub fn parse_array<const N: usize>(
        &mut self,
        attribute: (&str, &str),
        range: RangeInclusive<f64>,
    ) -> Option<[f64; N]> {
        let numbers = self.parse(attribute, range)?;
        if numbers.len() != N {
            let needed = counted(N as u64, "number");
            self.mistake(&format!("{} needs {needed}, but has {}", excerpt(attribute.0), numbers.len()));
        }
        numbers.first_chunk().copied()
    }

    pub fn numbers(&mut self, names: &str, range: RangeInclusive<f64>) -> Option<Vec<f64>> {
        self.take(names).and_then(|attribute| self.parse(attribute, range))
    }

    pub fn array<const N: usize>(&mut self, names: &str, range: RangeInclusive<f64>) -> Option<[f64; N]> {
        self.take(names).and_then(|attribute| self.parse_array(attribute, range))
    }

    pub fn number(&mut self, names: &str, range: RangeInclusive<f64>) -> Option<f64> {
        self.array(names, range).map(|[number]| number)
    }

    /// Changes a number if the tag has it.
    pub fn set(&mut self, number: &mut f64, names: &str, range: RangeInclusive<f64>) {
        *number = self.number(names, range).unwrap_or(*number);
    }

    /// Any other word is something that the flame needs.
    pub fn choice<T: Copy>(&mut self, names: &str, choices: &[(&str, T)]) -> Option<T> {
        let (name, value) = self.take(names)?;
        let chosen = choices.iter().find(|choice| choice.0.eq_ignore_ascii_case(value.trim()));
        if chosen.is_none() {
            self.need(&format!("{name}={value}"));
        }
        Some(chosen?.1)
    }

    /// Ticks off those of these names, each of which is needed unless it has the value beside it.
    pub fn expect(&mut self, neutral: &[(&str, &str)]) {
        for (index, (name, value)) in self.unread() {
            let Some(&(_, usual)) = neutral.iter().find(|pair| pair.0 == name) else { continue };
            self.is_read[index] = true;
            let is_usual = |number| number_in(value.trim()) == Some(number);
            if !number_in(usual).map_or_else(|| value.trim().eq_ignore_ascii_case(usual), is_usual) {
                self.need(&format!("{name}={value}"));
            }
        }
    }

    /// Ticks off what does not change the picture.
    pub fn pass_over(&mut self, inert: &Inert) {
        self.expect(inert.neutral);
        self.take_if(|name| inert.includes(name));
    }

    pub fn tick_off(&mut self, index: usize) {
        self.is_read[index] = true;
    }

    /// Names all that is left. What begins with such a name and `_` is a part of that.
    pub fn finish(mut self, inert: &Inert) {
        self.pass_over(inert);
        let left: BTreeSet<_> = self.unread().into_iter().map(|(_, (name, _))| name).collect();
        for name in left.iter().filter(|name| !owners(name).any(|(owner, _)| left.contains(owner))) {
            self.need(if name.is_empty() { "an attribute with no name" } else { name });
        }
    }
}

/// A web page may have turned a minus into a dash.
pub fn number_in(word: &str) -> Option<f64> {
    word.parse()
        .or_else(|_| word.replace(['−', '–'], "-").parse())
        .ok()
        .filter(|number: &f64| number.is_finite())
}

/// The ways to take a name as that of a variation and one of its parameters.
pub fn owners(name: &str) -> impl Iterator<Item = (&str, &str)> {
    /// No variation's name is longer, and a longer search could take long.
    const MAX_OWNER_BYTES: usize = 64;

    name.match_indices('_')
        .take_while(|found| found.0 <= MAX_OWNER_BYTES)
        .map(|(end, _)| (&name[..end], &name[end + 1..]))
}
