//! A string of modules, and rewriting all of them at once.

use super::{
    expression::Evaluator,
    grammar::{Grammar, Pattern, Rule, Template},
    symbols::{BookCommand, SymbolId},
};
use crate::fractals::{
    lsystem::error::{LSystemError, MAX_MODULES, MAX_VALUES, MAX_WORK},
    path_hash::PathHash,
};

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
        self.modules.retain(|module| {
            depth = match (grammar.symbols[module.symbol].command, depth) {
                (BookCommand::Cut, None) => Some(0),
                (BookCommand::Push, Some(depth)) => Some(depth + 1),
                (BookCommand::Pop, Some(depth)) => depth.checked_sub(1),
                _ => depth,
            };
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
    grammar: &'a Grammar,
    hash: PathHash,
    evaluator: Evaluator,
}

impl<'a> Derivation<'a> {
    pub fn start(grammar: &'a Grammar, hash: PathHash) -> Result<Self, LSystemError> {
        let mut evaluator = Evaluator::new(hash.child(0));
        let mut word = Word::default();
        word.write(&grammar.axiom, &mut evaluator)?;
        word.cut(grammar);
        Ok(Self { word, order: 0, is_finished: false, grammar, hash, evaluator })
    }

    /// Rewrites once. If the result would have more than `max_modules`, nothing changes and it returns false.
    pub fn advance(&mut self, max_modules: usize) -> Result<bool, LSystemError> {
        let Self { word, grammar, evaluator, .. } = self;
        let neighbours = if grammar.rules.iter().any(Rule::has_context) {
            word.neighbours(grammar)
        } else {
            Default::default()
        };
        let hash = self.hash.child(u64::from(self.order) + 1);
        let mut next = Word::default();
        let mut is_finished = true;
        let mut candidates = Vec::new();
        for (index, &module) in word.modules.iter().enumerate() {
            let rules = &grammar.symbols[module.symbol].rules;
            let site = Site { word, neighbours: &neighbours, index };
            let rule = if rules.is_empty() {
                None
            } else {
                evaluator.hash = hash.child(index as u64);
                site.choose(rules.iter().map(|&rule| &grammar.rules[rule]), evaluator, &mut candidates)?
            };
            if let Some(rule) = rule {
                next.write(&rule.successor, evaluator)?;
                is_finished = false;
            } else {
                next.modules.push(Module { first_value: next.values.len() as u32, ..module });
                next.values.extend_from_slice(word.values_of(module));
                evaluator.work += 1;
            }
            if next.modules.len() > max_modules.min(MAX_MODULES)
                || next.values.len() > MAX_VALUES
                || evaluator.work > MAX_WORK
            {
                return Ok(false);
            }
        }
        if grammar.uses(|command| command == BookCommand::Cut) {
            next.cut(grammar);
        }
        self.word = next;
        self.order += 1;
        self.is_finished = is_finished;
        Ok(true)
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
