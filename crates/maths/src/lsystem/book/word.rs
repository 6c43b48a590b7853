//! A string of modules, and rewriting all of them at once.

use std::borrow::Cow;

use super::{
    expression::Evaluator,
    grammar::{Grammar, Pattern, Rule, Template},
    symbols::{BookCommand, SymbolId},
};
use crate::{
    PathHash,
    lsystem::{
        error::{LSystemError, MAX_MODULES, MAX_VALUES, MAX_WORK},
        source::rule_text::Phase,
    },
};

/// The children of a hash below this are those of a word's modules.
const BEYOND_MODULES: u64 = MAX_MODULES as u64 + 1;

#[derive(Debug, Clone, Copy)]
pub struct Module {
    pub symbol: SymbolId,
    value_count: u16,
    first_value: u32,
}

#[derive(Debug, Clone, Default)]
pub struct Word {
    pub modules: Vec<Module>,
    values: Vec<f64>,
    /// If they are traced: for each module, the index of the one in an earlier word that it descends from.
    pub origins: Vec<u32>,
}

impl Word {
    pub fn values_of(&self, module: Module) -> &[f64] {
        &self.values[module.first_value as usize..][..module.value_count.into()]
    }

    fn write(&mut self, templates: &[Template], evaluator: &mut Evaluator) -> Result<(), LSystemError> {
        for Template { symbol, arguments, .. } in templates {
            self.modules.push(Module {
                symbol: *symbol,
                value_count: arguments.len() as u16,
                first_value: self.values.len() as u32,
            });
            for argument in arguments {
                self.values.push(evaluator.evaluate(argument)?);
            }
        }
        evaluator.work += templates.len() as u64;
        Ok(())
    }

    /// Removes each `%`, with the rest of its branch.
    fn cut(&mut self, grammar: &Grammar) {
        // While cutting: the brackets that have opened since the `%`.
        let mut depth = None::<u32>;
        let mut origins = std::mem::take(&mut self.origins).into_iter();
        self.modules.retain(|module| {
            depth = match (grammar.symbols[module.symbol].command, depth) {
                (BookCommand::Cut, None) => Some(0),
                (BookCommand::Push, Some(depth)) => Some(depth + 1),
                (BookCommand::Pop, Some(depth)) => depth.checked_sub(1),
                _ => depth,
            };
            self.origins.extend(origins.next().filter(|_| depth.is_none()));
            depth.is_none()
        });
    }

    /// For each module, the one before it and the one after it on its branch, past side branches and ignored symbols.
    fn neighbours(&self, grammar: &Grammar) -> [Vec<Option<u32>>; 2] {
        let link = |indices: &mut dyn Iterator<Item = usize>, enters: BookCommand, inherits: bool| {
            let mut links = vec![None; self.modules.len()];
            let mut last = None;
            let mut saved = Vec::new();
            for index in indices {
                let symbol = &grammar.symbols[self.modules[index].symbol];
                links[index] = last;
                match symbol.command {
                    command if command == enters => {
                        saved.push(last);
                        last = last.filter(|_| inherits);
                    }
                    BookCommand::Push | BookCommand::Pop => last = saved.pop().flatten(),
                    _ if symbol.is_ignored => {}
                    _ => last = Some(index as u32),
                }
            }
            links
        };
        // The first module of a branch follows the one that bears it, but the last has nothing after it.
        let indices = 0..self.modules.len();
        [
            link(&mut indices.clone(), BookCommand::Push, true),
            link(&mut indices.rev(), BookCommand::Pop, false),
        ]
    }
}

/// The words of a system, one order after another.
pub struct Derivation<'a> {
    pub word: Word,
    pub order: u32,
    /// No rule applied in the last step, so none will.
    pub is_finished: bool,
    hash: PathHash,
    rewriter: Rewriter<'a>,
}

impl<'a> Derivation<'a> {
    pub fn start(grammar: &'a Grammar, hash: PathHash) -> Result<Self, LSystemError> {
        let mut rewriter =
            Rewriter { grammar, evaluator: Evaluator::new(hash.child(0)), max_modules: MAX_MODULES };
        let mut axiom = Word::default();
        axiom.write(&grammar.axiom, &mut rewriter.evaluator)?;
        axiom.cut(grammar);
        let word = rewriter.repeatedly(Cow::Owned(axiom), Phase::Decomposition, hash.child(0))?;
        let word = word.ok_or(LSystemError::TooManyModules(0, 0))?.into_owned();
        Ok(Self { word, order: 0, is_finished: false, hash, rewriter })
    }

    /// Rewrites once. If the result would have more than `max_modules`, nothing changes and it returns false.
    pub fn advance(&mut self, max_modules: usize) -> Result<bool, LSystemError> {
        let hash = self.hash.child(u64::from(self.order) + 1);
        self.rewriter.max_modules = max_modules.min(MAX_MODULES);
        let Some((grown, has_changed)) = self.rewriter.once(&self.word, Phase::Growth, hash)? else {
            return Ok(false);
        };
        let Some(next) = self.rewriter.repeatedly(Cow::Owned(grown), Phase::Decomposition, hash)? else {
            return Ok(false);
        };
        self.word = next.into_owned();
        self.order += 1;
        self.is_finished = !has_changed && self.rewriter.grammar.depth(Phase::Decomposition) == 0;
        Ok(true)
    }

