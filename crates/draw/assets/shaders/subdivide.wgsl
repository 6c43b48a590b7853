// Draws a limit set as one sample for each leaf of its tree, weighted by the leaf's exact mass.
// Follows `accumulate.wgsl`. `gpu/split_table.rs` draws the idea.
//
// A workgroup takes one node of a piece. Its threads share out that node's table, and each goes one
// table deeper where it has to. Most samples fall near the node and have its colour, so they are
// counted in a tile of workgroup memory, and each pixel of the tile reaches `sums` once.

const THREADS = 64u;
const TILE_SIDE = 32u;
const TILE_PIXELS = TILE_SIDE * TILE_SIDE;
// What a node's whole mass counts in the tile.
const TILE_UNIT = 1073741824.0;
// How far a sample's tone and light may be from the node's, for it to take the node's colour.
const TONE_TOLERANCE = 0.008;
const LIGHT_TOLERANCE = 0.03;
// The work item that stands for all the small nodes of a piece.
const SMALL_NODES = 0xffffu;
// Bounds the work of one thread, whatever the tables hold.
const MAX_SAMPLES = 12000u;
const LONGEST_ROW = 2048.0;

@group(0) @binding(2) var<storage, read_write> sample_count: atomic<u32>;
// The number of a piece in the high half, and of a node in its table in the low half.
@group(1) @binding(3) var<storage> work_items: array<u32>;

var<workgroup> tile: array<atomic<u32>, TILE_PIXELS>;
var<workgroup> group_samples: atomic<u32>;

// What all the samples of a workgroup have in common.
struct Group {
    tile_corner: vec2<f32>,
    tone: f32,
    light: f32,
    piece_light: f32,
    // What the piece's whole mass counts in the tile, and in the sums.
    tile_scale: f32,
    weight: f32,
    row_share: f32,
}

struct Sample {
    at: vec2<f32>,
    tone: f32,
    light: f32,
    // As a share of the piece's mass.
    weight: f32,
}

fn place(parent: Node, child: Node) -> Node {
    var placed = child;
    placed.x_axis = apply_linear(parent, child.x_axis);
    placed.y_axis = apply_linear(parent, child.y_axis);
    placed.z_axis = apply_linear(parent, child.z_axis);
    placed.origin = parent.origin + apply_linear(parent, child.origin);
    placed.share = parent.share * child.share;
    placed.tone = parent.tone + parent.tone_scale * child.tone;
    placed.tone_scale = parent.tone_scale * child.tone_scale;
    return placed;
}

// The pixels that a step along `axis` covers at the node's origin.
fn on_stage(node: Node, axis: vec3<f32>) -> vec2<f32> {
    return (axis.xy - node.origin.xy / node.origin.z * axis.z) / node.origin.z;
}

fn is_in_sight(node: Node, reach: f32) -> bool {
    let x = on_stage(node, node.x_axis);
    let y = on_stage(node, node.y_axis);
    let z = on_stage(node, node.z_axis);
    return is_in_band(node.origin.xy / node.origin.z, reach * sqrt(dot(x, x) + dot(y, y) + dot(z, z)));
}

fn revealed(tone: f32) -> f32 {
    let shown = saturate((params.front * (1.0 + params.front_blend) - saturate(tone)) / params.front_blend);
    return (shown * shown) * (shown * shown);
}

fn sample_at(group: Group, point: vec3<f32>, tone: f32, share: f32) -> Sample {
    let light = light_at(point.z) * group.piece_light;
    // Near samples outweigh far ones, and so seem to hide them.
    return Sample(point.xy / point.z, tone, light, share * light * revealed(tone));
}

// Returns whether the leaf is one sample that belongs in the tile.
fn add_to_tile(group: Group, parent: Node, leaf: u32) -> bool {
    let share = parent.share * nodes[leaf].share;
    let point = parent.origin + apply_linear(parent, nodes[leaf].origin);
    let sample = sample_at(group, point, parent.tone + parent.tone_scale * nodes[leaf].tone, share);
    let at = sample.at - group.tile_corner;
    let is_alike = abs(sample.tone - group.tone) < TONE_TOLERANCE && abs(sample.light - group.light) < LIGHT_TOLERANCE;
    let belongs = is_alike && share <= group.row_share && all(at >= vec2(0.0)) && all(at < vec2(f32(TILE_SIDE - 1u)));
    if belongs {
        let index = u32(at.y) * TILE_SIDE + u32(at.x);
        let amounts = vec4<u32>(bilinear(fract(at)) * (sample.weight * group.tile_scale) + 0.5);
        atomicAdd(&tile[index], amounts.x);
        atomicAdd(&tile[index + 1u], amounts.y);
        atomicAdd(&tile[index + TILE_SIDE], amounts.z);
        atomicAdd(&tile[index + TILE_SIDE + 1u], amounts.w);
    }
    return belongs;
}

