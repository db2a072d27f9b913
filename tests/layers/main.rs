//! Each folder of the front crate may use only those that `lib.rs` declares before it.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

/// The layer of each name that can follow `crate::`, and the layers in their order.
struct Layers {
    order: Vec<String>,
    of_name: HashMap<String, usize>,
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

impl Layers {
    fn declared_in(root: &str) -> Self {
        let lines = || root.lines().map(|line| line.trim_start_matches("pub "));
        let modules = lines().filter_map(|line| line.strip_prefix("mod ")?.strip_suffix(';'));
        let order: Vec<String> = modules.map(str::to_owned).collect();
        let mut of_name: HashMap<String, usize> = order.iter().cloned().zip(0..).collect();
        for export in root.split("\npub use ").skip(1).filter_map(|rest| rest.split(';').next()) {
            let Some(&layer) = words(export).next().and_then(|first| of_name.get(first)) else {
                continue;
            };
            let items = export.rsplit("::").next().into_iter().flat_map(words);
            of_name.extend(items.map(|item| (item.to_owned(), layer)));
        }
        Self { order, of_name }
    }

    /// The paths in `source`, a file of this layer, that lead to a later one.
    fn breaches(&self, layer: usize, source: &str) -> Vec<String> {
        let lines: Vec<&str> = source.lines().filter_map(|line| line.split("//").next()).collect();
        let code = lines.join("\n");
        let mut found = Vec::new();
        for (at, root) in code.match_indices("crate::") {
            let rest = &code[at + root.len()..];
            let names = match rest.strip_prefix('{') {
                Some(list) => words(list.split(';').next().unwrap()).collect(),
                None => Vec::from_iter(words(rest).next()),
            };
            for name in names {
                if let Some(&later) = self.of_name.get(name).filter(|&&other| other > layer) {
                    let line = code[..at].matches('\n').count() + 1;
                    let (own, later) = (&self.order[layer], &self.order[later]);
                    found.push(format!(
                        "{line}: `{own}` uses `crate::{name}` of the later `{later}`"
                    ));
                }
            }
        }
        found
    }
}

/// Unit tests may set their cases up through the public interface, so they are left out.
fn sources(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let entries = entries.filter(|path| path.file_stem().is_some_and(|stem| stem != "tests"));
    entries.flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] }).collect()
}

#[test]
fn no_folder_uses_a_later_one() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let layers = Layers::declared_in(&fs::read_to_string(root.join("lib.rs")).unwrap());
    assert_eq!(layers.of_name["Error"], 0);
    let mut breaches = Vec::new();
    for (layer, name) in layers.order.iter().enumerate() {
        for path in sources(&root.join(name)) {
            let found = layers.breaches(layer, &fs::read_to_string(&path).unwrap());
            breaches.extend(found.iter().map(|breach| format!("{}:{breach}", path.display())));
        }
    }
    assert!(breaches.is_empty(), "\n{}", breaches.join("\n"));
}

#[test]
fn a_breach_is_named_whether_by_path_or_by_export() {
    let layers = Layers::declared_in("mod low;\npub mod high;\npub use high::deep::{Top, Peak};");
    let source = "// crate::Top\nuse crate::{\n    Peak, low};\nfn f() { crate::high::g() }";
    assert_eq!(
        layers.breaches(0, source),
        [
            "2: `low` uses `crate::Peak` of the later `high`",
            "4: `low` uses `crate::high` of the later `high`"
        ]
    );
    assert!(layers.breaches(1, source).is_empty());
}
