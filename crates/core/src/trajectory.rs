//! A plan: controls, the states that they lead to, and its cost.

use crate::arithmetic::{Arithmetic, EMPTY_SUM};
use crate::model::{CONTROLS, Control, Model};
use crate::problem::{Problem, into_box};
use nalgebra::SVector;

/// The steering's change is a difference of two rounded numbers, so it may exceed its limit by this much, in rad.
const ROUNDING: f64 = 1e-12;

#[derive(Clone, Copy)]
pub struct Node<const NX: usize, const NR: usize, Memo> {
    pub state: SVector<f64, NX>,
    /// Zero at the last node.
    pub control: Control,
    pub residuals: SVector<f64, NR>,
    pub(crate) memo: Memo,
}

pub struct Trajectory<M: Model<NX, NR>, const NX: usize, const NR: usize> {
    pub nodes: Vec<Node<NX, NR, M::Memo>>,
    pub cost: f64,
}

/// Chooses each control of a rollout, given the state reached and the control before.
pub(crate) trait Policy<const NX: usize> {
    fn control<A: Arithmetic>(&self, k: usize, state: &SVector<f64, NX>, previous: &Control) -> Control;
}

/// No steering and no acceleration: the cold start.
pub(crate) struct Coast;

impl<const NX: usize> Policy<NX> for Coast {
    #[inline(always)]
    fn control<A: Arithmetic>(&self, _: usize, _: &SVector<f64, NX>, _: &Control) -> Control {
        Control::zeros()
    }
}

/// The controls of an earlier plan: the warm start.
impl<M: Model<NX, NR>, const NX: usize, const NR: usize> Policy<NX> for Trajectory<M, NX, NR> {
    #[inline(always)]
    fn control<A: Arithmetic>(&self, k: usize, _: &SVector<f64, NX>, _: &Control) -> Control {
        self.nodes[k].control
    }
}

impl<M: Model<NX, NR>, const NX: usize, const NR: usize> Trajectory<M, NX, NR> {
    pub(crate) fn new(states: usize) -> Self {
        let (state, control, residuals) = (SVector::zeros(), Control::zeros(), SVector::zeros());
        Self { nodes: vec![Node { state, control, residuals, memo: M::Memo::default() }; states], cost: 0.0 }
    }

    /// Drives the model from the start under `policy`, with each control kept in its box.
    #[inline(always)]
    pub(crate) fn roll<A: Arithmetic>(&mut self, problem: &Problem<M, NX, NR>, policy: &impl Policy<NX>) {
        let Problem { model, weights, controls, .. } = problem;
        let Some((last, steps)) = self.nodes.split_last_mut() else { return };
        let mut state = problem.start;
        let mut previous = controls.previous.unwrap_or_default();
        let (mut limits, mut change_weights) = (controls.box_at(0), controls.change_weights_at(0));
        let mut cost = 0.0;
        for (k, node) in steps.iter_mut().enumerate() {
            let control = into_box(policy.control::<A>(k, &state, &previous), limits);
            let step = model.step::<A>(k, &state, &control);
            let mut step_cost = EMPTY_SUM;
            unroll!(for r in 0..NR => {
                if M::RESIDUALS.uses(r) {
                    step_cost = A::mul_add(weights[r] * step.residuals[r], step.residuals[r], step_cost);
                }
            });
            for i in 0..CONTROLS {
                let change = control[i] - previous[i];
                step_cost = A::mul_add(change_weights[i] * change, change, step_cost);
            }
            cost += step_cost;
            *node = Node { state, control, residuals: step.residuals, memo: step.memo };
            (state, previous) = (step.next, control);
            (limits, change_weights) = (controls.box_at(1), controls.change_weights);
        }

        let end = model.step::<A>(steps.len(), &state, &Control::zeros());
        *last = Node { state, control: Control::zeros(), residuals: SVector::zeros(), memo: end.memo };
        for r in 0..M::STATE_RESIDUALS {
            last.residuals[r] = end.residuals[r];
            cost += weights[r] * end.residuals[r] * end.residuals[r];
        }
        // A state with no weight can overflow without a trace in the cost. NaN would lose every comparison.
        self.cost = if (cost + state.sum()).is_finite() { cost } else { f64::INFINITY };
    }

    /// The change of the controls that leads to control `k`.
    #[inline(always)]
    pub(crate) fn change(&self, problem: &Problem<M, NX, NR>, k: usize) -> Control {
        let control = self.nodes[k].control;
        control - if k > 0 { self.nodes[k - 1].control } else { problem.controls.previous.unwrap_or(control) }
    }

    /// The start is given, so it is not held to the limits.
    pub(crate) fn breaks_limits(&self, problem: &Problem<M, NX, NR>) -> bool {
        let most = problem.controls.max_steering_change + ROUNDING;
        let steers_too_fast = |k| self.change(problem, k)[0].abs() > most;
        let is_outside = |k: usize| {
            M::LIMITED.iter().enumerate().any(|(limit, limited)| {
                let (low, high) = problem.model.bounds(k, limit);
                !(low..=high).contains(&self.nodes[k].residuals[limited.residual])
            })
        };
        (most.is_finite() && (0..self.nodes.len() - 1).any(steers_too_fast)) || (1..self.nodes.len()).any(is_outside)
    }

    /// The cost of each residual, and of each control's changes.
    pub fn cost_terms(&self, problem: &Problem<M, NX, NR>) -> (SVector<f64, NR>, Control) {
        // The weight comes first, as in the cost: zero times an overflowed square would be NaN.
        let (weights, change_weights) = (&problem.weights, &problem.controls.change_weights);
        let residuals = self.nodes.iter().map(|node| node.residuals.zip_map(weights, |r, weight| weight * r * r));
        let changes = (0..self.nodes.len() - 1).map(|k| self.change(problem, k));
        (residuals.sum(), changes.map(|change| change.zip_map(change_weights, |c, weight| weight * c * c)).sum())
    }
}
