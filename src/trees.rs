//! Collecting into a `BTreeMap` or a `BTreeSet`, with less code in the daemon.

pub trait CollectTree: Iterator + Sized {
    /// As `collect`. That one sorts first, and has a sort of its own, of about 6 kB, at each place where it is used.
    fn collect_tree<Tree: Default + Extend<Self::Item>>(self) -> Tree {
        let mut tree = Tree::default();
        tree.extend(self);
        tree
    }
}

impl<I: Iterator> CollectTree for I {}
