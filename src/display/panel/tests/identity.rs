//! Content that has an id.

use super::*;

/// The id `a1` is by the writer `a`.
fn write(panel: &mut Panel, id: &str, content: Content, milliseconds: u64) {
    let id = ContentId { name: id.into(), writer: Some(id[..1].into()) };
    panel.show(Base, "", content, Some(id), &at(milliseconds)).unwrap();
}

fn changes(panel: &mut Panel) -> String {
    let describe = |event: ContentEvent| Some(format!("{} {}", event.id?, event.state.name()));
    take_signalled_events(panel).into_iter().filter_map(describe).collect::<Vec<_>>().join(", ")
}

#[test]
fn each_writer_hears_of_its_own_timer() {
    let mut panel = panel(LED_AND_KEY);
    write(&mut panel, "a1", countdown(5.0), 0);
    write(&mut panel, "b1", countdown(1.0), 100);
    panel.pause_timer(Base, "", true, &at(200)).unwrap();
    panel.pause_timer(Base, "", false, &at(300)).unwrap();
    panel.end_due_content(&at(1200));
    assert_eq!(
        changes(&mut panel),
        "a1 running, a1 replaced, b1 running, b1 paused, b1 running, b1 completed"
    );
    let state = |id| panel.content_state(Base, id, &at(1200)).map(|known| known.state.name());
    assert_eq!(["a1", "b1", "c1"].map(state), [Some("replaced"), Some("completed"), None]);
}

#[test]
fn a_repeated_call_starts_nothing_again_and_ends_nothing_twice() {
    let mut panel = panel(LED_AND_KEY);
    write(&mut panel, "a1", countdown(90.0), 0);
    write(&mut panel, "a1", countdown(90.0), 10_000);
    assert_eq!((shown(&panel, 10_000), take_endings(&mut panel)), ("1:20".into(), vec![]));
    show(&mut panel, "", Content::plain_text("other"), 10_000);
    assert_eq!(take_endings(&mut panel), [finished("", false)]);
    write(&mut panel, "a1", countdown(90.0), 11_000);
    let [event] = &panel.take_events()[..] else { panic!("not one event") };
    assert_eq!((event.state, &event.end_signal), (ContentState::Replaced, &None));
    assert_eq!(shown(&panel, 11_000), "other");
}

#[test]
fn a_stream_of_values_gives_no_event_until_someone_else_replaces_it() {
    let mut panel = panel(LED_AND_KEY);
    for (id, text) in [("a1", "1"), ("a2", "2"), ("a3", "2")] {
        write(&mut panel, id, Content::plain_text(text), 0);
    }
    assert_eq!(panel.take_events(), []);
    write(&mut panel, "b1", Content::plain_text("2"), 0);
    panel.clear(&at(0));
    assert_eq!(changes(&mut panel), "a3 replaced, b1 replaced");
}

#[test]
fn content_that_carries_on_ends_for_its_latest_writer() {
    let mut panel = panel(LED_AND_KEY);
    let animation = || frames(&[&[1; 8], &[2; 8]], 1);
    write(&mut panel, "a1", animation(), 0);
    write(&mut panel, "b1", animation(), 100);
    show(&mut panel, "", animation(), 150);
    panel.end_due_content(&at(200));
    assert_eq!(changes(&mut panel), "a1 running, a1 replaced, b1 running, b1 running, b1 completed");
}

#[test]
fn only_the_latest_endings_are_remembered() {
    let mut panel = panel(LED_AND_KEY);
    for number in 0..=20 {
        write(&mut panel, &format!("a{number}"), countdown(90.0), 0);
        take_signalled_events(&mut panel);
    }
    assert_eq!(["a3", "a4"].map(|id| panel.content_state(Base, id, &at(0)).is_some()), [false, true]);
}
