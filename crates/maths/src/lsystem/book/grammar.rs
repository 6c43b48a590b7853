//! Reads the axiom and the rules of the book's notation.

use std::collections::HashMap;

use super::{
    expression::{Expression, Scope, constant_value, is_name_part},
    head::Head,
    symbols::{BookCommand, SymbolId, Symbols},
};
use crate::lsystem::{
    error::{LSystemError, MAX_NESTING, MAX_PARAMETERS},
    options::Options,
    source::rule_text::{Phase, RuleText},
    text::{Field, Letter, Letters, letters},
};

/// A module's symbol, its first letter, and the texts between the commas of its parentheses.
type ModuleText<'a> = (SymbolId, Letter, Vec<&'a [Letter]>);

/// A module of a successor.
#[derive(Debug, Clone)]
pub struct Template {
    pub symbol: SymbolId,
    pub arguments: Vec<Expression>,
    start: Letter,
}

/// A module on the left side of a rule. It matches one with as many parameters.
#[derive(Debug, Clone, Copy)]
pub struct Pattern {
    pub symbol: SymbolId,
    pub parameters: usize,
}

/// Its expressions take the parameters of the module, then those of `left`, then those of `right`.
#[derive(Debug, Clone)]
pub struct Rule {
    pub module: Pattern,
    /// Both run away from the module.
    pub left: Vec<Pattern>,
    pub right: Vec<Pattern>,
    pub condition: Option<Expression>,
    pub weight: Option<(Expression, Letter)>,
    pub successor: Vec<Template>,
    pub phase: Phase,
}

impl Rule {
    pub fn has_context(&self) -> bool {
        !self.left.is_empty() || !self.right.is_empty()
    }
}

#[derive(Debug, Clone, Default)]
pub struct Grammar {
    pub symbols: Symbols,
    pub axiom: Vec<Template>,
    pub rules: Vec<Rule>,
    /// The symbol of the first rule, if it is the axiom for want of another.
    pub assumed_axiom: Option<Vec<Letter>>,
    /// With no F or G, the letters that have rules draw.
    pub do_variables_draw: bool,
    /// As in [`Source`](crate::lsystem::source::Source).
    pub depths: Vec<(Phase, u32)>,
    constants: HashMap<String, f64>,
}

impl Grammar {
    pub fn read(texts: &[RuleText], options: &Options) -> Result<Self, LSystemError> {
        let mut grammar = Self::default();
        let has_digit_symbols =
            texts.iter().any(|text| matches!(text.head[..], [only] if only.char.is_ascii_digit()));
        let mut rules = Vec::new();
        let mut phases = Vec::new();
        for text in texts {
            if has_digit_symbols || !grammar.define_constant(text) {
                rules.push((Head::split(&text.head)?, &text.successor[..]));
                phases.push(text.phase);
            }
        }
        // Names of several letters have to be known before any successor is read.
        for (index, (head, _)) in rules.iter().enumerate() {
            let symbol = grammar.symbols.add(&head.name.text());
            grammar.symbols[symbol].rules.push(index);
        }
        take_trailing_weights(&mut rules, &grammar.symbols);
        for ((head, successor), phase) in rules.iter().zip(phases) {
            let rule = grammar.rule(head, successor, phase)?;
            grammar.rules.push(rule);
        }
        let axiom = match (&options.axiom, rules.first()) {
            (Some(axiom), _) => axiom,
            (None, Some((head, _))) if head.module.len() == head.name.len() => {
                grammar.assumed_axiom = Some(head.name.to_vec());
                head.name
            }
            (None, Some((head, _))) => {
                return Err(LSystemError::at(
                    head.name[0],
                    format!(
                        "there is no axiom to give {} its parameters; add one, as in axiom: {0}(1)",
                        head.name.text()
                    ),
                ));
            }
            (None, None) => return Err(LSystemError::NeverDraws),
        };
        grammar.axiom = grammar.templates(axiom, &[])?;
        grammar.assign_commands(options);
        grammar.check(&rules, options)?;
        Ok(grammar)
    }

    pub fn uses(&self, is_wanted: impl Fn(BookCommand) -> bool) -> bool {
        self.all_templates().any(|template| is_wanted(self.symbols[template.symbol].command))
    }

    /// How often the rules of a phase are applied in a row.
    pub fn depth(&self, phase: Phase) -> u32 {
        let given = self.depths.iter().rfind(|depth| depth.0 == phase).map_or(1, |depth| depth.1);
        if self.rules.iter().any(|rule| rule.phase == phase) { given } else { 0 }
    }

    fn all_templates(&self) -> impl Iterator<Item = &Template> {
        self.axiom.iter().chain(self.rules.iter().flat_map(|rule| &rule.successor))
    }

    /// Returns whether the text is a name that equals a number.
    fn define_constant(&mut self, RuleText { head, successor, is_equation, .. }: &RuleText) -> bool {
        let is_name = *is_equation
            && head[0].char.is_alphabetic()
            && head.iter().all(|letter| is_name_part(letter.char));
        let value = constant_value(successor, &self.constants).filter(|_| is_name);
        value.map(|value| self.constants.insert(head.text(), value)).is_some()
    }

