//! The replies and signals that wait until preferences are on the disk.

use std::collections::VecDeque;

use zbus::Message;

use super::Outbox;
use super::call::DeferredReply;
use crate::daemon::storage::SaveReport;
use crate::errors::RequestError;
use crate::limits::UNSAVED_CHANGES;

pub enum AfterSaving {
    Signal(zbus::Result<Message>),
    Reply(DeferredReply),
}

/// Each message with the revision of the file that it waits for, oldest first.
#[derive(Default)]
pub struct UnsavedMessages(VecDeque<(u64, AfterSaving)>);

impl UnsavedMessages {
    pub fn check_room(&self) -> Result<(), RequestError> {
        match self.0.len() {
            ..UNSAVED_CHANGES => Ok(()),
            _ => Err(RequestError::LimitExceeded(format!(
                "{UNSAVED_CHANGES} changes wait for the disk; wait for one to return"
            ))),
        }
    }

    pub fn push(&mut self, revision: u64, message: AfterSaving) {
        self.0.push_back((revision, message));
    }

    /// A value that could not be saved is still in use, so its signal is sent all the same.
    pub fn send_due(&mut self, report: &SaveReport, outbox: &mut Outbox) {
        let due = self.0.iter().take_while(|(revision, _)| *revision <= report.revision).count();
        for (_, message) in self.0.drain(..due) {
            match message {
                AfterSaving::Signal(signal) => outbox.push_event(signal),
                AfterSaving::Reply(reply) if report.problem.is_empty() => outbox.push(Ok(reply.succeed())),
                AfterSaving::Reply(reply) => {
                    outbox.push(reply.fail(RequestError::NotSaved(report.problem.clone())))
                }
            }
        }
    }
}
