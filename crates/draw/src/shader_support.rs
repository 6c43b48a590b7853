//! What a graphics device lets the GPU renderer use.

use wgpu::TextureUsages;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum ShaderSupport {
    /// Compute shaders and storage buffers, as all devices have but WebGL2's.
    #[default]
    Compute,
    /// Only vertex and fragment shaders. They draw marks and impostors, and the CPU renderer paints the rest.
    RasterOnly,
}

impl ShaderSupport {
    pub fn of(device: &wgpu::Device) -> Self {
        if device.limits().max_compute_workgroups_per_dimension > 0 {
            Self::Compute
        } else {
            Self::RasterOnly
        }
    }

    /// What the GPU renderer does with a texture that it draws in.
    pub fn target_usages(self) -> TextureUsages {
        let raster = TextureUsages::TEXTURE_BINDING | TextureUsages::RENDER_ATTACHMENT;
        match self {
            Self::Compute => raster | TextureUsages::STORAGE_BINDING,
            Self::RasterOnly => raster,
        }
    }
}
