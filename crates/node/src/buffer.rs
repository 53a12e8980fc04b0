//! The layout of a solve's buffer: settings, outcome, plan, and the model's own inputs. Keep it in step with
//! ts/solver/layout.ts.

use roadhold_core::model::Control;
use roadhold_core::{Budget, Controls, Model, Outcome, Problem, Status, Trajectory};
use std::time::Duration;

const IS_WARM: usize = 0;
const IS_TIED: usize = 1;
const PREVIOUS: usize = 2;
const MAX_ITERATIONS: usize = 4;
const TIME_LIMIT: usize = 5;
const LOW: usize = 6;
const HIGH: usize = 8;
const CHANGE_WEIGHTS: usize = 10;
const MAX_STEERING_CHANGE: usize = 12;
const DT: usize = 13;
const START: usize = 14;
const WEIGHTS: usize = 22;
const SETTINGS: usize = 30;

/// Status, cost, iterations, the costs of the two controls' changes, and those of up to eight residuals.
const OUTCOME: usize = 13;
/// x, y, v, steering, acceleration.
const PLAN_COLUMNS: usize = 5;
const MOST_ITERATIONS: u32 = 1000;

pub struct Settings<'a>(&'a [f64; SETTINGS]);

pub struct Output<'a>(&'a mut [f64]);

/// Checks a buffer, and cuts it into the settings, the room for the answer, and `inputs` numbers for the model.
pub fn split(
    buffer: &mut [f64],
    steps: usize,
    inputs: usize,
) -> Result<(Settings<'_>, Output<'_>, &[f64]), &'static str> {
    const WRONG_LENGTH: &str = "The buffer's length does not fit the model and its steps. Has it been detached?";
    let (settings, rest) = buffer.split_first_chunk_mut::<SETTINGS>().ok_or(WRONG_LENGTH)?;
    let (output, model) = rest.split_at_mut_checked(OUTCOME + PLAN_COLUMNS * steps).ok_or(WRONG_LENGTH)?;
    if model.len() != inputs {
        return Err(WRONG_LENGTH);
    }
    // No early exit, so that the check runs on vectors.
    let is_finite = |values: &[f64]| values.iter().fold(true, |all, value| all & value.is_finite());
    if !(is_finite(settings) && is_finite(model)) {
        return Err("The buffer holds a number that is not finite.");
    }
    Ok((Settings(settings), Output(output), model))
}

impl Settings<'_> {
    fn array<const N: usize>(&self, at: usize) -> [f64; N] {
        std::array::from_fn(|i| self.0[at + i])
    }

    pub fn is_warm(&self) -> bool {
        self.0[IS_WARM] != 0.0
    }

    pub fn dt(&self) -> f64 {
        self.0[DT]
    }

    /// A negative time limit stands for none.
    pub fn budget(&self) -> Budget {
        let iterations = (self.0[MAX_ITERATIONS] as u32).min(MOST_ITERATIONS);
        Budget { iterations, time: Duration::try_from_secs_f64(self.0[TIME_LIMIT]).ok() }
    }

    /// A negative limit on the steering's change stands for none.
    pub fn problem<'m, M, const NX: usize, const NR: usize>(&self, model: &'m M) -> Problem<'m, M, NX, NR> {
        let control = |at: usize| Control::from(self.array(at));
        let most_change = self.0[MAX_STEERING_CHANGE];
        let controls = Controls {
            low: control(LOW),
            high: control(HIGH),
            change_weights: control(CHANGE_WEIGHTS),
            max_steering_change: if most_change < 0.0 { f64::INFINITY } else { most_change },
            previous: (self.0[IS_TIED] != 0.0).then(|| control(PREVIOUS)),
        };
        Problem { model, start: self.array(START).into(), weights: self.array(WEIGHTS).into(), controls }
    }
}

impl Output<'_> {
    /// Every model's state starts with x, y, psi and v.
    pub fn write<M: Model<NX, NR>, const NX: usize, const NR: usize>(
        self,
        problem: &Problem<M, NX, NR>,
        outcome: Outcome,
        plan: &Trajectory<M, NX, NR>,
    ) {
        let (head, rows) = self.0.split_at_mut(OUTCOME);
        let summary = [f64::from(outcome.status as u8), outcome.cost, f64::from(outcome.iterations)];
        head[..3].copy_from_slice(&summary);
        if outcome.status == Status::Failed {
            head[3..].fill(0.0);
        } else {
            let (residuals, changes) = plan.cost_terms(problem);
            head[3..5].copy_from_slice(changes.as_slice());
            head[5..5 + NR].copy_from_slice(residuals.as_slice());
        }
        for (row, node) in rows.as_chunks_mut::<PLAN_COLUMNS>().0.iter_mut().zip(&plan.nodes) {
            *row = [node.state[0], node.state[1], node.state[3], node.control[0], node.control[1]];
        }
    }
}
