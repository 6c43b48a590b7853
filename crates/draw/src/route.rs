//! Chooses what paints a figure.

use crate::ShaderSupport;

/// What it takes to paint a kind of figure.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Needs {
    /// Any adapter will do, and so will the CPU.
    Nothing,
    /// An adapter needs compute shaders for more than a draft.
    ComputeToFinish,
    /// An adapter needs them for any picture.
    Compute,
    /// The CPU cannot paint it, so the adapter does, whichever renderer has been chosen.
    Adapter,
}

/// What paints a figure.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Route {
    #[default]
    Cpu,
    Adapter,
    /// The adapter while the figure moves, and the CPU once it rests.
    DraftsOnAdapter,
}

impl Route {
    /// `gpu` is what the GPU renderer's device can do, if that renderer is in use.
    pub fn choose(needs: Needs, gpu: Option<ShaderSupport>) -> Self {
        match (needs, gpu) {
            (Needs::Adapter, _) | (Needs::Nothing, Some(_)) | (_, Some(ShaderSupport::Compute)) => {
                Self::Adapter
            }
            (Needs::ComputeToFinish, Some(_)) => Self::DraftsOnAdapter,
            (Needs::Compute, Some(_)) | (_, None) => Self::Cpu,
        }
    }
}
