//! The content of a long-running command, on the panel or on a layer, followed through restarts of the daemon.

use std::time::Instant;

use anyhow::Result;

use super::signals::{ContentChange, QuestionChange};
use super::{
    ContentArguments, NoResponse, ObjectGone, ObjectProxy, PanelEvent, PanelSubscription, ShowRequest,
    new_content_id,
};
use crate::api::LAYER;
use crate::display::panel::ContentState;

#[derive(Clone, Copy)]
pub enum SessionLayer {
    Base,
    Layer {
        priority: i32,
    },
    /// This layer keeps the panel awake, as a notification does.
    Notification {
        priority: i32,
    },
}

pub enum SessionEvent {
    /// A change of the question that was last asked.
    Question(QuestionChange),
    /// What was last shown has reached its end.
    Completed,
    Replaced,
    /// No key has come for a notification that waited for one.
    TimedOut,
    /// The daemon may have lost what was shown, so `restore` should be called.
    Renewed,
}

struct LatestContent {
    id: String,
    request: ShowRequest,
    is_accepted: bool,
    /// The time from which the request's `stale_ms` counts.
    written_at: Instant,
    /// The daemon's last report on the content, and when that came.
    last_change: Option<(ContentChange, Instant)>,
}

pub struct DisplaySession {
    subscription: PanelSubscription,
    session_layer: SessionLayer,
    layer: Option<ObjectProxy>,
    /// The layer's latest checkpoint.
    checkpoint: String,
    latest: Option<LatestContent>,
    /// An end that `next` has yet to return.
    unreported_end: Option<SessionEvent>,
    is_daemon_down: bool,
}

impl SessionLayer {
    pub fn of_priority(priority: Option<i32>) -> Self {
        priority.map_or(Self::Base, |priority| Self::Layer { priority })
    }
}

impl LatestContent {
    fn has_ended(&self) -> bool {
        self.last_change.as_ref().is_some_and(|(change, _)| change.state.is_an_end())
    }

    /// Returns the content's end, the first time that the end is reported.
    fn note(&mut self, change: ContentChange) -> Option<SessionEvent> {
        if change.id != self.id || self.has_ended() {
            return None;
        }
        match self.last_change.insert((change, Instant::now())).0.state {
            ContentState::Completed => Some(SessionEvent::Completed),
            ContentState::Replaced => Some(SessionEvent::Replaced),
            ContentState::TimedOut => Some(SessionEvent::TimedOut),
            ContentState::Running | ContentState::Paused => None,
        }
    }

    /// Makes a countdown that the daemon has lost go on from where it was. Anyone may have paused it.
    fn continue_countdown(&mut self) {
        if let (ContentArguments::Timer { seconds }, Some((change, heard_at))) =
            (&mut self.request.content, &self.last_change)
        {
            let is_paused = change.state == ContentState::Paused;
            let passed = if is_paused { 0.0 } else { heard_at.elapsed().as_secs_f64() };
            *seconds = (change.seconds - passed).max(0.0);
            let mut options = std::mem::take(&mut self.request.options);
            // A time of day that has passed meanwhile must not become tomorrow's.
            if let Some(until) = options.take("until").filter(|_| *seconds > 0.0 && !is_paused) {
                (*seconds, options) = (0.0, options.with("until", until));
            }
            self.request.options = options.with("paused", is_paused);
        }
    }
}

impl DisplaySession {
    pub fn new(subscription: PanelSubscription, session_layer: SessionLayer) -> Self {
        Self {
            subscription,
            session_layer,
            layer: None,
            checkpoint: String::new(),
            latest: None,
            unreported_end: None,
            is_daemon_down: false,
        }
    }

    pub fn panel(&self) -> &ObjectProxy {
        &self.subscription.panel
    }

    /// False if the daemon was not there for the last `show`, or has gone since.
    pub fn is_up_to_date(&self) -> bool {
        self.latest.as_ref().is_none_or(|latest| latest.is_accepted && !self.is_daemon_down)
    }

    /// Does not fail for a loose cable or a daemon that is down. [`SessionEvent::Renewed`] tells when the
    /// daemon is back.
    pub async fn show(&mut self, mut request: ShowRequest) -> Result<()> {
        let id = new_content_id();
        request.options = request.options.with("id", id.clone());
        self.latest = Some(LatestContent {
            id,
            request,
            is_accepted: false,
            written_at: Instant::now(),
            last_change: None,
        });
        if self.is_daemon_down { Ok(()) } else { ignore_object_gone(self.send_latest().await) }
    }

