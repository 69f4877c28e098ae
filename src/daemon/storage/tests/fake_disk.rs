//! A directory that can fail at any step, be mounted late, and lose to a power cut whatever has not been synced.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::io;
use std::path::PathBuf;
use std::rc::Rc;

use crate::daemon::storage::directory::{Directory, Outlasts};

#[derive(Clone, Default)]
pub struct FakeDisk(Rc<RefCell<State>>);

#[derive(Default)]
struct State {
    disk: Volume,
    /// What the daemon sees while the disk is not mounted.
    mount_point: Option<Volume>,
    /// Once this count is zero, every step fails.
    steps_left: Option<u8>,
    writes: u32,
}

#[derive(Default)]
struct Volume {
    names: BTreeMap<String, Rc<RefCell<Inode>>>,
    synced_names: BTreeMap<String, Rc<RefCell<Inode>>>,
}

#[derive(Default)]
struct Inode {
    bytes: Vec<u8>,
    is_synced: bool,
}

impl FakeDisk {
    pub fn with_file(name: &str, text: &str) -> Self {
        let disk = Self::default();
        disk.replace(name, text.as_bytes(), usize::MAX, Outlasts::APowerCut).unwrap();
        disk.0.borrow_mut().writes = 0;
        disk
    }

    /// `None` mends the disk.
    pub fn fail_after(&self, steps: Option<u8>) {
        self.0.borrow_mut().steps_left = steps;
    }

    pub fn set_mounted(&self, is_mounted: bool) {
        self.0.borrow_mut().mount_point = (!is_mounted).then(Volume::default);
    }

    pub fn is_mounted(&self) -> bool {
        self.0.borrow().mount_point.is_none()
    }

    pub fn is_failing(&self) -> bool {
        self.0.borrow().steps_left.is_some()
    }

    pub fn writes(&self) -> u32 {
        self.0.borrow().writes
    }

    /// A name that has not been synced may reach the disk all the same, and before its file's bytes do.
    pub fn cut_power(&self, keeps_new_names: bool) {
        let disk = &mut self.0.borrow_mut().disk;
        if !keeps_new_names {
            disk.names = disk.synced_names.clone();
        }
        disk.synced_names = disk.names.clone();
        for mut inode in disk.names.values().map(|inode| inode.borrow_mut()).filter(|inode| !inode.is_synced)
        {
            inode.bytes.pop();
        }
    }

    fn step<T>(&self, act: impl FnOnce(&mut Volume) -> Option<T>) -> io::Result<T> {
        let State { disk, mount_point, steps_left, .. } = &mut *self.0.borrow_mut();
        if let Some(left) = steps_left {
            *left = left.checked_sub(1).ok_or_else(|| io::Error::other("the disk has failed"))?;
        }
        act(mount_point.as_mut().unwrap_or(disk)).ok_or_else(|| io::ErrorKind::NotFound.into())
    }
}

impl Directory for FakeDisk {
    fn path_of(&self, name: &str) -> PathBuf {
        name.into()
    }

    fn has(&self, name: &str) -> bool {
        self.step(|volume| volume.names.get(name).map(drop)).is_ok()
    }

    fn read_at_most(&self, name: &str, bytes: usize) -> io::Result<Vec<u8>> {
        self.step(|volume| Some(volume.names.get(name)?.borrow().bytes.iter().copied().take(bytes).collect()))
    }

    fn write(&self, name: &str, bytes: &[u8], outlasts: Outlasts) -> io::Result<()> {
        self.0.borrow_mut().writes += 1;
        let inode = self.step(|volume| Some(volume.names.entry(name.to_owned()).or_default().clone()))?;
        inode.take();
        self.step(|_| Some(()))?;
        inode.borrow_mut().bytes = bytes.to_vec();
        self.step(|_| Some(()))?;
        inode.borrow_mut().is_synced = outlasts == Outlasts::APowerCut;
        Ok(())
    }

    fn rename(&self, from: &str, to: &str) -> io::Result<()> {
        self.step(|volume| {
            volume.names.remove(from).map(|inode| _ = volume.names.insert(to.to_owned(), inode))
        })
    }

    fn sync(&self) -> io::Result<()> {
        self.step(|volume| {
            volume.synced_names = volume.names.clone();
            Some(())
        })
    }
}
