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
//!
//! On some knobs each detent lies on an edge of B, so the knob can rest *across B* from the position that is
//! taken for the detent. An ordinary knob passes there too when it is nudged. Only time tells the two apart,
//! so a detent that stops across B counts once the knob has stayed there.

use std::time::Duration;

/// The longest bounce that makers allow. Where every edge is a detent, only time tells a detent from a bounce.
const SETTLING_TIME: Duration = Duration::from_millis(5);
/// How long a rest the first position counts as, since the knob may have been turning when it was read.
const FIRST_REST: Duration = Duration::from_millis(500);
/// Nobody holds a knob between two detents for longer.
const LONGEST_REST: Duration = Duration::from_secs(10);
/// A knob that stays at one position for this long rests there, and is not being nudged.
const SHORTEST_REST: Duration = Duration::from_millis(250);
/// The wait across B for a knob that has rested there lately. It is too short to be felt.
const SHORT_WAIT_ACROSS_B: Duration = Duration::from_millis(50);
/// After this many rests elsewhere, a rest across B is taken to have been a finger holding the knob.
const RESTS_TO_FORGET: u8 = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Turn {
    Anticlockwise,
    /// A closes before B.
    Clockwise,
}

pub struct KnobDecoder {
    edges_per_detent: u8,
    /// Whether A and B are closed, and since when. `None` until they have been read.
    closed: Option<([bool; 2], Duration)>,
    /// The position at which the knob has rested longest, and for how long. That position is taken for a detent.
    rest: (u8, Duration),
    /// How many rests the knob has made since its last one across B.
    rests_since_across_b: u8,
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
            rests_since_across_b: RESTS_TO_FORGET,
            is_lost: [false; 2],
            edges_turned: Some(0),
            unsettled: None,
        }
    }

    /// Takes an edge of contact 0, which is A, or of contact 1. `None` says that the contact's edges are lost
    /// from here until its next reported edge.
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
        let (closed, since) = self.closed?;
        if self.unsettled.is_some() {
            return Some(since + SETTLING_TIME);
        }
        let is_uncounted = self.edges_turned != Some(self.step_across_b(closed)?);
        let wait =
            if self.rests_since_across_b < RESTS_TO_FORGET { SHORT_WAIT_ACROSS_B } else { SHORTEST_REST };
        (is_uncounted && !self.is_lost.contains(&true)).then_some(since + wait)
    }

    /// Returns a detent that has settled by `time`, and when it did.
    pub fn settle(&mut self, time: Duration) -> Option<(Turn, Duration)> {
        let settled = self.deadline().filter(|&settled| settled <= time)?;
        if self.unsettled.take().is_some() {
            return Some((self.take_turn()?, settled));
        }
        // Counts as if B's edge had been crossed, so that crossing it later gives nothing more.
        let step = self.step_across_b(self.closed?.0)?;
        self.edges_turned = self.edges_turned.map(|edges| edges.saturating_sub(step));
        let turn = self.take_turn();
        self.edges_turned = Some(step);
        Some((turn?, settled))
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
        // Once the other contact moves, the first contact has settled.
        let moved = [0, 1].map(|contact| closed[contact] != before[contact]);
        let is_known = self.edges_turned.is_some();
        let turn =
            self.unsettled.replace(moved).filter(|&earlier| earlier != moved).and_then(|_| self.take_turn());
        self.edges_turned = self.edges_turned.filter(|_| is_known).map(|edges| edges.saturating_add(step));
        turn
    }

    fn note_rest(&mut self, closed: [bool; 2], length: Duration) {
        if self.is_lost.contains(&true) {
            return;
        }
        if length >= SHORTEST_REST {
            self.rests_since_across_b = match self.step_across_b(closed) {
                Some(_) => 0,
                None => self.rests_since_across_b.saturating_add(1),
            };
        }
        if length > self.rest.1 {
            self.edges_turned = self.edges_turned.map(|edges| if self.is_detent(closed) { edges } else { 0 });
            self.rest = (position(closed), length.min(LONGEST_REST));
        }
    }

    fn is_detent(&self, closed: [bool; 2]) -> bool {
        (4 + position(closed) - self.rest.0).is_multiple_of(self.edges_per_detent)
    }

    /// The step clockwise from a detent to this position, if only an edge of B lies between the two.
    fn step_across_b(&self, [a, b]: [bool; 2]) -> Option<i8> {
        (!self.is_detent([a, b]) && self.is_detent([a, !b])).then_some(if a == b { 1 } else { -1 })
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

    const SLOW_REST: Duration = Duration::from_millis(300);

    /// Turns a knob edge by edge. Its `place` counts the edges from where both contacts are open.
    struct Hand {
        knob: KnobDecoder,
        place: i32,
        now: Duration,
    }

    impl Hand {
        fn new(edges_per_detent: u8, place: i32) -> Self {
            let mut knob = KnobDecoder::new(edges_per_detent);
            knob.read(CLOCKWISE_STATES[place.rem_euclid(4) as usize], Duration::ZERO);
            Self { knob, place, now: Duration::ZERO }
        }

        /// Returns 1 for each clockwise detent until the end of the rest, and -1 for each anticlockwise one.
        fn turn_and_rest(&mut self, goal: i32, bounces: usize, rest: Duration) -> Vec<i32> {
            let mut turns = Vec::new();
            while self.place != goal {
                let next = self.place + (goal - self.place).signum();
                let contact = self.place.min(next).rem_euclid(2) as usize;
                self.now += Duration::from_millis(8);
                for place in [next, self.place].into_iter().cycle().take(2 * bounces + 1) {
                    self.now += Duration::from_micros(500);
                    let is_closed = CLOCKWISE_STATES[place.rem_euclid(4) as usize][contact];
                    turns.extend(self.knob.settle(self.now).map(|(turn, _)| turn));
                    turns.extend(self.knob.edge(contact, Some(is_closed), self.now));
                }
                self.place = next;
            }
            self.now += rest;
            // As in a worker, nothing looks at a knob that is still, unless it has a deadline.
            if let Some(deadline) = self.knob.deadline().filter(|&deadline| deadline <= self.now) {
                turns.extend(self.knob.settle(deadline).map(|(turn, _)| turn));
                assert_eq!(self.knob.deadline(), None);
            }
            turns.into_iter().map(|turn| if turn == Turn::Clockwise { 1 } else { -1 }).collect()
        }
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
    fn sixty_slow_detents_arrive_when_they_lie_on_an_edge_of_b() {
        for (edges_per_detent, direction) in [(4, 1), (4, -1), (2, 1), (2, -1)] {
            for first_edge_of_b in [1, 3] {
                // A detent rests just before its edge of B, or just after it. Every third does the latter.
                let place = |detent: i32| {
                    first_edge_of_b
                        + direction * detent * i32::from(edges_per_detent)
                        + i32::from(detent % 3 == 1)
                };
                let mut hand = Hand::new(edges_per_detent, place(0));
                for detent in 1..=60 {
                    assert_eq!(hand.turn_and_rest(place(detent), 3, SLOW_REST), [direction], "{detent}");
                }
            }
        }
    }

    #[test]
    fn a_detent_on_an_edge_of_b_counts_once_whatever_b_does_there() {
        for (edges_per_detent, rest, edges, turns) in [
            (4, 0, "ABa.bB.b.B.", "+"),
            (4, 0, "ABabB.Aba.B.", "+-"),
            (4, 0, "B.b.Bb.B.", ""),
            (4, 1, "Ba.", ""),
            (4, 2, "abA.aBA.", "+-"),
            (2, 0, "A.Bb.B.b.", "+"),
            (2, 0, "A.a.A.Ba.", "+-++"),
            (2, 0, "B.b.B.", ""),
        ] {
            assert_eq!(decode(edges_per_detent, rest, edges), turns, "{edges}");
        }
    }

    #[test]
    fn a_nudge_over_an_edge_of_a_gives_nothing() {
        let held = Duration::from_millis(200);
        for (edges_per_detent, edges) in [(4, 3), (2, 1)] {
            let mut hand = Hand::new(edges_per_detent, 0);
            let nudge = |hand: &mut Hand, held| {
                let rest = hand.place;
                [hand.turn_and_rest(rest + edges, 3, held), hand.turn_and_rest(rest, 3, SLOW_REST)].concat()
            };
            assert!(nudge(&mut hand, held).is_empty());
            // The knob rests across B's edge once, and so its next such detent does not wait as long.
            assert_eq!(nudge(&mut hand, SLOW_REST), [1, -1]);
            assert_eq!(nudge(&mut hand, Duration::from_millis(60)), [1, -1]);
            assert!(nudge(&mut hand, Duration::from_millis(30)).is_empty());
            // It was an ordinary knob after all, which a finger had held.
            for detent in 1..=8 {
                assert_eq!(hand.turn_and_rest(detent * i32::from(edges_per_detent), 3, SLOW_REST), [1]);
            }
            assert!(nudge(&mut hand, held).is_empty());
        }
    }

    #[test]
    fn lost_edges_reverse_no_detent_and_spoil_no_later_one() {
        assert_eq!(decode(4, 0, "AB= BAba"), "+-");
        assert_eq!(decode(4, 0, "A= A= A= A= ABab"), "+");
        assert_eq!(decode(4, 0, "A1ABab"), "+");
        assert_eq!(decode(4, 0, "...1B2Ba.Aba."), "-");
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
        fn each_kind_of_knob_has_given_its_detents_by_the_end_of_each_rest(
            edges_per_detent in prop::sample::select(&[1u8, 2, 4][..]),
            start in 0..4i32,
            lies_on_edge_of_b: bool,
            moves in prop::collection::vec((-3..=3i32, any::<bool>(), 0..4usize, 300..12_000u64), 0..60),
        ) {
            // B changes between an odd place and the next.
            let across_b = if start % 2 == 1 { 1 } else { -1 };
            let (mut hand, mut detent_place) = (Hand::new(edges_per_detent, start), start);
            for (detents, rests_across, bounces, rest_ms) in moves {
                detent_place += detents * i32::from(edges_per_detent);
                let is_across = lies_on_edge_of_b && edges_per_detent > 1 && rests_across;
                let goal = detent_place + if is_across { across_b } else { 0 };
                let turns = hand.turn_and_rest(goal, bounces, Duration::from_millis(rest_ms));
                prop_assert_eq!(turns, vec![detents.signum(); detents.unsigned_abs() as usize]);
            }
        }

        #[test]
        fn a_turn_one_way_never_gives_a_detent_the_other_way_whatever_the_queues_drop(
            edges_per_detent in prop::sample::select(&[1u8, 2, 4][..]),
            is_dropped in prop::collection::vec(prop::bool::weighted(0.3), 0..80),
            pause in prop::sample::select(vec![2 * SETTLING_TIME, SLOW_REST]),
        ) {
            let mut knob = KnobDecoder::new(edges_per_detent);
            knob.read(CLOCKWISE_STATES[0], Duration::ZERO);
            for (edge, is_dropped) in is_dropped.into_iter().enumerate() {
                let (contact, time) = (edge % 2, pause * edge as u32);
                let is_closed = (!is_dropped).then_some(CLOCKWISE_STATES[(edge + 1) % 4][contact]);
                let turns = [knob.settle(time).map(|(turn, _)| turn), knob.edge(contact, is_closed, time)];
                prop_assert!(!turns.contains(&Some(Turn::Anticlockwise)));
            }
        }
    }
}
