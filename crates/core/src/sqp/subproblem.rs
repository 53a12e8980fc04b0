//! The quadratic program for one SQP step: minimise ½ zᵀ P z + qᵀ z with l ≤ A z ≤ u.
//!
//! For each step of the horizon, z holds the change of the control, the change of the next state, and by how much that
//! state exceeds each hard limit. The excesses keep the program feasible from any start.

use super::sparse::SparseMatrix;
use crate::arithmetic::Plain;
use crate::model::{CONTROLS, Control, Derivatives, Model};
use crate::problem::Problem;
use crate::trajectory::Trajectory;

/// The dynamics always bind, so their rows are stiff from the start.
const DYNAMICS_SCALE: f64 = 30.0;
/// A limit on the state answers far more strongly to a control than the control's own box does.
const STATE_LIMIT_SCALE: f64 = 0.1;
/// Larger entries would swamp OSQP's regularisation, and a failed factorisation makes it panic.
const LARGEST_ENTRY: f64 = 1e6;
/// Bounds are cut to this, far below what OSQP takes for infinite, so that no row changes its kind.
const FAR: f64 = 1e9;

#[derive(Default)]
pub struct Subproblem {
    pub hessian: SparseMatrix,
    pub gradient: Vec<f64>,
    pub constraints: SparseMatrix,
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    stride: usize,
}

/// The largest weight. The program's cost is divided by it, so that OSQP's tolerances mean the same for any weights.
/// It is also the weight of an excess, measured in margins.
pub fn cost_scale<M, const NX: usize, const NR: usize>(problem: &Problem<M, NX, NR>) -> f64 {
    let largest = problem.weights.max().max(problem.controls.change_weights.max());
    if largest > 0.0 { largest } else { 1.0 }
}

/// The bounds that the solver aims for: a margin inside the hard limit.
pub fn aim<M: Model<NX, NR>, const NX: usize, const NR: usize>(model: &M, k: usize, limit: usize) -> (f64, f64) {
    let (low, high) = model.bounds(k, limit);
    let margin = M::LIMITED[limit].margin.min((high - low) / 4.0);
    (low + margin, high - margin)
}

impl Subproblem {
    /// The change of control `k` in a solution.
    pub fn control_step(&self, solution: &[f64], k: usize) -> Control {
        Control::from_column_slice(&solution[k * self.stride..][..CONTROLS])
    }

    /// Linearises the problem about `plan`.
    pub fn build<M: Model<NX, NR>, const NX: usize, const NR: usize>(
        &mut self,
        problem: &Problem<M, NX, NR>,
        plan: &Trajectory<M, NX, NR>,
    ) {
        let steps = plan.nodes.len() - 1;
        self.stride = CONTROLS + NX + M::LIMITED.len();
        self.hessian.begin();
        self.constraints.begin();
        self.gradient.clear();
        self.gradient.resize(steps * self.stride, 0.0);
        self.lower.clear();
        self.upper.clear();
        for (k, node) in plan.nodes.iter().enumerate() {
            let derivatives = problem.model.derivatives::<Plain>(k, &node.state, &node.control, &node.memo);
            self.add_residuals(problem, plan, k, &derivatives);
            if k > 0 {
                self.add_state_limits(problem, plan, k, &derivatives);
            }
            if k < steps {
                self.add_dynamics::<M, NX, NR>(k, &derivatives);
                self.add_controls(problem, plan, k);
            }
        }
        self.hessian.finish(self.gradient.len(), self.gradient.len());
        self.constraints.finish(self.lower.len(), self.gradient.len());
    }

    /// Whether OSQP can take this program. It panics on one that it cannot.
    pub fn is_sound(&self) -> bool {
        let are_within = |values: &[f64], most: f64| values.iter().all(|value| value.abs() <= most);
        are_within(&self.hessian.values, LARGEST_ENTRY)
            && are_within(&self.constraints.values, LARGEST_ENTRY)
            && are_within(&self.gradient, FAR)
            && self.lower.iter().zip(&self.upper).all(|(low, high)| low <= high)
    }

    /// The column of variable `j` (states, then controls) of step `k`. The first state is fixed and has none.
    #[inline]
    fn column<const NX: usize>(&self, k: usize, j: usize) -> Option<usize> {
        if j < NX { Some(k.checked_sub(1)? * self.stride + CONTROLS + j) } else { Some(k * self.stride + j - NX) }
    }

