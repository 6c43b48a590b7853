use super::{
    PaletteFormat::{self, *},
    ground::{Grounded, PoorGround},
    hex,
};
use crate::formats::colour::Rgb;

const DUSK: [Rgb; 4] = [[0x10, 0x0c, 0x20], [0xe0, 0x40, 0x80], [0xff, 0xa0, 0x30], [0xc8, 0xf0, 0xff]];

fn read(format: PaletteFormat, text: &str) -> Result<Vec<Rgb>, String> {
    format.read(text, "").and_then(|mut entries| entries.remove(0).content).map_err(|error| error.to_string())
}

#[test]
fn every_format_gives_the_same_colours_under_a_title_and_in_any_case() {
    for (format, text) in [
        (Hex, include_str!("../../../tests/fixtures/dusk.hex")),
        (Hex, "# dusk\n#100c20 night\n\n; warm\n0xe04080, #ffa030\nc8f0ff pale blue"),
        (Gimp, include_str!("../../../tests/fixtures/dusk.gpl")),
        (Jasc, include_str!("../../../tests/fixtures/dusk.pal")),
        (Jasc, "16 12 32\n224 64 128\n255 160 48\n200 240 255"),
        (UltraFractal, include_str!("../../../tests/fixtures/dusk.ugr")),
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

#[test]
fn a_mistake_is_told_with_its_line() {
    for (format, text, told) in [
        (Hex, "100c2\ne04080", "line 1: \"100c2\" is no colour"),
        (Hex, "100c20\ne0408o", "line 2: \"e0408o\" is no colour"),
        (Hex, "100c20, +04080", "line 1: \"+04080\" is no colour"),
        (Hex, "ff100c20", "line 1: ff100c20 has an opacity"),
        (Hex, ":10010000214601360121470136007EFE09D2190140", "line 1"),
        (Hex, &"100c20\n".repeat(1025), "at most 1024 colours"),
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