    /// Cancel-safe.
    pub async fn next(&mut self) -> Result<SessionEvent> {
        loop {
            if let Some(end) = self.unreported_end.take() {
                return Ok(end);
            }
            match self.subscription.next().await? {
                PanelEvent::Question(change)
                    if self.latest.as_ref().is_some_and(|latest| latest.id == change.id) =>
                {
                    return Ok(SessionEvent::Question(change));
                }
                PanelEvent::Question(_) | PanelEvent::Key(_) | PanelEvent::Finished { .. } => {}
                PanelEvent::Content(change) => {
                    self.unreported_end = self.latest.as_mut().and_then(|latest| latest.note(change))
                }
                PanelEvent::Checkpoint(checkpoint) => self.checkpoint = checkpoint,
                // The layer may be the next daemon's already, if a call has waited for that daemon.
                PanelEvent::DaemonLeft => self.is_daemon_down = true,
                PanelEvent::Renewed => return Ok(SessionEvent::Renewed),
            }
        }
    }

    /// Puts back what the daemon has lost, and disturbs nothing that it still has.
    pub async fn restore(&mut self) -> Result<()> {
        self.is_daemon_down = false;
        if let Some(LatestContent { request, written_at, .. }) = &mut self.latest {
            request.options.count_towards_stale(std::mem::replace(written_at, Instant::now()).elapsed());
        }
        ignore_object_gone(match self.session_layer {
            SessionLayer::Base => self.restore_on_panel().await,
            _ => self.restore_layer().await,
        })
    }

    /// The key that has ended the alarm that was last shown.
    pub async fn alarm_key(&self) -> Result<String> {
        self.panel().alarm_key(self.latest.as_ref().map_or("", |latest| &latest.id)).await
    }

    /// Returns once the layer has gone, so that a script's next command finds what lay beneath.
    pub async fn close(self) {
        if let Some(layer) = self.layer {
            // If the call fails, the layer goes when this process ends.
            _ = layer.call(LAYER, "Release", &()).await;
        }
    }

    async fn restore_on_panel(&mut self) -> Result<()> {
        let Some(latest) = self.latest.as_mut().filter(|latest| !latest.has_ended()) else { return Ok(()) };
        if let Some(change) =
            self.subscription.panel.content_state(latest.request.interface(), &latest.id).await?
        {
            latest.is_accepted = true;
            self.unreported_end = latest.note(change);
            return Ok(());
        }
        // A notification or a tune is news only once.
        if latest.is_accepted
            && matches!(
                latest.request.content,
                ContentArguments::Notification { .. } | ContentArguments::Tune(_)
            )
        {
            self.unreported_end = Some(SessionEvent::Replaced);
            return Ok(());
        }
        latest.continue_countdown();
        self.send_latest().await
    }

    /// Content that the layer still has is known by its id, and so is not started again.
    async fn restore_layer(&mut self) -> Result<()> {
        match self.send_latest().await {
            // The layer went with a daemon, a connection, or a panel that a reload has since brought back.
            Err(error) if error.is::<ObjectGone>() && self.layer.take().is_some() => self.send_latest().await,
            outcome => outcome,
        }
    }

    /// A layer is acquired only for content, since only a call on the layer shows that it has gone.
    async fn send_latest(&mut self) -> Result<()> {
        if let SessionLayer::Layer { priority } | SessionLayer::Notification { priority } = self.session_layer
            && self.layer.is_none()
            && self.latest.is_some()
        {
            self.layer = Some(self.acquire(priority).await?);
        }
        let Some(latest) = &mut self.latest else { return Ok(()) };
        ignore_no_response(match &self.layer {
            Some(layer) => latest.request.show_on_layer(layer).await,
            None => latest.request.show_on(&self.subscription.panel).await,
        })?;
        latest.is_accepted = true;
        Ok(())
    }

    async fn acquire(&self, priority: i32) -> Result<ObjectProxy> {
        let layer = self.panel().layer(priority).await?;
        ignore_no_response(layer.call(LAYER, "Resume", &self.checkpoint).await)?;
        if let SessionLayer::Notification { .. } = self.session_layer {
            ignore_no_response(layer.call(LAYER, "KeepAwake", &true).await)?;
        }
        Ok(layer)
    }
}

/// The daemon keeps a change for a chip that does not answer.
fn ignore_no_response(outcome: Result<()>) -> Result<()> {
    outcome.or_else(|error| if error.is::<NoResponse>() { Ok(()) } else { Err(error) })
}

/// A daemon that has gone will be heard when it is back.
fn ignore_object_gone(outcome: Result<()>) -> Result<()> {
    outcome.or_else(|error| if error.is::<ObjectGone>() { Ok(()) } else { Err(error) })
}
