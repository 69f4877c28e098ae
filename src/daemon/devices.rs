//! Starting and stopping the workers that a plan asks for, and picking up devices that come late.

use std::time::Duration;

use tracing::{info, warn};

use super::parts::{Part, SimulatedInput, WorkerConnection};
use super::plan::{Host, Plan, WorkerPlan};
use super::running::RunningPanel;
use super::storage::buzzers_file;
use super::{Daemon, SetupError};
use crate::api::BusAddress;
use crate::clock;
use crate::config::Config;
use crate::hardware::bus::{Bus, LineAddress};
use crate::hardware::linux::{self, Keyboard};
use crate::hardware::own_lines::OwnLines;
use crate::hardware::progress::Progress;
use crate::hardware::sim::{self, SimulatedOwnLines, SimulatedPart};
use crate::hardware::worker::{Health, Worker, WorkerHandle};

/// The time between looks at the devices, while a part does not respond.
const RESCAN_INTERVAL: Duration = Duration::from_secs(1);

/// A worker, a handle for each of its parts, and in a simulation the model of each part.
type StartedWorker = (Worker, Vec<WorkerHandle>, Vec<SimulatedPart>);

impl Daemon {
    /// The plan for `config` on this machine as it is now. Disturbs no panel.
    pub(super) fn plan_for_devices(&self, config: &Config) -> Plan {
        let held = self.workers.held_buses();
        let host = if self.settings.simulate { Host::Simulated } else { Host::Real { held: &held } };
        Plan::new(&config.panels, &host)
    }

    /// When `rescan_devices` is due, if at all.
    pub(super) fn next_rescan(&self) -> Option<Duration> {
        let has_no_response = |running: &RunningPanel| running.parts.worst_health() == Health::NoResponse;
        (!self.settings.simulate && self.workers.are_settled() && self.panels.iter().any(has_no_response))
            .then_some(self.last_rescan + RESCAN_INTERVAL)
    }

    /// Follows devices that have appeared, gone or been replaced since the last plan.
    pub(super) fn rescan_devices(&mut self) {
        self.last_rescan = clock::monotonic();
        let plan = self.plan_for_devices(&self.config);
        let is_in_force = plan.workers.len() == self.workers.running.len()
            && plan.workers.iter().all(|worker| self.workers.is_running(worker));
        if is_in_force {
            return self.block(plan.left_out);
        }
        self.retire_workers(&plan);
        self.start_workers(plan);
        self.light_panels();
    }

    /// Stops the workers that `plan` has no place for. A part that stays in use keeps its picture meanwhile,
    /// and any other part gets its `on_exit`.
    pub(super) fn retire_workers(&mut self, plan: &Plan) {
        let in_use: Vec<_> = plan.workers.iter().flat_map(|worker| worker.bus.part_locations()).collect();
        for (worker, _) in self.workers.running.iter().filter(|(running, _)| !plan.workers.contains(running))
        {
            for (name, location) in worker.parts.iter().zip(worker.bus.part_locations()) {
                let is_this = |part: &Part| part.config.name == *name;
                let Some(running) = self.panels.iter_mut().find(|it| it.parts.iter().any(is_this)) else {
                    continue;
                };
                if !in_use.contains(&location) {
                    running.submit_exit_frame(is_this);
                }
                running.parts.named(name).into_iter().for_each(|part| part.connection.await_worker());
            }
        }
        self.workers.stop_all_but(&plan.workers);
    }

    /// The chips get nothing until their frames are submitted.
    pub(super) fn start_workers(&mut self, plan: Plan) {
        if let Some(directory) = self.settings.runtime_directory.as_ref().filter(|_| !self.settings.simulate)
        {
            buzzers_file::record(directory, &plan.workers);
        }
        self.block(plan.left_out);
        self.workers.waiting =
            plan.workers.into_iter().filter(|worker| !self.workers.is_running(worker)).collect();
        self.start_waiting_workers();
        for warning in plan.warnings.iter().filter(|warning| !self.logged_warnings.contains(warning)) {
            warn!("{warning}");
        }
        self.logged_warnings = plan.warnings;
    }

    /// Starts the workers that were waiting for others to stop.
    pub(super) fn follow_workers(&mut self) {
        self.workers.forget_stopped();
        if self.workers.waiting.iter().any(|worker| !self.workers.must_wait(worker)) {
            self.start_waiting_workers();
            self.light_panels();
        }
    }