    fn rule(&mut self, head: &Head, successor: &[Letter], phase: Phase) -> Result<Rule, LSystemError> {
        let mut names = Vec::new();
        let module = self.patterns(head.module, false, &mut names)?[0];
        let left = self.patterns(head.left, true, &mut names)?;
        let right = self.patterns(head.right, false, &mut names)?;
        let (successor, weight) = match successor.find_outside(':') {
            Some(colon) if head.weight.is_some() => {
                return Err(LSystemError::at(successor[colon], "the rule has a weight already"));
            }
            Some(colon) => (&successor[..colon], Some((&successor[colon + 1..], successor[colon]))),
            None => (successor, head.weight.map(|weight| (weight, weight[0]))),
        };
        let scope = Scope { parameters: &names, constants: &self.constants };
        let condition = head.condition.map(|text| Expression::parse(text, text[0], scope)).transpose()?;
        let weight = weight
            .map(|(text, start)| Expression::parse(text, start, scope).map(|parsed| (parsed, start)))
            .transpose()?;
        Ok(Rule {
            module,
            left,
            right,
            condition,
            weight,
            successor: self.templates(successor, &names)?,
            phase,
        })
    }

    fn modules<'a>(&mut self, text: &'a [Letter]) -> Result<Vec<ModuleText<'a>>, LSystemError> {
        let mut modules = Vec::new();
        let mut rest = text.trim();
        while let Some(&start) = rest.first() {
            let (symbol, length) = self.symbols.read(rest);
            rest = rest[length..].trim();
            let mut arguments = Vec::new();
            if rest.begins_with("(") {
                let end = rest
                    .closing_parenthesis()
                    .ok_or_else(|| LSystemError::at(rest[0], "this ( is never closed"))?;
                arguments = rest[1..end].split_outside(',');
                if arguments.len() > MAX_PARAMETERS {
                    return Err(LSystemError::at(
                        rest[0],
                        format!("a module has at most {MAX_PARAMETERS} parameters"),
                    ));
                }
                rest = rest[end + 1..].trim();
            }
            modules.push((symbol, start, arguments));
        }
        Ok(modules)
    }

    /// Adds the names of their parameters to `names`.
    fn patterns(
        &mut self,
        text: &[Letter],
        is_reversed: bool,
        names: &mut Vec<String>,
    ) -> Result<Vec<Pattern>, LSystemError> {
        let mut modules = self.modules(text)?;
        if is_reversed {
            modules.reverse();
        }
        let pattern = |(symbol, start, parameters): ModuleText| {
            if "[]".contains(start.char) {
                return Err(LSystemError::at(
                    start,
                    "brackets are not supported in a context, or as the symbol of a rule",
                ));
            }
            for parameter in &parameters {
                let name = parameter.trim().text();
                if !name.starts_with(char::is_alphabetic)
                    || !name.chars().all(is_name_part)
                    || names.contains(&name)
                {
                    let letter = parameter.trim().first().copied().unwrap_or(start);
                    return Err(LSystemError::at(
                        letter,
                        "expected a new name for a parameter; test its value in a condition, as in A(s) : s = 0",
                    ));
                }
                names.push(name);
            }
            Ok(Pattern { symbol, parameters: parameters.len() })
        };
        modules.into_iter().map(pattern).collect()
    }

    fn templates(&mut self, text: &[Letter], parameters: &[String]) -> Result<Vec<Template>, LSystemError> {
        let mut templates = Vec::new();
        let mut open = Vec::new();
        for (symbol, start, arguments) in self.modules(text)? {
            match start.char {
                '[' if open.len() == MAX_NESTING => return Err(LSystemError::TooNested),
                '[' => open.push(start),
                ']' if open.pop().is_none() => return Err(LSystemError::at(start, "this ] closes no [")),
                _ => {}
            }
            let scope = Scope { parameters, constants: &self.constants };
            let arguments = arguments
                .into_iter()
                .map(|text| Expression::parse(text, start, scope))
                .collect::<Result<_, _>>()?;
            templates.push(Template { symbol, arguments, start });
        }
        open.pop().map_or(Ok(templates), |bracket| Err(LSystemError::at(bracket, "this [ is never closed")))
    }

    fn assign_commands(&mut self, options: &Options) {
        self.do_variables_draw = options.draw.is_none()
            && !self.uses(|command| matches!(command, BookCommand::Draw | BookCommand::OpenPolygon));
        let is_variable = |name: &str| name.starts_with(char::is_alphanumeric) && name != "f";
        for symbol in
            self.symbols.all.iter_mut().filter(|symbol| {
                self.do_variables_draw && is_variable(&symbol.name) && !symbol.rules.is_empty()
            })
        {
            symbol.command = BookCommand::Draw;
        }
        for (list, command) in [
            (&options.draw, Some(BookCommand::Draw)),
            (&options.moves, Some(BookCommand::Move)),
            (&options.ignore, None),
        ] {
            let list = letters(&list.as_deref().unwrap_or_default().replace(',', " "), Field::Rules);
            let mut rest = list.trim();
            while !rest.is_empty() {
                let (id, length) = self.symbols.read(rest);
                match command {
                    Some(command) if rest[0].char.is_alphanumeric() => self.symbols[id].command = command,
                    Some(_) => {}
                    None => self.symbols[id].is_ignored = true,
                }
                rest = rest[length..].trim();
            }
        }
    }

    /// Refuses what would otherwise be passed over in silence.
    fn check(&self, texts: &[(Head, &[Letter])], options: &Options) -> Result<(), LSystemError> {
        let has_digit_symbols = self.rules.iter().any(|rule| {
            self.symbols[rule.module.symbol].name.starts_with(|char: char| char.is_ascii_digit())
        });
        for Template { symbol, arguments, start } in self.all_templates() {
            let symbol = &self.symbols[*symbol];
            let takes = |&rule: &usize| self.rules[rule].module.parameters;
            let cause = match symbol.command {
                BookCommand::Nothing if symbol.rules.is_empty() => unsupported(start.char, has_digit_symbols),
                BookCommand::Nothing if symbol.rules.iter().all(|rule| takes(rule) != arguments.len()) => {
                    Some(format!(
                        "{} has {} parameters here, but its rule takes {}",
                        symbol.name,
                        arguments.len(),
                        takes(&symbol.rules[0])
                    ))
                }
                BookCommand::Push
                | BookCommand::Pop
                | BookCommand::OpenPolygon
                | BookCommand::ClosePolygon
                    if !arguments.is_empty() =>
                {
                    Some(format!(
                        "{} takes no parameter; write a weight after a colon, as in F → FF : 0.5",
                        symbol.name
                    ))
                }
                BookCommand::Scale(_)
                    if arguments.is_empty() && symbol.rules.is_empty() && options.scale.is_none() =>
                {
                    Some(format!(
                        "{} changes the step by the scale, and none is given; set one, as in scale = {}",
                        start.typed,
                        if start.typed == '"' { 0.9 } else { 1.36 }
                    ))
                }
                _ => None,
            };
            cause.map_or(Ok(()), |cause| Err(LSystemError::at(*start, cause)))?;
        }
        for symbol in &self.symbols.all {
            let is_alike = |&&rule: &&usize| {
                let rule = &self.rules[rule];
                rule.condition.is_none()
                    && !rule.has_context()
                    && rule.phase == self.rules[symbol.rules[0]].phase
            };
            let (weighted, plain): (Vec<usize>, Vec<_>) =
                symbol.rules.iter().filter(is_alike).partition(|&&rule| self.rules[rule].weight.is_some());
            if let (Some(_), Some(&rule)) = (weighted.first(), plain.first()) {
                return Err(LSystemError::at(
                    texts[rule].0.name[0],
                    format!("other rules for {} have weights, so this one needs one too", symbol.name),
                ));
            }
        }
        Ok(())
    }
}

