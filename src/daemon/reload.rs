//! Putting a configuration in force. A start is the same as a reload from no panels.

use std::collections::BTreeMap;

use tracing::warn;

use super::attachment::Attachment;
use super::plan::{Host, Plan, WorkerPlan};
use super::running::RunningPanel;
use super::{Daemon, SetupError, stop_workers};
use crate::clock;
use crate::config::Config;
use crate::hardware::linux::{self, Keyboard};
use crate::hardware::sim;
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
        let held: Vec<_> = self.workers.iter().map(|(plan, _)| &plan.bus).collect();
        let host = if self.settings.simulate { Host::Simulated } else { Host::Real { held: &held } };
        let plans = Plan::new(&config, &host).complete()?.workers;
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
        let in_use: Vec<_> = plans.iter().flat_map(|plan| plan.bus.sites()).collect();
        let sites = retired.iter().flat_map(|(plan, _)| plan.panels.iter().zip(plan.bus.sites()));
        for (panel, _) in sites.filter(|(_, site)| !in_use.contains(site)) {
            let name = &*panel.name;
            let named = self.service.panels_mut().filter(|served| served.config.name == name);
            named.for_each(|served| served.submit_farewell(&clock::now()));
        }
        stop_workers(retired).await;
        self.flush().await
    }

    fn start_worker(&mut self, plan: WorkerPlan) -> Result<Vec<(String, Attachment)>, SetupError> {
        let (drivers, simulated) = match self.settings.simulate {
            true => sim::open(&plan.bus, &plan.chips()).into_iter().unzip(),
            false => (linux::open(&plan.bus, &plan.chips())?, Vec::new()),
        };
        let (worker, links) = Worker::spawn(drivers, &plan.panels, self.news.clone())?;
        let attach = |(index, link)| Attachment::new(link, simulated.get::<usize>(index).cloned());
        let names = plan.panels.iter().map(|panel| panel.name.clone());
        let attachments = names.zip(links.into_iter().enumerate().map(attach)).collect();
        self.workers.push((plan, worker));
        Ok(attachments)
    }

    fn served(&self, name: &str) -> Option<&RunningPanel> {
        self.service.panels().find(|served| served.config.name == name)
    }
}
