//! The rules of `docs/architecture.md` that the compiler cannot keep.

mod core_rules;
mod imports;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use imports::{Import, ModulePath};

/// Each may import only those before it.
const TOP_LEVEL_MODULES: [&str; 15] = [
    "trees",
    "limits",
    "errors",
    "arguments",
    "numerals",
    "clock",
    "hardware",
    "display",
    "input",
    "question",
    "config",
    "appliance",
    "api",
    "daemon",
    "client",
];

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

fn module_of(file: &Path) -> ModulePath {
    let file = file.with_extension("");
    let names = file.iter().skip(1).map(|name| name.to_str().unwrap().to_owned());
    names.filter(|name| name != "mod" && name != "lib").collect()
}

fn all_imports() -> BTreeSet<Import> {
    let sources = all_sources();
    let imports = imports::between_siblings(sources.iter().map(|(file, code)| (module_of(file), &**code)));
    assert!(imports.len() > 100, "the source was not found");
    imports
}

#[test]
fn imports_between_top_level_modules_run_one_way() {
    let rank = |name: &String| {
        let rank = TOP_LEVEL_MODULES.iter().position(|known| known == name);
        rank.unwrap_or_else(|| panic!("{name} has no place in the order"))
    };
    for (user, used) in all_imports().iter().filter(|(user, _)| user.len() == 1) {
        assert!(rank(&used[0]) < rank(&user[0]), "{user:?} imports {used:?}");
    }
}

#[test]
fn the_modules_of_a_folder_import_each_other_in_no_cycle() {
    let cycles = imports::in_cycles(&all_imports());
    assert!(cycles.is_empty(), "these imports make cycles:\n{}", cycles.join("\n"));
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
