//! The header of the one list of doubles that a solver works in. Keep it in step with ts/solver/memory.ts.

pub const MODEL: usize = 0;
pub const STEPS: usize = 1;
pub const TASK: usize = 2;
pub const IS_WARM: usize = 3;
pub const MAX_ITERATIONS: usize = 4;
/// In s. A negative one stands for none.
pub const TIME_LIMIT: usize = 5;
/// Later steps share the last row of constants that was written.
pub const CONSTANT_ROWS: usize = 6;
pub const STATUS: usize = 7;
pub const COST: usize = 8;
pub const ITERATIONS: usize = 9;
/// Which of the two plans is the result.
pub const PLAN: usize = 10;
/// Whether the last solve left multipliers that are worth starting from.
pub const HAS_MULTIPLIERS: usize = 11;
pub const START: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Task {
    Riccati,
    Osqp,
    /// Works out the last plan's cost terms.
    Terms,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Optimal,
    IterationLimit,
    TimeLimit,
    /// No step lowers the cost, yet the plan is not known to be optimal.
    Stalled,
    LimitBroken,
    /// A number is not finite, or a control's bounds cross.
    Failed,
}
