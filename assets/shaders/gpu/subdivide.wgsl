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
const MOST_STEPS = 24000u;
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

// `share` is of the group's mass.
fn add_sample(group: Group, point: vec3<f32>, tone: f32, share: f32) {
    let at = point.xy / point.z;
    let light = light_at(point.z) * group.piece_light;
    // Near samples outweigh far ones, and so seem to hide them.
    let weight = share * light * revealed(tone);
    let in_tile = at - group.tile_corner;
    let is_alike = abs(tone - group.tone) < TONE_TOLERANCE && abs(light - group.light) < LIGHT_TOLERANCE;
    if is_alike && all(in_tile >= vec2(0.0)) && all(in_tile < vec2(f32(TILE_SIDE - 1u))) {
        let index = u32(in_tile.y) * TILE_SIDE + u32(in_tile.x);
        let amounts = vec4<u32>(bilinear(fract(in_tile)) * (weight * TILE_UNIT) + 0.5);
        atomicAdd(&tile[index], amounts.x);
        atomicAdd(&tile[index + 1u], amounts.y);
        atomicAdd(&tile[index + TILE_SIDE], amounts.z);
        atomicAdd(&tile[index + TILE_SIDE + 1u], amounts.w);
    } else if point.z > NEAREST && is_in_band(at, 0.0) {
        add_bilinear(at, weight * group.weight, colour_at(tone, light), fract(dot(at, vec2(7.3, 11.9))));
    }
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
        piece.weight * root.share,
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
    var steps = 0u;
    var samples = 0u;
    for (var outer = root.table_start + thread; outer < root.table_end; outer += THREADS) {
        if nodes[outer].parent_share * root.share <= outer_cut {
            break;
        }
        if nodes[outer].split_share * root.share > outer_cut || nodes[outer].share > largest {
            continue;
        }
        let middle = place(root, nodes[outer]);
        for (var inner = middle.table_start; inner < middle.table_end && steps < MOST_STEPS; inner++) {
            steps++;
            if nodes[inner].parent_share * middle.share <= piece.leaf_share {
                break;
            }
            if nodes[inner].split_share * middle.share > piece.leaf_share {
                continue;
            }
            let share = nodes[inner].share * middle.share;
            let point = middle.origin + apply_linear(middle, nodes[inner].origin);
            let tone = middle.tone + middle.tone_scale * nodes[inner].tone;
            // A chord that stayed long is a row of samples.
            var chord = vec3(0.0);
            var count = 1u;
            if share > piece.row_share {
                chord = apply_linear(middle, nodes[inner].x_axis);
                count = u32(clamp(ceil(length(on_stage(middle, chord))), 1.0, LONGEST_ROW));
            }
            for (var index = 0u; index < count; index++) {
                let along = (f32(index) + 0.5) / f32(count) - 0.5;
                add_sample(group, point + chord * along, tone, share / (root.share * f32(count)));
            }
            steps += count;
            samples += count;
        }
    }
    atomicAdd(&group_samples, samples);
    workgroupBarrier();

    let colour = colour_at(group.tone, group.light);
    for (var index = thread; index < TILE_PIXELS; index += THREADS) {
        let amount = atomicLoad(&tile[index]);
        if amount > 0u {
            let pixel = vec2<i32>(group.tile_corner) + vec2<i32>(vec2(index % TILE_SIDE, index / TILE_SIDE));
            add_to_pixel(pixel, f32(amount) * (group.weight / TILE_UNIT), colour, 0.5);
        }
    }
    if thread == 0u {
        atomicAdd(&sample_count, atomicLoad(&group_samples));
    }
}
