//! The limits and bounds of a plan as rows, and the penalty on breaking them.
//!
//! A row is a stiff spring: it gives way by its compliance times its multiplier. So every quadratic program has a
//! solution, and where the limits cannot be met, it breaks them by least squares. Where they can, each aims inside by
//! as much as it gave way the last time, as in the method of multipliers, and ends up exactly met.

use crate::layout::{FAR, Row};
use crate::workspace::Workspace;

/// The stiffness of the bounds and of limits on the controls alone, as a multiple of the cost's curvature.
pub const FIRM: f64 = 1e12;
/// A limit that gives way by more than this, in its own unit, is not being met.
pub const MOST_SHIFT: f64 = 1e-3;
/// Marks a row as active without pulling on it.
pub const TOUCH: f64 = 1e-100;
/// No limit is stiffer than this along its gradient, or its weight would swamp the sweep's digits.
const STIFFEST_ALONG: f64 = 1e10;
/// A price above the multiplier makes the merit an exact penalty. Far above, it would refuse steps along a curved limit.
const PRICE_MARGIN: f64 = 1.2;
/// A row is active unless its room is this many times what its multiplier could move the plan by.
const SPARE_ROOM: f64 = 1e4;

impl Row {
    pub fn is_firm(&self) -> bool {
        self.firmness > 0.0
    }

    pub fn applies(&self) -> bool {
        self.value > -FAR / 2.0
    }

    /// Its value after the linearised step.
    pub fn reached(&self) -> f64 {
        self.value + self.change
    }

    /// The spring's energy, but growing no faster than the price: Huber's function.
    fn penalty(&self, value: f64) -> f64 {
        let excess = value + self.shift;
        if excess <= 0.0 {
            return 0.0;
        }
        let force = (excess / self.compliance).min(self.price);
        force * (excess - force * self.compliance / 2.0)
    }
}

/// Makes the limits `stiffness` times as stiff as the cost, whose curvature is given.
pub fn set_stiffness(space: &mut Workspace, stiffness: f64, curvature: f64) {
    let (count, is_firm) = (space.sizes.rows(), &space.routines.is_firm);
    let rows = space.rows();
    for first in 0..count {
        let is_firm = is_firm.get(first).copied().unwrap_or(true);
        let steepest = rows[first..].iter().step_by(count).fold(0.0, |most, row| row.steepness.max(most));
        let compliance =
            if is_firm { steepest.max(1.0) / FIRM } else { (steepest / STIFFEST_ALONG).max(1.0 / stiffness) }
                / curvature;
        for row in rows[first..].iter_mut().step_by(count) {
            (row.compliance, row.firmness) = (compliance, f64::from(is_firm));
        }
    }
}

pub fn set_shifts(rows: &mut [Row]) {
    rows.iter_mut().for_each(|row| row.shift = (row.multiplier * row.compliance).min(MOST_SHIFT));
}

/// Keeps the quadratic program's multipliers, but for those of rows with room to spare, and prices the rows by them.
/// A price falls only slowly, by Powell's rule, so that the method cannot cycle between two sets of limits.
pub fn take_multipliers(rows: &mut [Row], curvature: f64) {
    for row in rows {
        row.price = (PRICE_MARGIN * row.dual).max((row.price + row.dual) / 2.0);
        let is_active = SPARE_ROOM * row.dual * row.steepness > -curvature * row.reached();
        row.multiplier = if is_active { row.dual } else { 0.0 };
    }
}

/// Where the limits' values are taken.
#[derive(Clone, Copy)]
pub enum At {
    Plan,
    Trial,
    /// After the step, by the linearised problem.
    Step,
}

fn sum_over_limits(space: &Workspace, at: At, of: impl Fn(&Row, f64) -> f64) -> f64 {
    let limits = space.limits(if matches!(at, At::Trial) { space.trial } else { space.plan });
    limits.map(|(row, value)| of(row, if matches!(at, At::Step) { row.reached() } else { value })).sum()
}

pub fn penalty(space: &Workspace, at: At) -> f64 {
    sum_over_limits(space, at, Row::penalty)
}

pub fn squared_breach(space: &Workspace, at: At) -> f64 {
    sum_over_limits(space, at, |_, value| value.max(0.0).powi(2))
}