// Returns the number of its samples. A chord that stayed long is a row of them.
fn add_to_sums(group: Group, leaf: Node) -> u32 {
    let is_row = leaf.share > group.row_share;
    let count = select(1.0, clamp(ceil(length(on_stage(leaf, leaf.x_axis))), 1.0, LONGEST_ROW), is_row);
    var done = 0.0;
    loop {
        let point = leaf.origin + leaf.x_axis * ((done + 0.5) / count - 0.5);
        let sample = sample_at(group, point, leaf.tone, leaf.share / count);
        if point.z > NEAREST && is_in_band(sample.at, 0.0) {
            let dither = fract(dot(sample.at, vec2(7.3, 11.9)));
            add_bilinear(sample.at, sample.weight * group.weight, colour_at(sample.tone, sample.light), dither);
        }
        continuing {
            done += 1.0;
            break if !(done < count);
        }
    }
    return u32(count);
}

// Adds the leaves below a node, and returns the number of samples. The few that miss the tile are
// put off until the end of a batch, so that threads do not wait for each other at every leaf.
fn add_leaves(group: Group, parent: Node, leaf_share: f32, most: u32) -> u32 {
    var samples = 0u;
    var leaf = next_in_cut(parent, leaf_share, 1.0, parent.table_start, 1u);
    loop {
        let batch_start = leaf;
        var missed = 0u;
        loop {
            let is_added = add_to_tile(group, parent, leaf);
            missed |= select(1u << (leaf - batch_start), 0u, is_added);
            samples += u32(is_added);
            leaf = next_in_cut(parent, leaf_share, 1.0, leaf + 1u, 1u);
            continuing {
                break if leaf >= min(parent.table_end, batch_start + 32u);
            }
        }
        while missed != 0u {
            samples += add_to_sums(group, place(parent, nodes[batch_start + firstTrailingBit(missed)]));
            missed &= missed - 1u;
        }
        continuing {
            break if (leaf >= parent.table_end) | (samples >= most);
        }
    }
    return samples;
}

// The first node of the cut through a parent's table, looking from `first` on, or else the table's
// end. Threads skip nodes here rather than in their main loops, and so take their samples together.
fn next_in_cut(parent: Node, cut: f32, largest: f32, first: u32, stride: u32) -> u32 {
    var index = first;
    let last = parent.table_end - 1u;
    loop {
        let node = &nodes[min(index, last)];
        // These are variables because naga miscompiles a `let` of a loop's body in its `break if`.
        var is_past = index > last || (*node).parent_share * parent.share <= cut;
        var is_skipped = (*node).split_share * parent.share > cut || (*node).share > largest;
        index = select(index + select(0u, stride, is_skipped), parent.table_end, is_past);
        continuing {
            break if is_past | !is_skipped;
        }
    }
    return index;
}

@compute @workgroup_size(THREADS)
fn subdivide(@builtin(workgroup_id) id: vec3<u32>, @builtin(local_invocation_index) thread: u32) {
    let item = work_items[params.first + id.x];
    let piece = pieces[item >> 16u];
    let takes_small_nodes = (item & 0xffffu) == SMALL_NODES;
    let root = place(piece.node, nodes[piece.node.table_start + select(item & 0xffffu, 0u, takes_small_nodes)]);
    if !is_in_sight(root, piece.reach) {
        return;
    }
    let group = Group(
        floor(root.origin.xy / root.origin.z) - f32(TILE_SIDE / 2u - 1u),
        root.tone,
        light_at(root.origin.z) * piece.light,
        piece.light,
        TILE_UNIT / root.share,
        piece.weight,
        piece.row_share,
    );
    for (var index = thread; index < TILE_PIXELS; index += THREADS) {
        atomicStore(&tile[index], 0u);
    }
    if thread == 0u {
        atomicStore(&group_samples, 0u);
    }
    workgroupBarrier();

    let outer_cut = select(piece.leaf_share, piece.group_share, takes_small_nodes);
    let largest = select(1.0, piece.small_share, takes_small_nodes);
    var samples = 0u;
    var outer = next_in_cut(root, outer_cut, largest, root.table_start + thread, THREADS);
    while outer < root.table_end && samples < MAX_SAMPLES {
        samples += add_leaves(group, place(root, nodes[outer]), piece.leaf_share, MAX_SAMPLES - samples);
        outer = next_in_cut(root, outer_cut, largest, outer + THREADS, THREADS);
    }
    atomicAdd(&group_samples, samples);
    workgroupBarrier();

    let colour = colour_at(group.tone, group.light);
    for (var index = thread; index < TILE_PIXELS; index += THREADS) {
        let amount = atomicLoad(&tile[index]);
        if amount > 0u {
            let pixel = vec2<i32>(group.tile_corner) + vec2<i32>(vec2(index % TILE_SIDE, index / TILE_SIDE));
            add_to_pixel(pixel, f32(amount) * (group.weight / group.tile_scale), colour, 0.5);
        }
    }
    if thread == 0u {
        atomicAdd(&sample_count, atomicLoad(&group_samples));
    }
}
