//! The rules of `docs/architecture.md` that the compiler cannot keep.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// Each may import only those before it.
const TOP_LEVEL_MODULES: [&str; 9] =
    ["limits", "errors", "clock", "hardware", "display", "config", "api", "daemon", "client"];

/// Each source file under `path` with its code: no tests, and no comments.
fn sources(path: &Path) -> Vec<(PathBuf, String)> {
    if matches!(path.file_stem().and_then(|stem| stem.to_str()), Some("tests" | "testing")) {
        return Vec::new();
    }
    if path.is_dir() {
        return path.read_dir().unwrap().flat_map(|entry| sources(&entry.unwrap().path())).collect();
    }
    if path.extension().is_none_or(|extension| extension != "rs") {
        return Vec::new();
    }
    let text = std::fs::read_to_string(path).unwrap();
    let product = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let code: Vec<&str> = product.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
    vec![(path.strip_prefix(env!("CARGO_MANIFEST_DIR")).unwrap().to_owned(), code.join("\n"))]
}

fn all_sources() -> Vec<(PathBuf, String)> {
    sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"))
}

#[test]
fn imports_between_top_level_modules_run_one_way() {
    let mut imports = 0;
    for (path, code) in all_sources() {
        let top_level = path.iter().nth(1).unwrap().to_str().unwrap().trim_end_matches(".rs");
        let Some(rank) = TOP_LEVEL_MODULES.iter().position(|name| *name == top_level) else {
            assert!(["lib", "bin"].contains(&top_level), "{top_level} has no place in the order");
            continue;
        };
        for after in code.split("crate::").skip(1) {
            let named = match after.strip_prefix('{') {
                Some(group) => group.split('}').next().unwrap().split(',').collect(),
                None => vec![after],
            };
            for above in &TOP_LEVEL_MODULES[rank + 1..] {
                assert!(!named.iter().any(|name| name.trim().starts_with(above)), "{path:?} imports {above}");
            }
            imports += 1;
        }
    }
    assert!(imports > 100, "the source was not found");
}

#[test]
fn only_a_familys_own_files_and_the_two_lists_name_it() {
    for family in ["vk1640", "vk1651", "vk16d33", "tm1628", "tm1650", "ht16k33", "max7219"] {
        let naming = all_sources().into_iter().filter(|(_, code)| code.to_lowercase().contains(family));
        let mut paths: Vec<String> = naming.map(|(path, _)| path.display().to_string()).collect();
        paths.sort();
        let own = |folder| ["mod", family].map(|file| format!("src/hardware/{folder}/{file}.rs"));
        let mut expected = [own("chip"), own("sim/chips")].concat();
        expected.sort();
        assert_eq!(paths, expected);
    }
}

/// Whether `code` names the module `sibling`, from a file beside it or below one.
fn imports(code: &str, folder: &str, sibling: &str) -> bool {
    let from_above = format!("{folder}::");
    let mut paths = code.split("super::").skip(1).chain(code.split(&from_above).skip(1));
    paths.any(|path| {
        let names = path.strip_prefix('{').map_or(path.split(',').next(), |group| group.split('}').next());
        let first_word = |name: &str| {
            name.trim().split(|c: char| c != '_' && !c.is_alphanumeric()).next() == Some(sibling)
        };
        names.unwrap().split(',').any(first_word)
    })
}

#[test]
fn no_two_modules_of_a_folder_import_each_other() {
    let mut modules: BTreeMap<PathBuf, String> = BTreeMap::new();
    for (path, code) in all_sources() {
        for module in path.with_extension("").ancestors().filter(|module| module.iter().count() > 2) {
            modules.entry(module.to_owned()).or_default().push_str(&code);
        }
    }
    let name = |module: &Path| module.file_name().unwrap().to_str().unwrap().to_owned();
    let uses = |a: &Path, b: &Path| imports(&modules[a], &name(a.parent().unwrap()), &name(b));
    let mut imports = 0;
    for (a, b) in modules.keys().flat_map(|a| modules.keys().map(move |b| (a, b))) {
        if a != b && a.parent() == b.parent() && uses(a, b) {
            assert!(!uses(b, a), "{a:?} and {b:?} import each other");
            imports += 1;
        }
    }
    assert!(imports > 100, "the source was not found");
}
