//! The panels in a browser: a page that is built in, and a WebSocket that keeps it live.

mod access;
mod address;
mod commands;
mod files;
mod session;

use std::convert::Infallible;
use std::sync::Arc;
use std::time::Duration;

use access::Access;
pub use address::ListenAddress;
use anyhow::{Context, Result};
use axum::extract::{Request, State, WebSocketUpgrade};
use axum::http::StatusCode;
use axum::middleware::{Next, from_fn_with_state};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use axum::{Extension, Router};
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use rustix::net::sockopt;
use session::{MESSAGE_BYTES, PageHistory, Sources};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::{OwnedSemaphorePermit, Semaphore, watch};

use crate::client::connection::{Client, HistoryEntry, HistoryFollower, HistoryRange};
use crate::client::picture::{Change, PanelWatcher, Watched};

const CONNECTIONS: u32 = 64;
/// The smallest limit that hyper takes.
const REQUEST_BYTES: usize = 8192;
const REQUEST_TIMEOUT: Duration = Duration::from_secs(5);
/// The kernel then asks whether a silent browser is still there, which costs this process nothing.
const KEEPALIVE: Duration = Duration::from_secs(10);
const HISTORY_LINES: u32 = 100;
const HISTORY_RANGE: HistoryRange = HistoryRange { since: None, most: Some(HISTORY_LINES), only_new: false };
/// The time for the browsers to be told of the end, and for their keys to come up.
const CLOSING_TIMEOUT: Duration = Duration::from_secs(2);

pub struct WebServer {
    pub url: String,
    pub is_on_loopback: bool,
    listener: TcpListener,
    access: Arc<Access>,
    watcher: PanelWatcher,
    watched: Watched,
    client: Client,
    names: Vec<String>,
}

/// One of the `CONNECTIONS`. A WebSocket keeps it after its request has ended.
#[derive(Clone)]
struct Connection {
    local_address: std::net::IpAddr,
    _permit: Arc<OwnedSemaphorePermit>,
}

impl WebServer {
    /// For the panels with these names, or else all.
    pub async fn listen(address: &ListenAddress, client: &Client, names: &[String]) -> Result<Self> {
        let listener = TcpListener::bind((address.host.as_str(), address.port))
            .await
            .with_context(|| format!("cannot listen on {address}"))?;
        let (bound, access) = (listener.local_addr()?, Access::new(&address.host)?);
        let (watcher, watched) = PanelWatcher::begin(client, names).await?;
        Ok(Self {
            url: format!("http://{}/{}/", address::to_visit(bound), access.token),
            is_on_loopback: bound.ip().is_loopback(),
            listener,
            access: Arc::new(access),
            watcher,
            watched,
            client: client.clone(),
            names: names.to_vec(),
        })
    }

    /// Serves for as long as `work` takes.
    pub async fn serve_during<T>(self, work: impl Future<Output = T>) -> Result<T> {
        self.serve_and_tell_end(work, |_| None).await
    }

    /// `describe_end` can give the pages a sentence about how `work` has ended.
    pub async fn serve_and_tell_end<T>(
        self,
        work: impl Future<Output = T>,
        describe_end: impl FnOnce(&T) -> Option<String>,
    ) -> Result<T> {
        let (panel_sender, panels) = watch::channel(self.watched);
        let (history_sender, history) = watch::channel(PageHistory::Lines(Vec::new()));
        let (end_sender, end) = watch::channel(String::new());
        let permits = Arc::new(Semaphore::new(CONNECTIONS as usize));
        let router = files::router()
            .route("/{token}/socket", get(open_socket))
            .layer(from_fn_with_state(self.access, guard))
            .with_state(Sources { panels, history, end });
        let outcome = tokio::select! {
            outcome = work => Ok(outcome),
            Err(error) = follow_panels(self.watcher, &panel_sender) => Err(error),
            never = follow_history(&self.client, &self.names, &history_sender) => never,
            never = accept(self.listener, &permits, router) => never,
        };
        let close = async {
            // The follower lags, and the last entries may say why a program has failed.
            if let Ok(mut follower) = HistoryFollower::new(&self.client, &self.names).await
                && let Ok(entries) = follower.read(HISTORY_RANGE).await
            {
                history_sender.send_replace(newest_lines(&entries, &follower));
            }
            let sentence = outcome.as_ref().ok().and_then(describe_end);
            end_sender.send_replace(sentence.unwrap_or_else(|| "segpanel has been stopped.".into()));
            permits.acquire_many(CONNECTIONS).await
        };
        _ = tokio::time::timeout(CLOSING_TIMEOUT, close).await;
        outcome
    }
}