    /// The word that the turtle draws, or `None` if it passes a limit.
    pub fn interpreted(&mut self) -> Result<Option<Cow<'_, Word>>, LSystemError> {
        let hash = self.hash.child(u64::from(self.order)).child(BEYOND_MODULES);
        self.rewriter.repeatedly(Cow::Borrowed(&self.word), Phase::Interpretation, hash)
    }
}

/// Its functions return `None` where a word would pass a limit.
struct Rewriter<'a> {
    grammar: &'a Grammar,
    evaluator: Evaluator,
    max_modules: usize,
}

impl Rewriter<'_> {
    /// Applies the rules of a later phase as often as its depth allows, or until none applies.
    fn repeatedly<'w>(
        &mut self,
        mut word: Cow<'w, Word>,
        phase: Phase,
        hash: PathHash,
    ) -> Result<Option<Cow<'w, Word>>, LSystemError> {
        for pass in 1..=u64::from(self.grammar.depth(phase)) {
            match self.once(&word, phase, hash.child(BEYOND_MODULES + pass))? {
                Some((next, true)) => word = Cow::Owned(next),
                Some((_, false)) => break,
                None => return Ok(None),
            }
        }
        Ok(Some(word))
    }

    /// Also returns whether any rule applied.
    fn once(
        &mut self,
        word: &Word,
        phase: Phase,
        hash: PathHash,
    ) -> Result<Option<(Word, bool)>, LSystemError> {
        let Self { grammar, evaluator, max_modules } = self;
        let neighbours = if grammar.rules.iter().any(Rule::has_context) {
            word.neighbours(grammar)
        } else {
            Default::default()
        };
        let mut next = Word::default();
        let mut has_changed = false;
        let mut candidates = Vec::new();
        for (index, &module) in word.modules.iter().enumerate() {
            let rules = &grammar.symbols[module.symbol].rules;
            let site = Site { word, neighbours: &neighbours, index };
            let rule = if rules.is_empty() {
                None
            } else {
                evaluator.hash = hash.child(index as u64);
                let rules = rules.iter().map(|&rule| &grammar.rules[rule]).filter(|rule| rule.phase == phase);
                site.choose(rules, evaluator, &mut candidates)?
            };
            if let Some(rule) = rule {
                next.write(&rule.successor, evaluator)?;
                has_changed = true;
            } else {
                next.modules.push(Module { first_value: next.values.len() as u32, ..module });
                next.values.extend_from_slice(word.values_of(module));
                evaluator.work += 1;
            }
            if let Some(&origin) = word.origins.get(index) {
                next.origins.resize(next.modules.len(), origin);
            }
            if next.modules.len() > *max_modules
                || next.values.len() > MAX_VALUES
                || evaluator.work > MAX_WORK
            {
                return Ok(None);
            }
        }
        if grammar.uses(|command| command == BookCommand::Cut) {
            next.cut(grammar);
        }
        Ok(Some((next, has_changed)))
    }
}

/// A module in its word.
struct Site<'a> {
    word: &'a Word,
    neighbours: &'a [Vec<Option<u32>>; 2],
    index: usize,
}

impl Site<'_> {
    /// Whether the rule's symbol and contexts match. If so, the evaluator has its parameters.
    fn bind(&self, rule: &Rule, evaluator: &mut Evaluator) -> bool {
        evaluator.parameters.clear();
        let mut matches = |index: usize, pattern: &Pattern| {
            let module = self.word.modules[index];
            evaluator.work += 1;
            evaluator.parameters.extend_from_slice(self.word.values_of(module));
            module.symbol == pattern.symbol && usize::from(module.value_count) == pattern.parameters
        };
        matches(self.index, &rule.module)
            && [&rule.left, &rule.right].into_iter().zip(self.neighbours).all(|(patterns, links)| {
                let next = |index: usize, pattern| {
                    links[index].map(|next| next as usize).filter(|&next| matches(next, pattern))
                };
                patterns.iter().try_fold(self.index, next).is_some()
            })
    }

    /// One of the rules that apply, by weight. Those with a context go before those without. The evaluator is left
    /// with its parameters. `candidates` is only a buffer.
    fn choose<'r>(
        &self,
        rules: impl Iterator<Item = &'r Rule>,
        evaluator: &mut Evaluator,
        candidates: &mut Vec<(&'r Rule, f64)>,
    ) -> Result<Option<&'r Rule>, LSystemError> {
        candidates.clear();
        for rule in rules {
            if !self.bind(rule, evaluator)
                || rule.condition.as_ref().map(|condition| evaluator.evaluate(condition)).transpose()?
                    == Some(0.0)
            {
                continue;
            }
            let weight = match &rule.weight {
                Some((weight, start)) => Some(evaluator.evaluate(weight)?)
                    .filter(|&weight| weight >= 0.0)
                    .ok_or_else(|| LSystemError::at(*start, "a weight cannot be negative"))?,
                None => 1.0,
            };
            candidates.extend((weight > 0.0).then_some((rule, weight)));
        }
        if candidates.iter().any(|(rule, _)| rule.has_context()) {
            candidates.retain(|(rule, _)| rule.has_context());
        }
        let mut left = if candidates.len() > 1 {
            evaluator.random() * candidates.iter().map(|candidate| candidate.1).sum::<f64>()
        } else {
            0.0
        };
        let chosen = candidates.iter().find(|(_, weight)| {
            left -= weight;
            left < 0.0
        });
        Ok(chosen
            .or(candidates.last())
            .map(|candidate| candidate.0)
            .filter(|rule| self.bind(rule, evaluator)))
    }
}
