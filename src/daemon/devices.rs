//! Starting and stopping the workers that a plan asks for, and picking up devices that come late.

use std::time::Duration;

use tracing::{info, warn};

use super::plan::{Host, Plan, WorkerPlan};
use super::running::RunningPanel;
use super::{Daemon, SetupError};
use crate::api::BusAddress;
use crate::clock;
use crate::config::Config;
use crate::hardware::linux::{self, Keyboard};
use crate::hardware::progress::Progress;
use crate::hardware::sim;
use crate::hardware::worker::{Health, Worker};

/// Between looks at the devices, while a panel does not respond.
const LOOK_EVERY: Duration = Duration::from_secs(1);
/// For all the workers together to send their last frames.
const STOP_TIMEOUT: Duration = Duration::from_millis(2500);

impl Daemon {
    /// What `config` would come to on this machine as it is now. Disturbs no panel.
    pub(super) fn survey(&self, config: &Config) -> Plan {
        let held: Vec<_> = self.workers.iter().map(|(plan, _)| &plan.bus).collect();
        let host = if self.settings.simulate { Host::Simulated } else { Host::Real { held: &held } };
        Plan::new(&config.panels, &host)
    }

    /// When `look_again` is due, if at all.
    pub(super) fn next_look(&self) -> Option<Duration> {
        let is_silent = |running: &RunningPanel| running.attachment.health() == Health::NoResponse;
        (!self.settings.simulate && self.service.panels().any(is_silent))
            .then_some(self.last_look + LOOK_EVERY)
    }

    /// Follows devices that have appeared, gone or been replaced since the last plan.
    pub(super) async fn look_again(&mut self) -> Result<(), SetupError> {
        self.last_look = clock::monotonic();
        let plan = self.survey(&self.config);
        let is_in_force = plan.workers.len() == self.workers.len()
            && self.workers.iter().all(|(running, _)| plan.workers.contains(running));
        if is_in_force {
            self.block(plan.left_out);
            return Ok(());
        }
        self.retire_workers(&plan).await?;
        self.start_workers(plan);
        self.light_panels().await
    }

    /// Stops the workers that `plan` has no place for. A chip that stays in use keeps its picture
    /// meanwhile, and one that does not gets its `on_exit`.
    pub(super) async fn retire_workers(&mut self, plan: &Plan) -> Result<(), SetupError> {
        let retired: Vec<_> =
            self.workers.extract_if(.., |(running, _)| !plan.workers.contains(running)).collect();
        let in_use: Vec<_> = plan.workers.iter().flat_map(|worker| worker.bus.sites()).collect();
        for (worker, _) in &retired {
            for (panel, site) in worker.panels.iter().zip(worker.bus.sites()) {
                if let Some(running) = self.panel_mut(&panel.name).filter(|_| !in_use.contains(&site)) {
                    running.submit_farewell(&clock::now());
                }
            }
        }
        stop_workers(retired).await;
        self.flush().await
    }

    /// The chips get nothing until their frames are submitted.
    pub(super) fn start_workers(&mut self, plan: Plan) {
        self.block(plan.left_out);
        for worker in plan.workers {
            if self.workers.iter().any(|(running, _)| *running == worker) {
                continue;
            }
            // A device can have been taken since the survey.
            if let Err(error) = self.start_worker(&worker) {
                worker.panels.iter().for_each(|panel| self.block_panel(&panel.name, &error));
            }
        }
        for caution in plan.cautions.iter().filter(|caution| !self.logged_cautions.contains(caution)) {
            warn!("{caution}");
        }
        self.logged_cautions = plan.cautions;
        // A simulation on a private bus belongs to a test or a demo, and must not type on this machine.
        if !matches!(self.settings.bus, BusAddress::Other(_)) {
            self.service.panels_mut().for_each(provide_keyboard);
        }
    }

    pub(super) fn panel_mut(&mut self, name: &str) -> Option<&mut RunningPanel> {
        self.service.panels_mut().find(|running| running.config.name == name)
    }

    fn start_worker(&mut self, plan: &WorkerPlan) -> Result<(), SetupError> {
        let progress = Progress::default();
        let (drivers, simulated) = match self.settings.simulate {
            true => sim::open(&plan.bus, &plan.chips()).into_iter().unzip(),
            false => (linux::open(&plan.bus, &plan.chips(), &progress)?, Vec::new()),
        };
        let (worker, links) = Worker::spawn(drivers, &plan.panels, self.news.clone(), progress)?;
        self.workers.push((plan.clone(), worker));
        let mut simulated = simulated.into_iter();
        for (panel, link) in plan.panels.iter().zip(links) {
            let Some(running) = self.panel_mut(&panel.name) else { continue };
            if running.attachment.is_blocked() {
                info!("panel {}: its devices are open now", panel.name);
            }
            running.attachment.connect(link, simulated.next());
        }
        Ok(())
    }

    fn block(&mut self, left_out: Vec<(String, SetupError)>) {
        left_out.iter().for_each(|(name, error)| self.block_panel(name, error));
    }

    fn block_panel(&mut self, name: &str, error: &SetupError) {
        let problem = error.to_string();
        if let Some(running) =
            self.panel_mut(name).filter(|running| !running.attachment.is_blocked_by(&problem))
        {
            warn!("panel {name}: no response: {problem}");
            running.attachment.block(problem);
        }
    }
}

pub(super) async fn stop_workers(workers: Vec<(WorkerPlan, Worker)>) {
    workers.iter().for_each(|(_, worker)| worker.stop());
    let deadline = tokio::time::Instant::now() + STOP_TIMEOUT;
    for (plan, worker) in workers {
        if tokio::time::timeout_at(deadline, worker.finished()).await.is_err() {
            warn!(
                "panel {}: its bus is slow or stuck, so its last frame is not awaited",
                plan.panels[0].name
            );
        }
    }
}

/// A real panel has had uinput checked by its plan, and a simulated one has to run without it.
fn provide_keyboard(running: &mut RunningPanel) {
    let config = &running.config;
    if running.keyboard.is_some() || config.key_codes.is_empty() || running.attachment.is_blocked() {
        return;
    }
    match Keyboard::new(&config.name, &config.key_codes) {
        Ok(keyboard) => running.keyboard = Some(keyboard),
        Err(error) => warn!("panel {}: key_codes has no effect: {error}", config.name),
    }
}
