//! The lines of a pasted block that are no rules: `axiom: F`, `angle = 25°`, `#ignore + -` and their like.

use crate::lsystem::{
    error::{LSystemError, MAX_ORDER},
    options::{Options, parse_tropism},
    text::{Letter, Letters},
};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Header {
    Axiom,
    Angle,
    Heading,
    Order,
    Scale,
    Tropism,
    Draw,
    Move,
    Ignore,
    /// Rules follow on the same line.
    Rules,
    /// A list of the symbols in use.
    Alphabet,
    /// The length of a step, which makes no difference to a figure that is scaled to fit.
    Step,
}

/// A name that begins another comes after it.
const NAMES: [(&str, Header); 30] = [
    ("axiom", Header::Axiom),
    ("start", Header::Axiom),
    ("initiator", Header::Axiom),
    ("premise", Header::Axiom),
    ("ω", Header::Axiom),
    ("angle", Header::Angle),
    ("left angle", Header::Angle),
    ("right angle", Header::Angle),
    ("delta", Header::Angle),
    ("δ", Header::Angle),
    ("heading", Header::Heading),
    ("order", Header::Order),
    ("iterations", Header::Order),
    ("generations", Header::Order),
    ("derivation length", Header::Order),
    ("scale", Header::Scale),
    ("length factor", Header::Scale),
    ("tropism", Header::Tropism),
    ("draw", Header::Draw),
    ("move", Header::Move),
    ("ignore", Header::Ignore),
    ("rules", Header::Rules),
    ("rule", Header::Rules),
    ("productions", Header::Rules),
    ("production rules", Header::Rules),
    ("variables", Header::Alphabet),
    ("constants", Header::Alphabet),
    ("alphabet", Header::Alphabet),
    ("step length", Header::Step),
    ("step", Header::Step),
];

impl Header {
    /// The header that a statement begins with, and its value.
    pub fn of(statement: &[Letter]) -> Option<(Self, &[Letter])> {
        let named = NAMES.iter().find_map(|&(name, header)| {
            let (start, rest) = statement.split_at_checked(name.chars().count())?;
            let is_whole_word =
                rest.first().is_none_or(|next| next.char.is_whitespace() || ":=".contains(next.char));
            (is_whole_word && start.text().eq_ignore_ascii_case(name)).then_some((header, rest.trim()))
        });
        let (header, rest) = named.or_else(|| Self::of_single_letter(statement))?;
        let has_sign = rest.begins_with(":") || rest.begins_with("=");
        let value = rest[usize::from(has_sign)..].trim();
        // With an arrow, the word is a symbol that has a rule.
        (!value.begins_with("→") && !value.begins_with("->")).then_some((header, value))
    }

    /// The book writes `n = 5` and `T = (0, -1, 0)`. With any other value, these are rules.
    fn of_single_letter(statement: &[Letter]) -> Option<(Self, &[Letter])> {
        let (first, rest) = statement.split_first()?;
        let rest = rest.trim();
        let value = rest.strip_prefix(rest.get(..1)?).filter(|_| rest.begins_with("="))?.trim().text();
        match first.char {
            'n' if value.parse::<u32>().is_ok() => Some((Self::Order, rest)),
            'T' if value.starts_with('(') && parse_tropism(&value).is_ok() => Some((Self::Tropism, rest)),
            _ => None,
        }
    }

    /// The first of the names that stand for it.
    pub fn name(self) -> &'static str {
        NAMES.iter().find(|named| named.1 == self).map_or("", |named| named.0)
    }

    /// Whether commas belong to its value.
    pub fn takes_a_list(self) -> bool {
        matches!(self, Self::Tropism | Self::Draw | Self::Move | Self::Ignore | Self::Alphabet)
    }

    /// `start` is the first letter of the statement.
    pub fn apply(self, start: Letter, value: &[Letter], options: &mut Options) -> Result<(), LSystemError> {
        let refuse = |cause: &str| LSystemError::at(value.first().copied().unwrap_or(start), cause);
        let text = value.text();
        let degrees = || {
            let number = text.trim_end_matches(|char: char| char.is_alphabetic() || " °º◦".contains(char));
            let is_degrees =
                ["", "°", "º", "◦", "deg", "degrees"].contains(&&*text[number.len()..].trim().to_lowercase());
            let degrees = number.parse::<f64>().ok().filter(|degrees| is_degrees && degrees.abs() <= 360.0);
            degrees.ok_or_else(|| refuse("expected degrees from -360 to 360, such as 22.5"))
        };
        match self {
            Self::Axiom if value.is_empty() => {
                return Err(refuse("the axiom is empty; write it on the same line"));
            }
            Self::Axiom if options.axiom.is_some() => {
                return Err(refuse("this is a second axiom; give one system at a time"));
            }
            Self::Axiom => options.axiom = Some(value.to_vec()),
            Self::Angle => {
                let angle = degrees()?;
                if options.angle.replace(angle).is_some_and(|earlier| earlier != angle) {
                    return Err(refuse(
                        "two different angles are not supported; write one of them as +(30) or -(30)",
                    ));
                }
            }
            Self::Heading => options.heading = Some(degrees()?),
            Self::Order => {
                let order = text.parse().ok().filter(|&order| order <= MAX_ORDER);
                options.order =
                    Some(order.ok_or_else(|| refuse(&format!("expected an order from 0 to {MAX_ORDER}")))?);
            }
            Self::Scale => {
                let scale = text.parse::<f64>().ok().filter(|scale| scale.is_normal() && *scale > 0.0);
                options.scale = Some(scale.ok_or_else(|| refuse("expected a scale above 0, such as 1.36"))?);
            }
            Self::Tropism => options.tropism = Some(parse_tropism(&text).map_err(|cause| refuse(&cause))?),
            Self::Draw => options.draw = Some(text),
            Self::Move => options.moves = Some(text),
            Self::Ignore => options.ignore = Some(text),
            Self::Rules | Self::Alphabet | Self::Step => {}
        }
        Ok(())
    }
}
