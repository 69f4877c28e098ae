//! A rotary encoder's contacts into detents.
//!
//! The decoder follows the contacts' state, and not their edges. A bounce is then a quarter turn and its
//! undoing, and a nudge comes to nothing. The count starts afresh at each detent, so no error adds up.

use std::time::Duration;

/// Where every edge is a detent, only time tells one from a bounce.
const SETTLING_TIME: Duration = Duration::from_millis(2);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Turn {
    Anticlockwise,
    /// A closes before B.
    Clockwise,
}

pub struct KnobDecoder {
    edges_per_detent: u8,
    /// A and B. `None` until they have been read.
    closed: Option<[bool; 2]>,
    /// Edges turned clockwise since the last detent.
    edges_turned: i8,
    /// With one edge to a detent, the contacts that have moved, and when they will have settled.
    unsettled: Option<([bool; 2], Duration)>,
}

impl KnobDecoder {
    pub fn new(edges_per_detent: u8) -> Self {
        Self { edges_per_detent, closed: None, edges_turned: 0, unsettled: None }
    }

    /// Takes an edge of contact 0, which is A, or of contact 1.
    pub fn edge(&mut self, contact: usize, is_closed: bool, now: Duration) -> Option<Turn> {
        let mut closed = self.closed?;
        closed[contact] = is_closed;
        self.move_to(closed, now)
    }

    /// Takes both contacts as they have just been read.
    pub fn read(&mut self, closed: [bool; 2], now: Duration) -> Option<Turn> {
        let turn = self.move_to(closed, now);
        turn.or_else(|| self.unsettled.take_if(|(_, settled)| *settled <= now).and_then(|_| self.take_turn()))
    }

    /// When `read` may give a detent even if nothing moves.
    pub fn deadline(&self) -> Option<Duration> {
        self.unsettled.map(|(_, settled)| settled)
    }

    fn move_to(&mut self, closed: [bool; 2], now: Duration) -> Option<Turn> {
        let before = self.closed.replace(closed).filter(|&before| before != closed)?;
        let step = match (4 + position(closed) - position(before)) % 4 {
            1 => 1,
            3 => -1,
            // Edges have been lost, so the direction is not known.
            _ => 0,
        };
        if self.edges_per_detent > 1 {
            self.edges_turned += step;
            return position(closed).is_multiple_of(self.edges_per_detent).then(|| self.take_turn())?;
        }
        // Once the other contact moves, the first has settled.
        let moved = [0, 1].map(|contact| closed[contact] != before[contact]);
        let earlier = self.unsettled.replace((moved, now + SETTLING_TIME));
        let turn = earlier.filter(|(contacts, _)| *contacts != moved).and_then(|_| self.take_turn());
        self.edges_turned += step;
        turn
    }

    /// A detent still counts if half of its edges were lost.
    fn take_turn(&mut self) -> Option<Turn> {
        let edges = std::mem::take(&mut self.edges_turned);
        let turn = if edges > 0 { Turn::Clockwise } else { Turn::Anticlockwise };
        (2 * edges.unsigned_abs() >= self.edges_per_detent).then_some(turn)
    }
}

/// How many edges clockwise from where both contacts are open.
fn position(closed: [bool; 2]) -> u8 {
    match closed {
        [false, false] => 0,
        [true, false] => 1,
        [true, true] => 2,
        [false, true] => 3,
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    const CLOCKWISE_STATES: [[bool; 2]; 4] = [[false, false], [true, false], [true, true], [false, true]];

    /// `A` closes that contact and `a` opens it, `=` reads both as open, and a space is a pause.
    fn decode(edges_per_detent: u8, edges: &str) -> String {
        let mut knob = KnobDecoder::new(edges_per_detent);
        let (mut closed, mut now) = ([false; 2], Duration::ZERO);
        knob.read(closed, now);
        let mut decode_one = |letter: char| {
            now += Duration::from_micros(if letter == ' ' { 5000 } else { 50 });
            let Some(index) = "aAbB".find(letter) else {
                closed = if letter == '=' { [false; 2] } else { closed };
                return knob.read(closed, now);
            };
            closed[index / 2] = letter.is_uppercase();
            knob.edge(index / 2, letter.is_uppercase(), now)
        };
        let turns = edges.chars().chain([' ']).filter_map(&mut decode_one);
        turns.map(|turn| if turn == Turn::Clockwise { '+' } else { '-' }).collect()
    }

    #[test]
    fn a_detent_is_one_turn_whatever_bounces() {
        for (edges_per_detent, edges, turns) in [
            (4, "ABab BAba", "+-"),
            (4, "AaAAaABbBBaAabBbb", "+"),
            (4, "Aa ABba ABaAba", ""),
            (2, "ABab BA", "++-"),
            (2, "Aa ABbB aA", "+"),
            (1, "A B b a", "++--"),
            (1, "AaABbBaAa", "+++"),
            (1, "Aa Bb", ""),
        ] {
            assert_eq!(decode(edges_per_detent, edges), turns, "{edges}");
        }
    }

    #[test]
    fn lost_edges_spoil_no_later_detent() {
        assert_eq!(decode(4, "AB= BAba"), "+-");
        assert_eq!(decode(4, "A= A= A= A= ABab"), "+");
    }

    proptest! {
        #![proptest_config(crate::testing::seeded())]

        #[test]
        fn any_walk_ends_with_the_detents_between_its_ends(
            edges_per_detent in prop::sample::select(&[1u8, 2, 4][..]),
            clockwise in prop::collection::vec(any::<bool>(), 0..80),
        ) {
            let mut knob = KnobDecoder::new(edges_per_detent);
            let (mut place, mut turns) = (0i32, Vec::new());
            let mut move_to = |place: i32, now| turns.extend(knob.read(CLOCKWISE_STATES[place.rem_euclid(4) as usize], now));
            move_to(place, Duration::ZERO);
            let mut steps = clockwise.into_iter().map(|is_clockwise| if is_clockwise { 1 } else { -1 });
            while let Some(step) = steps.next().or((place % i32::from(edges_per_detent) != 0).then_some(1)) {
                place += step;
                move_to(place, Duration::ZERO);
            }
            move_to(place, SETTLING_TIME);
            let sum: i32 = turns.iter().map(|&turn| if turn == Turn::Clockwise { 1 } else { -1 }).sum();
            prop_assert_eq!(sum, place / i32::from(edges_per_detent));
        }
    }
}
