//! What a system has besides its rules. Each value may come from a setting, a pasted line or a preset.

use glam::DVec3;

use super::text::Letter;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Options {
    pub axiom: Option<Vec<Letter>>,
    /// In degrees.
    pub angle: Option<f64>,
    pub heading: Option<f64>,
    pub order: Option<u32>,
    /// Symbols that draw, that move, and that contexts look past.
    pub draw: Option<String>,
    pub moves: Option<String>,
    pub ignore: Option<String>,
    pub scale: Option<f64>,
    /// The direction toward which steps bend. Its length is the strength.
    pub tropism: Option<DVec3>,
}

impl Options {
    /// These, and where they have none, the `weaker` ones.
    pub fn or(self, weaker: Self) -> Self {
        Self {
            axiom: self.axiom.or(weaker.axiom),
            angle: self.angle.or(weaker.angle),
            heading: self.heading.or(weaker.heading),
            order: self.order.or(weaker.order),
            draw: self.draw.or(weaker.draw),
            moves: self.moves.or(weaker.moves),
            ignore: self.ignore.or(weaker.ignore),
            scale: self.scale.or(weaker.scale),
            tropism: self.tropism.or(weaker.tropism),
        }
    }

    pub fn angle(&self) -> f64 {
        const RIGHT_ANGLE: f64 = 90.0;
        self.angle.unwrap_or(RIGHT_ANGLE)
    }

    /// Published tropisms assume a plant that grows upward.
    pub fn heading(&self) -> f64 {
        const UP: f64 = 90.0;
        self.heading.unwrap_or(if self.tropism.is_some() { UP } else { 0.0 })
    }

    /// The name of an option that is given and that only the book's notation has.
    pub fn book_only(&self) -> Option<&'static str> {
        let given = [
            ("move", self.moves.is_some()),
            ("ignore", self.ignore.is_some()),
            ("scale", self.scale.is_some()),
            ("tropism", self.tropism.is_some()),
        ];
        given.into_iter().find_map(|(name, is_given)| is_given.then_some(name))
    }
}

pub const TROPISM_FORM: &str =
    "a strength downward, such as 0.2; or x,y or x,y,z, whose length is the strength; or x,y,z,strength";

pub fn parse_tropism(text: &str) -> Result<DVec3, String> {
    const MAX_STRENGTH: f64 = 10.0;

    let text = text.replace('−', "-");
    let items = text.split(|char: char| char.is_whitespace() || ",()[]".contains(char));
    let numbers: Result<Vec<f64>, _> = items.filter(|item| !item.is_empty()).map(str::parse).collect();
    let tropism = match numbers.as_deref() {
        Ok(&[strength]) => DVec3::NEG_Y * strength,
        Ok(&[x, y]) => DVec3::new(x, y, 0.0),
        Ok(&[x, y, z]) => DVec3::new(x, y, z),
        Ok(&[x, y, z, strength]) => DVec3::new(x, y, z) * strength,
        _ => return Err(format!("expected {TROPISM_FORM}")),
    };
    if tropism.length() <= MAX_STRENGTH {
        Ok(tropism)
    } else {
        Err(format!("the strength is at most {MAX_STRENGTH}; write decimals with a point"))
    }
}
