//! Solves the linearised problem with all its rows, by Riccati sweeps: first by guessing which rows bind, and if that
//! does not settle, by an interior-point method.

use crate::layout::Row;
use crate::rows::{FIRM, TOUCH};
use crate::workspace::Workspace;

/// About half of what the interior-point method takes.
const GUESSES: u32 = 8;
/// A row joins the guess once it is broken by this much.
const EXACT: f64 = 1e-8;
/// A firm row's own stiffness would leave its multiplier no digits. It gets this one, and starts from its multiplier.
const FIRM_AS_GUESSED: f64 = 1e6;
/// How stiff a broken firm row is taken to be, in judging what is at stake.
const FIRM_AT_START: f64 = 1e2;
const MOST_ITERATIONS: u32 = 60;
/// As a share of what is at stake. Too high costs a few iterations, and too low jams the steps against the boundary.
const FIRST_BARRIER: f64 = 0.03;
/// The barrier aims at this share of the mean complementarity after a full step, and at up to the second after none.
const LEAST_CENTRING: f64 = 0.06;
const CENTRING: f64 = 0.3;
const TO_BOUNDARY: f64 = 0.995;
/// The duality gap may be this share of the cost, plus the second share of what the step stands to gain.
const LEAST_GAP: f64 = 1e-8;
const FORCING: f64 = 1e-3;

/// Leaves the step in the work and its multipliers in the rows, whose duals are the first guess. Returns the duality
/// gap, or nothing on failure.
pub fn solve_quadratic(space: &mut Workspace, size: f64, curvature: f64) -> Option<f64> {
    if guess_active_set(space) { Some(0.0) } else { interior_point(space, size, curvature) }
}

impl Row {
    /// Its multiplier and its slack after the whole step.
    fn full_step(&self) -> (f64, f64) {
        let dual = self.pull + self.weight * self.change;
        (dual, self.compliance * dual - self.reached() - self.shift)
    }
}

/// The primal-dual active-set method (Hintermüller, Ito and Kunisch, 2002). It is quick, but need not end.
fn guess_active_set(space: &mut Workspace) -> bool {
    let mut last_changes = u32::MAX;
    for _ in 0..GUESSES {
        for row in space.rows() {
            (row.weight, row.pull) = match row.dual > 0.0 {
                false => (0.0, 0.0),
                true if row.is_firm() => {
                    let weight = FIRM_AS_GUESSED / FIRM / row.compliance;
                    (weight, weight * row.value + row.dual)
                }
                true => (1.0 / row.compliance, (row.value + row.shift) / row.compliance),
            };
        }
        if !space.weighted_step() {
            return false;
        }
        let (mut changes, mut is_exact) = (0, true);
        for row in space.rows() {
            if row.weight == 0.0 {
                let joins = row.reached() > EXACT;
                changes += u32::from(joins);
                row.dual = if joins { TOUCH } else { 0.0 };
            } else {
                let dual = row.full_step().0;
                changes += u32::from(dual < 0.0);
                is_exact &= !row.is_firm() || row.reached().abs() <= 10.0 * EXACT;
                row.dual = dual.max(0.0);
            }
        }
        if changes == 0 && is_exact {
            return true;
        }
        if changes > last_changes.saturating_add(2) {
            return false;
        }
        last_changes = changes;
    }
    false
}

/// A primal-dual interior-point method. Each sweep solves for the whole step, so only slacks and duals are carried.
fn interior_point(space: &mut Workspace, size: f64, curvature: f64) -> Option<f64> {
    let stake = |row: &Row| {
        row.value.max(0.0).powi(2) / row.compliance * if row.is_firm() { FIRM_AT_START / FIRM } else { 1.0 }
    };
    let mut barrier = FIRST_BARRIER * (size + space.rows().iter().map(stake).sum::<f64>());
    let count = space.rows().iter().filter(|row| row.applies()).count() as f64;
    for row in space.rows() {
        // The slack at which the barrier would curve as the cost does.
        let natural = (FIRST_BARRIER * size * (row.steepness + 1e-6) / curvature).sqrt();
        row.slack = (row.value + row.shift).abs().max(natural);
        row.dual = if row.applies() { barrier / row.slack } else { 0.0 };
    }
    for _ in 0..MOST_ITERATIONS {
        for row in space.rows() {
            let inverse = if row.applies() { 1.0 / (row.slack + row.compliance * row.dual) } else { 0.0 };
            row.weight = row.dual * inverse;
            row.pull = (row.dual * (row.value + row.shift + row.slack) + barrier) * inverse;
        }
        if !space.weighted_step() {
            return None;
        }
        let (mut primal_fall, mut dual_fall, mut gap, mut effort) = (0.0f64, 0.0f64, 0.0, 0.0);
        for row in space.rows().iter().filter(|row| row.applies()) {
            let (dual, slack) = row.full_step();
            primal_fall = primal_fall.max(1.0 - slack / row.slack);
            dual_fall = dual_fall.max(1.0 - dual / row.dual);
            gap += (dual * slack).abs();
            effort += (dual * row.change).abs() + row.compliance * dual * dual;
        }
        let tolerance = LEAST_GAP * (size + effort) + FORCING * effort.min(size).min(space.slope().abs());
        let is_done = primal_fall.max(dual_fall) <= 1.0 && gap <= tolerance;
        let [primal_share, dual_share] =
            [primal_fall, dual_fall].map(|fall| if is_done { 1.0 } else { (TO_BOUNDARY / fall).min(1.0) });
        let mut products = 0.0;
        for row in space.rows().iter_mut().filter(|row| row.applies()) {
            let (dual, slack) = row.full_step();
            row.slack += primal_share * (slack - row.slack);
            row.dual += dual_share * (dual - row.dual);
            products += row.slack * row.dual;
        }
        if is_done {
            return Some(gap);
        }
        barrier = products / count * LEAST_CENTRING.max(CENTRING * (1.0 - primal_share.min(dual_share)).powi(2));
    }
    None
}
