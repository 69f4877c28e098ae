//! A rotary encoder's contacts into detents.
//!
//! ```text
//!                clockwise -->
//!               +-------+       +-------+
//! A closed  ____|       |_______|       |_______
//!                   +-------+       +-------+
//! B closed  ________|       |_______|       |___
//!
//! position    0   1   2   3   0   1   2   3   0
//! 4 edges     ^               ^               ^    rests with both open,
//!                     ^               ^            or with both closed
//! 2 edges     ^       ^       ^       ^       ^    rests where they are equal,
//!                 ^       ^       ^       ^        or where they differ
//! 1 edge      ^   ^   ^   ^   ^   ^   ^   ^   ^
//! ```
//!
//! The decoder follows the position, and not the edges. A bounce is then a quarter turn and its undoing,
//! and a nudge comes to nothing. The count starts afresh at each detent, so no error adds up.

use std::time::Duration;

/// The longest bounce that makers allow. Where every edge is a detent, only time tells one from a bounce.
const SETTLING_TIME: Duration = Duration::from_millis(5);
/// What the first position counts for, since the knob may have been turning when it was read.
const FIRST_REST: Duration = Duration::from_millis(500);
/// Nobody holds a knob between two detents for longer.
const LONGEST_REST: Duration = Duration::from_secs(10);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Turn {
    Anticlockwise,
    /// A closes before B.
    Clockwise,
}

pub struct KnobDecoder {
    edges_per_detent: u8,
    /// A and B, and since when they have been so. `None` until they have been read.
    closed: Option<([bool; 2], Duration)>,
    /// The position at which the knob has rested longest, and for how long. It is a detent.
    rest: (u8, Duration),
    /// The contacts whose edges are being lost.
    is_lost: [bool; 2],
    /// Edges turned clockwise since the last detent. `None` if that is not known.
    edges_turned: Option<i8>,
    /// With one edge to a detent, the contacts that have moved and not yet settled.
    unsettled: Option<[bool; 2]>,
}

impl KnobDecoder {
    pub fn new(edges_per_detent: u8) -> Self {
        Self {
            edges_per_detent,
            closed: None,
            rest: (0, FIRST_REST),
            is_lost: [false; 2],
            edges_turned: Some(0),
            unsettled: None,
        }
    }

    /// Takes an edge of contact 0, which is A, or of contact 1. `None` says that its edges are lost from
    /// here until its next.
    pub fn edge(&mut self, contact: usize, is_closed: Option<bool>, time: Duration) -> Option<Turn> {
        // Lost edges of one contact hide only a bounce, unless the other has moved too.
        if self.is_lost[1 - contact] {
            self.edges_turned = None;
        }
        self.is_lost[contact] = is_closed.is_none();
        let (mut closed, _) = self.closed?;
        closed[contact] = is_closed?;
        self.move_to(closed, time)
    }

    /// Takes both contacts as they have just been read.
    pub fn read(&mut self, closed: [bool; 2], now: Duration) -> Option<Turn> {
        let turn = self.move_to(closed, now);
        self.is_lost = [false; 2];
        if self.edges_turned.is_none() && self.is_detent(closed) {
            self.edges_turned = Some(0);
        }
        turn
    }

    /// When `settle` gives a detent if nothing moves.
    pub fn deadline(&self) -> Option<Duration> {
        self.unsettled.and(self.closed).map(|(_, since)| since + SETTLING_TIME)
    }

    /// Gives a detent that has settled by `time`, and when it did.
    pub fn settle(&mut self, time: Duration) -> Option<(Turn, Duration)> {
        let settled = self.deadline().filter(|&settled| settled <= time)?;
        self.unsettled = None;
        Some((self.take_turn()?, settled))
    }

    fn move_to(&mut self, closed: [bool; 2], time: Duration) -> Option<Turn> {
        let Some((before, since)) = self.closed else {
            (self.closed, self.rest.0) = (Some((closed, time)), position(closed));
            return None;
        };
        if closed == before {
            return None;
        }
        self.closed = Some((closed, time));
        self.note_rest(before, time.saturating_sub(since));
        let step = match (4 + position(closed) - position(before)) % 4 {
            1 => 1,
            3 => -1,
            // Both have changed, so the direction is not known.
            _ => 0,
        };
        if self.edges_per_detent > 1 {
            self.edges_turned = self.edges_turned.map(|edges| edges.saturating_add(step));
            return self.is_detent(closed).then(|| self.take_turn())?;
        }
        // Once the other contact moves, the first has settled.
        let moved = [0, 1].map(|contact| closed[contact] != before[contact]);
        let is_known = self.edges_turned.is_some();
        let turn =
            self.unsettled.replace(moved).filter(|&earlier| earlier != moved).and_then(|_| self.take_turn());
        self.edges_turned = self.edges_turned.filter(|_| is_known).map(|edges| edges.saturating_add(step));
        turn
    }

    fn note_rest(&mut self, closed: [bool; 2], length: Duration) {
        if length > self.rest.1 && !self.is_lost.contains(&true) {
            self.edges_turned = self.edges_turned.map(|edges| if self.is_detent(closed) { edges } else { 0 });
            self.rest = (position(closed), length.min(LONGEST_REST));
        }
    }

    fn is_detent(&self, closed: [bool; 2]) -> bool {
        (4 + position(closed) - self.rest.0).is_multiple_of(self.edges_per_detent)
    }

