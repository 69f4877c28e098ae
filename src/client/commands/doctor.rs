//! `doctor`: each link of the chain from the user to the chip, with or without the daemon.

use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Result;
use clap::Args;
use nix::unistd::{self, Gid, Group, User};
use serde::Serialize;

use super::{Destination, Format, printable};
use crate::api::{BusAddress, GROUP};
use crate::client::connection::Client;
use crate::config::{self, Config, PanelConfig};
use crate::daemon::plan::{self, Host, Plan, WorkerPlan};
use crate::hardware::chip::{Frame, Pass};
use crate::hardware::linux;
use crate::hardware::worker::Health;

const SERVICE_USER: &str = "segpaneld";
const POLICY_DIRECTORIES: [&str; 2] = ["/usr/share/dbus-1/system.d", "/etc/dbus-1/system.d"];

#[derive(Debug, Args)]
#[command(after_help = "With the daemon down, each chip is tried directly, which blanks its display.")]
pub struct Doctor {
    /// The configuration file [default: /etc/segpanel/segpanel.toml]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    #[command(flatten)]
    format: Format,
}

#[derive(Serialize)]
struct Finding {
    check: String,
    ok: bool,
    /// After a failure, this ends with the fix.
    detail: String,
}

#[derive(Default)]
struct Findings(Vec<Finding>);

impl Doctor {
    pub async fn run(self, destination: &Destination) -> Result<ExitCode> {
        let (mut findings, bus) = (Findings::default(), destination.bus());
        let is_system = matches!(bus, BusAddress::System);
        if is_system {
            findings.note("group", check_group());
            findings.note("bus policy", check_policy());
        }
        let running = findings.check_daemon(&bus).await;
        // A daemon on another bus was most likely given another file.
        if self.config.is_some() || is_system || !running {
            let config = findings.check_config(&self.config.unwrap_or_else(|| config::DEFAULT_PATH.into()));
            if let Some(config) = config.filter(|_| !running) {
                findings.check_hardware(config, is_system);
            }
        }
        let line = |finding: &Finding| {
            format!(
                "{} {}: {}",
                if finding.ok { "ok  " } else { "FAIL" },
                finding.check,
                printable(&finding.detail)
            )
        };
        self.format.print(&findings.0, findings.0.iter().map(line).collect::<Vec<_>>().join("\n"))?;
        Ok(if findings.0.iter().all(|finding| finding.ok) { ExitCode::SUCCESS } else { ExitCode::FAILURE })
    }
}

impl Findings {
    /// Tells whether the check passed.
    fn note(&mut self, check: impl Into<String>, outcome: Result<String, String>) -> bool {
        let ok = outcome.is_ok();
        self.0.push(Finding { check: check.into(), ok, detail: outcome.unwrap_or_else(|problem| problem) });
        ok
    }

    /// Tells whether the daemon is running.
    async fn check_daemon(&mut self, bus: &BusAddress) -> bool {
        let client = match Client::connect(bus).await {
            Ok(client) => client,
            Err(error) => {
                return self
                    .note("bus", Err(format!("{error}; install and start D-Bus: sudo apt install dbus")));
            }
        };
        self.note("bus", Ok(format!("connected to {bus}")));
        let start = if matches!(bus, BusAddress::System) {
            "sudo systemctl start segpaneld"
        } else {
            "segpaneld --session"
        };
        let process = client.daemon_process().await.map(|process| format!("running as process {process}"));
        if !self.note("daemon", process.map_err(|error| format!("{error}; start it: {start}"))) {
            return false;
        }
        match client.panels().await {
            Ok(panels) => {
                panels.iter().for_each(|panel| self.note_health(&panel.status.name, &panel.status.health))
            }
            Err(error) => _ = self.note("access", Err(error.to_string())),
        }
        true
    }

    fn check_config(&mut self, path: &Path) -> Option<Config> {
        let (config, file) = (plan::load(path, false), path.display());
        let outcome = match &config {
            Ok(config) if config.panels.is_empty() => {
                Err(format!("{file} has no panel; add a [panels.NAME] table"))
            }
            Ok(config) => Ok(format!("{file} has {} panel(s)", config.panels.len())),
            Err(error) if !path.exists() => Err(format!("{error}; create it, or name another with --config")),
            Err(error) => Err(error.to_string()),
        };
        self.note("configuration", outcome);
        config.ok()
    }

