//! Sequential quadratic programming on OSQP, for hard limits that are not boxes.
//!
//! Each iteration linearises about the plan, solves that quadratic program, and searches along its step for a plan with
//! a lower merit: the cost, plus a steep price on whatever exceeds a limit.

mod sparse;
mod subproblem;
mod workspace;

use crate::arithmetic::{Arithmetic, Plain};
use crate::model::{Control, Model};
use crate::problem::{Meter, Problem, Status, into_box};
use crate::trajectory::{Policy, Trajectory};
use nalgebra::SVector;
use subproblem::{Subproblem, aim, cost_scale};
use workspace::{Answer, Workspace};

/// A plan is optimal once a step expects and gains less than this share of the merit, plus a floor in units of the
/// largest weight.
const TOLERANCE: f64 = 1e-4;
const TOLERANCE_FLOOR: f64 = 1e-9;
/// A step that gains what was expected leaves far less than it took, so it may be this many times larger.
const TRUSTED_FACTOR: f64 = 10.0;
const TRUSTED_ERROR: f64 = 0.05;
/// A step must gain this share of what was expected.
const SUFFICIENT_GAIN: f64 = 0.5;
const HALVINGS: i32 = 10;
/// A program that OSQP has not finished is worth taking up again, but only so often.
const MOST_RETRIES: u32 = 2;

#[derive(Default)]
pub(crate) struct Sqp {
    subproblem: Subproblem,
    workspace: Option<Workspace>,
    /// The sparsity pattern depends on this.
    limits_steering_rate: bool,
    steps: Vec<Control>,
}

/// The plan's controls, moved by `share` of the steps and held exactly to the steering rate.
struct Moved<'a, M: Model<NX, NR>, const NX: usize, const NR: usize> {
    problem: &'a Problem<'a, M, NX, NR>,
    plan: &'a Trajectory<M, NX, NR>,
    steps: &'a [Control],
    share: f64,
}

impl<M: Model<NX, NR>, const NX: usize, const NR: usize> Policy<NX> for Moved<'_, M, NX, NR> {
    #[inline(always)]
    fn control<A: Arithmetic>(&self, k: usize, _: &SVector<f64, NX>, previous: &Control) -> Control {
        let moved = self.plan.nodes[k].control + self.steps[k] * self.share;
        if k == 0 { moved } else { into_box(moved, self.problem.controls.box_after(previous)) }
    }
}

/// The price of the plan's excesses over the limits.
fn penalty<M: Model<NX, NR>, const NX: usize, const NR: usize>(
    problem: &Problem<M, NX, NR>,
    plan: &Trajectory<M, NX, NR>,
) -> f64 {
    let mut squares = 0.0;
    for (k, node) in plan.nodes.iter().enumerate().skip(1) {
        for (limit, limited) in M::LIMITED.iter().enumerate() {
            let (low, high) = aim(problem.model, k, limit);
            let value = node.residuals[limited.residual];
            squares += ((low - value).max(value - high).max(0.0) / limited.margin).powi(2);
        }
    }
    cost_scale(problem) * squares
}

impl Sqp {
    /// Improves `plan`, which has been rolled out, with `trial` as scratch space.
    #[inline(never)]
    pub fn improve<M: Model<NX, NR>, const NX: usize, const NR: usize>(
        &mut self,
        problem: &Problem<M, NX, NR>,
        plan: &mut Trajectory<M, NX, NR>,
        trial: &mut Trajectory<M, NX, NR>,
        meter: &mut Meter,
    ) -> Status {
        let limits_steering_rate = problem.controls.max_steering_change.is_finite();
        if limits_steering_rate != self.limits_steering_rate {
            *self = Self { limits_steering_rate, ..Self::default() };
        }
        self.steps.clear();
        self.steps.resize(plan.nodes.len() - 1, Control::zeros());
        // Every later plan keeps the steering rate, so the first must too, or its merit could not be matched.
        self.try_step(problem, plan, trial, 0.0);
        std::mem::swap(plan, trial);

        let (mut is_first, mut retries) = (true, 0);
        loop {
            if let Err(status) = meter.spend() {
                return status;
            }
            let excess = penalty(problem, plan);
            let before = plan.cost + excess;
            self.subproblem.build(problem, plan);
            let Some(Answer { objective, is_converged }) = self.find_steps(std::mem::take(&mut is_first)) else {
                return Status::Stalled;
            };
            // The program's objective counts the whole excess, but only the change of the cost.
            let expected = excess - 2.0 * objective * cost_scale(problem);
            let tolerance = TOLERANCE * before + TOLERANCE_FLOOR * cost_scale(problem);

            let mut shares = (0..=HALVINGS).map(|halvings| 0.5f64.powi(halvings));
            let gain = shares.find_map(|share| {
                let gain = before - self.try_step(problem, plan, trial, share);
                (gain > SUFFICIENT_GAIN * share * (2.0 - share) * expected.max(0.0)).then_some(gain)
            });
            match gain {
                Some(gain) => {
                    std::mem::swap(plan, trial);
                    let is_trusted = is_converged && (gain - expected).abs() <= TRUSTED_ERROR * expected;
                    if gain.max(expected.abs()) <= tolerance * if is_trusted { TRUSTED_FACTOR } else { 1.0 } {
                        return Status::Optimal;
                    }
                }
                None if expected.abs() <= tolerance => return Status::Optimal,
                None if is_converged || retries == MOST_RETRIES => return Status::Stalled,
                None => retries += 1,
            }
        }
    }

    /// Solves the subproblem for `steps`.
    fn find_steps(&mut self, is_first: bool) -> Option<Answer> {
        if !self.subproblem.is_sound() {
            return None;
        }
        if self.workspace.is_none() {
            self.workspace = Workspace::new(&self.subproblem);
        }
        let workspace = self.workspace.as_mut()?;
        if is_first {
            workspace.restart(&self.subproblem);
        }
        let answer = workspace.solve(&self.subproblem)?;
        for (k, step) in self.steps.iter_mut().enumerate() {
            *step = self.subproblem.control_step(&workspace.solution, k);
        }
        Some(answer)
    }

    /// Rolls out a share of the steps into `trial`, and returns its merit.
    fn try_step<M: Model<NX, NR>, const NX: usize, const NR: usize>(
        &self,
        problem: &Problem<M, NX, NR>,
        plan: &Trajectory<M, NX, NR>,
        trial: &mut Trajectory<M, NX, NR>,
        share: f64,
    ) -> f64 {
        trial.roll::<Plain>(problem, &Moved { problem, plan, steps: &self.steps, share });
        trial.cost + penalty(problem, trial)
    }
}