    /// A detent still counts if half of its edges were missed.
    fn take_turn(&mut self) -> Option<Turn> {
        let is_known = self.edges_turned.is_some() || !self.is_lost.contains(&true);
        let edges = std::mem::replace(&mut self.edges_turned, is_known.then_some(0))?;
        let turn = if edges > 0 { Turn::Clockwise } else { Turn::Anticlockwise };
        (2 * u16::from(edges.unsigned_abs()) >= self.edges_per_detent.into()).then_some(turn)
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

    /// `A` closes that contact and `a` opens it. `1` and `2` lose the edges of A and of B, and `=` reads both
    /// as open. `,` is a pause of 4 ms, a space one of 6 ms, and `.` one of a second.
    fn decode(edges_per_detent: u8, rest: usize, edges: &str) -> String {
        let mut knob = KnobDecoder::new(edges_per_detent);
        let mut now = Duration::ZERO;
        knob.read(CLOCKWISE_STATES[rest], now);
        let mut turns = Vec::new();
        for letter in edges.chars().chain([' ']) {
            now += Duration::from_micros(match letter {
                ',' => 4000,
                ' ' => 6000,
                '.' => 1_000_000,
                _ => 50,
            });
            turns.extend(knob.settle(now).map(|(turn, _)| turn));
            turns.extend(match (letter, "aA1bB2".find(letter)) {
                (_, Some(index)) => {
                    knob.edge(index / 3, letter.is_alphabetic().then(|| letter.is_uppercase()), now)
                }
                ('=', _) => knob.read([false; 2], now),
                _ => None,
            });
        }
        turns.into_iter().map(|turn| if turn == Turn::Clockwise { '+' } else { '-' }).collect()
    }

    #[test]
    fn a_detent_is_one_turn_whatever_bounces() {
        for (edges_per_detent, rest, edges, turns) in [
            (4, 0, "ABab BAba", "+-"),
            (4, 2, "abAB baBA", "+-"),
            (4, 0, "AaAAaABbBBaAabBbb", "+"),
            (4, 0, "Aa ABba ABaAba", ""),
            (2, 0, "ABab BA", "++-"),
            (2, 1, "Ba Ab Ba", "+-+"),
            (2, 0, "Aa ABbB aA", "+"),
            (1, 0, "A B b a", "++--"),
            (1, 0, "AaABbBaAa", "+++"),
            (1, 0, "A,aA Aa,Aa", "+-"),
            (1, 0, "Aa Bb", ""),
        ] {
            assert_eq!(decode(edges_per_detent, rest, edges), turns, "{edges}");
        }
    }

    #[test]
    fn the_detent_is_where_the_knob_has_rested_longest() {
        // First read between two detents.
        assert_eq!(decode(4, 2, "ab. ABab BAba"), "+-");
        // Held between two detents for less than it has rested.
        assert_eq!(decode(4, 0, "..AB.ab BAba"), "+-");
    }

    #[test]
    fn lost_edges_reverse_no_detent_and_spoil_no_later_one() {
        assert_eq!(decode(4, 0, "AB= BAba"), "+-");
        assert_eq!(decode(4, 0, "A= A= A= A= ABab"), "+");
        assert_eq!(decode(4, 0, "A1ABab"), "+");
        // What is left of this clockwise turn looks like a step back.
        assert_eq!(decode(1, 0, "A 2a= A"), "++");
        assert_eq!(decode(1, 0, "A1 B2 a ="), "+");
        assert_eq!(decode(1, 0, "A1 Bb2 = A"), "++");
    }

    proptest! {
        #![proptest_config(crate::testing::seeded())]

        #[test]
        fn any_walk_ends_with_the_detents_between_its_ends(
            edges_per_detent in prop::sample::select(&[1u8, 2, 4][..]),
            rest in 0..4i32,
            clockwise in prop::collection::vec(any::<bool>(), 0..80),
        ) {
            let mut knob = KnobDecoder::new(edges_per_detent);
            let (mut place, mut turns) = (0i32, Vec::new());
            let mut move_to = |place: i32| {
                turns.extend(knob.read(CLOCKWISE_STATES[(rest + place).rem_euclid(4) as usize], Duration::ZERO));
            };
            move_to(place);
            let mut steps = clockwise.into_iter().map(|is_clockwise| if is_clockwise { 1 } else { -1 });
            while let Some(step) = steps.next().or((place % i32::from(edges_per_detent) != 0).then_some(1)) {
                place += step;
                move_to(place);
            }
            turns.extend(knob.settle(SETTLING_TIME).map(|(turn, _)| turn));
            let sum: i32 = turns.iter().map(|&turn| if turn == Turn::Clockwise { 1 } else { -1 }).sum();
            prop_assert_eq!(sum, place / i32::from(edges_per_detent));
        }

        #[test]
        fn a_turn_one_way_never_gives_a_detent_the_other_way_whatever_the_queues_drop(
            edges_per_detent in prop::sample::select(&[1u8, 2, 4][..]),
            is_dropped in prop::collection::vec(prop::bool::weighted(0.3), 0..80),
        ) {
            let mut knob = KnobDecoder::new(edges_per_detent);
            knob.read(CLOCKWISE_STATES[0], Duration::ZERO);
            for (edge, is_dropped) in is_dropped.into_iter().enumerate() {
                let (contact, time) = (edge % 2, 2 * SETTLING_TIME * edge as u32);
                let is_closed = (!is_dropped).then_some(CLOCKWISE_STATES[(edge + 1) % 4][contact]);
                let turns = [knob.settle(time).map(|(turn, _)| turn), knob.edge(contact, is_closed, time)];
                prop_assert!(!turns.contains(&Some(Turn::Anticlockwise)));
            }
        }
    }
}
