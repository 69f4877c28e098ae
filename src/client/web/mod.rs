//! The panels in a browser: a page that is built in, and a WebSocket that keeps it live.

mod access;
mod address;
mod commands;
mod session;

use std::sync::Arc;
use std::time::Duration;

use access::Access;
pub use address::ListenAddress;
use anyhow::{Context, Result};
use axum::extract::{Request, State, WebSocketUpgrade};
use axum::http::{HeaderName, StatusCode, header};
use axum::middleware::{Next, from_fn_with_state};
use axum::response::{Html, IntoResponse, Response};
use axum::routing::get;
use axum::{Extension, Router};
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use rustix::net::sockopt;
use session::{PageHistory, Sources};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::{OwnedSemaphorePermit, Semaphore, watch};

use crate::client::connection::{Client, HistoryFollower, HistoryRange};
use crate::client::picture::{PanelWatcher, Watched};

const CONNECTIONS: u32 = 64;
/// It is the least that hyper takes.
const REQUEST_BYTES: usize = 8192;
const REQUEST_TIMEOUT: Duration = Duration::from_secs(5);
const MESSAGE_BYTES: usize = 1024;
/// The kernel then asks whether a silent browser is still there, which costs this process nothing.
const KEEPALIVE: Duration = Duration::from_secs(10);
const HISTORY_LINES: u32 = 100;
/// For the browsers' keys to come up at the end.
const CLOSING_TIMEOUT: Duration = Duration::from_secs(2);

const RESPONSE_HEADERS: [(HeaderName, &str); 4] = [
    (
        header::CONTENT_SECURITY_POLICY,
        "default-src 'self'; img-src data:; base-uri 'none'; frame-ancestors 'none'",
    ),
    (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
    // The address holds the token.
    (header::REFERRER_POLICY, "no-referrer"),
    (header::CACHE_CONTROL, "no-store"),
];

pub struct WebServer {
    pub url: String,
    pub is_on_loopback: bool,
    listener: TcpListener,
    access: Arc<Access>,
    watcher: PanelWatcher,
    watched: Watched,
    history: HistoryFollower,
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
            history: HistoryFollower::new(client, names).await?,
        })
    }

    /// Serves for as long as `work` takes.
    pub async fn serve_during<T>(self, work: impl Future<Output = T>) -> Result<T> {
        let (panel_sender, panels) = watch::channel(self.watched.clone());
        let (history_sender, history) = watch::channel(PageHistory::Lines(Vec::new()));
        let permits = Arc::new(Semaphore::new(CONNECTIONS as usize));
        let router = router(self.access, Sources { panels, history });
        let outcome = tokio::select! {
            outcome = work => Ok(outcome),
            Err(error) = follow_panels(self.watcher, self.watched, panel_sender) => Err(error),
            never = follow_history(self.history, history_sender) => never,
            never = accept(self.listener, &permits, router) => never,
        };
        _ = tokio::time::timeout(CLOSING_TIMEOUT, permits.acquire_many(CONNECTIONS)).await;
        outcome
    }
}

fn router(access: Arc<Access>, sources: Sources) -> Router {
    let file = |content_type, text: &'static str| get(([(header::CONTENT_TYPE, content_type)], text));
    Router::new()
        .route("/{token}/", get(Html(include_str!("page/index.html"))))
        .route("/{token}/page.css", file("text/css", include_str!("page/page.css")))
        .route("/{token}/page.js", file("text/javascript", include_str!("page/page.js")))
        .route("/{token}/controls.js", file("text/javascript", include_str!("page/controls.js")))
        .route("/{token}/buzzer.js", file("text/javascript", include_str!("page/buzzer.js")))
        .route("/{token}/socket", get(open_socket))
        .layer(from_fn_with_state(access, guard))
        .with_state(sources)
}

async fn guard(
    State(access): State<Arc<Access>>,
    Extension(connection): Extension<Connection>,
    request: Request,
    next: Next,
) -> Response {
    match access.check(&request, connection.local_address) {
        Ok(()) => (RESPONSE_HEADERS, next.run(request).await).into_response(),
        Err(cause) => {
            (StatusCode::FORBIDDEN, RESPONSE_HEADERS, [(header::CONNECTION, "close")], cause).into_response()
        }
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
            // Such as no free file descriptor, which may pass.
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

async fn follow_panels(
    mut watcher: PanelWatcher,
    mut watched: Watched,
    sender: watch::Sender<Watched>,
) -> Result<()> {
    loop {
        let change = watcher.next().await?;
        watcher.apply(change, &mut watched).await?;
        sender.send_replace(watched.clone());
    }
}

/// The page goes on without a history that cannot be read, and says why.
async fn follow_history<Never>(mut follower: HistoryFollower, sender: watch::Sender<PageHistory>) -> Never {
    let range = HistoryRange { most: Some(HISTORY_LINES), ..HistoryRange::default() };
    let mut read = follower.read(range).await;
    while let Ok(entries) = read {
        let newest = entries.iter().rev().take(HISTORY_LINES as usize);
        sender.send_replace(PageHistory::Lines(
            newest.map(|entry| entry.line(follower.has_several_panels)).collect(),
        ));
        read = follower.read_more(range).await;
    }
    sender.send_replace(PageHistory::Unavailable(
        read.err().map(|error| error.to_string()).unwrap_or_default(),
    ));
    // Signals would pile up for it.
    drop(follower);
    std::future::pending().await
}
