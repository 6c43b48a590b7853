//! Finds the lists and objects of JSON, Python, JavaScript and C among the lines of a text.
//!
//! Each is rewritten as JSON in which every number is a string too, since a program may write `1/3` or `0.5f`.

use fiddlehead_maths::lsystem::{Letter, Letters};
use serde_json::Value;

const MAX_DEPTH: usize = 16;

pub struct Literal<'a> {
    /// What it is assigned to, and the function that it is passed to. Either may be empty.
    pub name: &'a [Letter],
    pub function: &'a [Letter],
    pub value: Value,
    /// From its name to its last bracket. Never empty.
    pub letters: &'a [Letter],
    pub has_quotes: bool,
    /// The line of each string in `value`, keys apart.
    pub value_lines: Vec<usize>,
}

pub enum Piece<'a> {
    /// A line, or what a literal leaves of one. Trimmed, and never empty.
    Line(&'a [Letter]),
    Literal(Literal<'a>),
}

/// Brackets mean other things too, so a literal that is not wanted stays in its lines.
pub fn pieces<'a>(mut rest: &'a [Letter], is_wanted: impl Fn(&Literal) -> bool) -> Vec<Piece<'a>> {
    let mut pieces = Vec::new();
    while !rest.is_empty() {
        let found = statement_starts(rest).find_map(|start| {
            let (literal, length) = Literal::at(&rest[start..])?;
            // With no name, it has to be alone on its lines.
            let is_alone = start == 0 && is_end(&rest[length..], "");
            let is_placed = is_alone || !literal.name.is_empty() && is_end(&rest[start + length..], ";,");
            (is_placed && is_wanted(&literal)).then_some((start, literal, length))
        });
        let line_end = || rest.len() - after(rest, |char| char != '\n').len();
        let (end, next) = found.as_ref().map_or_else(
            || (line_end(), line_end() + 1),
            |&(start, _, length)| (start.saturating_sub(1), start + length),
        );
        pieces.extend(Some(rest[..end].trim()).filter(|line| !line.is_empty()).map(Piece::Line));
        rest = &rest[next.min(rest.len())..];
        if let Some((_, literal, _)) = found {
            pieces.push(Piece::Literal(literal));
            rest = after(rest, |char| ";, \t".contains(char));
        }
    }
    pieces
}

/// What follows the letters at the start that pass a test.
fn after(text: &[Letter], is_skipped: impl Fn(char) -> bool) -> &[Letter] {
    &text[text.iter().take_while(|letter| is_skipped(letter.char)).count()..]
}

fn is_comment(text: &[Letter]) -> bool {
    text.begins_with("#") || text.begins_with("//")
}

/// Whether the line ends here, or goes on only after one of the `separators`.
fn is_end(text: &[Letter], separators: &str) -> bool {
    let next = after(text, |char| " \t".contains(char));
    let rest = after(next, |char| ";, \t".contains(char));
    rest.is_empty() || rest.begins_with("\n") || is_comment(rest) || next[..1].has_any(separators)
}

/// Those in the first line of a text, before any comment.
fn statement_starts(text: &[Letter]) -> impl Iterator<Item = usize> {
    let first = after(text, |char| " \t".contains(char));
    let is_code = !is_comment(first) && !first.begins_with(";") && !first.begins_with("\n");
    let mut depth = 0usize;
    let line = (0..text.len()).take_while(|&index| text[index].char != '\n' && !is_comment(&text[index..]));
    let separators = line.filter(move |&index| {
        let char = text[index].char;
        depth = (depth + usize::from("([{".contains(char))).saturating_sub(usize::from(")]}".contains(char)));
        depth == 0 && ";,".contains(char)
    });
    std::iter::once(0).chain(separators.map(|index| index + 1)).take_while(move |_| is_code)
}

impl<'a> Literal<'a> {
    /// The literal that a statement begins with, and the letters that it takes up.
    fn at(text: &'a [Letter]) -> Option<(Self, usize)> {
        const MAX_NAME_LENGTH: usize = 100;

        let head = &text[..text.len().min(MAX_NAME_LENGTH)];
        let head = &head[..head.len() - after(head, |char| !"{(,\"'\n".contains(char)).len()];
        let sign = ['=', ':'].into_iter().find_map(|sign| head.iter().position(|letter| letter.char == sign));
        let call = after(&text[sign.map_or(0, |sign| sign + 1)..], char::is_whitespace);
        let mut group = after(call, |char| char.is_alphanumeric() || "_.!& ".contains(char));
        let function = call[..call.len() - group.len()].trim();
        while group.begins_with("[]") {
            group = after(&group[2..], char::is_whitespace);
        }
        let Tokens { tokens, lines, rest } = Tokens::of(group)?;
        let is_value = |&index: &usize| {
            matches!(tokens[index], Token::Quoted(_) | Token::Bare(_)) && !is_key(&tokens, index)
        };
        let length = text.len() - rest.len();
        let literal = Self {
            name: text[..sign.unwrap_or(0)].trim(),
            function,
            value: serde_json::from_str(&to_json(&tokens)).ok()?,
            letters: text[..length].trim(),
            has_quotes: tokens.iter().any(|token| matches!(token, Token::Quoted(_))),
            value_lines: (0..tokens.len()).filter(is_value).map(|index| lines[index]).collect(),
        };
        Some((literal, length))
    }
}

/// A text is as it would stand between the quotes of a JSON string.
#[derive(PartialEq)]
enum Token {
    Open,
    Close,
    Comma,
    Colon,
    Quoted(String),
    Bare(String),
}

