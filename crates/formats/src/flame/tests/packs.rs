//! Flames among other text, and beside broken ones.

use super::{PACK, entries, read, true_flame};
use crate::flame::is_flame;

fn flame(name: &str) -> String {
    format!(
        "<flame name=\"{name}\" size=\"9 9\">\n<xform weight=\"1\" linear=\"1\" coefs=\"0.5 0 0 0.5 -0.5 0\"/>\n\
         <palette count=\"3\" format=\"RGB\">\n2040FF80\nFFFF102030\n</palette>\n</flame>\n"
    )
}

#[test]
fn a_pack_lists_its_flames_and_what_they_lack() {
    let found = entries(PACK).unwrap();
    let listed = found.iter().map(|entry| (&*entry.name, entry.shortfall.as_deref()));
    assert!(listed.eq([
        ("Embers & <smoke>", None),
        ("Broken", Some("center has \"nan\", which is not a number")),
        ("Foreign", Some("it needs blur_heart, hexes, which Fiddlehead lacks")),
    ]));
    let first = found[0].content.as_ref().unwrap();
    assert!(!first.contains("<edit") && read(first).unwrap().flame == read(PACK).unwrap().flame);
    assert_eq!(read(first).unwrap().artist.as_deref(), Some("Ann"));
}

#[test]
fn wherever_a_flame_breaks_it_keeps_its_place_and_spoils_no_other() {
    let (sound, expected) = (flame("two"), true_flame(&flame("two")));
    let cuts = (0..sound.len()).flat_map(|at| {
        let (before, after) = sound.split_at(at);
        let with = ["\"", "<", "'", "<!--"].map(|stray| format!("{before}{stray}{after}"));
        // A number that loses a digit, a point or a sign is another number.
        let is_in_number = before.rsplit('"').nth(1).is_some_and(|name| name.ends_with("coefs="));
        let shorter = (!is_in_number).then(|| format!("{before}{}", &after[1..]));
        with.into_iter().chain(shorter).chain([format!("{before}\n")])
    });
    for broken in cuts {
        let found =
            entries(&format!("<flames>\n{}{broken}{}</flames>", flame("one"), flame("three"))).unwrap();
        let is_true = |index: usize| {
            found[index].shortfall.is_none()
                && found[index].content.as_ref().is_ok_and(|text| true_flame(text) == expected)
        };
        let last = found.len() - 1;
        assert!(is_true(0) && is_true(last) && found[last].name == "three", "{broken}");
        // Where its maps are left, it is listed, and is either the same flame or is marked.
        assert!(found.len() == 3 || !broken.contains("<xform"), "{broken}");
        assert!(
            found.len() == 2 || is_true(1) || found[1].content.is_err() || found[1].shortfall.is_some(),
            "{broken}"
        );
    }
}

#[test]
fn a_flame_reads_the_same_however_it_was_passed_round() {
    let clean = flame("a");
    let escaped = clean.replace('<', "&lt;").replace('>', "&gt;");
    let mut quotes = ['”', '″'].into_iter().cycle();
    for text in [
        format!("<flames name=MyPack>\n{clean}"),
        format!("Copy from <flame> on. It's 1 < 2 <!-- \"so\n{clean}Enjoy <3"),
        format!("<!-- {} -->{clean}", flame("b")),
        clean.chars().map(|char| if char == '"' { quotes.next().unwrap() } else { char }).collect(),
        format!("<p class=x>{}</p>", escaped.replace('"', "&quot;").replace('\n', "<br>\n")),
        escaped
            .replace('"', "&#8221;")
            .replace('\n', "<br />")
            .replace(" linear", "&nbsp;<span>linear</span>"),
        clean.replace('\n', "<br/>\n").replace("-0.5", "–0.5").replace("2040", "20\u{200b}40"),
        format!("Ann wrote:\n> {}", clean.replace('\n', "\n> ")),
        clean.replace('\n', "\n  | "),
        format!("<!-- {clean}<!-- end -->"),
    ] {
        let found = entries(&text).unwrap();
        assert!(is_flame(&text) && found.len() == 1 && found[0].name == "a", "{text}");
        assert!(true_flame(found[0].content.as_ref().unwrap()) == true_flame(&clean), "{text}");
    }
}

#[test]
fn chaotica_is_refused_by_name() {
    let world = "<world name=\"World\">\n<IFS name=\"reed\"><values>0.1 0.2 0.3 0.4 0.5 0.6 0.7</values></IFS></world>";
    assert!(is_flame(world) && entries(world).unwrap_err().cause.contains("Chaotica"));
}
