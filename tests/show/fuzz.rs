//! Every kind of file that we read, mutated at random, opened, and tried as far as a show would.

use std::fs;

use fiddlehead::{
    Seed,
    formats::{Preferences, VersionedFile, xscreensaver},
    maths::Evolution,
    show::{
        Opened,
        open::{self, entries},
    },
};
use rand::{RngExt, SeedableRng, seq::IndexedRandom};
use rand_chacha::ChaCha8Rng;

use super::rounds;
use crate::scenes;

const SEEDS: [(&str, &str); 29] = [
    ("flame", include_str!("../fixtures/samples.flame")),
    ("txt", include_str!("../fixtures/posted/blues.cpt")),
    ("txt", include_str!("../fixtures/posted/blues.ggr")),
    ("txt", include_str!("../fixtures/posted/blues-paint-net.txt")),
    ("txt", include_str!("../fixtures/posted/coil-houdini.l")),
    ("txt", include_str!("../fixtures/posted/fern.json")),
    ("txt", include_str!("../fixtures/posted/fern-numpy.ifs")),
    ("txt", include_str!("../fixtures/posted/fern-spreadsheet.csv")),
    ("txt", include_str!("../fixtures/posted/snowflake-homomorphism.l")),
    ("txt", include_str!("../fixtures/posted/weed-python.l")),
    ("txt", include_str!("../fixtures/posted/weed-russian.l")),
    ("toml", include_str!("../fixtures/recipe-v5.toml")),
    ("ifs", include_str!("../fixtures/samples.ifs")),
    ("l", include_str!("../fixtures/samples.l")),
    ("map", include_str!("../fixtures/sample.map")),
    ("hex", include_str!("../fixtures/dusk.hex")),
    ("gpl", include_str!("../fixtures/dusk.gpl")),
    ("pal", include_str!("../fixtures/dusk.pal")),
    ("ugr", include_str!("../fixtures/dusk.ugr")),
    ("settings", include_str!("../fixtures/settings-v3.toml")),
    ("toml", include_str!("../fixtures/recipe-v1.toml")),
    ("toml", include_str!("../fixtures/recipe-v2.toml")),
    ("toml", include_str!("../fixtures/recipe-v3.toml")),
    ("toml", include_str!("../fixtures/recipe-v4.toml")),
    (
        "l",
        "n = 4, δ = 22°\nc = 0.7\nω: A(1)\np1: B < A(s) : s > 0.1 → F(s)[&A(s*c)]/{f+f+f}BA(s/2) : 0.5\np2: A(s) → !BA(s)",
    ),
    ("ifs", "w a b c d e f p\nf1 1/2 0 0 1/2 0 0 1 left\nf2 .5 0 0 −.5 1 0 3 right\n"),
    ("settings", include_str!("../fixtures/settings-v2.toml")),
    ("json", include_str!("../fixtures/evolution-v1.json")),
    (
        "xscreensaver",
        "timeout: 0:07:00\nprograms: \\\n  maze --root \\n\\\n  GL: fiddlehead --root \\n\n\nlock: True\n",
    ),
];
const TOKENS: [&[u8]; 24] = [
    b"{",
    b"}",
    b"[",
    b"]",
    b"=",
    b";",
    b",",
    b"\n",
    b"\"",
    b"\\",
    b"@",
    b"-",
    b".",
    b"0",
    b"e308",
    b"nan",
    b"inf",
    b"99999999999999999999",
    b"4294967295",
    b"(3D)",
    "é".as_bytes(),
    "İ".as_bytes(),
    b"\xff\xfe",
    b"\0",
];

fn mutated(text: &str, rng: &mut ChaCha8Rng) -> Vec<u8> {
    let mut bytes = text.as_bytes().to_vec();
    for _ in 0..rng.random_range(1..5) {
        let start = rng.random_range(0..=bytes.len());
        let span = start..(start + rng.random_range(0..12)).min(bytes.len());
        let (place, new) = match rng.random_range(0..4) {
            0 => (span, Vec::new()),
            1 => (span.end..span.end, bytes[span].repeat(rng.random_range(1..4))),
            2 => (start..(start + 1).min(bytes.len()), vec![rng.random_range(b' '..=b'~')]),
            _ => (start..start, TOKENS.choose(rng).unwrap().to_vec()),
        };
        bytes.splice(place, new);
    }
    bytes
}

#[test]
fn a_mutated_file_opens_or_is_refused_with_a_reason() {
    let folder = tempfile::TempDir::new().unwrap();
    let registry = scenes().registry();
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    for (ending, text) in SEEDS.iter().cycle().take(rounds(3_000) as usize) {
        let path = folder.path().join(format!("mutant.{ending}"));
        let bytes = mutated(text, rng);
        fs::write(&path, &bytes).unwrap();
        let text = String::from_utf8_lossy(&bytes);
        let refusals = match *ending {
            "settings" => {
                let read = Preferences::parse(&text, &["fern"], |_| Ok(()));
                read.map_or_else(|error| vec![error], |read| read.1).iter().map(ToString::to_string).collect()
            }
            "json" => Vec::from_iter(Evolution::read(&path).err().map(|error| error.to_string())),
            "xscreensaver" => {
                let listed = xscreensaver::with_entry(&text, "fiddlehead").unwrap_or(text.into());
                assert!(xscreensaver::without_entry(&listed).is_some(), "{listed:?}");
                Vec::new()
            }
            _ => match open::file(&path, &registry, Seed(0)).map(|opening| opening.opened) {
                Ok(Opened::Entries(items)) => {
                    items.iter().filter_map(|item| entries::error(&Default::default(), item)).collect()
                }
                opened => Vec::from_iter(opened.err().map(|error| error.to_string())),
            },
        };
        assert!(refusals.iter().all(|reason| reason.len() > 10), "{refusals:?}");
    }
}
