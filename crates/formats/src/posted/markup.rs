//! Removes what typesetting, Markdown, HTML and LaTeX add to a text. Each letter keeps its line and column.

use fiddlehead_maths::lsystem::{
    Field, Letter, Letters,
    text::{letters, without_block_comments},
};

/// One that begins another comes after it.
const SPELLINGS: [(&str, &str); 31] = [
    (" <- ", " = "),
    ("<br>", ";"),
    ("<br/>", ";"),
    ("<br />", ";"),
    ("½", "1/2"),
    ("⅓", "1/3"),
    ("⅔", "2/3"),
    ("¼", "1/4"),
    ("¾", "3/4"),
    ("\\longrightarrow", "→"),
    ("\\rightarrow", "→"),
    ("\\Rightarrow", "→"),
    ("\\mapsto", "→"),
    ("\\to ", "→"),
    ("\\omega", "ω"),
    ("\\delta", "δ"),
    ("\\theta", "θ"),
    ("\\alpha", "α"),
    ("\\pi", "π"),
    ("^{\\circ}", "°"),
    ("^\\circ", "°"),
    ("\\hline", ""),
    ("&rarr;", "→"),
    ("&minus;", "-"),
    ("&deg;", "°"),
    ("&nbsp;", " "),
    ("&quot;", "\""),
    ("&amp;", "&"),
    ("&gt;", ">"),
    ("&lt;", "<"),
    ("`", ""),
];

/// The letters of a text as a keyboard has them, with its line ends.
pub fn plain(text: &str) -> Vec<Letter> {
    let letters = without_block_comments(letters(&without_tags_and_docstrings(text), Field::Rules));
    let mut plain = Vec::with_capacity(letters.len());
    for line in letters.split_inclusive(|letter| letter.char == '\n') {
        if is_fence(&line.text()) || is_table_rule(line) {
            plain.extend(line.last().filter(|letter| letter.char == '\n'));
        } else {
            plain.extend(respelled(line).into_iter().filter_map(from_keyboard));
        }
    }
    plain
}

/// Spaces take their place, so that the columns stay.
fn without_tags_and_docstrings(text: &str) -> String {
    const TAGS: [&str; 9] = ["p", "b", "i", "em", "strong", "code", "pre", "li", "ul"];
    const QUOTES: &str = "\"\"\"";

    let blank = |text: &str| text.replace(|char| char != '\n', " ");
    let mut text = text.to_owned();
    // With no closing tag, `<b>` is a symbol between its neighbours.
    for closing in TAGS
        .map(|tag| format!("</{tag}>"))
        .iter()
        .filter(|closing| text.contains(*closing))
        .collect::<Vec<_>>()
    {
        for tag in [closing, &closing.replace('/', "")] {
            text = text.replace(tag, &blank(tag));
        }
    }
    // A string that stands alone among Python's assignments is a comment.
    let parts: Vec<_> = text.split(QUOTES).collect();
    let is_python = parts.len() % 2 == 1 && parts.iter().step_by(2).any(|code| code.contains('='));
    let part = |(index, part): (usize, &&str)| {
        let is_docstring = index % 2 == 1
            && parts[index - 1].rsplit('\n').next().is_some_and(|before| before.trim().is_empty());
        match index % 2 {
            0 => part.to_string(),
            _ if is_docstring => blank(&format!("{QUOTES}{part}{QUOTES}")),
            _ => format!("{QUOTES}{part}{QUOTES}"),
        }
    };
    if is_python { parts.iter().enumerate().map(part).collect() } else { text }
}

/// Whether a line opens or closes a block of code.
pub fn is_fence(line: &str) -> bool {
    let line = line.trim();
    let language = ["```", "~~~"].into_iter().find(|mark| line.starts_with(mark));
    let language = language.map(|_| line.trim_start_matches(['`', '~']).trim());
    ["\"\"\"", "'''", "$$", "\\[", "\\]"].contains(&line)
        || language.is_some_and(|name| {
            name == "c++" || name.chars().all(|char| char.is_alphanumeric() || char == '-')
        })
}

/// The line under the header of a Markdown table.
fn is_table_rule(line: &[Letter]) -> bool {
    line.text().contains("--")
        && line.has_any("|")
        && line.iter().all(|letter| "|-:+ \t\n".contains(letter.char))
}

fn respelled(line: &[Letter]) -> Vec<Letter> {
    let mut respelled = Vec::new();
    let mut is_latex = false;
    let mut depth = 0usize;
    let mut rest = line;
    // A turtle rolls by `\(30)` too, and may do so before a branch. But it does not close a bracket in that way.
    let text = line.text();
    let is_display = text.contains("\\[")
        && text.trim().ends_with("\\]")
        && text.matches("\\[").count() == 1
        && text.matches('[').count() == text.matches(']').count()
        && (text.trim().starts_with("\\[") || text.contains(" \\[ "));
    let brackets = [("\\(", text.contains("\\)")), ("\\)", true), ("\\[", is_display), ("\\]", is_display)];
    let brackets = brackets.into_iter().filter(|bracket| bracket.1).map(|bracket| (bracket.0, ""));
    while let Some(&first) = rest.first() {
        // Two stars are bold, or in Python's expressions a power.
        let stars = ("**", if depth > 0 { "^" } else { "" });
        if let Some((from, to)) =
            SPELLINGS.into_iter().chain([stars]).chain(brackets.clone()).find(|pair| rest.begins_with(pair.0))
        {
            is_latex |= from.contains('\\');
            respelled.extend(first.replaced_by(to));
            rest = &rest[from.chars().count()..];
        } else {
            depth = (depth + usize::from(first.char == '(')).saturating_sub(usize::from(first.char == ')'));
            respelled.push(first);
            rest = &rest[1..];
        }
    }
    respelled.retain(|letter| !is_latex || letter.char != '$');
    respelled
}

/// `None` for a character that has no shape. A long dash is kept apart from a minus by its `typed`.
fn from_keyboard(letter: Letter) -> Option<Letter> {
    const FULL_WIDTH_OFFSET: u32 = 0xfee0;

    let char = match letter.char {
        '\u{ad}' | '\u{200c}'..='\u{200f}' | '\u{2060}' | '\u{fe0e}' | '\u{fe0f}' => return None,
        '‒' | '—' | '―' => return Some(Letter { char: '-', typed: '–', ..letter }),
        '‐' | '‑' | '⁃' | '﹣' | '˗' | '➖' => '-',
        '➕' => '+',
        '‘' | 'ʼ' | '´' => '\'',
        '“' | '”' | '„' | '«' | '»' | '″' => '"',
        '˚' | 'º' | '◦' | '∘' => '°',
        '≔' | '⩴' => '=',
        '、' | '،' => ',',
        '。' | '٫' => '.',
        '٠'..='٩' | '۰'..='۹' => char::from_digit(u32::from(letter.char) % 16, 10)?,
        '←' | '↛'..='⇿' | '➔'..='➾' | '⟵'..='⟿' | '⤀'..='⤟' | '⭢' | '⮕' | '🠀'..='🣿' => {
            '→'
        }
        '！'..='～' => char::from_u32(u32::from(letter.char) - FULL_WIDTH_OFFSET)?,
        space if space.is_whitespace() && !"\n\t".contains(space) => ' ',
        _ => return Some(letter),
    };
    Some(Letter { char, typed: char, ..letter })
}
