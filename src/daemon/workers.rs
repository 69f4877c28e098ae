//! The daemon's workers. A worker can take seconds to stop on a stuck bus, so a reload holds back only the new
//! workers that need its lines or its bus.

use std::time::Duration;

use tracing::warn;

use super::plan::WorkerPlan;
use crate::clock::monotonic;
use crate::hardware::bus::Bus;
use crate::hardware::worker::Worker;

/// The time that a worker gets to send its last frame.
const STOP_TIMEOUT: Duration = Duration::from_millis(2500);

#[derive(Default)]
pub struct Workers {
    pub running: Vec<(WorkerPlan, Worker)>,
    /// The workers that have been told to stop, each with the time at which the daemon stops waiting for it.
    stopping: Vec<(WorkerPlan, Worker, Duration)>,
    /// The workers that cannot start until others have stopped.
    pub waiting: Vec<WorkerPlan>,
}

impl Workers {
    pub fn is_running(&self, plan: &WorkerPlan) -> bool {
        self.running.iter().any(|(running, _)| running == plan)
    }

    /// Whether no worker is still to stop, or to start.
    pub fn are_settled(&self) -> bool {
        self.stopping.is_empty() && self.waiting.is_empty()
    }

    pub fn held_buses(&self) -> Vec<&Bus> {
        let stopping = self.stopping.iter().map(|(plan, ..)| plan);
        self.running.iter().map(|(plan, _)| plan).chain(stopping).map(|plan| &plan.bus).collect()
    }

    pub fn stop_all_but(&mut self, kept: &[WorkerPlan]) {
        self.waiting.clear();
        for (plan, worker) in self.running.extract_if(.., |(plan, _)| !kept.contains(plan)) {
            worker.stop();
            self.stopping.push((plan, worker, monotonic() + STOP_TIMEOUT));
        }
    }

    pub fn must_wait(&self, plan: &WorkerPlan) -> bool {
        self.stopping.iter().any(|(stopping, ..)| stopping.bus.overlaps(&plan.bus))
    }

    /// When `forget_stopped` gives a worker up.
    pub fn deadline(&self) -> Option<Duration> {
        self.stopping.iter().map(|(.., deadline)| *deadline).min()
    }

    pub fn forget_stopped(&mut self) {
        self.stopping.retain(|(plan, worker, deadline)| {
            let is_given_up = !worker.has_finished() && *deadline <= monotonic();
            if is_given_up {
                warn!("panel {}: its bus is slow or stuck, so its last frame is not awaited", plan.parts[0]);
            }
            !worker.has_finished() && !is_given_up
        });
    }
}
