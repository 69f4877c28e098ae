//! The core does no I/O and reads no clock, and nothing outside it can reach its state.

use std::collections::BTreeSet;

use syn::{Fields, ImplItem, Item, ReturnType, Type, Visibility};

use crate::imports::names_used;
use crate::{all_sources, module_of};

/// The core, and what it is built from.
const PURE_MODULES: [&str; 8] =
    ["appliance", "display", "input", "question", "errors", "limits", "numerals", "trees"];

/// All else that they may use of this crate, of the standard library and of the dependencies.
const ALLOWED: [&str; 27] = [
    "crate::clock::Now",
    "crate::config::OnExit",
    "crate::config::PanelConfig",
    "crate::hardware::contacts::ContactChange",
    "crate::hardware::pitch",
    "crate::hardware::ram",
    "embedded_graphics",
    "jiff",
    "serde",
    "serde_json",
    "std::borrow",
    "std::cmp",
    "std::collections",
    "std::fmt",
    "std::iter",
    "std::mem",
    "std::num",
    "std::ops",
    "std::slice",
    "std::str",
    "std::sync::Arc",
    "std::sync::OnceLock",
    "std::time::Duration",
    "strsim",
    "thiserror",
    "unicode_normalization",
    "unicode_properties",
];

/// What is refused even so, by its end: jiff's ways to the clock and to the zone's files, and printing.
const REFUSED_ENDS: [&str; 7] =
    ["::now", "::system", "::try_system", "TimeZone::get", "print!", "println!", "dbg!"];

/// The types that hold a panel's state.
const STATE: [&str; 5] = ["Panel", "Input", "OpenQuestions", "Preferences", "PreferencesMenu"];

fn is_within(name: &str, prefix: &str) -> bool {
    name.strip_prefix(prefix).is_some_and(|rest| rest.is_empty() || rest.starts_with("::"))
}

fn impurities(code: &str) -> Vec<String> {
    let manifest = include_str!("../../Cargo.toml").replace('-', "_");
    let is_foreign =
        |root: &str| ["crate", "std", "core"].contains(&root) || manifest.contains(&format!("\n{root} = "));
    let is_impure = |name: &String| {
        let is_allowed = ALLOWED.iter().any(|allowed| is_within(name, allowed))
            || PURE_MODULES.iter().any(|module| is_within(name, &format!("crate::{module}")));
        REFUSED_ENDS.iter().any(|end| name.ends_with(end))
            || (is_foreign(name.split("::").next().unwrap()) && !is_allowed)
    };
    names_used(code).into_iter().filter(is_impure).collect()
}

fn sources_in(modules: &[&str]) -> Vec<(String, String)> {
    let is_wanted = |module: &String| modules.contains(&module.as_str());
    let wanted = all_sources().into_iter().filter(|(file, _)| module_of(file).first().is_some_and(is_wanted));
    let sources: Vec<_> = wanted.map(|(file, code)| (file.display().to_string(), code)).collect();
    assert!(sources.len() > 5, "the source was not found");
    sources
}

#[test]
fn the_core_does_no_io_and_reads_no_clock() {
    for (file, code) in sources_in(&PURE_MODULES) {
        assert_eq!(impurities(&code), [""; 0], "in {file}");
    }
}

#[test]
fn io_and_clocks_are_seen_however_they_are_spelled() {
    for code in [
        "fn f() { std::fs::read(\"x\"); }",
        "use std::time::{Duration, Instant};",
        "use jiff::Timestamp as T; fn f() { T::now(); }",
        "fn f() { format!(\"{:?}\", crate::clock::monotonic()); }",
        "use tracing::warn;",
        "fn f() { eprintln!(); }",
    ] {
        assert_eq!(impurities(code).len(), 1, "{code}");
    }
}

#[test]
fn the_daemon_and_the_client_name_no_type_that_holds_a_panels_state() {
    for (file, code) in sources_in(&["daemon", "client", "api"]) {
        let is_state = |name: &String| {
            let from_core = ["crate::display::panel::", "crate::input::", "crate::question::"];
            let item = from_core.iter().find_map(|module| name.strip_prefix(module));
            item.is_some_and(|item| STATE.iter().any(|state| is_within(item, state)))
        };
        assert_eq!(
            names_used(&code).into_iter().filter(is_state).collect::<BTreeSet<_>>(),
            [].into(),
            "in {file}"
        );
    }
}

#[test]
fn an_appliance_has_no_public_field_and_lends_none_of_its_state() {
    let lends_state = |output: &ReturnType| {
        let ReturnType::Type(_, output) = output else { return false };
        let Type::Reference(reference) = &**output else { return false };
        let is_state = |path: &syn::TypePath| STATE.iter().any(|state| path.path.is_ident(state));
        reference.mutability.is_some() || matches!(&*reference.elem, Type::Path(path) if is_state(path))
    };
    let mut checked = 0;
    for item in sources_in(&["appliance"]).iter().flat_map(|(_, code)| syn::parse_file(code).unwrap().items) {
        match item {
            Item::Struct(it) if it.ident == "Appliance" => {
                let Fields::Named(fields) = it.fields else { panic!("its fields have no names") };
                assert!(fields.named.iter().all(|field| matches!(field.vis, Visibility::Inherited)));
                checked += 1;
            }
            Item::Impl(it) => {
                for item in it.items {
                    let ImplItem::Fn(method) = item else { continue };
                    let is_public = matches!(method.vis, Visibility::Public(_));
                    assert!(!(is_public && lends_state(&method.sig.output)), "{}", method.sig.ident);
                }
            }
            _ => {}
        }
    }
    assert_eq!(checked, 1, "Appliance was not found");
}
