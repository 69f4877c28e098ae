//! The daemon's life: start, serve, reload and stop, in one task that owns all state.

mod command_line;
mod connection;
mod dbus;
mod devices;
mod history;
mod log;
mod parts;
pub mod plan;
mod reload;
mod running;
mod setup_error;
pub mod storage;
mod watchdog;
mod workers;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

pub use command_line::{Arguments, main};
use connection::{BusConnection, BusEvent};
use dbus::{Server, Service};
use plan::Host;
use running::RunningPanel;
use sd_notify::NotifyState;
pub use setup_error::SetupError;
use storage::{PreferencesKeeper, StateFile, Storage};
use tokio::sync::{Notify, mpsc};
use tracing::{debug, info, warn};
use watchdog::Watchdog;
use workers::Workers;

use crate::api::BusAddress;
use crate::appliance::Appliance;
use crate::clock::{self, PanelClock};
use crate::config::Config;

/// At shutdown the bus can go just before the order to stop comes. An order within this time still makes a clean stop.
const STOP_GRACE: Duration = Duration::from_secs(1);

pub struct DaemonSettings {
    pub config: PathBuf,
    pub bus: BusAddress,
    pub simulate: bool,
    pub keeps_history: bool,
    /// Where to keep what should survive a crash.
    pub runtime_directory: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug)]
pub enum DaemonCommand {
    Reload,
    /// The system clock was set.
    ClockSet,
    Stop,
}

pub struct Daemon {
    settings: DaemonSettings,
    config: Config,
    bus: BusConnection,
    clock: PanelClock,
    panels: Vec<RunningPanel>,
    server: Server,
    workers: Workers,
    /// Wakes this task when a worker has a report, or preferences have been saved.
    report_ready: Arc<Notify>,
    storage: Storage,
    /// When the devices were last looked at.
    last_rescan: Duration,
    logged_warnings: Vec<String>,
}

impl Daemon {
    /// Returns once the panels are lit. Fails if panels are configured, and none can be opened.
    pub async fn start(settings: DaemonSettings) -> Result<Self, SetupError> {
        let config = plan::load(&settings.config, &Host::without_devices(settings.simulate))?;
        // The name comes first: a second instance must stop before it touches a chip.
        let bus = BusConnection::open(&settings.bus).await?;
        let report_ready = Arc::<Notify>::default();
        let panel_clock = PanelClock::default();
        let storage = Storage {
            state: StateFile::new(settings.runtime_directory.as_deref(), panel_clock.clone()),
            preferences: PreferencesKeeper::open(PreferencesKeeper::usual_directory(), report_ready.clone()),
        };
        let server = Server::new(&settings.bus);
        let mut daemon = Self {
            settings,
            config: Config { panels: Vec::new() },
            bus,
            clock: panel_clock,
            panels: Vec::new(),
            server,
            workers: Workers::default(),
            report_ready,
            storage,
            last_rescan: clock::monotonic(),
            logged_warnings: Vec::new(),
        };
        let plan = daemon.plan_for_devices(&config).viable()?;
        daemon.apply(config, plan);
        if daemon.workers.running.is_empty()
            && let Some(running) = daemon.panels.first()
        {
            return Err(SetupError::Unavailable(running.parts.problem()));
        }
        daemon.storage.state.restore(&mut daemon.panels, daemon.settings.simulate);
        daemon.light_panels();
        daemon.flush()?;
        while !daemon.panels.iter().all(RunningPanel::is_lit) {
            let deadline = daemon.service().deadline();
            daemon.wait_for_report(deadline).await;
            daemon.flush()?;
        }
        info!("serving {} panel(s) on {}", daemon.panels.len(), daemon.settings.bus);
        Ok(daemon)
    }

