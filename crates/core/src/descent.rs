//! The quick method: Gauss-Newton with exact bounds on the controls, as in control-limited DDP (Tassa, Mansard and
//! Todorov, 2014). It leaves the limits out, and most plans keep them anyway.

use crate::bounded::{bounded_sweep, chord_sweep};
use crate::layout::{DAMPING, SHARE};
use crate::memory::Status;
use crate::workspace::Workspace;

/// A limit counts as kept within this, in its own unit.
pub const KEPT: f64 = 1e-6;
/// As a share of the cost. It lets a control have no effect and no weight.
pub const LEAST_DAMPING: f64 = 1e-12;
/// A plan is optimal once a sweep expects to gain less than this share of the cost.
const TOLERANCE: f64 = 2e-7;
/// The last sweep is saved after a small step that gained what was expected, if the gains shrink so fast that the
/// next would be below `NEXT_TOLERANCE`.
const SMALL_STEP: f64 = 1e-4;
const TRUSTED_ERROR: f64 = 0.05;
const NEXT_TOLERANCE: f64 = 1e-8;
/// The square of a step's error, over its gain, foretells the next gain. Below this share of the cost, the next sweep
/// keeps this one's Hessian.
const SURPRISE: f64 = 1e-6;
/// A step must gain this share of what was expected. Below 2/3 half the step would gain more, and a lax test lets a
/// first, wild step spin a car into a worse local minimum.
const SUFFICIENT_GAIN: f64 = 0.6;
const HALVINGS: i32 = 8;
/// Within this share of the cost from its goal, a plan shows whether it will break a limit.
const NEAR: f64 = 0.1;
/// Gains that shrink more slowly than this are left to Newton's method.
const SLOW: f64 = 0.25;
/// Shorter steps outside the limits are not worth taking: the model may mean nothing there.
const SHORT_STEP: f64 = 0.2;

/// The size of a cost, kept from zero.
pub fn size_of_cost(cost: f64) -> f64 {
    cost.abs() + 1e-30
}

/// Improves the plan. It returns nothing where the general method must go on: a limit binds, or progress is slow.
pub fn descend(space: &mut Workspace) -> Option<Status> {
    let (mut last_gain, mut may_reuse) = (0.0, false);
    loop {
        if let Some(status) = space.spend() {
            return Some(status);
        }
        let (before, size) = (space.cost, size_of_cost(space.cost));
        space.set(DAMPING, LEAST_DAMPING * size);
        let chord = may_reuse.then(|| chord_sweep(space)).flatten().filter(|&expected| expected <= SMALL_STEP * size);
        let expected = chord.unwrap_or_else(|| bounded_sweep(space));
        if !expected.is_finite() {
            return None;
        }
        let is_within = |tolerance: f64| expected <= tolerance * size;
        let tries = if is_within(NEXT_TOLERANCE) {
            0
        } else if is_within(TOLERANCE) {
            1
        } else {
            HALVINGS + 1
        };
        let (mut gain, mut share) = (0.0, 1.0);
        for _ in 0..tries {
            space.set(SHARE, share);
            let cost = space.roll(&space.routines.correct);
            if before - cost > SUFFICIENT_GAIN * share * (2.0 - share) * expected {
                space.accept(cost);
                gain = before - cost;
                break;
            }
            share /= 2.0;
        }

        let is_trusted = (gain - expected).abs() <= TRUSTED_ERROR * expected;
        let is_settled = is_within(TOLERANCE)
            || (is_within(SMALL_STEP) && is_trusted && gain * gain <= NEXT_TOLERANCE * size * last_gain);
        if (is_within(NEAR) || share < SHORT_STEP) && space.breach(space.plan) > KEPT {
            return None;
        }
        if is_settled {
            return Some(Status::Optimal);
        }
        if gain == 0.0 || (is_within(NEAR) && last_gain > 0.0 && gain > SLOW * last_gain) {
            return None;
        }
        may_reuse = chord.is_none()
            && share == 1.0
            && (gain - expected).powi(2) <= SURPRISE * expected * size_of_cost(space.cost);
        last_gain = gain;
    }
}
