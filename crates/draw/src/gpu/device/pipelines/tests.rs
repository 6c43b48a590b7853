//! Checks the shaders without an adapter.

use naga::{
    Expression, Statement,
    back::{hlsl, msl, spv},
    valid::{Capabilities, ValidationFlags, Validator},
};

use super::*;
use crate::kinds::flame::gpu::{
    kernel::{self, MapCode},
    tests::with_every_variation,
};

/// Stands in for what Bevy's preprocessor gives a material.
fn material(source: &str) -> String {
    let view = "struct View { clip_from_world: mat4x4<f32> } @group(0) @binding(0) var<uniform> view: View;";
    source
        .replace("#import bevy_sprite::mesh2d_view_bindings::view", view)
        .replace("#{MATERIAL_BIND_GROUP}", "2")
}

/// All that are the same for every figure, and need no preprocessor.
fn plain_sources() -> Vec<String> {
    let sources = ShaderSources::default();
    let marks = [ShaderSupport::Compute, ShaderSupport::RasterOnly].map(|support| sources.marks_for(support));
    let ShaderSources { marks: _, impostors, subdivide, chaos, resolve, glow, flame_picture, readback } =
        sources;
    marks.into_iter().chain([impostors, subdivide, chaos, resolve, glow, flame_picture, readback]).collect()
}

#[test]
fn every_shader_is_core_webgpu_and_translates_to_spir_v_hlsl_and_msl() {
    let density = material(source!("density"));
    let [mesh, flight] = [source!("mesh"), source!("flight")].map(|source: String| material(&source));
    let flames = with_every_variation()
        .into_iter()
        .map(|flame| kernel::source(&MapCode::of(&flame, 1.0).unwrap().text));
    for source in plain_sources().into_iter().chain(flames).chain([density, mesh, flight]) {
        let module = naga::front::wgsl::parse_str(&source).unwrap();
        let info = Validator::new(ValidationFlags::all(), Capabilities::empty()).validate(&module).unwrap();
        assert!(!spv::write_vec(&module, &info, &default(), None).unwrap().is_empty());

        let mut text = String::new();
        let options = hlsl::Options::default();
        let pipeline = default();
        let written = hlsl::Writer::new(&mut text, &options, &pipeline).write(&module, &info, None).unwrap();
        assert!(written.entry_point_names.iter().all(Result::is_ok));

        let options = msl::Options { lang_version: (2, 2), ..default() };
        let (_, written) = msl::write_string(&module, &info, &options, &default()).unwrap();
        assert!(written.entry_point_names.iter().all(Result::is_ok));
    }
}

/// Where a loop's `break if` reads a value of the loop's body, naga computes that value again too late.
#[test]
fn no_break_if_reads_a_let_of_its_loops_body() {
    fn check(block: &naga::Block, expressions: &naga::Arena<Expression>) -> usize {
        let check_loop = |body: &naga::Block, break_if: &Option<_>| {
            let mut open = Vec::from_iter(*break_if);
            while let Some(handle) = open.pop() {
                let is_own = |statement: &Statement| matches!(statement, Statement::Emit(range) if range.clone().any(|own| own == handle));
                assert!(!body.iter().any(is_own), "{:?}", expressions[handle]);
                match expressions[handle] {
                    Expression::Binary { left, right, .. } => open.extend([left, right]),
                    Expression::Unary { expr, .. } => open.push(expr),
                    Expression::Math { arg, arg1, .. } => {
                        open.extend([Some(arg), arg1].into_iter().flatten())
                    }
                    _ => {}
                }
            }
            usize::from(break_if.is_some()) + check(body, expressions)
        };
        let count = |statement: &Statement| match statement {
            Statement::Loop { body, break_if, .. } => check_loop(body, break_if),
            Statement::Block(inner) => check(inner, expressions),
            Statement::If { accept, reject, .. } => check(accept, expressions) + check(reject, expressions),
            _ => 0,
        };
        block.iter().map(count).sum()
    }

    for source in plain_sources() {
        let module = naga::front::wgsl::parse_str(&source).unwrap();
        let functions = module
            .functions
            .iter()
            .map(|(_, function)| function)
            .chain(module.entry_points.iter().map(|entry| &entry.function));
        let checked: usize = functions.map(|function| check(&function.body, &function.expressions)).sum();
        assert_eq!(checked, source.lines().filter(|line| line.trim_start().starts_with("break if")).count());
    }
}