    /// Serves until told to stop. After an error the panels stay lit and their state stays saved,
    /// for the next start to carry on from.
    pub async fn run(mut self, mut commands: mpsc::Receiver<DaemonCommand>) -> Result<(), SetupError> {
        notify(&[NotifyState::Ready]);
        let mut outcome = self.serve(&mut commands).await;
        if outcome.is_err() {
            self.storage.state.save(&self.panels);
            if tokio::time::timeout(STOP_GRACE, wait_for_stop(&mut commands)).await.is_ok() {
                outcome = Ok(());
            }
        }
        notify(&[NotifyState::Stopping]);
        if outcome.is_ok() {
            self.storage.state.discard();
            self.panels.iter_mut().for_each(|running| running.submit_exit_frame(|_| true));
        }
        self.workers.stop_all_but(&[]);
        while !self.workers.are_settled() {
            self.wait_for_report(self.workers.deadline()).await;
            self.workers.forget_stopped();
        }
        self.storage.preferences.finish().await;
        // Send the last replies and key releases.
        _ = self.flush();
        self.bus.finish().await;
        outcome
    }

    async fn serve(&mut self, commands: &mut mpsc::Receiver<DaemonCommand>) -> Result<(), SetupError> {
        let mut watchdog = Watchdog::new(sd_notify::watchdog_enabled());
        loop {
            self.flush()?;
            let now = clock::monotonic();
            if self.next_rescan().is_some_and(|due| due <= now) {
                self.rescan_devices();
                self.flush()?;
            }
            watchdog.feed_if_due(now, &mut self.panels);
            let deadline = [
                self.service().deadline(),
                self.storage.state.deadline(),
                watchdog.deadline(),
                self.bus.deadline(),
                self.workers.deadline(),
                self.next_rescan(),
            ]
            .into_iter()
            .flatten()
            .min();
            tokio::select! {
                biased;
                () = self.report_ready.notified() => {}
                command = commands.recv() => match command {
                    Some(DaemonCommand::Reload) => self.reload(),
                    Some(DaemonCommand::ClockSet) => self.panels.iter_mut().for_each(|running| running.drive(Appliance::note_clock_set)),
                    Some(DaemonCommand::Stop) | None => return Ok(()),
                },
                event = self.bus.next(self.server.takes_calls()) => self.follow_bus(event?).await?,
                () = sleep_until(deadline) => {}
            }
        }
    }

    async fn follow_bus(&mut self, event: BusEvent) -> Result<(), SetupError> {
        match event {
            BusEvent::Message(message) => self.service().handle(message),
            BusEvent::Stalled => {
                warn!("a client that does not read its signals has used up the bus's quota; connecting anew");
                let clients = self.bus.replace().await?;
                debug!("the new connection has the daemon's name");
                self.service().note_reconnection(&clients);
            }
            BusEvent::Progress => {}
        }
        if self.server.wants_reload() {
            self.reload();
        }
        Ok(())
    }

    async fn wait_for_report(&self, deadline: Option<Duration>) {
        tokio::select! {
            () = self.report_ready.notified() => {}
            () = sleep_until(deadline) => {}
        }
    }

    /// Runs the panels, and sends their messages. The state is saved first, so that no crash takes back what was sent.
    fn flush(&mut self) -> Result<(), SetupError> {
        self.follow_workers();
        let (is_bus_congested, are_workers_settled) = (self.bus.is_congested(), self.workers.are_settled());
        let outbox = self.service().poll(is_bus_congested, are_workers_settled);
        self.storage.state.save_if_due(&self.panels);
        self.bus.send(outbox.messages, outbox.events)
    }

    fn service(&mut self) -> Service<'_> {
        Service {
            server: &mut self.server,
            panels: &mut self.panels,
            storage: &mut self.storage,
            clock: &self.clock,
        }
    }
}

async fn wait_for_stop(commands: &mut mpsc::Receiver<DaemonCommand>) {
    while let Some(DaemonCommand::Reload | DaemonCommand::ClockSet) = commands.recv().await {}
}

async fn sleep_until(deadline: Option<Duration>) {
    match deadline.map(|deadline| deadline.saturating_sub(clock::monotonic())) {
        Some(Duration::ZERO) => {}
        Some(wait) => tokio::time::sleep(wait).await,
        None => std::future::pending().await,
    }
}

/// Does nothing outside systemd.
fn notify(state: &[NotifyState<'_>]) {
    if let Err(error) = sd_notify::notify(state) {
        warn!("cannot reach systemd: {error}");
    }
}
