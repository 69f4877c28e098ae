//! What each key does in a question.

use crate::display::board::{Board, same_name};
use crate::errors::RequestError;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// To a higher number or a lower one, and in a list to the next item or the one before.
    Step {
        is_higher: bool,
        is_next: bool,
    },
    Numeral(char),
    Ok,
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
    /// A key that is `chosen` wins over a key's own name.
    pub fn new(chosen: &ChosenKeys, board: &Board, can_be_typed: bool) -> Result<Self, RequestError> {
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
        keymap.with_numerals(board, can_be_typed)
    }

    /// Clockwise is always the next, whatever a knob's keys are called.
    pub fn for_preferences(board: &Board) -> Result<Self, RequestError> {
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
        keymap.with_numerals(board, false)
    }

    pub fn role(&self, key: &str) -> Option<Role> {
        self.0.iter().find(|(name, _)| same_name(name, key)).map(|(_, role)| *role)
    }

    /// Does nothing if there is no such key, or it has a role.
    fn add(&mut self, name: &str, role: Role, board: &Board) {
        if board.keys.iter().any(|key| same_name(&key.name, name)) && self.role(name).is_none() {
            self.0.push((name.to_owned(), role));
        }
    }

    fn can_step(&self) -> bool {
        self.0.iter().any(|(_, role)| matches!(role, Role::Step { .. }))
    }

    /// Fails unless a question could be answered.
    fn with_numerals(mut self, board: &Board, can_be_typed: bool) -> Result<Self, RequestError> {
        ('0'..='9').for_each(|numeral| self.add(&numeral.to_string(), Role::Numeral(numeral), board));
        let roles = || self.0.iter().map(|(_, role)| *role);
        let can_type = can_be_typed && roles().any(|role| matches!(role, Role::Numeral(_)));
        let missing = match self.can_step() || can_type {
            true if roles().any(|role| role == Role::Ok) => return Ok(self),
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
