use super::{
    ground::{Grounded, PoorGround},
    hex,
};
use crate::{
    PaletteFormat::{self, *},
    Rgb,
};

const DUSK: [Rgb; 4] = [[0x10, 0x0c, 0x20], [0xe0, 0x40, 0x80], [0xff, 0xa0, 0x30], [0xc8, 0xf0, 0xff]];

fn read(format: PaletteFormat, text: &str) -> Result<Vec<Rgb>, String> {
    format.read(text, "").and_then(|mut entries| entries.remove(0).content).map_err(|error| error.to_string())
}

#[test]
fn every_format_gives_the_same_colours_under_a_title_and_in_any_case() {
    for (format, text) in [
        (Hex, include_str!("../../../../tests/fixtures/dusk.hex")),
        (Hex, "# dusk\n#100c20 night\n\n; warm\n0xe04080, #ffa030\nc8f0ff pale blue"),
        (Gimp, include_str!("../../../../tests/fixtures/dusk.gpl")),
        (Jasc, include_str!("../../../../tests/fixtures/dusk.pal")),
        (Jasc, "16 12 32\n224 64 128\n255 160 48\n200 240 255"),
        (UltraFractal, include_str!("../../../../tests/fixtures/dusk.ugr")),
    ] {
        for text in [text.into(), format!("My colours\n\n{}", text.to_uppercase().replace(' ', "\t"))] {
            assert_eq!(read(format, &text), Ok(DUSK.into()), "{text}");
        }
    }
    for typed in [
        "#100c20,#e04080,#ffa030,#c8f0ff",
        "100c20-e04080-ffa030-c8f0ff",
        "#100C20, E04080; #ffa030 #c8f0ff,",
    ] {
        assert!(hex::is_typed_list(typed) && hex::read_typed(typed) == Ok(DUSK.into()), "{typed}");
    }
    assert_eq!(hex::read_typed("#000,#f80"), Ok(vec![[0; 3], [0xff, 0x88, 0]]));
}

const BLUES: [Rgb; 3] = [[0x08, 0x08, 0x20], [0x14, 0x3c, 0xc8], [0xa0, 0xe6, 0xff]];
const CPT: &str = include_str!("../../../../tests/fixtures/posted/blues.cpt");
const GGR: &str = include_str!("../../../../tests/fixtures/posted/blues.ggr");

fn by_content(text: &str) -> Option<Vec<Rgb>> {
    read(PaletteFormat::of(text, Some("colours.txt".as_ref()))?, text).ok()
}

#[test]
fn a_palette_is_known_by_its_content() {
    for text in [
        CPT,
        GGR,
        include_str!("../../../../tests/fixtures/posted/blues-paint-net.txt"),
        "FF080820\nFF143CC8\nFFA0E6FF",
        &format!("; paint.net Palette File\nFF080820\nFF143CC8\nFFA0E6FF\n{}", "FFFFFFFF\n".repeat(93)),
        "-1\t8/8/32\t0\t#143cc8\tL\n0\t20/60/200\t1\t160/230/255 ; shallow\nN 128",
        "0 8 8 32 1 8 8 32\n1 20 60 200 2 20 60 200\n2 160 230 255 9 160 230 255",
        "red,green,blue\n8,8,32\n20,60,200\n160,230,255",
        "Blues\n#080820\n#143cc8\n#a0e6ff",
    ] {
        assert_eq!(by_content(text), Some(BLUES.into()), "{text}");
    }
}

#[test]
fn gmt_names_its_colours_as_x11_does() {
    assert_eq!(
        by_content("0 green 1 seagreen\n1 seagreen 2 black"),
        Some(vec![[0, 255, 0], [46, 139, 87], [0; 3]])
    );
}

