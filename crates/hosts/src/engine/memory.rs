//! How much memory this process holds, and keeping that small.

use bevy::prelude::*;
use fiddlehead_show::SceneId;

/// Makes the allocator return what a scene has freed. It affects the whole process, so only our
/// own hosts add it.
pub fn plugin(app: &mut App) {
    glibc::map_large_blocks();
    app.add_systems(Last, glibc::trim.run_if(state_changed::<SceneId>));
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[expect(unsafe_code, reason = "the allocator has no safe interface")]
mod glibc {
    /// Left alone, glibc comes to keep freed canvases in one heap for each thread.
    pub fn map_large_blocks() {
        // SAFETY: these calls take no pointers, and glibc locks its own heaps.
        unsafe {
            libc::mallopt(libc::M_MMAP_THRESHOLD, 2 << 20);
            libc::mallopt(libc::M_TRIM_THRESHOLD, 4 << 20);
            libc::mallopt(libc::M_ARENA_MAX, 2);
        }
    }

    pub fn trim() {
        // SAFETY: as above.
        unsafe { libc::malloc_trim(0) };
    }

    pub fn allocated_mb() -> Option<f64> {
        // SAFETY: as above. `mallinfo2` would count past 4 GB, but needs glibc 2.33.
        let libc::mallinfo { uordblks: in_heaps, hblkhd: mapped, .. } = unsafe { libc::mallinfo() };
        Some((f64::from(in_heaps.cast_unsigned()) + f64::from(mapped.cast_unsigned())) / 1e6)
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
mod glibc {
    pub fn map_large_blocks() {}
    pub fn trim() {}
    pub fn allocated_mb() -> Option<f64> {
        None
    }
}

/// What has been allocated and not freed. Unlike resident memory, it leaves out the gaps between blocks.
pub fn allocated_mb() -> Option<f64> {
    glibc::allocated_mb()
}

pub fn resident_mb() -> Option<f64> {
    status_mb("VmRSS:")
}

/// The most that has been resident at once.
pub fn peak_resident_mb() -> Option<f64> {
    status_mb("VmHWM:")
}

fn status_mb(field: &str) -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes: f64 =
        status.lines().find_map(|line| line.strip_prefix(field))?.split_whitespace().next()?.parse().ok()?;
    Some(kibibytes * 1024.0 / 1e6)
}
