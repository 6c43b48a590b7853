//! Tests of the whole show that need more than its public face.

mod headless;
mod rendering;