/// The tokens up to the bracket that closes the first, the line of each, and what follows.
struct Tokens<'a> {
    tokens: Vec<Token>,
    lines: Vec<usize>,
    rest: &'a [Letter],
}

impl<'a> Tokens<'a> {
    fn of(text: &'a [Letter]) -> Option<Self> {
        let mut lines = Vec::new();
        let mut rest = text.get(1..).filter(|_| text[..1].has_any("([{"))?;
        let mut tokens = vec![Token::Open];
        let mut depth = 1;
        while depth > 0 {
            rest = after(rest, char::is_whitespace);
            let first = rest.first()?.char;
            let (mut token, length) = match first {
                _ if is_comment(rest) => {
                    rest = after(rest, |char| char != '\n');
                    continue;
                }
                _ if opens_group(rest) => (Token::Open, 1),
                ')' | ']' | '}' => (Token::Close, 1),
                ',' => (Token::Comma, 1),
                '-' if rest.begins_with("->") => (Token::Colon, 2),
                '→' => (Token::Colon, 1),
                ':' | '=' => (Token::Colon, 1 + usize::from(rest.begins_with("=>"))),
                '"' | '\'' => quoted(rest)?,
                _ => bare(rest),
            };
            match token {
                Token::Open if depth == MAX_DEPTH => return None,
                Token::Open => depth += 1,
                Token::Close => depth -= 1,
                _ => {}
            }
            // Strings side by side, or with a plus between them, are one.
            if let Token::Quoted(text) = &mut token {
                tokens.pop_if(|last| *last == Token::Bare("+".into()));
                if let Some(Token::Quoted(start)) = tokens.pop_if(|last| matches!(last, Token::Quoted(_))) {
                    text.insert_str(0, &start);
                }
            }
            // A word before a bracket names a function, and a comma before one parts nothing.
            match (tokens.last(), &token) {
                (Some(Token::Bare(name)), Token::Open) if name.starts_with(char::is_alphabetic) => {
                    _ = tokens.pop()
                }
                (Some(Token::Comma), Token::Close) => _ = tokens.pop(),
                _ => {}
            }
            lines.resize(tokens.len(), 0);
            lines.push(rest[0].position.line as usize);
            tokens.push(token);
            rest = &rest[length..];
        }
        Some(Self { tokens, lines, rest })
    }
}

fn is_key(tokens: &[Token], index: usize) -> bool {
    tokens.get(index + 1) == Some(&Token::Colon)
}

/// Parentheses are a group if they hold more than one expression.
fn opens_group(text: &[Letter]) -> bool {
    let mut depth = 0;
    for letter in text {
        match letter.char {
            '(' => depth += 1,
            '[' | '{' => return true,
            ',' | '"' | '\'' | '\n' if depth > 0 => return true,
            ')' if depth > 1 => depth -= 1,
            ')' => return false,
            _ if depth == 0 => return false,
            _ => {}
        }
    }
    true
}

fn bare(text: &[Letter]) -> (Token, usize) {
    let mut length = 0;
    while let Some(letter) = text.get(length) {
        let rest = &text[length..];
        if opens_group(rest) || is_comment(rest) || ",:=)]}\"'\n".contains(letter.char) {
            break;
        }
        length += 1 + rest.begins_with("(").then(|| rest.closing_parenthesis()).flatten().unwrap_or(0);
    }
    (Token::Bare(text[..length].trim().text().replace('\\', "\\\\").replace('\t', " ")), length)
}

/// The string that a quote opens, if it ends on its line. A backslash that escapes nothing stays, as in Python.
fn quoted(text: &[Letter]) -> Option<(Token, usize)> {
    let mut escaped = String::new();
    let mut chars = text.iter().map(|letter| letter.char).enumerate().skip(1).peekable();
    loop {
        match chars.next()? {
            (index, char) if char == text[0].char => return Some((Token::Quoted(escaped), index + 1)),
            (_, '\n') => return None,
            (_, '\\') => match chars.next_if(|next| "\\\"'/nu".contains(next.1)) {
                Some((_, '\'')) => escaped.push('\''),
                next => escaped.extend(['\\', next.map_or('\\', |next| next.1)]),
            },
            (_, '"') => escaped.push_str("\\\""),
            (_, char) => escaped.push(if char.is_control() { ' ' } else { char }),
        }
    }
}

/// A group is an object if it begins with a key. In a list, an item with a key becomes an object of its own.
fn to_json(tokens: &[Token]) -> String {
    let mut json = String::new();
    let mut closers = Vec::new();
    let is_key = |index| is_key(tokens, index);
    for (index, token) in tokens.iter().enumerate() {
        if matches!(token, Token::Comma | Token::Close) && closers.pop_if(|closer| *closer == ':').is_some() {
            json.push('}');
        }
        match token {
            Token::Open => {
                json.push(if is_key(index + 1) { '{' } else { '[' });
                closers.push(if is_key(index + 1) { '}' } else { ']' });
            }
            Token::Close => json.extend(closers.pop()),
            Token::Comma => json.push(','),
            Token::Colon => json.push(':'),
            Token::Quoted(text) | Token::Bare(text) => {
                if is_key(index) && closers.last() == Some(&']') {
                    json.push('{');
                    closers.push(':');
                }
                json.extend(["\"", text, "\""]);
            }
        }
    }
    json
}

/// A value as a note quotes it.
pub fn quotation(name: &str, value: &Value) -> String {
    let value = value.to_string().replace('"', "");
    if name.is_empty() { value } else { format!("{name}: {value}") }
}
