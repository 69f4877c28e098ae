//! A panel that has nothing but its own lines.

use super::*;
use crate::display::board::Indicator;
use crate::display::panel::{ContentKind, IndicatorState};
use crate::display::render::NumberFormat;

const DOOR: &str = "keypad = { rows = [5, 6, 13, 19], columns = [12, 16, 20, 21] }
    key_names = { A = 'up', B = 'down' }
    indicators.open = 'GPIO17'";

fn ask_code(id: &str, is_secret: bool) -> Request {
    requests::ask(id, ValueKind::code(4, is_secret).unwrap(), "", None)
}

#[test]
fn a_code_is_typed_even_while_the_panel_is_off_and_no_step_changes_it() {
    for is_secret in [false, true] {
        let mut bench = Bench::with(panel_config(DOOR));
        bench.call(Request::SetEnabled(false));
        bench.layer(100, [ask_code("code", is_secret)]);
        bench.press("# # # # 1 2 up 9 * 3 # 4 7 1 1 down #");
        assert_eq!(bench.heard(), "answered 4711");
        bench.press("5");
        assert_eq!(bench.heard(), "+5, -5");
    }
}

#[test]
fn nothing_else_can_be_asked() {
    let mut bench = Bench::with(panel_config(DOOR));
    let layer = bench.layer(100, []);
    for value_kind in
        [requests::number_up_to(9), ValueKind::menu(vec!["a".into()]).unwrap(), ValueKind::TimeOfDay]
    {
        assert!(bench.try_call(layer, requests::ask("question", value_kind, "", None)).is_err());
    }
    let mut bench = Bench::with(panel_config("knobs = [{ a = 19, b = 26 }]\nkeys.ok = 'GPIO6'"));
    let layer = bench.layer(100, []);
    assert!(
        bench.try_call(layer, ask_code("code", true)).unwrap_err().to_string().contains("keys named 0 to 9")
    );
}

#[test]
fn whatever_needs_digits_or_ram_is_refused() {
    let mut bench = Bench::with(panel_config(DOOR));
    let contents = || {
        let number = ContentKind::Number { value: 1.0, format: NumberFormat::default() };
        [number, ContentKind::Level(0.5), ContentKind::Clock("%H:%M".into()), ContentKind::Text("HI".into())]
            .map(Content::from)
    };
    let mut writes = vec![
        Request::WriteRam { offset: 0, bytes: vec![1] },
        Request::WriteRam { offset: 0, bytes: Vec::new() },
        Request::SetSegments { first_digit: 0, segments: vec![1] },
        Request::SetWideSegments { first_digit: 0, segments: Vec::new() },
        Request::SetPixels(Vec::new()),
    ];
    for field in ["", "0"] {
        let options = NotifyOptions::default;
        writes.extend(contents().map(|content| Request::Show { field: field.into(), content, id: None }));
        writes.extend(contents().map(|content| Request::Notify {
            field: field.into(),
            content,
            options: options(),
        }));
    }
    for (index, write) in writes.into_iter().enumerate() {
        assert!(bench.try_call(WriteTarget::Base, write).is_err(), "write {index} was taken");
    }
}

#[test]
fn its_lamps_come_back_after_a_crash_even_if_another_has_been_put_first() {
    let mut bench = Bench::with(panel_config(DOOR));
    bench.call(Request::SetIndicators(vec![("open".into(), IndicatorState::On)]));
    bench.crash(panel_config(&format!("indicators.shut = 'GPIO4'\n{DOOR}")));
    let lit = |indicator: &&Indicator| bench.appliance.shown().scene.lit.contains_any(&indicator.bits);
    let names: Vec<_> =
        bench.appliance.config().board.indicators.iter().filter(lit).map(|it| &it.name).collect();
    assert_eq!(names, ["open"]);
}
