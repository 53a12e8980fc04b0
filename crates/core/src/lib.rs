//! Roadhold's numerics: polynomial fitting, and model predictive control of any model.
//!
//! A [`Model`] is straight-line programs for a step's cost, limits and next state, and their derivatives. A [`Solver`]
//! joins them with the Riccati sweep into machine code, and solves the problem that it finds in a memory.

mod admm;
mod bounded;
mod descent;
mod layout;
pub mod memory;
mod model;
mod polyfit;
mod quadratic;
mod routines;
mod rows;
mod solver;
mod sparse;
mod sqp;
mod stage;
mod sweep;
#[cfg(test)]
mod tests;
mod workspace;

pub use model::{Malformed, Model};
pub use polyfit::{FitError, polyfit};
pub use roadhold_codegen::Target;
pub use solver::Solver;
