//! Takes comments, list marks and the like from a line, and spells its signs as the grammar does.

use fiddlehead_maths::lsystem::{Letter, Letters, source::rule_text::has_arrow};

use super::{
    labels,
    vocabulary::{Vocabulary, runs},
};

/// Arrows that the grammar lacks. One that begins another comes after it.
const ARROWS: [&str; 9] = ["---->", "--->", "===>", "==>", "|->", "::=", ":=", " - > ", "~>"];
pub const DIRECTIVES: [&str; 4] = ["#define", "#ignore", "#include", "#consider"];

pub struct Uncommented<'a> {
    pub text: &'a [Letter],
    /// A comment that might have been meant as symbols.
    pub doubtful: &'a [Letter],
}

/// `#` begins a comment unless it stands among symbols. `//` does only where it cannot be two rolls.
pub fn uncommented<'a>(line: &'a [Letter], vocabulary: &Vocabulary) -> Uncommented<'a> {
    let until = |end: usize, doubtful| Uncommented { text: line[..end].trim(), doubtful };
    let is_directive = DIRECTIVES.iter().any(|name| line.begins_with(name));
    let is_rule = has_arrow(&line[..line.len().min(4)]);
    if !is_directive && !is_rule && line[..1].has_any("#;%") && !line.begins_with("#(") {
        return until(0, &[]);
    }
    let marks: Vec<_> = (line.outside_parentheses())
        .filter(|&index| index > 0 && line[index].char == '#' || line[index..].begins_with("//"))
        .collect();
    for (place, &mark) in marks.iter().enumerate() {
        // What stands before the next mark decides, so that rolls may have a comment after them.
        let next = marks[place..].iter().find(|&&next| next > mark + 1).copied().unwrap_or(line.len());
        let (before, rest) = (line[..mark].trim(), &line[mark..next]);
        let is_spaced = before.len() < mark;
        let follows_number = is_spaced && is_number_value(before);
        let has_number =
            rest.outside_parentheses().take_while(|&index| rest[index].char != ':').any(|index| {
                rest[index].char.is_ascii_digit() && rest[index - 1].char == ' ' && !vocabulary.has_digits
            });
        let is_commented_out = mark == 0 && (has_arrow(rest) || rest.has_any(":"));
        if vocabulary.has_prose(rest)
            || is_directive && is_spaced && !line.begins_with("#ignore")
            || follows_number
            || has_number
            || is_commented_out
        {
            return until(mark, &[]);
        }
        let count = |bracket| line[mark..].iter().filter(|letter| letter.char == bracket).count();
        if line[mark].char == '#' && is_spaced && !rest.begins_with("#(") && count('[') == count(']') {
            return until(mark, if rest.len() > 1 { &line[mark..] } else { &[] });
        }
    }
    until(line.len(), &[])
}

/// Whether a text ends in something that no roll can follow, such as `= 25` or a string in quotes.
fn is_number_value(text: &[Letter]) -> bool {
    let value =
        text.rsplit(|letter| ":=".contains(letter.char) || letter.char == ' ').next().unwrap_or_default();
    value.text().trim_end_matches(['°', ';', ',']).parse::<f64>().is_ok()
        || text.ends_in(";")
        || text.ends_in(",")
        || unquoted(value).len() < value.len()
}

/// A text without the quotes or the marks of italics round it. With more such quotes inside, they are symbols.
pub fn unquoted(text: &[Letter]) -> &[Letter] {
    match text {
        [first, inside @ .., last]
            if ("\"'".contains(first.char)
                || "*_".contains(first.char) && !inside.is_empty() && !inside.has_any("<>→"))
                && last.char == first.char
                && !inside.has_any(&first.char.to_string()) =>
        {
            inside.trim()
        }
        _ => text,
    }
}