/// Why a character that has no rule and is no command cannot stand in a successor. A letter can.
fn unsupported(char: char, has_digit_symbols: bool) -> Option<String> {
    let form = match char {
        '0'..='9' if !has_digit_symbols => {
            return Some("a number belongs in parentheses, as in F(2) or +(30)".into());
        }
        '(' | ')' => return Some(format!("this {char} belongs to no symbol")),
        _ if char.is_alphanumeric() || char == '_' => return None,
        '@' => " (Fractint's scale, a dot or a surface)",
        '~' => " (a predefined surface)",
        '?' => " (a query)",
        '#' => " (a wider line; use !(w))",
        _ => "",
    };
    Some(format!("{char:?}{form} is not supported in the book's notation"))
}

/// Reads `F → FF (0.3)` and `F → F (0.7)` as weights, where they add up to 1 and so are hardly lengths.
fn take_trailing_weights<'a>(rules: &mut [(Head<'a>, &'a [Letter])], symbols: &Symbols) {
    const TOLERANCE: f64 = 0.02;

    let split = |successor: &'a [Letter]| {
        let open = successor.iter().rposition(|letter| letter.char == '(')?;
        let (close, weight) = successor[open + 1..].split_last()?;
        let is_apart = close.char == ')' && successor[..open].last()?.char == ' ';
        Some((&successor[..open], weight, weight.text().parse::<f64>().ok().filter(|_| is_apart)?))
    };
    for symbol in symbols.all.iter().filter(|symbol| symbol.rules.len() > 1) {
        let parts: Option<Vec<_>> = symbol.rules.iter().map(|&rule| split(rules[rule].1)).collect();
        let parts =
            parts.filter(|parts| (parts.iter().map(|part| part.2).sum::<f64>() - 1.0).abs() < TOLERANCE);
        for (&rule, (successor, weight, _)) in symbol.rules.iter().zip(parts.unwrap_or_default()) {
            rules[rule].0.weight = Some(weight);
            rules[rule].1 = successor;
        }
    }
}
