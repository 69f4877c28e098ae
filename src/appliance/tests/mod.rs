//! The rules that join the features, and a simulation that tries them all together.

mod requests;
mod simulation;
