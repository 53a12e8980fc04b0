//! Roadhold's numerics: polynomial fitting, two vehicle models, and the solvers that plan with them.
//!
//! A [`Model`] gives dynamics, residuals and their derivatives. A [`Solver`] minimises the weighted squares of the
//! residuals over a horizon, by Riccati sweeps or by SQP on OSQP.

#[macro_use]
mod unroll;

pub mod arithmetic;
pub mod model;
mod polyfit;
mod problem;
mod riccati;
mod solver;
mod sqp;
mod trajectory;

pub use model::Model;
pub use polyfit::{FitError, polyfit};
pub use problem::{Budget, Controls, Outcome, Problem, Status};
pub use solver::{Method, Solver};
pub use trajectory::{Node, Trajectory};
