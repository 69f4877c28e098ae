//! Which module uses which, with each re-export followed to the module that defines the item.

use std::collections::{BTreeMap, BTreeSet};

use syn::punctuated::Punctuated;
use syn::visit::{self, Visit};
use syn::{Expr, ItemUse, Token, UseTree};

/// The names from the crate's root, such as `["daemon", "service"]`.
pub type ModulePath = Vec<String>;

/// One module uses the other.
pub type Import = (ModulePath, ModulePath);

#[derive(Default)]
struct PathsInFile {
    /// What each name that a `use` brings in stands for.
    aliases: BTreeMap<String, Vec<String>>,
    paths: Vec<Vec<String>>,
    macros: Vec<String>,
}

impl PathsInFile {
    fn add_use(&mut self, prefix: &[String], tree: &UseTree) {
        let extended = |name: &syn::Ident| [prefix, &[name.to_string()]].concat();
        let (alias, path) = match tree {
            UseTree::Path(path) => return self.add_use(&extended(&path.ident), &path.tree),
            UseTree::Group(group) => return group.items.iter().for_each(|item| self.add_use(prefix, item)),
            UseTree::Glob(_) => return self.paths.push(prefix.to_vec()),
            UseTree::Name(name) if name.ident == "self" => (prefix.last().unwrap().clone(), prefix.to_vec()),
            UseTree::Name(name) => (name.ident.to_string(), extended(&name.ident)),
            UseTree::Rename(rename) => (rename.rename.to_string(), extended(&rename.ident)),
        };
        self.aliases.insert(alias, path.clone());
        self.paths.push(path);
    }
}

impl Visit<'_> for PathsInFile {
    fn visit_item_use(&mut self, item: &ItemUse) {
        self.add_use(&[], &item.tree);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        if path.segments.len() > 1 {
            self.paths.push(path.segments.iter().map(|segment| segment.ident.to_string()).collect());
        }
        visit::visit_path(self, path);
    }

    /// The arguments of the usual macros are expressions.
    fn visit_macro(&mut self, call: &syn::Macro) {
        self.macros.extend(call.path.get_ident().map(ToString::to_string));
        let arguments = call.parse_body_with(Punctuated::<Expr, Token![,]>::parse_terminated);
        arguments.iter().flatten().for_each(|argument| self.visit_expr(argument));
        visit::visit_macro(self, call);
    }
}

/// Each path in `code` in full, such as `std::time::Instant::now`, and each macro, such as `println!`.
pub fn names_used(code: &str) -> BTreeSet<String> {
    let mut file = PathsInFile::default();
    file.visit_file(&syn::parse_file(code).unwrap());
    let in_full = |path: &Vec<String>| match file.aliases.get(&path[0]) {
        Some(alias) if alias[0] != path[0] => [alias, &path[1..]].concat().join("::"),
        _ => path.join("::"),
    };
    file.paths.iter().map(in_full).chain(file.macros.iter().map(|name| format!("{name}!"))).collect()
}

type Files = BTreeMap<ModulePath, PathsInFile>;

/// The module that defines what `path` means in `module`. For another crate's item, that is `module`.
fn defining_module(files: &Files, module: &[String], path: &[String]) -> ModulePath {
    let Some((first, rest)) = path.split_first() else { return module.to_vec() };
    let child = [module, std::slice::from_ref(first)].concat();
    match (first.as_str(), files[module].aliases.get(first)) {
        ("crate", _) => defining_module(files, &[], rest),
        ("self", _) => defining_module(files, module, rest),
        ("super", _) => defining_module(files, &module[..module.len() - 1], rest),
        _ if files.contains_key(&child) => defining_module(files, &child, rest),
        (_, Some(target)) if target[0] != *first => defining_module(files, module, &[target, rest].concat()),
        _ => module.to_vec(),
    }
}

/// The imports between modules of one folder. A module stands for all the files within it.
pub fn between_siblings<'a>(sources: impl IntoIterator<Item = (ModulePath, &'a str)>) -> BTreeSet<Import> {
    let mut files = Files::new();
    for (module, code) in sources {
        files.entry(module).or_default().visit_file(&syn::parse_file(code).unwrap());
    }
    let mut imports = BTreeSet::new();
    for (user, file) in &files {
        for used in file.paths.iter().map(|path| defining_module(&files, user, path)) {
            if let Some(depth) = user.iter().zip(&used).position(|(a, b)| a != b) {
                imports.insert((user[..=depth].to_vec(), used[..=depth].to_vec()));
            }
        }
    }
    imports
}

/// The imports that are part of a cycle of any length, each as `a::b -> a::c`.
pub fn in_cycles(imports: &BTreeSet<Import>) -> Vec<String> {
    let leads_back = |(user, used): &&Import| {
        let (mut seen, mut pending) = (BTreeSet::new(), vec![used]);
        while let Some(module) = pending.pop() {
            let next = imports.iter().filter(|(from, _)| from == module).map(|(_, to)| to);
            pending.extend(next.filter(|&to| seen.insert(to)));
        }
        seen.contains(user)
    };
    let describe = |(user, used): &Import| format!("{} -> {}", user.join("::"), used.join("::"));
    imports.iter().filter(leads_back).map(describe).collect()
}

#[test]
fn a_cycle_is_seen_through_a_re_export_and_a_third_module() {
    let cycles = |c: &'static str| {
        let files = [
            ("", "mod a; mod b; mod c; pub use a::inner::A as Alias;"),
            ("a", "pub mod inner;"),
            ("a inner", "use crate::b::{self, B};"),
            ("b", "fn f() { super::c::f() }"),
            ("c", c),
        ];
        let module = |names: &str| names.split_whitespace().map(String::from).collect();
        in_cycles(&between_siblings(files.map(|(names, code)| (module(names), code))))
    };
    assert_eq!(cycles("use super::Alias;"), ["a -> b", "b -> c", "c -> a"]);
    assert_eq!(cycles("use std::fmt::Alias;"), [""; 0]);
}
