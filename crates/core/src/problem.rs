//! What a solver is asked, and what it answers.

use crate::arithmetic::clamp;
use crate::model::{CONTROLS, Control};
use nalgebra::SVector;
use std::time::{Duration, Instant};

pub struct Problem<'a, M, const NX: usize, const NR: usize> {
    pub model: &'a M,
    pub start: SVector<f64, NX>,
    /// One for each of the model's residuals.
    pub weights: SVector<f64, NR>,
    pub controls: Controls,
}

#[derive(Clone, Copy, Debug)]
pub struct Controls {
    pub low: Control,
    pub high: Control,
    /// Weights of each control's squared change from one step to the next.
    pub change_weights: Control,
    /// The hard limit on the steering's change in one step, in rad.
    pub max_steering_change: f64,
    /// The control in force before the plan starts. If given, the first change is weighed and limited like the rest.
    pub previous: Option<Control>,
}

impl Controls {
    /// The weights of the change that leads to control `k`.
    #[inline(always)]
    pub(crate) fn change_weights_at(&self, k: usize) -> Control {
        if k == 0 && self.previous.is_none() { Control::zeros() } else { self.change_weights }
    }

    /// The box for control `k`. The steering rate is a box for the first, as the control before that is fixed.
    #[inline(always)]
    pub(crate) fn box_at(&self, k: usize) -> (Control, Control) {
        match self.previous {
            Some(previous) if k == 0 => self.box_after(&previous),
            _ => (self.low, self.high),
        }
    }

    /// The controls that may follow `previous`.
    #[inline(always)]
    pub(crate) fn box_after(&self, previous: &Control) -> (Control, Control) {
        let (mut low, mut high) = (self.low, self.high);
        low[0] = clamp(previous[0] - self.max_steering_change, self.low[0], self.high[0]);
        high[0] = clamp(previous[0] + self.max_steering_change, self.low[0], self.high[0]);
        (low, high)
    }
}

#[inline(always)]
pub(crate) fn into_box(control: Control, (low, high): (Control, Control)) -> Control {
    Control::from(std::array::from_fn::<_, CONTROLS, _>(|i| clamp(control[i], low[i], high[i])))
}

#[derive(Clone, Copy, Debug)]
pub struct Budget {
    pub iterations: u32,
    /// Checked after each iteration.
    pub time: Option<Duration>,
}

/// What is left of a budget. The clock is read only if there is a time limit.
pub(crate) struct Meter {
    pub iterations: u32,
    most_iterations: u32,
    deadline: Option<Instant>,
}

impl Meter {
    pub fn start(budget: Budget) -> Self {
        let deadline = budget.time.and_then(|time| Instant::now().checked_add(time));
        Self { iterations: 0, most_iterations: budget.iterations, deadline }
    }

    /// Counts one more iteration, or says why there is none.
    #[inline(always)]
    pub fn spend(&mut self) -> Result<(), Status> {
        if self.iterations >= self.most_iterations {
            return Err(Status::IterationLimit);
        }
        if self.iterations > 0 && self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return Err(Status::TimeLimit);
        }
        self.iterations += 1;
        Ok(())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Optimal,
    /// The best plan so far, when the iterations ran out.
    IterationLimit,
    /// The best plan so far, when the time ran out.
    TimeLimit,
    /// No step lowers the cost, yet the plan is not known to be optimal.
    Stalled,
    /// The plan breaks a hard limit.
    LimitBroken,
    /// The numbers overflowed. The plan is the start, with no steering and no acceleration.
    Failed,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Outcome {
    pub status: Status,
    pub cost: f64,
    pub iterations: u32,
}