async fn guard(
    State(access): State<Arc<Access>>,
    Extension(connection): Extension<Connection>,
    request: Request,
    next: Next,
) -> Response {
    match access.check(&request, connection.local_address) {
        Ok(host) => (files::HEADERS, files::security_policy(&host), next.run(request).await).into_response(),
        Err(cause) => files::refusal(StatusCode::FORBIDDEN, cause),
    }
}

async fn open_socket(
    State(sources): State<Sources>,
    Extension(connection): Extension<Connection>,
    upgrade: WebSocketUpgrade,
) -> Response {
    let upgrade =
        upgrade.max_message_size(MESSAGE_BYTES).max_frame_size(MESSAGE_BYTES).read_buffer_size(MESSAGE_BYTES);
    upgrade.on_upgrade(async move |socket| {
        session::run(socket, sources).await;
        drop(connection);
    })
}

/// Further connections wait in the kernel until one has ended.
async fn accept<Never>(listener: TcpListener, permits: &Arc<Semaphore>, router: Router) -> Never {
    loop {
        let (Ok(permit), Ok((stream, _))) = (permits.clone().acquire_owned().await, listener.accept().await)
        else {
            // An error such as a lack of file descriptors may pass.
            tokio::time::sleep(Duration::from_millis(100)).await;
            continue;
        };
        tokio::spawn(serve_connection(stream, permit, router.clone()));
    }
}

async fn serve_connection(stream: TcpStream, permit: OwnedSemaphorePermit, router: Router) -> Result<()> {
    stream.set_nodelay(true)?;
    sockopt::set_socket_keepalive(&stream, true)?;
    sockopt::set_tcp_keepidle(&stream, KEEPALIVE)?;
    sockopt::set_tcp_keepintvl(&stream, KEEPALIVE)?;
    sockopt::set_tcp_user_timeout(&stream, 2 * KEEPALIVE.as_millis() as u32)?;
    let connection = Connection { local_address: stream.local_addr()?.ip(), _permit: Arc::new(permit) };
    let service = TowerToHyperService::new(router.layer(Extension(connection)));
    let mut http = http1::Builder::new();
    http.timer(TokioTimer::new()).header_read_timeout(REQUEST_TIMEOUT).max_buf_size(REQUEST_BYTES);
    Ok(http.serve_connection(TokioIo::new(stream), service).with_upgrades().await?)
}

async fn follow_panels(mut watcher: PanelWatcher, sender: &watch::Sender<Watched>) -> Result<()> {
    loop {
        match watcher.next().await? {
            Change::Properties { path, properties } => {
                let mut outcome = Ok(());
                sender.send_modify(|watched| outcome = watched.update(&path, properties));
                outcome?;
            }
            Change::Panels => _ = sender.send_replace(watcher.read_panels().await),
        }
    }
}

/// The page goes on without a history that cannot be read, and says why.
async fn follow_history<Never>(
    client: &Client,
    names: &[String],
    sender: &watch::Sender<PageHistory>,
) -> Never {
    let follow = async || -> Result<Infallible> {
        let mut follower = HistoryFollower::new(client, names).await?;
        let mut entries = follower.read(HISTORY_RANGE).await?;
        loop {
            sender.send_replace(newest_lines(&entries, &follower));
            entries = follower.read_more(HISTORY_RANGE).await?;
        }
    };
    let Err(error) = follow().await;
    sender.send_replace(PageHistory::Unavailable(error.to_string()));
    std::future::pending().await
}

fn newest_lines(entries: &[HistoryEntry], follower: &HistoryFollower) -> PageHistory {
    let newest = entries.iter().rev().take(HISTORY_LINES as usize);
    PageHistory::Lines(newest.map(|entry| entry.line(follower.has_several_panels())).collect())
}
