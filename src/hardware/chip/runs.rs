//! Which stretches of RAM to send.

use std::ops::Range;

/// The stretches in which `new` differs from `old`. Two stretches that are at most `bridge` bytes apart become
/// one, since resending those bytes is cheaper than starting another transfer.
pub fn changed_runs(old: &[u8], new: &[u8], bridge: usize) -> Vec<Range<usize>> {
    let mut runs: Vec<Range<usize>> = Vec::new();
    for address in (0..new.len()).filter(|&address| old.get(address) != Some(&new[address])) {
        match runs.last_mut() {
            Some(run) if address - run.end <= bridge => run.end = address + 1,
            _ => runs.push(address..address + 1),
        }
    }
    runs
}

/// A transfer: one leading byte, then data.
pub fn prefixed(first: u8, data: &[u8]) -> Vec<u8> {
    [&[first], data].concat()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_gaps_are_bridged_and_long_ones_are_not() {
        assert_eq!(changed_runs(&[0; 7], &[1, 0, 1, 0, 0, 1, 0], 1), [0..3, 5..6]);
        assert_eq!(changed_runs(&[5; 4], &[5; 4], 1), []);
    }
}
