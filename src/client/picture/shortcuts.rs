//! Which character of the keyboard works which of a simulated panel's keys and switches.

/// The shortcuts for names of more than one character, by their position. `q` quits.
const BY_POSITION: &str = "1234567890abcdefghijklmnoprstuvwxyzABCDEFGHIJKLMNOPRSTUVWXYZ";

/// A name of one character gets that character. Any other name gets the character for its position, or else the
/// next free character.
pub fn assign(names: &[&str]) -> Vec<Option<char>> {
    let own: Vec<Option<char>> = names.iter().map(|name| name.parse().ok()).collect();
    let is_free = |shortcut: &char| !own.iter().flatten().any(|name| name.eq_ignore_ascii_case(shortcut));
    let by_position =
        |(place, own): (usize, &Option<char>)| own.or(BY_POSITION.chars().nth(place).filter(is_free));
    let shortcuts: Vec<Option<char>> = own.iter().enumerate().map(by_position).collect();
    let mut spare = BY_POSITION.chars().filter(is_free).filter(|&spare| !shortcuts.contains(&Some(spare)));
    shortcuts.iter().map(|shortcut| shortcut.or_else(|| spare.next())).collect()
}

/// The index of the name whose shortcut is `typed`. A key named `A` needs no Shift.
pub fn find(names: &[&str], typed: char) -> Option<usize> {
    let is_named = |name: &&str| name.parse().is_ok_and(|name: char| name.eq_ignore_ascii_case(&typed));
    assign(names).iter().position(|&shortcut| shortcut == Some(typed)).or(names.iter().position(is_named))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_of_one_character_is_its_own_shortcut_and_no_others() {
        for (names, shortcuts) in [("S1 S2 S3", "123"), ("0 1 2 ok", "0124"), ("ok 1 A up * q", "21A4*q")] {
            let names: Vec<&str> = names.split(' ').collect();
            assert_eq!(assign(&names).into_iter().flatten().collect::<String>(), shortcuts);
        }
        assert_eq!(
            ['a', 'A', '1', '2'].map(|typed| find(&["ok", "A"], typed)),
            [Some(1), Some(1), Some(0), None]
        );
    }
}