/// A line without the bullets, numbers and letters of a list or a figure.
pub fn unlisted(mut line: &[Letter]) -> &[Letter] {
    const MAX_MARKS: usize = 4;
    const BULLETS: &str = "•°‣▪▫▸►●○■□∙◆";

    for _ in 0..MAX_MARKS {
        let is_bullet = line.first().is_some_and(|first| BULLETS.contains(first.char));
        let length =
            if is_bullet { 1 } else { line.iter().take_while(|letter| !letter.char.is_whitespace()).count() };
        let (mark, rest) = (line[..length].text(), line[length..].trim());
        let Some(first) = rest.first() else { break };
        let count = mark.strip_suffix(['.', ')']).map(|count| count.trim_start_matches('('));
        let is_letter =
            |text: &str| text.len() == 1 && text.starts_with(|char: char| char.is_ascii_lowercase());
        let is_count = count.is_some_and(|count| is_letter(count) || count.parse::<u8>().is_ok());
        // These are symbols too.
        let is_sign = ["-", "+", "*", ">"].contains(&&*mark)
            && (first.char.is_alphanumeric()
                || "(\"'*_".contains(first.char)
                || mark == ">" && rest.begins_with("- "))
            && (rest.has_any(":") || has_arrow(rest) || label_before_space(rest).is_some());
        let is_figure_letter = is_letter(&mark) && rest.text().replace(' ', "").starts_with("n=");
        if !(is_bullet || is_count || is_sign || is_figure_letter) {
            break;
        }
        line = rest;
    }
    line
}

/// The length of the longest known label that a statement begins with.
pub fn label_before_space(statement: &[Letter]) -> Option<usize> {
    const MAX_LABEL_LENGTH: usize = 40;

    let words = runs(&statement[..statement.len().min(MAX_LABEL_LENGTH)], |char| !char.is_whitespace());
    let ends = words.into_iter().rev().map(|word| word.end);
    ends.into_iter().find(|&end| labels::before_space(&statement[..end].text()).is_some())
}

fn cells(row: &[Letter]) -> Option<Vec<&[Letter]>> {
    let [first, inside @ .., last] = row else { return None };
    ([first.char, last.char] == ['|'; 2])
        .then(|| inside.split(|letter| letter.char == '|').map(Letters::trim).collect())
}

/// The statements of a Markdown table that has labels in one row and their values in the next.
pub fn table_statements(header: &[Letter], row: &[Letter]) -> Option<Vec<Vec<Letter>>> {
    let (names, values) = (cells(header)?, cells(row)?);
    let known = names.iter().filter(|name| labels::before_sign(&name.text()).is_some()).count();
    let statement = |(name, value): (&&[Letter], &&[Letter])| {
        Some([value.first()?.replaced_by(&format!("{}: ", name.text())), value.to_vec()].concat())
    };
    (known > 1 && names.len() == values.len())
        .then(|| names.iter().zip(&values).filter_map(statement).collect())
}

/// A row of a Markdown table becomes a label and its value, and an unusual arrow the usual one.
pub fn respelled(line: &[Letter]) -> Vec<Letter> {
    let replaced = |text: &[Letter], at: usize, old: &str, new| {
        [&text[..at], &text[at].replaced_by(new), &text[at + old.len()..]].concat()
    };
    if let [first, row @ .., last] = line
        && [first.char, last.char] == ['|'; 2]
        && let Some(bar) = (0..row.len()).find(|&index| row[index..].begins_with(" | "))
    {
        return replaced(row, bar, " | ", ": ").trim().to_vec();
    }
    let mut respelled = Vec::new();
    for piece in line.split_inclusive(|letter| ";,".contains(letter.char)) {
        let mut unusual = (1..piece.len())
            .filter_map(|at| Some((at, ARROWS.iter().find(|arrow| piece[at..].begins_with(arrow))?)));
        match unusual.next().filter(|&(at, _)| !has_arrow(&piece[..at]) && !piece[at..].has_any("→")) {
            Some((at, arrow)) => respelled.extend(replaced(piece, at, arrow, "→")),
            None => respelled.extend(piece),
        }
    }
    respelled
}

/// In L-studio and L-Py, `;` and `,` choose a colour, and `#(w)` and `_(w)` set the width.
pub fn with_studio_symbols(mut line: Vec<Letter>) -> Vec<Letter> {
    let start = ["-->", "produce ", "Axiom:"]
        .into_iter()
        .find_map(|mark| (0..line.len()).find(|&at| line[at..].begins_with(mark)).map(|at| at + mark.len()));
    let Some(start) =
        start.filter(|&start| !has_arrow(&line[start..]) && line[start..].find_outside(':').is_none())
    else {
        return line;
    };
    let string = &mut line[start..];
    for index in string.outside_parentheses().collect::<Vec<_>>() {
        let char = match string[index].char {
            ';' | ',' if index + 1 < string.len() => '\'',
            '#' | '_' if string[index + 1..].begins_with("(") => '!',
            _ => continue,
        };
        string[index] = Letter { char, typed: char, ..string[index] };
    }
    line
}