    fn check_hardware(&mut self, mut config: Config, as_service: bool) {
        // One by one first, so that a panel's fault does not hide the others'.
        config.panels.retain(|panel| {
            self.note(format!("panel {} devices", panel.name), check_devices(panel, as_service))
        });
        match Plan::new(&config, &Host::Real { held: &[] }).complete() {
            Ok(plan) => plan.workers.iter().for_each(|plan| self.probe(plan)),
            Err(error) => _ = self.note("lines", Err(error.to_string())),
        }
    }

    fn probe(&mut self, plan: &WorkerPlan) {
        let drivers = match linux::open(&plan.bus, &plan.chips()) {
            Ok(bus) => bus,
            Err(error) => {
                self.note("lines", Err(error.to_string()));
                return;
            }
        };
        for (mut driver, panel) in drivers.into_iter().zip(&plan.panels) {
            let health = match driver.send(&Frame::default(), Pass::Start) {
                Ok(_) => panel.health_once_started(),
                Err(_) => Health::NoResponse,
            };
            self.note_health(&panel.name, health.name());
        }
    }

    fn note_health(&mut self, panel: &str, health: &str) {
        let outcome = match health {
            "ok" => Ok("it answers"),
            "unverified" => Ok("this chip never answers, so only its display can tell"),
            _ => Err(
                "it does not answer; check its power and ground, and that the wires are on the configured pins",
            ),
        };
        self.note(format!("panel {panel} chip"), outcome.map(Into::into).map_err(Into::into));
    }
}

fn check_group() -> Result<String, String> {
    let Ok(Some(group)) = Group::from_name(GROUP) else {
        return Err(format!(
            "there is no group {GROUP}; install the package, or run: sudo groupadd --system {GROUP}"
        ));
    };
    let user = User::from_uid(unistd::getuid()).ok().flatten().map_or("$USER".into(), |user| user.name);
    if unistd::getuid().is_root()
        || unistd::getgid() == group.gid
        || unistd::getgroups().is_ok_and(|ours| ours.contains(&group.gid))
    {
        Ok(format!("{user} may use the daemon"))
    } else if group.mem.contains(&user) {
        Err(format!("{user} joined {GROUP} after this session began; log in again"))
    } else {
        Err(format!(
            "{user} is not in the group {GROUP}; run `sudo usermod -aG {GROUP} {user}` and log in again"
        ))
    }
}

fn check_policy() -> Result<String, String> {
    let installed = POLICY_DIRECTORIES
        .iter()
        .map(|directory| format!("{directory}/io.segpanel1.conf"))
        .find(|file| Path::new(file).exists());
    installed.ok_or_else(|| {
        format!(
            "it is missing; install the package, or copy dbus/io.segpanel1.conf to {}",
            POLICY_DIRECTORIES[0]
        )
    })
}

fn check_devices(panel: &PanelConfig, as_service: bool) -> Result<String, String> {
    let plan = Plan::new(&Config { panels: vec![panel.clone()] }, &Host::Real { held: &[] });
    let workers = plan.complete().map_err(|error| error.to_string())?.workers;
    let mut devices: Vec<PathBuf> =
        workers.iter().flat_map(|plan| plan.bus.devices()).map(Into::into).collect();
    if !panel.key_codes.is_empty() {
        devices.push("/dev/uinput".into());
    }
    for device in &devices {
        let file = device.metadata().map_err(|error| {
            format!("{}: {error}; load its driver: sudo modprobe uinput", device.display())
        })?;
        if as_service && !service_may_use(&file) {
            let fix = "install the package's udev rules and run: sudo udevadm trigger";
            return Err(format!("the user {SERVICE_USER} may not open {}; {fix}", device.display()));
        }
    }
    Ok(format!(
        "free on {}",
        devices.iter().map(|device| device.display().to_string()).collect::<Vec<_>>().join(" and ")
    ))
}

/// True also where there is no such user, and the daemon is run some other way.
fn service_may_use(device: &std::fs::Metadata) -> bool {
    let Ok(Some(user)) = User::from_name(SERVICE_USER) else { return true };
    let group = Group::from_gid(Gid::from_raw(device.gid())).ok().flatten();
    let is_member = group.is_some_and(|group| group.gid == user.gid || group.mem.contains(&user.name));
    let needed = if is_member { 0o060 } else { 0o006 };
    device.mode() & needed == needed
}
