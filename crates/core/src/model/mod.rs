//! What the solvers need to know of a vehicle and its task.

pub mod classic;
pub mod path;
mod pattern;

use crate::arithmetic::Arithmetic;
use nalgebra::{SMatrix, SVector};
pub use pattern::Pattern;

/// Every model is driven by steering and acceleration, in that order.
pub const CONTROLS: usize = 2;
pub type Control = SVector<f64, CONTROLS>;

/// A model with `NX` states and `NR` residuals. A plan's cost is the weighted sum of its squared residuals.
///
/// Mark the methods `#[inline(always)]`: they are compiled into each solver, for each kind of processor.
pub trait Model<const NX: usize, const NR: usize> {
    /// Which derivatives of the next state may be other than zero.
    const DYNAMICS: Pattern<NX>;
    /// Which derivatives of the residuals may be other than zero. A residual with none is left out.
    const RESIDUALS: Pattern<NR>;
    /// This many residuals, from the first, depend on the state alone and so count at the last state too.
    const STATE_RESIDUALS: usize;
    /// The state residuals that have hard limits.
    const LIMITED: &'static [Limited] = &[];

    /// What `step` has worked out and `derivatives` needs again, such as sines.
    type Memo: Copy + Default;

    /// The residuals at step `k` of the horizon, and the state that follows.
    fn step<A: Arithmetic>(&self, k: usize, state: &SVector<f64, NX>, control: &Control) -> Step<NX, NR, Self::Memo>;

    fn derivatives<A: Arithmetic>(
        &self,
        k: usize,
        state: &SVector<f64, NX>,
        control: &Control,
        memo: &Self::Memo,
    ) -> Derivatives<NX, NR>;

    /// The lowest and highest value, at step `k`, of the residual `LIMITED[limit]`.
    fn bounds(&self, _k: usize, _limit: usize) -> (f64, f64) {
        (f64::NEG_INFINITY, f64::INFINITY)
    }
}

/// A hard limit on a residual.
pub struct Limited {
    pub residual: usize,
    /// How far inside the limit the solver aims, in the residual's unit. Where limits cannot all be kept, their
    /// excesses are weighed in these units.
    pub margin: f64,
}

pub struct Step<const NX: usize, const NR: usize, Memo> {
    pub next: SVector<f64, NX>,
    pub residuals: SVector<f64, NR>,
    pub memo: Memo,
}

pub struct Derivatives<const NX: usize, const NR: usize> {
    pub dynamics: Jacobian<NX, NX>,
    pub residuals: Jacobian<NR, NX>,
}

/// Derivatives by the variables of a step: the `NX` states, then the controls.
pub struct Jacobian<const ROWS: usize, const NX: usize> {
    by_state: SMatrix<f64, NX, ROWS>,
    by_control: SMatrix<f64, CONTROLS, ROWS>,
}

impl<const ROWS: usize, const NX: usize> Jacobian<ROWS, NX> {
    /// Both parts come row by row. nalgebra stores columns, so they are held transposed.
    #[inline(always)]
    pub fn new(by_state: [[f64; NX]; ROWS], by_control: [[f64; CONTROLS]; ROWS]) -> Self {
        Self { by_state: by_state.into(), by_control: by_control.into() }
    }

    #[inline(always)]
    pub fn at(&self, row: usize, variable: usize) -> f64 {
        if variable < NX { self.by_state[(variable, row)] } else { self.by_control[(variable - NX, row)] }
    }
}
