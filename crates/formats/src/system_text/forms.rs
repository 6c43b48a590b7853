//! The forms that the parts of a line have, whatever the system's symbols are.

use std::ops::Range;

use fiddlehead_maths::lsystem::{
    Head, Letter, Letters,
    source::rule_text::{find_arrow, has_arrow},
};

use super::{
    labels,
    line::{label_before_space, unquoted},
    vocabulary::runs,
};

/// A statement cut at its first `:`, `=` or arrow.
pub struct Signed<'a> {
    pub label: &'a [Letter],
    pub sign: &'a [Letter],
    pub value: &'a [Letter],
}

impl<'a> Signed<'a> {
    pub fn of(text: &'a [Letter]) -> Option<Self> {
        let colon = text.outside_parentheses().find(|&index| index > 0 && text[index].char == ':');
        let sign = match (colon, find_arrow(text)) {
            (Some(colon), arrow) if arrow.as_ref().is_none_or(|arrow| colon < arrow.start) => {
                colon..colon + 1
            }
            (_, arrow) => arrow?,
        };
        let (label, mut value) = (text[..sign.start].trim(), text[sign.end..].trim());
        // The marks of italics may close after the sign.
        while label.len() > 2
            && label[..1].has_any("*_")
            && value.first().is_some_and(|first| first.char == label[0].char)
        {
            value = value[1..].trim();
        }
        Some(Self { label: unquoted(label), sign: &text[sign], value })
    }

    pub fn is_arrow(&self) -> bool {
        !["=", ":"].contains(&&*self.sign.text())
    }

    /// Whether the label could be words, and is no symbol with parameters or neighbours.
    pub fn is_wordy(&self) -> bool {
        let label = self.label.text();
        !label.contains(['+', '<', '>', '&', '^', '|']) && !label.replace(" (", "").contains('(')
    }
}

/// Whether a text begins with a rule, which may be in parentheses or quotes. A condition such as `s > 1 → F` is none.
pub fn begins_with_rule(text: &[Letter]) -> bool {
    let text = &text[text.iter().take_while(|letter| "({\"' ".contains(letter.char)).count()..];
    find_arrow(text).is_some_and(|arrow| {
        let head = text[..arrow.start].trim();
        Head::split(head).is_ok_and(|parts| parts.name.len() == 1 || parts.name[0].char.is_alphabetic())
            && head.text() != "*"
    })
}

/// The spans between the commas of a text, except those in parentheses and decimal commas.
pub fn items(text: &[Letter]) -> Vec<Range<usize>> {
    let mut items: Vec<Range<usize>> = Vec::new();
    let mut start = 0;
    for item in text.split_outside(',') {
        let is_digit = |index: usize| text.get(index).is_some_and(|letter| letter.char.is_ascii_digit());
        match items.last_mut() {
            Some(last) if start > 1 && is_digit(start - 2) && is_digit(start) && !has_arrow(item) => {
                last.end = start + item.len()
            }
            _ => items.push(start..start + item.len()),
        }
        start += item.len() + 1;
    }
    items
}

pub fn is_list_item(item: &[Letter]) -> bool {
    Signed::of(item).is_none() && !begins_with_rule(item) && label_before_space(item).is_none()
}

pub fn is_degrees(text: &[Letter]) -> bool {
    text.has_any("°π") && (text[0].char.is_ascii_digit() || text[..1].has_any("π±.-")) && !text.has_any("[→")
}

/// Where a known label begins in a value, with only a space before it.
pub fn next_label(value: &[Letter]) -> Option<usize> {
    let label = Signed::of(value).filter(|signed| !signed.is_arrow())?.label;
    let mut starts = runs(label, |char| !char.is_whitespace())
        .into_iter()
        .skip(1)
        .map(|word| word.start)
        .rev()
        .take(3)
        .rev();
    starts.find(|&start| match &label[start..] {
        [letter] => labels::of_letter(letter.char).is_some(),
        words => {
            words[0].char.is_alphabetic()
                && words[1].char.is_alphabetic()
                && labels::before_sign(&words.text()).is_some()
        }
    })
}

/// The symbol that a word of a label such as `Rule F`, `ruleF` or `rules["F"]` names.
pub fn symbol_in(word: &str) -> Option<String> {
    let symbol = word.chars().next_back().filter(char::is_ascii_alphabetic)?;
    let before = word[..word.len() - 1].chars().next_back();
    before
        .is_none_or(|before| before == '_' || before.is_lowercase() && symbol.is_uppercase())
        .then(|| symbol.into())
}

/// A dash with spaces round it parts a label from its value, unless the symbols have spaces between them too.
pub fn without_dash(value: &[Letter]) -> &[Letter] {
    let rest = value.get(1..).unwrap_or_default().trim();
    let is_spaced_string =
        rest.split(|letter| letter.char == ' ').all(|word| word.len() == 1) && rest.len() > 1;
    if value.begins_with("- ") && (!is_spaced_string || has_arrow(rest)) { rest } else { value }
}

/// A successor that ends in `(50%)` or `(p = 0.5)` has that weight.
pub fn with_plain_weight(successor: &[Letter]) -> Vec<Letter> {
    let weighted = || {
        let open = successor.iter().rposition(|letter| letter.char == '(')?;
        let inside = successor[open + 1..].text().to_lowercase();
        let inside = inside.strip_suffix(')').filter(|_| successor[..open].ends_in(" "))?;
        let named =
            ["probability", "prob", "weight", "p"].into_iter().find_map(|name| inside.strip_prefix(name));
        let number = named.unwrap_or(inside).trim_start_matches([' ', '=', ':']);
        let weight = match number.strip_suffix('%') {
            Some(percent) => percent.trim().parse::<f64>().ok()? / 100.0,
            None => {
                number.parse().ok().filter(|_| named.is_some_and(|rest| rest.starts_with([' ', '=', ':'])))?
            }
        };
        Some([&successor[..open], &successor[open].replaced_by(&format!(": {weight}"))].concat())
    };
    weighted().unwrap_or_else(|| successor.to_vec())
}
