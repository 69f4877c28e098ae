//! Plays an appliance's life at random, and checks the guarantees of `docs/guarantees.md` after each step.
//!
//! `world`, `programs` and `fingers` give the core its inputs. `model` keeps an account of its own of what should
//! be so, and never asks the core. `event_checks` and `state_checks` hold the core to that account. `disk`
//! checks the file of preferences, `sounds` the buzzer, and `readings` tries the forms of a question by themselves.

mod coverage;
mod disk;
mod event_checks;
mod fingers;
mod model;
mod programs;
mod readings;
mod setups;
mod sounds;
mod state_checks;
mod steps;
mod world;

use std::cell::RefCell;
use std::time::Instant;

use coverage::Coverage;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, RngSeed, TestError, TestRunner};
use setups::SETUPS;
use steps::{Step, any_step};
use world::World;

const USUAL_SEED: u64 = 1638;
const USUAL_STEPS: u64 = 30_000;
const STEPS_IN_A_LIFE: usize = 200;

fn number_from_environment(name: &str) -> Option<u64> {
    std::env::var(name).ok().map(|text| text.parse().unwrap_or_else(|_| panic!("{name} is not a number")))
}

fn live(setup: usize, steps: &[Step], coverage: &mut Coverage) -> anyhow::Result<()> {
    let mut world = World::new(&SETUPS[setup])?;
    for step in steps {
        coverage.count(step, &world.model);
        world.take(step)?;
    }
    world.come_to_rest()
}

#[test]
fn the_guarantees_hold_whatever_else_is_going_on() {
    let seed = number_from_environment("SIMULATION_SEED").unwrap_or(USUAL_SEED);
    let wanted_steps = number_from_environment("SIMULATION_STEPS").unwrap_or(USUAL_STEPS);
    let mut runner = TestRunner::new(Config {
        cases: 1,
        // The usual generator would take most of the time.
        rng_algorithm: RngAlgorithm::XorShift,
        rng_seed: RngSeed::Fixed(seed),
        max_shrink_iters: 20_000,
        failure_persistence: None,
        ..Config::default()
    });
    let any_life = (0..SETUPS.len(), prop::collection::vec(any_step(), 0..=2 * STEPS_IN_A_LIFE));
    let (coverage, start) = (RefCell::new(Coverage::default()), Instant::now());
    while coverage.borrow().steps < wanted_steps {
        let life = any_life.new_tree(&mut runner).unwrap();
        let outcome = runner.run_one(life, |(setup, steps)| {
            live(setup, &steps, &mut coverage.borrow_mut())
                .map_err(|error| TestCaseError::fail(error.to_string()))
        });
        if let Err(TestError::Fail(violation, (setup, steps))) = outcome {
            let steps: String = steps.iter().map(|step| format!("\n    {step:?}")).collect();
            panic!("{violation}\nwith SIMULATION_SEED={seed}, from setup {setup}, in these steps:{steps}");
        }
    }
    let coverage = coverage.into_inner();
    let rate = coverage.steps as f64 / start.elapsed().as_secs_f64();
    println!(
        "{} steps, {rate:.0} a second; the rarest pair of features: {:?}",
        coverage.steps,
        coverage.rarest_pair()
    );
    assert_ne!(coverage.rarest_pair().0, 0, "these features never met: {:?}", coverage.rarest_pair());
}
