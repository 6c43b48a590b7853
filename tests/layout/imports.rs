//! Finds which source files name which, leaving out tests.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    path::{Path, PathBuf},
};

use syn::{
    UseTree,
    visit::{self, Visit},
};

/// A module's path below the crate, such as `["draw", "cpu"]`.
pub type Module = Vec<String>;

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

pub fn files_in(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files_in(&path) } else { vec![path] }).collect()
}

/// The paths that a file has written out, and the names that its `use` lines give to some of them.
#[derive(Default)]
struct Mentions {
    paths: Vec<Vec<String>>,
    names: BTreeMap<String, Vec<String>>,
}

impl Mentions {
    fn of(source: &str) -> Self {
        let mut mentions = Self::default();
        mentions.visit_file(&syn::parse_file(source).unwrap());
        mentions
    }

    fn add_use(&mut self, mut path: Vec<String>, tree: &UseTree) {
        let (item, name) = match tree {
            UseTree::Path(step) => {
                return self.add_use([path, vec![step.ident.to_string()]].concat(), &step.tree);
            }
            UseTree::Group(group) => {
                return group.items.iter().for_each(|tree| self.add_use(path.clone(), tree));
            }
            UseTree::Glob(_) => return self.paths.push(path),
            UseTree::Name(name) => (&name.ident, None),
            UseTree::Rename(rename) => (&rename.ident, Some(rename.rename.to_string())),
        };
        path.extend((item != "self").then(|| item.to_string()));
        self.names.insert(name.unwrap_or(path.last().unwrap().clone()), path.clone());
        self.paths.push(path);
    }
}

impl Visit<'_> for Mentions {
    fn visit_item_mod(&mut self, module: &syn::ItemMod) {
        if module.ident != "tests" {
            visit::visit_item_mod(self, module);
        }
    }

    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.add_use(Vec::new(), &item.tree);
    }

    /// `pub(super)` names a module, but imports nothing from it.
    fn visit_visibility(&mut self, _: &syn::Visibility) {}

    fn visit_path(&mut self, path: &syn::Path) {
        if path.segments.len() > 1 {
            self.paths.push(path.segments.iter().map(|segment| segment.ident.to_string()).collect());
        }
        visit::visit_path(self, path);
    }
}

pub struct Sources(BTreeMap<Module, Mentions>);

impl Sources {
    pub fn of_this_crate() -> Self {
        let folder = root().join("src");
        let read = |file: &PathBuf| {
            let name = file.strip_prefix(&folder).unwrap().with_extension("");
            (name.to_str().unwrap().replace('\\', "/"), fs::read_to_string(file).unwrap())
        };
        Self::new(files_in(&folder).iter().map(read))
    }

    /// Each file is a name such as `draw/cpu/mod`, and its text.
    pub fn new(files: impl IntoIterator<Item = (String, String)>) -> Self {
        let parse = |(name, source): (String, String)| {
            let module: Module =
                name.split('/').filter(|part| !["mod", "lib"].contains(part)).map(Into::into).collect();
            (name != "main" && !module.contains(&"tests".into())).then(|| (module, Mentions::of(&source)))
        };
        Self(files.into_iter().filter_map(parse).collect())
    }

    /// The files that each file imports from. The crate's root, which only exports, is left out.
    pub fn imports(&self) -> BTreeMap<Module, BTreeSet<Module>> {
        let imports_of = |(module, mentions): (&Module, &Mentions)| {
            let files = mentions.paths.iter().filter_map(|path| self.file_of(module, path));
            (module.clone(), files.filter(|file| file != module).collect())
        };
        self.0.iter().filter(|(module, _)| !module.is_empty()).map(imports_of).collect()
    }

    /// The files that name another crate.
    pub fn users_of(&self, name: &str) -> Vec<&Module> {
        let uses_it = |mentions: &Mentions| mentions.paths.iter().any(|path| path[0] == name);
        self.0.iter().filter(|(_, mentions)| uses_it(mentions)).map(|(module, _)| module).collect()
    }

    /// The file that defines what `path` names in `module`. `None` if that is in another crate.
    fn file_of(&self, module: &Module, path: &[String]) -> Option<Module> {
        let (first, rest) = path.split_first()?;
        let child = [&module[..], &path[..1]].concat();
        let whole = match &**first {
            "crate" | "fiddlehead" => return self.file_of(&Vec::new(), rest),
            "self" => [module, rest].concat(),
            "super" => [&module[..module.len() - 1], rest].concat(),
            _ if self.0.contains_key(&child) => [module, path].concat(),
            _ => {
                let named = self.0[module].names.get(first).filter(|named| named[0] != *first)?;
                return self.file_of(module, &[named, rest].concat());
            }
        };
        let depth = (0..=whole.len()).rfind(|&depth| self.0.contains_key(&whole[..depth]))?;
        let (file, item) = whole.split_at(depth);
        // An item may only pass through that file, as those of `pub use` and `super::super` do.
        self.file_of(&file.to_vec(), item).or(Some(file.to_vec()))
    }
}
