//! The outcomes of the checks, in order.

use std::fmt;

use serde::Serialize;

use crate::errors::printable;
use crate::hardware::worker::Health;

#[derive(Serialize)]
struct CheckResult {
    check: String,
    ok: bool,
    /// The check passes, but what it found is likely to do harm.
    warning: bool,
    /// After a failure or a warning, this ends with the fix.
    detail: String,
}

#[derive(Default, Serialize)]
pub struct CheckResults(Vec<CheckResult>);

impl CheckResults {
    /// Returns true if the check passed.
    pub fn note(&mut self, check: impl Into<String>, outcome: Result<String, String>) -> bool {
        let ok = outcome.is_ok();
        let (Ok(detail) | Err(detail)) = outcome;
        self.0.push(CheckResult { check: check.into(), ok, warning: false, detail });
        ok
    }

    pub fn warn(&mut self, check: &str, detail: String) {
        self.0.push(CheckResult { check: check.into(), ok: true, warning: true, detail });
    }

    /// `problem` counts if the `health` is `no-response`.
    pub fn note_health(&mut self, panel: &str, health: &str, problem: &str) {
        let outcome = if health == Health::Ok.name() {
            Ok("it answers".into())
        } else if health == Health::Unverified.name() {
            Ok("this chip never answers, so only its display can tell".into())
        } else {
            Err(problem.into())
        };
        self.note(format!("panel {panel} chip"), outcome);
    }

    pub fn all_ok(&self) -> bool {
        self.0.iter().all(|result| result.ok)
    }
}

impl fmt::Display for CheckResults {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let line = |result: &CheckResult| {
            let verdict = match result {
                CheckResult { ok: false, .. } => "FAIL",
                CheckResult { warning: true, .. } => "WARN",
                _ => "ok  ",
            };
            format!("{verdict} {}: {}", result.check, printable(&result.detail))
        };
        f.write_str(&self.0.iter().map(line).collect::<Vec<_>>().join("\n"))
    }
}
