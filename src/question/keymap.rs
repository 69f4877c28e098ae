//! What each key does in a question.

use super::prompt::ValueKind;
use crate::display::board::{Board, same_name};
use crate::errors::RequestError;
use crate::input::Chord;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Steps to a higher or a lower number, or in a list to the next or the previous item.
    Step {
        is_higher: bool,
        is_next: bool,
    },
    /// A numeral, the point or the sign.
    Character(char),
    Erase,
    /// Erases, or acts as `Back` if nothing is typed.
    EraseOrBack,
    Ok,
    /// `Ok`, but at the release, since holding the key makes a chord that is `Back`.
    OkAtRelease,
    Back,
}

const UP: Role = Role::Step { is_higher: true, is_next: false };
const DOWN: Role = Role::Step { is_higher: false, is_next: true };
const LEFT: Role = Role::Step { is_higher: false, is_next: false };
const RIGHT: Role = Role::Step { is_higher: true, is_next: true };

/// The keys that a program has given for up, down, ok and back. `None` leaves it to the keys' names.
pub type ChosenKeys = [Option<Vec<String>>; 4];

#[derive(Clone, Debug, Default)]
pub struct Keymap(Vec<(String, Role)>);

impl Keymap {
    /// A role from `chosen` overrides the role that a key has by its name.
    pub fn new(
        chosen: &ChosenKeys,
        board: &Board,
        chords: &[Chord],
        value_kind: &ValueKind,
    ) -> Result<Self, RequestError> {
        let mut keymap = Self::default();
        let roles =
            || [("up", UP), ("down", DOWN), ("ok", Role::Ok), ("back", Role::Back)].into_iter().zip(chosen);
        for ((_, role), names) in roles() {
            for name in names.iter().flatten() {
                let key = &board.key(name)?.name;
                if keymap.role(key).is_some_and(|other| other != role) {
                    return Err(RequestError::InvalidArgument(format!(
                        "key {key} is given for two purposes; choose one"
                    )));
                }
                keymap.add(key, role, board);
            }
        }
        roles()
            .filter(|(_, names)| names.is_none())
            .for_each(|((name, role), _)| keymap.add(name, role, board));
        if !keymap.can_step() && board.key("up").is_err() && board.key("down").is_err() {
            keymap.add("left", LEFT, board);
            keymap.add("right", RIGHT, board);
        }
        if value_kind.is_unshown_on(board) {
            if !('0'..='9').any(|numeral| board.key(&numeral.to_string()).is_ok()) {
                let problem = "this panel has no display, so a code needs keys named 0 to 9";
                return Err(RequestError::NotSupported(problem.into()));
            }
            // Without a display, nobody could see the value that a step leads to.
            keymap.0.retain(|(_, role)| !matches!(role, Role::Step { .. }));
        }
        keymap.completed(chosen, board, chords, value_kind.can_be_typed())
    }

    /// Clockwise always goes to the next item, whatever a knob's keys are called.
    pub fn for_preferences(board: &Board, chords: &[Chord]) -> Result<Self, RequestError> {
        let mut keymap = Self::default();
        for (pins, role) in board.knobs.iter().flat_map(|knob| knob.iter().zip([LEFT, RIGHT])) {
            keymap.add(board.name_at(pins).unwrap_or_default(), role, board);
        }
        let named = [
            ("up", UP),
            ("down", DOWN),
            ("left", LEFT),
            ("right", RIGHT),
            ("ok", Role::Ok),
            ("back", Role::Back),
        ];
        named.into_iter().for_each(|(name, role)| keymap.add(name, role, board));
        keymap.completed(&ChosenKeys::default(), board, chords, false)
    }

    pub fn role(&self, key: &str) -> Option<Role> {
        self.0.iter().find(|(name, _)| same_name(name, key)).map(|(_, role)| *role)
    }

    pub fn can_step(&self) -> bool {
        self.has(|role| matches!(role, Role::Step { .. }))
    }

    pub fn has_point(&self) -> bool {
        self.has(|role| role == Role::Character('.'))
    }

    /// Does nothing if the board has no such key, or the key has a role already.
    fn add(&mut self, name: &str, role: Role, board: &Board) {
        if board.keys.iter().any(|key| same_name(&key.name, name)) && self.role(name).is_none() {
            self.0.push((name.to_owned(), role));
        }
    }

    fn has(&self, is_wanted: impl Fn(Role) -> bool) -> bool {
        self.0.iter().any(|(_, role)| is_wanted(*role))
    }

    /// Adds the keys of a keypad, and fails unless a question could then be answered.
    fn completed(
        mut self,
        [.., chosen_ok, chosen_back]: &ChosenKeys,
        board: &Board,
        chords: &[Chord],
        can_be_typed: bool,
    ) -> Result<Self, RequestError> {
        for character in ('0'..='9').chain(['.', '-']) {
            self.add(&character.to_string(), Role::Character(character), board);
        }
        self.add("erase", Role::Erase, board);
        if chosen_ok.is_none() && board.key("ok").is_err() {
            self.add("#", Role::Ok, board);
        }
        let has_back = chosen_back.is_some() || board.key("back").is_ok();
        self.add("*", if has_back { Role::Erase } else { Role::EraseOrBack }, board);
        let backs: Vec<_> =
            chords.iter().filter(|chord| self.role(&chord.name) == Some(Role::Back)).collect();
        for (name, role) in &mut self.0 {
            if *role == Role::Ok && backs.iter().flat_map(|back| &back.keys).any(|key| same_name(key, name)) {
                *role = Role::OkAtRelease;
            }
        }
        let can_type = can_be_typed && self.has(|role| matches!(role, Role::Character('0'..='9')));
        let missing = match self.can_step() || can_type {
            true if self.has(|role| matches!(role, Role::Ok | Role::OkAtRelease)) => return Ok(self),
            true => "ok",
            false => "up or down",
        };
        let keys: Vec<&str> = board.keys.iter().map(|key| key.name.as_str()).collect();
        Err(RequestError::InvalidArgument(format!(
            "this panel has no key for {missing}; choose keys for up, down, ok and back from: {}",
            keys.join(", ")
        )))
    }
}
