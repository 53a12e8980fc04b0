//! The backward Riccati sweep: from the last step to the first, the best change of each control as an affine function
//! of the change in the state.
//!
//! The cost weighs changes of the controls, so the control before a step counts as part of its state. Both the
//! cost-to-go (over state and previous control) and a step's cost (over state and control) are thus quadratics in
//! `NX + 2` variables. All of them stand for half the cost, which saves the factors of 2.

use super::box_qp::{self, Minimum, Square};
use crate::arithmetic::{Arithmetic, EMPTY_SUM};
use crate::model::{CONTROLS, Control, Jacobian, Model};
use crate::problem::Problem;
use crate::trajectory::Trajectory;
use crate::unroll::MOST;
use nalgebra::SVector;
use std::marker::PhantomData;

/// Keeps the controls' Hessian invertible when their weights are zero: a share of each diagonal entry, and a floor.
const SAFETY_SHARE: f64 = 1e-10;
const SAFETY_FLOOR: f64 = 1e-30;

/// The change of one control: `step + by_state · Δstate + by_previous · Δprevious control`.
#[derive(Clone, Copy)]
pub struct Feedback<const NX: usize> {
    pub step: Control,
    pub by_state: [[f64; CONTROLS]; NX],
    pub by_previous: Square,
}

/// ½ zᵀ hessian z + gradientᵀ z. Only the Hessian's upper triangle is kept.
struct Quadratic {
    hessian: [[f64; MOST]; MOST],
    gradient: [f64; MOST],
}

impl Quadratic {
    const ZERO: Self = Self { hessian: [[EMPTY_SUM; MOST]; MOST], gradient: [EMPTY_SUM; MOST] };

    #[inline(always)]
    fn entry(&self, i: usize, j: usize) -> f64 {
        if i <= j { self.hessian[i][j] } else { self.hessian[j][i] }
    }
}

/// The sweep, with what follows from a model's patterns at compile time.
pub struct Sweep<A, M, const NX: usize, const NR: usize>(PhantomData<(A, M)>);

impl<A: Arithmetic, M: Model<NX, NR>, const NX: usize, const NR: usize> Sweep<A, M, NX, NR> {
    const VARIABLES: usize = {
        assert!(NX + CONTROLS <= MOST && NR <= MOST, "this model needs a larger MOST and a longer unroll!");
        NX + CONTROLS
    };
    const COUPLED: u32 = M::DYNAMICS.variables_in_rows_of(1) | M::RESIDUALS.variables_in_rows_of(2) | 0b11 << NX;

    /// A state that feeds nothing but a residual of its own, as cte does, has only a diagonal entry and no feedback.
    #[inline(always)]
    pub fn is_coupled(variable: usize) -> bool {
        Self::COUPLED >> variable & 1 == 1
    }

    #[inline(always)]
    fn interact(i: usize, j: usize) -> bool {
        i == j || (Self::is_coupled(i) && Self::is_coupled(j))
    }

    /// Whether variable `j` of one step moves variable `i` of the next. The controls become the previous controls.
    #[inline(always)]
    fn moves(i: usize, j: usize) -> bool {
        if i < NX { M::DYNAMICS.has(i, j) } else { i == j }
    }

    /// Fills in the feedback, and returns by how much the full step should lower the cost.
    #[inline(always)]
    pub fn run(
        problem: &Problem<M, NX, NR>,
        plan: &Trajectory<M, NX, NR>,
        damping: f64,
        feedback: &mut [Feedback<NX>],
    ) -> f64 {
        let Problem { model, weights, controls, .. } = problem;
        let last = &plan.nodes[feedback.len()];
        let end = model.derivatives::<A>(feedback.len(), &last.state, &last.control, &last.memo);
        let mut to_go = Quadratic::ZERO;
        Self::add_residuals(&mut to_go, M::STATE_RESIDUALS, &end.residuals, &last.residuals, weights);

        let mut expected = 0.0;
        for (k, (node, feedback)) in plan.nodes.iter().zip(feedback).enumerate().rev() {
            let derivatives = model.derivatives::<A>(k, &node.state, &node.control, &node.memo);
            let mut cost = Self::pull_back(&to_go, &derivatives.dynamics);
            Self::add_residuals(&mut cost, NR, &derivatives.residuals, &node.residuals, weights);

            let tie = controls.change_weights_at(k);
            let pull = tie.component_mul(&plan.change(problem, k));
            let diagonal = |i: usize| {
                A::mul_add(cost.hessian[NX + i][NX + i], 1.0 + SAFETY_SHARE, tie[i] + (damping + SAFETY_FLOOR))
            };
            let cross = cost.hessian[NX][NX + 1];
            let hessian = [[diagonal(0), cross], [cross, diagonal(1)]];
            let gradient = Control::new(cost.gradient[NX], cost.gradient[NX + 1]) + pull;
            let (low, high) = controls.box_at(k);
            let minimum = box_qp::minimise::<A>(&hessian, &gradient, &(low - node.control), &(high - node.control));

            let step = minimum.step;
            let slope =
                |i: usize| A::mul_add(hessian[i][0], step[0], A::mul_add(hessian[i][1], step[1], 2.0 * gradient[i]));
            expected -= A::mul_add(step[0], slope(0), step[1] * slope(1));
            to_go = Self::eliminate_controls(&cost, &minimum, &tie, &pull, feedback);
        }
        expected
    }

