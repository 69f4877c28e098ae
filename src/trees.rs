//! Collecting into a `BTreeMap` or a `BTreeSet`, with less code in the daemon.

pub trait CollectTree: Iterator + Sized {
    /// Like `collect`, which sorts first, and so adds about 6 kB of sorting code at each place where it is used.
    fn collect_tree<Tree: Default + Extend<Self::Item>>(self) -> Tree {
        let mut tree = Tree::default();
        tree.extend(self);
        tree
    }
}

impl<I: Iterator> CollectTree for I {}
