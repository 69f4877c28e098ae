//! Where a command that stays shows its content: the panel itself, or a layer that is made again
//! whenever the daemon has lost it.

use anyhow::Result;
use zbus::message::Sequence;

use super::signals::{Ending, KeyEvent};
use super::{
    ContentArguments, NoResponse, ObjectGone, ObjectProxy, PanelEvent, PanelSubscription, ShowRequest,
};
use crate::api::LAYER;
use crate::display::board::same_name;

#[derive(Clone, Copy)]
pub enum SessionLayer {
    Base,
    Layer { priority: i32 },
    LayerWithKeys { priority: i32 },
}

pub enum SessionEvent {
    /// A grabbed key's.
    Key(KeyEvent),
    /// What was last shown has reached its end.
    Completed,
    Replaced,
    /// The daemon may have lost what was shown, which should be shown again.
    Renewed,
}

/// How to know the signal that ends what was last shown.
struct ShownContent {
    /// `None` for a notification.
    field: Option<String>,
    /// A signal that came before the reply is for the content that this replaced.
    reply: Sequence,
}

pub struct DisplaySession {
    subscription: PanelSubscription,
    session_layer: SessionLayer,
    layer: Option<ObjectProxy>,
    shown: Option<ShownContent>,
    /// Nothing is sent meanwhile: a new daemon may have given our layer's path to someone else.
    is_lost: bool,
}

impl DisplaySession {
    pub fn new(subscription: PanelSubscription, session_layer: SessionLayer) -> Self {
        Self { subscription, session_layer, layer: None, shown: None, is_lost: false }
    }

    pub fn panel(&self) -> &ObjectProxy {
        &self.subscription.panel
    }

    /// False if the daemon was not there for the last `show`, or has gone since.
    pub fn is_up_to_date(&self) -> bool {
        self.shown.is_some()
    }

    /// Outlasts a loose cable and a daemon that is down; [`SessionEvent::Renewed`] tells when that is back.
    pub async fn show(&mut self, request: &ShowRequest) -> Result<()> {
        self.shown = None;
        if self.is_lost {
            return Ok(());
        }
        let reply = match self.send(request).await.map_err(anyhow::Error::downcast::<NoResponse>) {
            Ok(reply) => reply,
            Err(Ok(no_response)) => no_response.position,
            Err(Err(error)) if error.is::<ObjectGone>() => return Ok(()),
            Err(Err(error)) => return Err(error),
        };
        let field = match request.content {
            ContentArguments::Notification { .. } => None,
            _ => Some(request.options.field().to_owned()),
        };
        self.shown = Some(ShownContent { field, reply });
        Ok(())
    }

    /// Loses nothing if it is cancelled.
    pub async fn next(&mut self) -> Result<SessionEvent> {
        loop {
            match self.subscription.next().await? {
                PanelEvent::Key { path, event }
                    if self.layer.as_ref().is_some_and(|layer| layer.path == path) =>
                {
                    return Ok(SessionEvent::Key(event));
                }
                PanelEvent::Ended { path, ending } if self.is_ours(&path, &ending) => {
                    return Ok(if ending.completed {
                        SessionEvent::Completed
                    } else {
                        SessionEvent::Replaced
                    });
                }
                PanelEvent::Lost => {
                    self.is_lost = true;
                    self.layer = None;
                    self.shown = None;
                }
                PanelEvent::Renewed => {
                    self.is_lost = false;
                    return Ok(SessionEvent::Renewed);
                }
                PanelEvent::Key { .. } | PanelEvent::Ended { .. } => {}
            }
        }
    }

    /// Returns once the layer has gone, so that a script's next command finds what lay beneath.
    pub async fn close(self) {
        if let Some(layer) = self.layer {
            // Failing this, it goes when this process does.
            _ = layer.call(LAYER, "Release", &()).await;
        }
    }

    async fn send(&mut self, request: &ShowRequest) -> Result<Sequence> {
        let (SessionLayer::Layer { priority } | SessionLayer::LayerWithKeys { priority }) =
            self.session_layer
        else {
            return request.send_to_panel(self.panel()).await;
        };
        let layer = match self.layer.take() {
            Some(layer) => layer,
            None => self.acquire(priority).await?,
        };
        request.send_to_layer(self.layer.insert(layer)).await
    }

    /// The grab comes before any content, so that whoever sees a menu can work it.
    async fn acquire(&self, priority: i32) -> Result<ObjectProxy> {
        let layer = self.panel().layer(priority).await?;
        if let SessionLayer::LayerWithKeys { .. } = self.session_layer {
            let every_key: Vec<String> = Vec::new();
            match layer.call(LAYER, "GrabKeys", &every_key).await {
                Err(error) if error.is::<NoResponse>() => {}
                outcome => outcome?,
            }
        }
        Ok(layer)
    }

    fn is_ours(&self, path: &str, ending: &Ending) -> bool {
        let Some(shown) = &self.shown else { return false };
        let is_same_content = match (&shown.field, &ending.field) {
            (Some(ours), Some(theirs)) => same_name(ours, theirs),
            (None, None) => true,
            _ => false,
        };
        let target = self.layer.as_ref().unwrap_or(self.panel());
        is_same_content && path == target.path && ending.position > shown.reply
    }
}
