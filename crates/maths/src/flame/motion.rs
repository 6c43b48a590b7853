//! The *loop* of a flame, in which its maps make one whole turn. A *phase* from 0 to 1 says how far it has come.

use std::f64::consts::TAU;

use glam::{DAffine2, DMat2};

use super::{
    genome::{Flame, FlameMap},
    oscillation::{MapNumber, Oscillation},
};

impl FlameMap {
    pub fn number(&self, number: MapNumber) -> f64 {
        match number {
            MapNumber::Weight => self.weight,
            MapNumber::Colour => self.colour,
            MapNumber::ColourSpeed => self.colour_speed,
            MapNumber::Opacity => self.opacity,
            MapNumber::Before(index) => self.before.to_cols_array()[index],
            MapNumber::After(index) => self.after.to_cols_array()[index],
            MapNumber::VariationWeight(variation) => self.variations[variation].weight,
            MapNumber::Parameter { variation, parameter } => self.variations[variation].parameters[parameter],
        }
    }

    fn add(&mut self, number: MapNumber, gain: f64) {
        let add_to_affine = |affine: &mut DAffine2, index: usize| {
            let mut numbers = affine.to_cols_array();
            numbers[index] += gain;
            *affine = DAffine2::from_cols_array(&numbers);
        };
        match number {
            MapNumber::Weight => self.weight += gain,
            MapNumber::Colour => self.colour += gain,
            MapNumber::ColourSpeed => self.colour_speed += gain,
            MapNumber::Opacity => self.opacity += gain,
            MapNumber::Before(index) => add_to_affine(&mut self.before, index),
            MapNumber::After(index) => add_to_affine(&mut self.after, index),
            MapNumber::VariationWeight(variation) => self.variations[variation].weight += gain,
            MapNumber::Parameter { variation, parameter } => {
                self.variations[variation].parameters[parameter] += gain
            }
        }
    }

    fn oscillate(&mut self, phase: f64) {
        /// A map that could be picked stays so.
        const MIN_WEIGHT: f64 = 1e-12;

        let least_weight = self.weight.min(MIN_WEIGHT);
        let oscillations = std::mem::take(&mut self.oscillations);
        for Oscillation { wave, frequency, amplitudes } in &oscillations {
            let height = wave.at(f64::from(*frequency) * phase);
            amplitudes.iter().for_each(|&(number, amplitude)| self.add(number, amplitude * height));
        }
        if !oscillations.is_empty() {
            self.colour = self.colour.clamp(0.0, 1.0);
            self.weight = self.weight.max(least_weight);
        }
    }
}

impl Flame {
    /// Whether its loop changes anything.
    pub fn moves(&self) -> bool {
        self.maps.iter().any(|map| map.turns) || self.all_maps().any(|map| !map.oscillations.is_empty())
    }

    /// At a phase of its oscillations, but not yet turned.
    pub(super) fn oscillated(&self, phase: f64) -> Self {
        let mut flame = self.clone();
        flame.maps.iter_mut().chain(&mut flame.final_map).for_each(|map| map.oscillate(phase));
        flame
    }

    /// At a phase of its loop.
    pub fn turned(&self, phase: f64) -> Self {
        let mut flame = self.oscillated(phase);
        for map in flame.maps.iter_mut().filter(|map| map.turns) {
            map.before.matrix2 = DMat2::from_angle(TAU * phase) * map.before.matrix2;
        }
        flame
    }
}
