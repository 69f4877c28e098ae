//! A panel that has nothing but its own lines.

use super::*;
use crate::display::board::Indicator;
use crate::display::panel::IndicatorState;

const DOOR: &str = "keypad = { rows = [5, 6, 13, 19], columns = [12, 16, 20, 21] }
    key_names = { A = 'up', B = 'down' }
    indicators.open = 'GPIO17'";

fn ask_code(id: &str, is_secret: bool) -> Request {
    requests::ask(id, Subject::code(4, is_secret).unwrap(), "", None)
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
    for subject in [requests::number_up_to(9), Subject::menu(vec!["a".into()]).unwrap(), Subject::TimeOfDay] {
        assert!(bench.try_call(layer, requests::ask("question", subject, "", None)).is_err());
    }
    let mut bench = Bench::with(panel_config("knobs = [{ a = 19, b = 26 }]\nkeys.ok = 'GPIO6'"));
    let layer = bench.layer(100, []);
    assert!(
        bench.try_call(layer, ask_code("code", true)).unwrap_err().to_string().contains("keys named 0 to 9")
    );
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
