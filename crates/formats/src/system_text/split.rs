//! Cuts a line into statements.

use fiddlehead_maths::lsystem::{Letter, Letters};

use super::{
    classify::Classifier,
    forms::{Signed, begins_with_rule, is_list_item, items},
    line,
    statement::{Certainty, Role, Statement},
};

impl Classifier<'_> {
    /// `line` has no comment.
    pub fn read_line(&mut self, line: &[Letter]) {
        if line.begins_with("#define") {
            let rest = line["#define".len()..].trim();
            let (name, value) =
                rest.split_at(rest.iter().take_while(|letter| !letter.char.is_whitespace()).count());
            self.add(line, Role::Refused("#define takes a name and a number".into()));
            return self.define(self.statements.len() - 1, name.text(), value.trim());
        }
        if line::DIRECTIVES.iter().any(|name| line.begins_with(name)) {
            return self.add(line, Role::Plain);
        }
        let line = with_commas_for_conjunctions(self.without_set_braces(line::unlisted(line)));
        let mut most = Certainty::Labelled;
        for part in line.split(|letter| letter.char == ';') {
            let items = items(part);
            let mut next = 0;
            while let Some(item) = items.get(next) {
                let start = self.statements.len();
                self.read(&part[item.clone()], most);
                let listed =
                    items[next + 1..].iter().take_while(|item| is_list_item(part[(*item).clone()].trim()));
                let count = if self.statements[start..].last().is_some_and(takes_a_list) {
                    listed.count()
                } else {
                    0
                };
                if count > 0 {
                    self.statements.truncate(start);
                    self.read(&part[item.start..items[next + count].end], most);
                }
                if self
                    .statements
                    .get(start)
                    .is_some_and(|first| matches!(first.role, Role::LeftOut) && first.definition.is_none())
                {
                    most = Certainty::Guessed;
                }
                next += 1 + count;
            }
        }
    }

    /// `rules = {F → FF, G → GG}`, on one line or several.
    fn without_set_braces(&mut self, line: &[Letter]) -> Vec<Letter> {
        let mut line = line.to_vec();
        let opens_set = |&open: &usize| {
            let (before, inside) = (line[..open].trim(), line[open + 1..].trim());
            let is_labelled =
                Signed::of(before).is_some_and(|signed| signed.value.is_empty() && !signed.is_arrow());
            (before.is_empty() || is_labelled)
                && (begins_with_rule(inside) || inside.has_any("→=") || inside.is_empty() && before.len() > 3)
        };
        if let Some(open) = line.iter().position(|letter| letter.char == '{').filter(opens_set) {
            line.remove(open);
            self.is_in_set = true;
        }
        let count = |brace| line.iter().filter(|letter| letter.char == brace).count();
        if self.is_in_set && count('}') > count('{') {
            line.iter()
                .rposition(|letter| letter.char == '}')
                .into_iter()
                .for_each(|close| _ = line.remove(close));
            self.is_in_set = false;
        }
        line
    }
}

/// `A → AB and B → A`.
fn with_commas_for_conjunctions(mut line: Vec<Letter>) -> Vec<Letter> {
    const CONJUNCTIONS: [&str; 6] = [" and ", " und ", " et ", " и ", " oraz ", " och "];
    /// An arrow is looked for this near.
    const HEAD_LENGTH: usize = 12;

    let first_arrow = line.iter().position(|letter| "→=>".contains(letter.char)).unwrap_or(line.len());
    for start in first_arrow..line.len() {
        let Some(word) = CONJUNCTIONS.iter().find(|word| line[start..].begins_with(word)) else { continue };
        let end = start + word.chars().count();
        if begins_with_rule(&line[end..(end + HEAD_LENGTH).min(line.len())]) {
            line[start..end].iter_mut().for_each(|letter| letter.char = ' ');
            line[start].char = ',';
        }
    }
    line
}

/// Whether the commas after a statement belong to it.
fn takes_a_list(statement: &Statement) -> bool {
    match statement.role {
        Role::Value(header, _, certainty) => header.takes_a_list() || certainty == Certainty::Guessed,
        Role::NoEffect | Role::LeftOut => true,
        _ => false,
    }
}