#[test]
fn other_numbers_are_no_palette() {
    for text in [
        "id,age,score\n1,23,45\n2,31,78",
        "2020 5 30\n2021 6 12",
        "1 2 3 4 5\n6 7 8 9 10",
        "0.5 0.5 1\n0.1 0.2 0.3",
        "20240101\n20240102",
        "100200\n100201\n100202",
        "1 0 0 0 1 0 0 1\n2 1 0 0 1 1 0 3",
    ] {
        assert_eq!(by_content(text), None, "{text}");
    }
    for text in ["2020 5 30\n2021 6 12", "1 2 3 4 5\n6 7 8 9 10"] {
        assert!(read(Fractint, text).unwrap_err().contains("not a palette"), "{text}");
    }
}

#[test]
fn a_curved_blend_passes_through_the_colours_of_its_formula() {
    // A curve has 17 colours.
    let middle = |format, text| read(format, text).unwrap()[8];
    assert_eq!(middle(Gmt, "# COLOR_MODEL = HSV\n0 0 1 1 1 240 1 1"), [0, 255, 0]);
    assert_eq!(middle(GimpGradient, "1\n0 .5 1 1 0 0 1 0 0 1 1 0 1"), [0, 255, 0]);
    assert_eq!(middle(GimpGradient, "1\n0 .5 1 1 0 0 1 0 0 1 1 0 2"), [255, 0, 255]);
    // With the middle at a quarter, half way is a third of the way from half to all.
    assert_eq!(middle(GimpGradient, "1\n0 .25 1 0 0 0 1 1 1 1 1 0 0"), [170; 3]);
}

#[test]
fn a_long_palette_is_thinned_from_end_to_end() {
    let rows: String = (0..2_048).map(|index| format!("{} {} 0\n", index / 256, index % 256)).collect();
    let entry = Gimp.read(&format!("GIMP Palette\n{rows}"), "").unwrap().remove(0);
    let colours = entry.content.unwrap();
    assert_eq!(
        (colours.len(), colours[0], colours[1], colours[1_023]),
        (1_024, [0; 3], [0, 2, 0], [7, 255, 0])
    );
    assert_eq!(entry.warnings, ["its 2048 colours are thinned to 1024"]);
}

#[test]
fn a_mistake_is_told_with_its_line() {
    for (format, text, told) in [
        (Hex, "100c2\ne04080", "line 1: \"100c2\" is no colour"),
        (Hex, "100c20\ne0408o", "line 2: \"e0408o\" is no colour"),
        (Hex, "100c20, +04080", "line 1: \"+04080\" is no colour"),
        (Hex, "ff100c20", "line 1: ff100c20 has an opacity"),
        (Hex, ":10010000214601360121470136007EFE09D2190140", "line 1"),
        (Gmt, "0 0 0 0 1 300 0 0", "line 1: \"300 0 0\" is no colour"),
        (Gmt, "# COLOR_MODEL = CMYK", "line 1: CMYK"),
        (GimpGradient, "GIMP Gradient\n2\n0 .5 1 0 0 0 1 1 1 1 1 0 0", "line 2: 2 segments are announced"),
        (PaintNet, "FF000000\nFF00000", "line 2: \"FF00000\" is no colour"),
        (Gimp, "GIMP Palette\n0 0 0\n256 0 0", "line 3: a colour is three whole numbers"),
        (Gimp, "GIMP Palette\n0,5 0,5 1,0", "line 2: a colour is three whole numbers"),
        (Gimp, "GIMP Palette\nName: empty", "it has no colours"),
        (Jasc, "JASC-PAL\n0100\n3\n0 0 0\n9 9 9", "line 3: 3 colours are announced, but there are 2"),
        (Jasc, "RIFF\u{10}\u{4}PAL data", "binary"),
        (UltraFractal, "a {\ngradient:\ncolor=3\n}", "line 3: this color has no index"),
        (UltraFractal, "a {\ngradient:\nindex=0 color=red\n}", "line 3: color=red needs a whole number"),
        (UltraFractal, "0 0 0", "there are no gradients"),
    ] {
        assert!(read(format, text).unwrap_err().contains(told), "{text}: {:?}", read(format, text));
    }
}

