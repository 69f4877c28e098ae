//! Putting a configuration in force. A start is the same as a reload from no panels.

use std::collections::BTreeMap;

use tracing::warn;

use super::attachment::Attachment;
use super::plan::{BusPlan, LineAddress, Unwired, WorkerPlan};
use super::running::RunningPanel;
use super::{Daemon, stop_workers};
use crate::clock;
use crate::config::Config;
use crate::daemon::SetupError;
use crate::hardware::chip::Bus;
use crate::hardware::linux::{self, GpioResolver, Keyboard};
use crate::hardware::sim::Simulation;
use crate::hardware::worker::Worker;

/// A configuration that has passed every check that can be made without disturbing a panel.
pub struct Change {
    config: Config,
    plans: Vec<WorkerPlan>,
    /// For the panels whose key codes are new.
    keyboards: BTreeMap<String, Option<Keyboard>>,
}

impl Daemon {
    pub(super) fn prepare(&self, config: Config) -> Result<Change, SetupError> {
        let plans = match self.settings.simulate {
            true => config.plan(&mut Unwired::default())?,
            false => {
                let plans = config.plan(&mut GpioResolver)?;
                let held: Vec<&BusPlan> = self.workers.iter().map(|(plan, _)| &plan.bus).collect();
                plans.iter().try_for_each(|plan| linux::check(&plan.bus, &held))?;
                plans
            }
        };
        let mut keyboards = BTreeMap::new();
        for panel in &config.panels {
            if self.served(&panel.name).is_some_and(|served| served.config.key_codes == panel.key_codes) {
                continue;
            }
            let keyboard =
                match (!panel.key_codes.is_empty()).then(|| Keyboard::new(&panel.name, &panel.key_codes)) {
                    // A simulation has to run on machines that have no uinput.
                    Some(Err(error)) if self.settings.simulate => {
                        warn!("panel {}: key_codes has no effect: {error}", panel.name);
                        None
                    }
                    other => other.transpose()?,
                };
            keyboards.insert(panel.name.clone(), keyboard);
        }
        Ok(Change { config, plans, keyboards })
    }

    /// Fails only if a device has been taken since `prepare`, and the daemon then has to exit.
    /// New chips get nothing until their frames are submitted.
    pub(super) async fn apply(
        &mut self,
        Change { config, plans, mut keyboards }: Change,
    ) -> Result<(), SetupError> {
        self.retire_workers(&plans).await?;
        let mut attachments = BTreeMap::new();
        for plan in plans {
            if !self.workers.iter().any(|(running, _)| *running == plan) {
                attachments.extend(self.start_worker(plan)?);
            }
        }
        let names: Vec<String> = self.service.panels().map(|running| running.config.name.clone()).collect();
        for name in names.iter().filter(|name| config.panels.iter().all(|new| new.name != **name)) {
            self.service.remove(name);
        }
        let now = clock::now();
        for panel in config.panels {
            let name = panel.name.clone();
            // Clients hold properties such as Keys for constant, so an object with a new board is
            // withdrawn and announced afresh.
            if self.served(&name).is_some_and(|running| running.config.board != panel.board) {
                self.service.withdraw(&name);
            }
            let attachment = attachments.remove(&name);
            let existing = self.service.panels_mut().find(|running| running.config.name == name);
            match (existing, attachment) {
                (Some(running), attachment) => {
                    running.reconfigure(panel, &now);
                    attachment.into_iter().for_each(|new| running.attachment.reroute(new));
                }
                (None, Some(attachment)) => self.service.add(RunningPanel::new(panel, attachment, &now)),
                (None, None) => unreachable!("a new panel's name makes its worker's plan new"),
            }
        }
        for running in self.service.panels_mut() {
            if let Some(keyboard) = keyboards.remove(&running.config.name) {
                running.keyboard = keyboard;
            }
        }
        Ok(())
    }

    /// Stops the workers that `plans` have no place for. A chip that stays in use keeps its
    /// picture meanwhile, and one that does not gets its `on_exit`.
    async fn retire_workers(&mut self, plans: &[WorkerPlan]) -> Result<(), SetupError> {
        let (kept, retired) =
            std::mem::take(&mut self.workers).into_iter().partition(|(plan, _)| plans.contains(plan));
        self.workers = kept;
        let in_use: Vec<Vec<LineAddress>> =
            plans.iter().flat_map(WorkerPlan::sites).map(|(_, site)| site).collect();
        for (name, _) in
            retired.iter().flat_map(|(plan, _)| plan.sites()).filter(|(_, site)| !in_use.contains(site))
        {
            let named = self.service.panels_mut().filter(|served| served.config.name == name);
            named.for_each(|served| served.submit_farewell(&clock::now()));
        }
        stop_workers(retired).await;
        self.flush().await
    }

    fn start_worker(&mut self, plan: WorkerPlan) -> Result<Vec<(String, Attachment)>, SetupError> {
        let (bus, simulation): (Box<dyn Bus + Send>, _) = match &plan.bus {
            bus if !self.settings.simulate => (linux::open(bus)?, None),
            BusPlan::Serial { lines, chips } => {
                let (simulation, bus) =
                    Simulation::serial(&lines.iter().map(|(_, drive)| *drive).collect::<Vec<_>>(), chips);
                (Box::new(bus), Some(simulation))
            }
            BusPlan::I2c { address, grids, .. } => {
                let (simulation, bus) = Simulation::vk16d33(*address, *grids);
                (Box::new(bus), Some(simulation))
            }
        };
        let (worker, links) = Worker::spawn(bus, &plan.panels, self.news.clone())?;
        let attach = |(index, link)| {
            Attachment::new(link, simulation.as_ref().map(|simulation| simulation.chip(index)))
        };
        let names = plan.panels.iter().map(|panel| panel.name.clone());
        let attachments = names.zip(links.into_iter().enumerate().map(attach)).collect();
        self.workers.push((plan, worker));
        Ok(attachments)
    }

    fn served(&self, name: &str) -> Option<&RunningPanel> {
        self.service.panels().find(|served| served.config.name == name)
    }
}
