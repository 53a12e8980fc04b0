//! Sweeps that keep the controls within their bounds.

use crate::layout::SIDES;
use crate::model::Sizes;
use crate::workspace::Workspace;

/// A step to a bound can fall short of it by rounding.
const AT_BOUND: f64 = 1e-12;

/// Gauss-Newton's sweep, and the gain that it expects. It takes the plan in stretches that have the same controls at
/// their bounds, and guesses that those stay held. Where a guess does not fit, it is mended for the rest of the stretch.
pub fn bounded_sweep(space: &mut Workspace) -> f64 {
    let (sweeps, controls) = (&space.routines.bounded_sweeps, space.sizes.controls);
    space.run_last(&sweeps[0]);
    let mut end = space.steps - 1;
    while end > 0 {
        let (from, mut tries) = (guess_stretch(space, end), 0);
        while end > from {
            let is_held = |i: usize| space.memory[space.regions.settings + SIDES + i] != 0.0;
            let held = if sweeps.len() == 1 { 0 } else { (0..controls).map(|i| usize::from(is_held(i)) << i).sum() };
            (end, tries) = match space.run_back(&sweeps[held], from..end) {
                None => (from, 0),
                // Rounding can leave no side that fits, and then any will do.
                Some(k) if k + 1 == end && tries >= 4 * controls => (k, 0),
                Some(k) => {
                    let tries = if k + 1 == end { tries + 1 } else { 1 };
                    change_sides(space, k, tries > 2);
                    (k + 1, tries)
                }
            };
        }
    }
    space.each(space.routines.work.expected).sum()
}

/// Sets the sides to those of the step before `end`, and returns the step from which on the plan has the same.
fn guess_stretch(space: &mut Workspace, end: usize) -> usize {
    let Sizes { states, controls, given, node, .. } = space.sizes;
    let mut from = 0;
    for i in 0..controls {
        let side_at = |k: usize| {
            let (control, low) = (space.memory[space.plan + k * node + states + i], space.constants_at(k) + given + i);
            i8::from(control >= space.memory[low + controls] - AT_BOUND)
                - i8::from(control < space.memory[low] + AT_BOUND)
        };
        let side = side_at(end - 1);
        from = (from..end - 1).rev().find(|&k| side_at(k) != side).map_or(from, |k| k + 1);
        space.set(SIDES + i, side.into());
    }
    from
}

/// Holds or frees the controls that do not fit. To change only the first is Murty's method, which cannot cycle.
fn change_sides(space: &mut Workspace, k: usize, only_first: bool) {
    let (here, work, sides) = (space.work_at(k), &space.routines.work, space.regions.settings + SIDES);
    for i in 0..space.sizes.controls {
        if space.memory[here + work.misfits + i] > 0.0 {
            let outward = space.memory[here + work.step + i].signum();
            space.memory[sides + i] = if space.memory[sides + i] == 0.0 { outward } else { 0.0 };
            if only_first {
                return;
            }
        }
    }
}

/// A sweep with the last one's Hessian, which takes a fraction of the time. It gives up if other controls must be held.
pub fn chord_sweep(space: &mut Workspace) -> Option<f64> {
    space.backward(&space.routines.chord_sweep).then(|| space.each(space.routines.work.expected).sum())
}
