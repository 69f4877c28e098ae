//! Putting a configuration in force. A start is the same as a reload from no panels.

use tracing::{info, warn};

use super::history::{History, Kind};
use super::parts::Part;
use super::plan::{self, Host, Plan};
use super::running::RunningPanel;
use super::{Daemon, SetupError};
use crate::config::{Config, PanelConfig};
use crate::errors::RequestError;
use crate::hardware::linux::DeviceError;

impl Daemon {
    /// A file that cannot be used is refused, and changes nothing. A reload waits for no chip.
    pub(super) fn reload(&mut self) {
        let result = match self.prepare_reload() {
            Ok((config, plan)) => {
                self.apply(config, plan);
                self.light_panels();
                info!("reloaded: serving {} panel(s)", self.panels.len());
                Ok(())
            }
            Err(error) => {
                warn!("not reloaded, the old configuration stays: {error}");
                Err(match &error {
                    SetupError::Config(cause) if cause.is_over_limit => {
                        RequestError::LimitExceeded(error.to_string())
                    }
                    _ => RequestError::InvalidConfig(error.to_string()),
                })
            }
        };
        self.service().reloaded(result);
    }

    /// New chips get nothing until their frames are submitted.
    pub(super) fn apply(&mut self, config: Config, plan: Plan) {
        self.retire_workers(&plan);
        for index in (0..self.panels.len()).rev() {
            if config.panels.iter().all(|new| new.name != self.panels[index].config().name) {
                self.service().remove(index);
                self.panels.remove(index);
            }
        }
        for panel in &config.panels {
            self.configure(panel.clone());
        }
        self.config = config;
        self.start_workers(plan);
    }

    fn prepare_reload(&self) -> Result<(Config, Plan), SetupError> {
        let config = plan::load(&self.settings.config, &Host::without_devices(self.settings.simulate))?;
        // A line that is busy now is more likely a slip than something to wait for. But a part that was already
        // waiting for its line must not hold up the rest of the file.
        let plan = self.plan_for_devices(&config).refusing(|name, error| {
            let was_waiting =
                |part: &Part| part.config.name == name && part.connection.is_blocked_by(&error.to_string());
            matches!(error, SetupError::Device(DeviceError::Held(_)))
                && !self.panels.iter().flat_map(|running| running.parts.iter()).any(was_waiting)
        })?;
        Ok((config, plan.viable()?))
    }

    fn configure(&mut self, config: PanelConfig) {
        let has_problem = !self.storage.preferences.report().problem.is_empty();
        if !config.preferences.is_empty() || config.input.lock.is_kept || has_problem {
            self.storage.preferences.start_thread();
        }
        if let Some(index) = self.panels.iter().position(|running| running.config().name == config.name) {
            return self.service().reconfigure(index, config);
        }
        let preferences = self.storage.preferences.values_of(&config.name);
        let mut history =
            History::new(self.clock.clone(), self.server.programs(), self.settings.keeps_history);
        history.record(Kind::Daemon, "started".into(), "");
        self.server.add(&config.name);
        self.panels.push(RunningPanel::new(config, self.clock.clone(), preferences, history));
    }
}
