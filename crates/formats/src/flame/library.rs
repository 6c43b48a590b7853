//! flam3's numbered palettes. They are its own data, so they are read from where it is installed.

use std::{collections::BTreeMap, env, fs, path::PathBuf, sync::LazyLock};

use super::tags::Tags;

const PREFIXES: [&str; 3] = ["/usr", "/usr/local", "/opt/homebrew"];

static PALETTES: LazyLock<BTreeMap<String, String>> = LazyLock::new(|| {
    let usual = PREFIXES.map(|prefix| PathBuf::from(prefix).join("share/flam3/flam3-palettes.xml"));
    // flam3 reads this variable too.
    let paths = env::var_os("flam3_palettes").map_or(usual.into(), |path| vec![path.into()]);
    let text = paths.into_iter().find_map(|path| fs::read_to_string(path).ok()).unwrap_or_default();
    let mut tags = Tags::new(&text, 1);
    let tags = std::iter::from_fn(|| tags.next_tag().ok()?);
    tags.filter_map(|tag| Some((tag.get("number")?.into(), tag.get("data")?.into()))).collect()
});

/// Eight for each colour.
pub fn digits(number: f64) -> Option<&'static str> {
    PALETTES.get(&number.to_string()).map(String::as_str)
}
