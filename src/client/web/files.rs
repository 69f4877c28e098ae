//! The page's files, and the page that stands in for them when a request is refused.

use axum::Router;
use axum::http::{HeaderName, StatusCode, Uri, header};
use axum::response::{Html, IntoResponse, Redirect, Response};
use axum::routing::get;
use maud::{DOCTYPE, html};

pub const HEADERS: [(HeaderName, &str); 3] = [
    (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
    // The address holds the token.
    (header::REFERRER_POLICY, "no-referrer"),
    (header::CACHE_CONTROL, "no-store"),
];
const POLICY: &str = "default-src 'self'; img-src data:; base-uri 'none'; frame-ancestors 'none'";

pub fn router<State: Clone + Send + Sync + 'static>() -> Router<State> {
    let file = |content_type, text: &'static str| get(([(header::CONTENT_TYPE, content_type)], text));
    let script = |text| file("text/javascript", text);
    Router::new()
        // The page names its files relative to its address, which therefore has to end in a slash.
        .route("/{token}", get(async |uri: Uri| Redirect::temporary(&format!("{}/", uri.path()))))
        .route("/{token}/", get(Html(include_str!("page/index.html"))))
        .route("/{token}/page.css", file("text/css", include_str!("page/page.css")))
        .route("/{token}/page.js", script(include_str!("page/page.js")))
        .route("/{token}/connection.js", script(include_str!("page/connection.js")))
        .route("/{token}/controls.js", script(include_str!("page/controls.js")))
        .route("/{token}/knob.js", script(include_str!("page/knob.js")))
        .route("/{token}/history.js", script(include_str!("page/history.js")))
        .route("/{token}/buzzer.js", script(include_str!("page/buzzer.js")))
        .fallback(async || {
            refusal(StatusCode::NOT_FOUND, "There is no such page. Use the address that segpanel printed.")
        })
}

/// The socket is named, since older Safari does not count it as `'self'`.
pub fn security_policy(host: &str) -> [(HeaderName, String); 1] {
    [(header::CONTENT_SECURITY_POLICY, format!("{POLICY}; connect-src 'self' ws://{host}"))]
}

pub fn refusal(status: StatusCode, cause: &str) -> Response {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            meta charset="utf-8";
            meta name="viewport" content="width=device-width, initial-scale=1";
            meta name="color-scheme" content="dark";
            title { "segpanel" }
            link rel="icon" href="data:,";
            h1 { "segpanel" }
            p { (cause) }
        }
    };
    let headers = [(header::CONTENT_SECURITY_POLICY, POLICY), (header::CONNECTION, "close")];
    (status, HEADERS, headers, Html(page.into_string())).into_response()
}