    pub(super) fn light_panels(&mut self) {
        self.panels.iter_mut().for_each(RunningPanel::light);
    }

    fn start_waiting_workers(&mut self) {
        for worker in std::mem::take(&mut self.workers.waiting) {
            // A simulated worker has lines of its own.
            if self.workers.must_wait(&worker) && !self.settings.simulate {
                for name in &worker.parts {
                    self.connection_of(name).into_iter().for_each(WorkerConnection::await_worker);
                }
                self.workers.waiting.push(worker);
            } else if let Err(error) = self.start_worker(&worker) {
                // Another program may have taken a device since the plan was made.
                worker.parts.iter().for_each(|name| self.block_part(name, &error));
            }
        }
        self.panels.iter_mut().for_each(|running| running.simulate(SimulatedInput::close_switches));
        // A simulation on a private bus belongs to a test or a demo, and must not type on this machine.
        if !matches!(self.settings.bus, BusAddress::Other(_)) {
            self.panels.iter_mut().for_each(provide_keyboard);
        }
    }

    fn connection_of(&mut self, part: &str) -> Option<&mut WorkerConnection> {
        self.panels.iter_mut().find_map(|running| Some(&mut running.parts.named(part)?.connection))
    }

    fn start_worker(&mut self, plan: &WorkerPlan) -> Result<(), SetupError> {
        let (worker, handles, simulated) = match &plan.bus {
            Bus::OwnLines(lines) => self.open_own_lines(&plan.parts[0], lines)?,
            _ => self.open_chips(plan)?,
        };
        self.workers.running.push((plan.clone(), worker));
        let mut simulated = simulated.into_iter();
        for (name, handle) in plan.parts.iter().zip(handles) {
            let Some(connection) = self.connection_of(name) else { continue };
            if connection.is_blocked() {
                info!("panel {name}: its devices are open now");
            }
            connection.connect(handle, simulated.next());
        }
        Ok(())
    }

    fn open_chips(&self, plan: &WorkerPlan) -> Result<StartedWorker, SetupError> {
        let progress = Progress::default();
        let (drivers, simulated) = match self.settings.simulate {
            true => sim::open(&plan.bus, &plan.chips()).into_iter().unzip(),
            false => (linux::open(&plan.bus, &plan.chips(), &progress)?, Vec::new()),
        };
        let (worker, handles) = Worker::spawn(drivers, &plan.schedules, self.report_ready.clone(), progress)?;
        Ok((worker, handles, simulated.into_iter().map(SimulatedPart::Chip).collect()))
    }

    fn open_own_lines(&self, name: &str, lines: &OwnLines<LineAddress>) -> Result<StartedWorker, SetupError> {
        let simulated = self.settings.simulate.then(|| SimulatedOwnLines::new(lines));
        let access = match &simulated {
            Some(simulated) => Box::new(simulated.clone()),
            None => linux::open_own_lines(lines.lines().cloned().collect())?,
        };
        let (worker, handles) = Worker::spawn_for_own_lines(name, access, lines, self.report_ready.clone())?;
        Ok((worker, handles, simulated.into_iter().map(SimulatedPart::OwnLines).collect()))
    }

    fn block(&mut self, left_out: Vec<(String, SetupError)>) {
        left_out.iter().for_each(|(name, error)| self.block_part(name, error));
    }

    fn block_part(&mut self, name: &str, error: &SetupError) {
        let problem = error.to_string();
        if let Some(connection) = self.connection_of(name).filter(|it| !it.is_blocked_by(&problem)) {
            warn!("panel {name}: no response: {problem}");
            connection.block(problem);
        }
    }
}

/// A real panel's plan has checked uinput already. A simulated panel has to run even without uinput.
fn provide_keyboard(running: &mut RunningPanel) {
    let config = running.config();
    let is_blocked = running.parts.iter().all(|part| part.connection.is_blocked());
    if running.keyboard.is_some() || config.key_codes.is_empty() || is_blocked {
        return;
    }
    match Keyboard::new(&config.name, config.key_codes.values().copied()) {
        Ok(keyboard) => running.keyboard = Some(keyboard),
        Err(error) => warn!("panel {}: key_codes has no effect: {error}", config.name),
    }
}
