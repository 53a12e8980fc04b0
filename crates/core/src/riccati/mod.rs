//! Gauss-Newton with box limits on the controls. Each iteration is a backward Riccati sweep and a forward rollout under
//! its feedback, so time is linear in the horizon, and nothing is allocated.

mod box_qp;
mod sweep;

use crate::arithmetic::Arithmetic;
use crate::model::{CONTROLS, Control, Model};
use crate::problem::{Meter, Problem, Status};
use crate::trajectory::{Policy, Trajectory};
use nalgebra::SVector;
use sweep::{Feedback, Sweep};

/// A plan is optimal once a sweep expects to gain less than this share of the cost.
const TOLERANCE: f64 = 2e-7;
/// The last sweep is saved after a small step that gained what was expected, if the gains shrink so fast that the
/// next would be below `NEXT_TOLERANCE`.
const SMALL_STEP: f64 = 1e-4;
const TRUSTED_ERROR: f64 = 0.05;
const NEXT_TOLERANCE: f64 = 1e-8;
/// Costs below this, per unit of weight, are rounding noise.
const NEGLIGIBLE: f64 = 1e-18;

/// A step must gain this share of what was expected. Below 2/3 half the step would gain more, and a lax test lets a
/// first, wild step spin the car into a worse local minimum.
const SUFFICIENT_GAIN: f64 = 0.6;
const HALVINGS: u32 = 8;
/// Damping starts at this share of the cost, and grows or shrinks by `DAMPING_FACTOR`.
const LEAST_DAMPING: f64 = 1e-3;
const MOST_DAMPING: f64 = 1e12;
const DAMPING_FACTOR: f64 = 30.0;

pub(crate) struct Riccati<const NX: usize> {
    feedback: Vec<Feedback<NX>>,
}

/// The plan's controls, moved by `share` of the sweep's step and corrected by its feedback.
struct Corrected<'a, M: Model<NX, NR>, const NX: usize, const NR: usize> {
    plan: &'a Trajectory<M, NX, NR>,
    feedback: &'a [Feedback<NX>],
    share: f64,
}

impl<M: Model<NX, NR>, const NX: usize, const NR: usize> Policy<NX> for Corrected<'_, M, NX, NR> {
    #[inline(always)]
    fn control<A: Arithmetic>(&self, k: usize, state: &SVector<f64, NX>, previous: &Control) -> Control {
        let (node, feedback) = (&self.plan.nodes[k], &self.feedback[k]);
        let mut control = node.control + feedback.step * self.share;
        if k == 0 {
            return control;
        }
        let mut correct = |gain: [f64; CONTROLS], deviation: f64| {
            control =
                Control::new(A::mul_add(gain[0], deviation, control[0]), A::mul_add(gain[1], deviation, control[1]));
        };
        for i in 0..CONTROLS {
            correct(feedback.by_previous[i], previous[i] - self.plan.nodes[k - 1].control[i]);
        }
        unroll!(for i in 0..NX => {
            if Sweep::<A, M, NX, NR>::is_coupled(i) {
                correct(feedback.by_state[i], state[i] - node.state[i]);
            }
        });
        control
    }
}

impl<const NX: usize> Riccati<NX> {
    pub fn new(states: usize) -> Self {
        let none =
            Feedback { step: Control::zeros(), by_state: [[0.0; CONTROLS]; NX], by_previous: Default::default() };
        Self { feedback: vec![none; states - 1] }
    }

    /// Improves `plan`, which has been rolled out, with `trial` as scratch space.
    #[inline(always)]
    pub fn improve<A: Arithmetic, M: Model<NX, NR>, const NR: usize>(
        &mut self,
        problem: &Problem<M, NX, NR>,
        plan: &mut Trajectory<M, NX, NR>,
        trial: &mut Trajectory<M, NX, NR>,
        meter: &mut Meter,
    ) -> Status {
        let noise = NEGLIGIBLE * problem.weights.sum();
        let (mut damping, mut last_gain) = (0.0, 0.0);
        loop {
            if let Err(status) = meter.spend() {
                return status;
            }
            let before = plan.cost;
            let expected = Sweep::<A, M, NX, NR>::run(problem, plan, damping * before, &mut self.feedback);
            let is_within = |tolerance: f64| expected.abs() <= tolerance * before + noise;
            let is_settled = is_within(TOLERANCE);

            let mut share = 1.0;
            let mut is_accepted = false;
            for _ in 0..=HALVINGS {
                trial.roll::<A>(problem, &Corrected { plan, feedback: &self.feedback, share });
                is_accepted = before - trial.cost > SUFFICIENT_GAIN * share * (2.0 - share) * expected.abs();
                if is_accepted || is_settled {
                    break;
                }
                share /= 2.0;
            }
            if is_accepted {
                std::mem::swap(plan, trial);
            }

            let gain = before - plan.cost;
            let is_nearly_settled = is_within(SMALL_STEP)
                && (gain - expected).abs() <= TRUSTED_ERROR * expected
                && gain * gain <= NEXT_TOLERANCE * before * last_gain;
            if damping == 0.0 && (is_settled || is_nearly_settled) {
                return Status::Optimal;
            }
            last_gain = gain;
            damping = match is_accepted || is_settled {
                true if damping <= LEAST_DAMPING => 0.0,
                true => damping / DAMPING_FACTOR,
                false if damping >= MOST_DAMPING => return Status::Stalled,
                false => LEAST_DAMPING.max(damping * DAMPING_FACTOR),
            };
        }
    }
}