    /// Ends the row of A that was being filled.
    fn bound_row(&mut self, low: f64, high: f64) {
        self.lower.push(low.clamp(-FAR, FAR));
        self.upper.push(high.clamp(-FAR, FAR));
    }

    fn add_to_row(&mut self, column: usize, value: f64) {
        self.constraints.add(self.lower.len(), column, value);
    }

    fn add_residuals<M: Model<NX, NR>, const NX: usize, const NR: usize>(
        &mut self,
        problem: &Problem<M, NX, NR>,
        plan: &Trajectory<M, NX, NR>,
        k: usize,
        derivatives: &Derivatives<NX, NR>,
    ) {
        let count = if k + 1 < plan.nodes.len() { NR } else { M::STATE_RESIDUALS };
        let weights = problem.weights / cost_scale(problem);
        for r in 0..count {
            for j in M::RESIDUALS.variables(r) {
                let Some(column) = self.column::<NX>(k, j) else { continue };
                let weighted = weights[r] * derivatives.residuals.at(r, j);
                self.gradient[column] += weighted * plan.nodes[k].residuals[r];
                for i in M::RESIDUALS.variables(r) {
                    if let Some(row) = self.column::<NX>(k, i).filter(|&row| row <= column) {
                        self.hessian.add(row, column, weighted * derivatives.residuals.at(r, i));
                    }
                }
            }
        }
    }

    fn add_dynamics<M: Model<NX, NR>, const NX: usize, const NR: usize>(
        &mut self,
        k: usize,
        derivatives: &Derivatives<NX, NR>,
    ) {
        for i in 0..NX {
            for j in M::DYNAMICS.variables(i) {
                if let Some(column) = self.column::<NX>(k, j) {
                    self.add_to_row(column, DYNAMICS_SCALE * derivatives.dynamics.at(i, j));
                }
            }
            self.add_to_row(k * self.stride + CONTROLS + i, -DYNAMICS_SCALE);
            self.bound_row(0.0, 0.0);
        }
    }

    /// The box, the cost of a change, and the limit on the steering's change.
    fn add_controls<M: Model<NX, NR>, const NX: usize, const NR: usize>(
        &mut self,
        problem: &Problem<M, NX, NR>,
        plan: &Trajectory<M, NX, NR>,
        k: usize,
    ) {
        let (low, high) = problem.controls.box_at(k);
        let weights = problem.controls.change_weights_at(k) / cost_scale(problem);
        let (control, change) = (plan.nodes[k].control, plan.change(problem, k));
        let column = k * self.stride;
        for i in 0..CONTROLS {
            self.add_to_row(column + i, 1.0);
            self.bound_row(low[i] - control[i], high[i] - control[i]);
            self.hessian.add(column + i, column + i, weights[i]);
            self.gradient[column + i] += weights[i] * change[i];
            if k > 0 {
                let before = column - self.stride + i;
                self.hessian.add(before, before, weights[i]);
                self.hessian.add(before, column + i, -weights[i]);
                self.gradient[before] -= weights[i] * change[i];
            }
        }
        let most = problem.controls.max_steering_change;
        if k > 0 && most.is_finite() {
            self.add_to_row(column, 1.0);
            self.add_to_row(column - self.stride, -1.0);
            self.bound_row(-most - change[0], most - change[0]);
        }
    }

    fn add_state_limits<M: Model<NX, NR>, const NX: usize, const NR: usize>(
        &mut self,
        problem: &Problem<M, NX, NR>,
        plan: &Trajectory<M, NX, NR>,
        k: usize,
        derivatives: &Derivatives<NX, NR>,
    ) {
        for (limit, limited) in M::LIMITED.iter().enumerate() {
            let value = plan.nodes[k].residuals[limited.residual];
            for j in M::RESIDUALS.variables(limited.residual) {
                if let Some(column) = self.column::<NX>(k, j) {
                    self.add_to_row(column, STATE_LIMIT_SCALE * derivatives.residuals.at(limited.residual, j));
                }
            }
            let excess = (k - 1) * self.stride + CONTROLS + NX + limit;
            self.hessian.add(excess, excess, 1.0);
            self.add_to_row(excess, -STATE_LIMIT_SCALE * limited.margin);
            let (low, high) = aim(problem.model, k, limit);
            self.bound_row(STATE_LIMIT_SCALE * (low - value), STATE_LIMIT_SCALE * (high - value));
        }
    }
}
