//! Chooses the starting plan and the method, and says how the solve ended.

use crate::admm::Admm;
use crate::descent::{KEPT, descend};
use crate::layout::{FAR, Regions};
use crate::memory::{COST, HAS_MULTIPLIERS, IS_WARM, ITERATIONS, PLAN, STATUS, Status, TASK, Task};
use crate::model::{Malformed, Model, Sizes, whole_below};
use crate::routines::{Kind, Routines};
use crate::sqp::Sqp;
use crate::workspace::{MOST_STEPS, Workspace};
use roadhold_codegen::Target;

/// A model's code. All that belongs to one problem is in its memory, so one solver serves many.
pub struct Solver {
    routines: Routines,
    admm: Admm,
}

impl Solver {
    pub fn new(model: &Model, target: Target) -> Self {
        Self { routines: Routines::new(model, target), admm: Admm::default() }
    }

    /// How many doubles a memory has, for plans of this many states. It starts as zeros.
    pub fn memory_length(&self, steps: usize) -> usize {
        Regions::new(&self.routines.sizes, self.routines.work_length, steps.clamp(2, MOST_STEPS)).end
    }

    pub fn is_interpreted(&self) -> bool {
        self.routines.prepare.is_interpreted()
    }

    /// About how much memory its code holds.
    pub fn bytes(&self) -> usize {
        self.routines.bytes
    }

    /// Does the task that the memory's header names.
    pub fn run(&mut self, memory: &mut [f64]) -> Result<(), Malformed> {
        let space = &mut Workspace::new(&self.routines, memory)?;
        let task = whole_below(space.memory[TASK], 3).ok_or(Malformed("a task that it does not know"))?;
        let status = match [Task::Riccati, Task::Osqp, Task::Terms][task] {
            Task::Riccati => solve(space, None),
            Task::Osqp => solve(space, Some(&mut self.admm)),
            Task::Terms => {
                space.forward(&self.routines.terms, Kind::Terms);
                return Ok(());
            }
        };
        let status = if space.has_finite_states() { status } else { Status::Failed };
        space.memory[STATUS] = f64::from(status as u8);
        space.memory[COST] = space.cost;
        space.memory[ITERATIONS] = f64::from(space.iterations);
        space.memory[PLAN] = f64::from(space.plan == space.regions.plans[1]);
        Ok(())
    }
}

fn solve(space: &mut Workspace, mut admm: Option<&mut Admm>) -> Status {
    let is_warm = space.memory[IS_WARM] != 0.0;
    let was_limited = std::mem::take(&mut space.memory[HAS_MULTIPLIERS]) != 0.0 && is_warm;
    if !space.prepare() {
        return Status::Failed;
    }
    let resumes = start(space, is_warm, was_limited) && was_limited;
    if !space.cost.is_finite() {
        return Status::Failed;
    }
    if resumes {
        return refine(space, admm, true);
    }
    let kept_limits_at_start = space.breach(space.plan) <= KEPT;
    if let Some(status) = admm.is_none().then(|| descend(space)).flatten() {
        return judged(space, status);
    }
    let status = refine(space, admm.as_deref_mut(), false);
    // Leaving the limits out can lead to where they cannot be regained, as through an obstacle.
    if status == Status::LimitBroken && kept_limits_at_start && space.exhaustion().is_none() {
        start(space, false, false);
        return refine(space, admm, false);
    }
    status
}

fn judged(space: &Workspace, status: Status) -> Status {
    let is_broken = !matches!(status, Status::Optimal | Status::Failed) && space.breach(space.plan) > KEPT;
    if is_broken { Status::LimitBroken } else { status }
}

/// Runs the general method, and notes whether any limit binds.
fn refine(space: &mut Workspace, admm: Option<&mut Admm>, is_warm: bool) -> Status {
    let status = Sqp::solve(space, admm, is_warm);
    let binds = status == Status::Optimal && space.limits(space.plan).any(|(row, _)| row.multiplier > 0.0);
    space.memory[HAS_MULTIPLIERS] = f64::from(binds);
    judged(space, status)
}

/// Starts from the last plan's controls or from none, whichever is better, so that a wild plan cannot mislead the solve
/// after it. Returns whether it was the last plan's.
fn start(space: &mut Workspace, is_warm: bool, was_limited: bool) -> bool {
    let warm = if is_warm { space.roll(&space.routines.repeat) } else { f64::INFINITY };
    // The last plan's controls have been copied, so its place is free for the cold start.
    space.accept(warm);
    let cold = space.roll(&space.routines.coast);
    if warm < cold
        || (was_limited && warm.is_finite() && space.breach(space.plan).max(KEPT) < space.breach(space.trial))
    {
        return true;
    }
    // Zero may be where a function has no value, as for log(u).
    let cost = if cold.is_finite() { cold } else { roll_from_middles(space) };
    space.accept(cost);
    false
}

/// Rolls out the middles of the controls' bounds, or a unit inside where there is only one.
fn roll_from_middles(space: &mut Workspace) -> f64 {
    let Sizes { states, controls, given, node, .. } = space.sizes;
    for k in 0..space.steps - 1 {
        for i in 0..controls {
            let [low, high] = [0, controls].map(|side| space.memory[space.constants_at(k) + given + side + i]);
            let inside = if low > -FAR { low + 1.0 } else { (high - 1.0).min(1.0) };
            space.memory[space.plan + k * node + states + i] =
                if high - low < FAR / 2.0 { (low + high) / 2.0 } else { inside };
        }
    }
    space.roll(&space.routines.repeat)
}