#[test]
fn a_gradient_keeps_its_colours_at_their_places() {
    // Red at 100, green at 127 and blue at 227, which is where -173 lies on the ring.
    let text =
        "a { gradient: index=0 color=0 index=-173 color=16711680 index=100 color=255 index=127 color=65280 }";
    let stops = read(UltraFractal, text).unwrap().split_off(1);
    assert_eq!(
        [0, 27, 47, 127].map(|step| stops[step]),
        [[255, 0, 0], [0, 255, 0], [0, 204, 51], [0, 0, 255]]
    );
}

#[test]
fn a_first_colour_that_hides_the_figure_or_glares_is_remarked_on() {
    let is_dark = |colour: Rgb| colour.iter().all(|&channel| channel < 20);
    for (typed, fault, wants_dark) in [
        ("ff0000-00ff00-0000ff", "glares", true),
        ("fff0f0-f0ffe0-e0f0ff-ffe0ff", "hides", true),
        ("000000-101018-182020-282018", "hides", false),
    ] {
        let colours = hex::read_typed(typed).unwrap();
        let [kept, replaced] =
            [PoorGround::Keep, PoorGround::Replace].map(|poor| Grounded::new(&colours, poor));
        assert!(kept.ground == colours[0] && kept.remark.unwrap().contains(fault), "{typed}");
        assert!(replaced.stops == colours && replaced.remark.unwrap().contains(fault), "{typed}");
        assert_eq!(is_dark(replaced.ground), wants_dark, "{typed}");
    }
    for colours in [&DUSK[..], &[[255; 3], [0; 3]]] {
        let expected = Grounded { ground: colours[0], stops: colours[1..].into(), remark: None };
        assert_eq!(Grounded::new(colours, PoorGround::Replace), expected);
    }
    let single = Grounded::new(&[[255, 128, 0]], PoorGround::Keep);
    assert!(is_dark(single.ground) && single.stops == [[255, 128, 0]]);
}

#[test]
fn binary_palettes_give_their_colours_and_are_refused_when_cut_short() {
    let mut table = DUSK.concat();
    table.resize(768, 0);
    table.extend([0, 4, 0xff, 0xff]);
    let riff =
        [&b"RIFF\x20\0\0\0PAL data\x14\0\0\0\0\x03\x04\0"[..], &DUSK.map(|[r, g, b]| [r, g, b, 0]).concat()]
            .concat();
    let swatch = |model: &str, parts: &[f32]| {
        let body = [
            &[0, 1, 0, 0],
            model.as_bytes(),
            &parts.iter().flat_map(|part| part.to_be_bytes()).collect::<Vec<_>>(),
            &[0, 2],
        ]
        .concat();
        [vec![0, 1, 0, 0, 0, body.len() as u8], body].concat()
    };
    let swatches = |blocks: [Vec<u8>; 4]| [b"ASEF\0\x01\0\0\0\0\0\x04".to_vec(), blocks.concat()].concat();
    let colours = |bytes: &[u8], name: &str| {
        super::binary::as_text(bytes, Some(name.as_ref())).unwrap().map(|text| read(Hex, &text).unwrap())
    };
    let in_rgb = swatches(DUSK.map(|colour| swatch("RGB ", &colour.map(|level| f32::from(level) / 255.0))));
    for (bytes, name) in [(&table, "a.ACT"), (&riff, "a.pal"), (&in_rgb, "a")] {
        assert_eq!(colours(bytes, name), Ok(DUSK.into()), "{name}");
        assert!(colours(&bytes[..bytes.len() - 6], name).is_err(), "{name}");
    }
    // A lightness of 50 is the grey 119.
    let others = [
        swatch("LAB ", &[0.5, 0.0, 0.0]),
        swatch("Gray", &[0.2]),
        swatch("CMYK", &[1.0, 0.0, 0.0, 0.2]),
        swatch("RGB ", &[1.0; 3]),
    ];
    assert_eq!(colours(&swatches(others), "a.ase"), Ok(vec![[119; 3], [51; 3], [0, 204, 204], [255; 3]]));
}
