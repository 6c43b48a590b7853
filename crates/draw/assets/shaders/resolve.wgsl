// Turns the sums into the picture texture: a histogram of the weights, the exposure that follows
// from it, and then the scaled colours.

const THREADS = 64u;
// A bin is a float's exponent and the first six bits of its fraction.
const BINS = 2048u;
const BINS_PER_THREAD = BINS / THREADS;
const DROPPED_BITS = 17u;
const BIN_OF_ONE = 127u << 6u;
// Pixels side by side that the histogram takes from one row.
const RUN = 16u;
// Keep in step with `HISTOGRAM_ROWS`.
const ROWS_PER_GROUP = 8u;
const LARGEST_HALF_FLOAT = 6e4;

struct Params {
    // The rows of the stage that `sums` holds.
    width: u32,
    first_row: u32,
    rows: u32,
    // The histogram looks at one pixel in this many.
    row_stride: u32,
    // The share of lit pixels that are dimmer than full brightness.
    percentile: f32,
    // The share of the picture's light that the sums give.
    share: f32,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var<storage> sums: array<vec4<u32>>;
@group(0) @binding(2) var<storage, read_write> histogram: array<atomic<u32>, BINS>;
@group(0) @binding(3) var<storage, read_write> gain: f32;
@group(0) @binding(4) var picture: texture_storage_2d<rgba16float, write>;

var<workgroup> group_histogram: array<atomic<u32>, BINS>;
var<workgroup> thread_totals: array<u32, THREADS>;

@compute @workgroup_size(THREADS)
fn count_weights(@builtin(workgroup_id) id: vec3<u32>, @builtin(local_invocation_index) thread: u32) {
    for (var bin = thread; bin < BINS; bin += THREADS) {
        atomicStore(&group_histogram[bin], 0u);
    }
    workgroupBarrier();
    for (var row = id.x * ROWS_PER_GROUP; row < (id.x + 1u) * ROWS_PER_GROUP; row++) {
        for (var x = thread; x < params.width; x += THREADS) {
            // Each run comes from another row, so that a level line is not missed.
            let y = row * params.row_stride + x / RUN % params.row_stride;
            let weight = sums[min(y, params.rows - 1u) * params.width + x].a;
            if y < params.rows && weight > 0u {
                let bin = (bitcast<u32>(f32(weight)) >> DROPPED_BITS) - BIN_OF_ONE;
                atomicAdd(&group_histogram[min(bin, BINS - 1u)], 1u);
            }
        }
    }
    workgroupBarrier();
    for (var bin = thread; bin < BINS; bin += THREADS) {
        let count = atomicLoad(&group_histogram[bin]);
        if count > 0u {
            atomicAdd(&histogram[bin], count);
        }
    }
}

fn lowest_weight(bin: u32) -> f32 {
    return bitcast<f32>((bin + BIN_OF_ONE) << DROPPED_BITS);
}

@compute @workgroup_size(THREADS)
fn expose(@builtin(local_invocation_index) thread: u32) {
    let first_bin = thread * BINS_PER_THREAD;
    var own = 0u;
    for (var bin = first_bin; bin < first_bin + BINS_PER_THREAD; bin++) {
        own += atomicLoad(&histogram[bin]);
    }
    thread_totals[thread] = own;
    workgroupBarrier();
    var below = 0u;
    var total = 0u;
    for (var other = 0u; other < THREADS; other++) {
        below += select(0u, thread_totals[other], other < thread);
        total += thread_totals[other];
    }
    if total == 0u && thread == 0u {
        gain = 0.0;
    }
    let rank = u32(f32(total) * params.percentile);
    for (var bin = first_bin; bin < first_bin + BINS_PER_THREAD; bin++) {
        let count = atomicLoad(&histogram[bin]);
        if below <= rank && rank < below + count {
            gain = params.share / mix(lowest_weight(bin), lowest_weight(bin + 1u), (f32(rank - below) + 0.5) / f32(count));
        }
        below += count;
    }
}

@compute @workgroup_size(32, 4)
fn write_picture(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x < params.width && id.y < params.rows {
        let sum = vec4<f32>(sums[id.y * params.width + id.x]);
        // A saturated pixel may hold more colour than weight.
        let colour = min(sum, vec4(sum.a)) * min(gain, LARGEST_HALF_FLOAT / max(sum.a, 1.0));
        textureStore(picture, vec2(id.x, id.y + params.first_row), colour);
    }
}