    /// The cost-to-go of the next step, as a function of this step's state and control.
    #[inline(always)]
    fn pull_back(to_go: &Quadratic, dynamics: &Jacobian<NX, NX>) -> Quadratic {
        let mut cost = Quadratic::ZERO;
        unroll!(for j in 0..Self::VARIABLES => {
            Self::pull_back_column(to_go, dynamics, j, &mut cost);
        });
        cost
    }

    #[inline(always)]
    fn pull_back_column(to_go: &Quadratic, dynamics: &Jacobian<NX, NX>, j: usize, cost: &mut Quadratic) {
        let derivative = |i: usize, j: usize| if i < NX { dynamics.at(i, j) } else { 1.0 };
        unroll!(for m in 0..Self::VARIABLES => {
            // Entry (m, j) of the cost-to-go's Hessian times the dynamics.
            let (mut product, mut exists) = (EMPTY_SUM, false);
            unroll!(for n in 0..Self::VARIABLES => {
                if Self::interact(m, n) && Self::moves(n, j) {
                    (product, exists) = (A::mul_add(to_go.entry(m, n), derivative(n, j), product), true);
                }
            });
            unroll!(for i in 0..j + 1 => {
                if exists && Self::moves(m, i) {
                    cost.hessian[i][j] = A::mul_add(derivative(m, i), product, cost.hessian[i][j]);
                }
            });
            if Self::moves(m, j) {
                cost.gradient[j] = A::mul_add(derivative(m, j), to_go.gradient[m], cost.gradient[j]);
            }
        });
    }

    /// Adds the Gauss-Newton terms of the first `count` residuals.
    #[inline(always)]
    fn add_residuals(
        cost: &mut Quadratic,
        count: usize,
        jacobian: &Jacobian<NR, NX>,
        residuals: &SVector<f64, NR>,
        weights: &SVector<f64, NR>,
    ) {
        unroll!(for r in 0..count => {
            unroll!(for j in 0..Self::VARIABLES => {
                if M::RESIDUALS.has(r, j) {
                    Self::add_residual_column(cost, jacobian, r, j, residuals[r], weights[r]);
                }
            });
        });
    }

    #[inline(always)]
    fn add_residual_column(
        cost: &mut Quadratic,
        jacobian: &Jacobian<NR, NX>,
        r: usize,
        j: usize,
        value: f64,
        weight: f64,
    ) {
        let weighted = weight * jacobian.at(r, j);
        cost.gradient[j] = A::mul_add(weighted, value, cost.gradient[j]);
        unroll!(for i in 0..j + 1 => {
            if M::RESIDUALS.has(r, i) {
                cost.hessian[i][j] = A::mul_add(weighted, jacobian.at(r, i), cost.hessian[i][j]);
            }
        });
    }

    /// Puts the best control into a step's cost, which leaves the cost-to-go. `tie` weighs the change from the previous
    /// control, and `pull` is that term's gradient.
    #[inline(always)]
    fn eliminate_controls(
        cost: &Quadratic,
        minimum: &Minimum,
        tie: &Control,
        pull: &Control,
        feedback: &mut Feedback<NX>,
    ) -> Quadratic {
        let Minimum { step, free_inverse } = minimum;
        let mut to_go = Quadratic::ZERO;
        feedback.step = *step;
        unroll!(for j in 0..NX => {
            (to_go.hessian[j][j], to_go.gradient[j]) = (cost.hessian[j][j], cost.gradient[j]);
            if Self::is_coupled(j) {
                let cross = |i: usize| [cost.hessian[i][NX], cost.hessian[i][NX + 1]];
                let gain = [-dot::<A>(free_inverse[0], cross(j), EMPTY_SUM), -dot::<A>(free_inverse[1], cross(j), EMPTY_SUM)];
                feedback.by_state[j] = gain;
                to_go.gradient[j] = dot::<A>(cross(j), [step[0], step[1]], cost.gradient[j]);
                unroll!(for i in 0..j + 1 => {
                    if Self::is_coupled(i) {
                        to_go.hessian[i][j] = dot::<A>(cross(i), gain, cost.hessian[i][j]);
                    }
                });
                (to_go.hessian[j][NX], to_go.hessian[j][NX + 1]) = (-tie[0] * gain[0], -tie[1] * gain[1]);
            }
        });
        for j in 0..CONTROLS {
            let gain = [free_inverse[0][j] * tie[j], free_inverse[1][j] * tie[j]];
            feedback.by_previous[j] = gain;
            to_go.gradient[NX + j] = -A::mul_add(tie[j], step[j], pull[j]);
            to_go.hessian[NX + j][NX + j] = A::mul_add(-tie[j], gain[j], tie[j]);
        }
        to_go.hessian[NX][NX + 1] = -tie[0] * feedback.by_previous[1][0];
        to_go
    }
}

#[inline(always)]
fn dot<A: Arithmetic>(a: [f64; CONTROLS], b: [f64; CONTROLS], sum: f64) -> f64 {
    A::mul_add(a[1], b[1], A::mul_add(a[0], b[0], sum))
}
