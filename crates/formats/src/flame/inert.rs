//! The attributes that are known not to change a picture.

pub struct Inert {
    /// Whatever their values. One that ends in `_` stands for all that begin with it.
    names: &'static [&'static str],
    /// Only while they have these values.
    pub neutral: &'static [(&'static str, &'static str)],
}

impl Inert {
    pub fn includes(&self, name: &str) -> bool {
        self.names
            .iter()
            .any(|known| if known.ends_with('_') { name.starts_with(known) } else { name == *known })
    }
}

pub const NONE: Inert = Inert { names: &[], neutral: &[] };

#[rustfmt::skip]
pub const OF_FLAME: Inert = Inert {
    names: &[
        // Who made it, and with what.
        "name", "version", "nick", "url", "notes", "meta_info_", "parents", "brood", "generation", "plugins",
        "singularity", "flam3h_", super::ANY_PALETTE,
        // How the work is shared out.
        "passes", "batches", "fuse", "sub_batch_size",
        // Films.
        "interpolation", "temporal_samples", "temporal_filter_type", "temporal_filter_width", "temporal_filter_exp",
        "rotations", "rotations_per_blend", "seconds_per_rotation", "rotate_xforms_cw", "blend_rotate_xforms_cw",
        "blend_seconds", "linear_blend", "stagger", "frame", "frame_count", "fps",
        // Only JWildfire reads this.
        "contrast",
        // JWildfire's editor, and its other outputs.
        "resolution_profile", "grad_edit_", "zbuffer_", "filter_type", "ai_post_denoiser_only_for_cpu",
        "bg_transparency",
        // The details of what the switches below turn on.
        "post_symmetry_", "post_blur_", "sld_render_", "post_bokeh_", "post_noise_filter_threshold",
        "post_optix_denoiser_blend", "filter_sharpness", "filter_low_density", "cam_xfocus", "cam_yfocus",
        "cam_zfocus", "cam_dof_area", "cam_dof_exponent", "cam_dof_rotate", "cam_dof_shape", "cam_dof_fade",
        "cam_dof_scale",
    ],
    neutral: &[
        ("logscale_k2", "0"), ("rand_range", "1"),
        ("sld_render_enabled", "0"), ("post_symmetry_type", "NONE"), ("ai_post_denoiser", "NONE"),
        ("mixer_mode", "OFF"), ("cam_pos_x", "0"), ("cam_pos_y", "0"), ("cam_pos_z", "0"), ("post_blur_radius", "0"),
        ("post_noise_filter", "0"), ("post_optix_denoiser", "0"), ("filter_indicator", "0"),
    ],
};

/// These matter only where there is depth of field.
pub const USUAL_BLUR: &[(&str, &str)] =
    &[("cam_dof_shape", "BUBBLE"), ("cam_dof_fade", "1"), ("cam_dof_scale", "1")];

#[rustfmt::skip]
pub const OF_MAP: Inert = Inert {
    names: &[
        "name", "animate_origin", "mirror_pre_post_translations", "material", "material_speed", "mod_gamma_speed",
        "mod_contrast_speed", "mod_saturation_speed", "mod_hue_speed", "auger_half_scale", "pre_auger_half_scale",
        "post_auger_half_scale", "wfield_",
    ],
    neutral: &[
        ("mod_gamma", "0"), ("mod_contrast", "0"), ("mod_saturation", "0"), ("mod_hue", "0"), ("wfield_type", "NONE"),
    ],
};

pub const OF_LAYER: Inert = Inert {
    names: &["name", "grad_edit_"],
    neutral: &[("weight", "1"), ("density", "1"), ("visible", "1"), ("smooth_gradient", "0")],
};
