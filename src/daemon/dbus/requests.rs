//! Handing a call to the core as a request, and what its reply then waits for.

use serde::Serialize;
use zbus::DynamicType;

use super::Service;
use super::call::{Call, CallResult};
use super::error_reply::ErrorReply;
use super::unsaved::AfterSaving;
use crate::appliance::Request;
use crate::clock::Now;
use crate::daemon::parts::Submission;

/// A request that has been carried out, and not yet answered.
pub struct PendingRequest {
    submission: Submission,
    pub losses: Vec<String>,
    pub time: Now,
}

impl Service<'_> {
    /// Replies once the chips have been sent the change.
    pub(super) fn request(&mut self, call: &Call, request: Request) -> CallResult {
        let pending = self.carry_out(call, request)?;
        self.reply_when_sent(call, &pending, &())
    }

    /// Replies once the preferences are on the disk, whatever the chips do.
    pub(super) fn request_and_save(&mut self, call: &Call, request: Request) -> CallResult {
        self.server.unsaved.check_room()?;
        self.carry_out(call, request)?;
        if let Some(reply) = call.deferred_reply(&())? {
            self.server.unsaved.push(self.storage.preferences.revision(), AfterSaving::Reply(reply));
        }
        Ok(())
    }

    /// Carries out `request` on the panel or the layer that was called, and sends no reply.
    pub(super) fn carry_out(&mut self, call: &Call, request: Request) -> Result<PendingRequest, ErrorReply> {
        let ((index, target), time) = (call.object.panel()?, self.clock.now());
        let (submission, losses) = self.panels[index].request(&call.sender, target, request, &time)?;
        self.publish(index);
        Ok(PendingRequest { submission, losses, time })
    }

    /// The reply follows the signals for what the request has started and ended.
    pub(super) fn reply_when_sent(
        &mut self,
        call: &Call,
        pending: &PendingRequest,
        body: &(impl Serialize + DynamicType),
    ) -> CallResult {
        if let Some(reply) = call.deferred_reply(body)? {
            self.panel_mut(call)?.1.queue_reply(reply, pending.submission);
        }
        Ok(())
    }
}
