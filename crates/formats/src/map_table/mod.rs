//! The maps of a function system as text.

mod order;
pub(super) mod plain;
pub(super) mod posted;
mod printed;
mod reader;
#[cfg(test)]
mod tests;
mod weights;

use std::fmt;

use fiddlehead_maths::{Map, ifs::MAX_MAPS};
use glam::{DAffine2, DAffine3, DMat3, DVec3};

use crate::ParseError;

pub use self::{order::ColumnOrder, reader::TableReader, weights::Weights};

/// The numbers of one map, with its weight.
pub(super) const PLANE_ROW: usize = 7;
const SPACE_ROW: usize = 13;
/// The fewest numbers in a map.
const MIN_ROW: usize = PLANE_ROW - 1;
/// The numbers of one map: in the plane and in space, without and with its weight.
const MAP_LENGTHS: [usize; 4] = [PLANE_ROW - 1, PLANE_ROW, SPACE_ROW - 1, SPACE_ROW];
/// A map with no area still gets this weight, where probabilities have to be made up.
const MIN_WEIGHT: f64 = 0.01;

/// A line's number and its text.
pub(super) type NumberedLine<'a> = (usize, &'a str);

/// The maps of a system as people type and print them, in the plane or in space.
///
/// ```
/// use fiddlehead::{MapTable, Weights};
///
/// let (table, warnings) = MapTable::read("1/2 0 0 1/2 0 0 1; 1/2 0 0 1/2 1/2 0 3", Weights::Auto)?;
/// assert!(matches!(table, MapTable::Plane(maps) if maps[1].probability == 0.75));
/// assert!(warnings.is_empty());
/// # Ok::<(), String>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[warn(missing_docs)]
pub enum MapTable {
    /// From rows of 7 numbers.
    Plane(Vec<Map<DAffine2>>),
    /// From rows of 13 numbers.
    Space(Vec<Map<DAffine3>>),
}

#[warn(missing_docs)]
impl MapTable {
    /// The rows have one length, of which there are four: in the plane or in space, with a weight or without.
    pub(super) fn from_rows(rows: &[impl AsRef<[f64]>], line: usize) -> Result<Self, ParseError> {
        if rows.len() > MAX_MAPS {
            return Err(too_many(line));
        }
        let rows = rows.iter().map(AsRef::as_ref);
        Ok(if rows.clone().all(|row| row.len() <= PLANE_ROW) {
            Self::Plane(weigh(rows.map(|row| {
                let affine = DAffine2::from_cols_array(&[row[0], row[2], row[1], row[3], row[4], row[5]]);
                (affine, affine.matrix2.determinant(), row.get(PLANE_ROW - 1).copied())
            })))
        } else {
            Self::Space(weigh(rows.map(|row| {
                let affine = DAffine3::from_mat3_translation(
                    DMat3::from_cols_slice(row).transpose(),
                    DVec3::from_slice(&row[9..]),
                );
                (affine, affine.matrix3.determinant(), row.get(SPACE_ROW - 1).copied())
            })))
        })
    }

    fn probabilities(&mut self) -> Vec<&mut f64> {
        match self {
            Self::Plane(maps) => maps.iter_mut().map(|map| &mut map.probability).collect(),
            Self::Space(maps) => maps.iter_mut().map(|map| &mut map.probability).collect(),
        }
    }

    /// How many maps it has.
    pub fn map_count(&self) -> usize {
        match self {
            Self::Plane(maps) => maps.len(),
            Self::Space(maps) => maps.len(),
        }
    }
}

fn too_many(line: usize) -> ParseError {
    ParseError::new(line, format!("there are more than {MAX_MAPS} maps"))
}

/// Takes each map with its determinant, and its probability if it has one.
fn weigh<A>(maps: impl Iterator<Item = (A, f64, Option<f64>)> + Clone) -> Vec<Map<A>> {
    let weight = |determinant: f64| determinant.abs().max(MIN_WEIGHT).min(f64::from(f32::MAX));
    let total: f64 = maps.clone().map(|(_, determinant, _)| weight(determinant)).sum();
    maps.map(|(affine, determinant, given)| Map {
        affine,
        probability: given.unwrap_or(weight(determinant) / total),
    })
    .collect()
}

impl fmt::Display for MapTable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let row = |matrix: &[f64], shift: &[f64], probability: f64| {
            [matrix, shift, &[probability]]
                .concat()
                .iter()
                .map(|number| format!("{number:?}"))
                .collect::<Vec<_>>()
                .join(" ")
        };
        let rows: Vec<_> = match self {
            Self::Plane(maps) => maps
                .iter()
                .map(|map| {
                    row(
                        &map.affine.matrix2.transpose().to_cols_array(),
                        &map.affine.translation.to_array(),
                        map.probability,
                    )
                })
                .collect(),
            Self::Space(maps) => maps
                .iter()
                .map(|map| {
                    row(
                        &map.affine.matrix3.transpose().to_cols_array(),
                        &map.affine.translation.to_array(),
                        map.probability,
                    )
                })
                .collect(),
        };
        f.write_str(&rows.join("; "))
    }
}
