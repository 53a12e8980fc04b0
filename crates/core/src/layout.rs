//! Where things are in a solver's memory, after the header.

use crate::memory::START;
use crate::model::Sizes;

/// Banks, after `CONSTANTS` and `NODE`. `OTHER` is the trial's node in a rollout, and the next step's work elsewhere.
pub const OTHER: usize = 2;
pub const WORK: usize = 3;
pub const ROWS: usize = 4;
pub const SETTINGS: usize = 5;

/// The share of the step that a rollout takes.
pub const SHARE: usize = 0;
pub const DAMPING: usize = 1;
/// For each control: −1 if a sweep holds it at its lower bound, 1 at its upper, and 0 if it is free.
pub const SIDES: usize = 2;

/// Stands for no bound, and for a limit at a step where it does not apply.
pub const FAR: f64 = 1e20;

/// One side of a limit or of a control's bounds, at one step. It holds where its value is not above zero.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Row {
    pub value: f64,
    /// The square of its gradient's length.
    pub steepness: f64,
    /// A sweep adds pull · change + ½ weight · change² to the cost.
    pub weight: f64,
    pub pull: f64,
    /// Of the value, along the step.
    pub change: f64,
    pub multiplier: f64,
    /// The multiplier that the quadratic program finds.
    pub dual: f64,
    pub slack: f64,
    /// How far it gives way for each unit of its multiplier.
    pub compliance: f64,
    /// How far inside the limit it aims, to make up for that.
    pub shift: f64,
    /// What a unit of breach adds to the merit.
    pub price: f64,
    /// 1 for a bound or a limit on the controls alone, and 0 for the rest.
    pub firmness: f64,
}

// SAFETY: it is doubles alone, with no padding.
unsafe impl bytemuck::Zeroable for Row {}
unsafe impl bytemuck::Pod for Row {}

pub const ROW: usize = size_of::<Row>() / size_of::<f64>();

/// Places in one step's work.
#[derive(Clone, Copy)]
pub struct Work {
    pub step: usize,
    pub gain: usize,
    pub expected: usize,
    /// Above zero where a sweep cannot go on.
    pub trouble: usize,
    /// For each control: above zero if it should be held and is free, or the reverse.
    pub misfits: usize,
    /// As they were in the last sweep.
    pub sides: usize,
    pub factor: usize,
    pub deviation: usize,
    pub slope: usize,
    pub costate: usize,
    pub scale: usize,
    /// The gradient of the cost to go, and then the entries of its Hessian that can be other than zero.
    pub value: usize,
    pub derivatives: usize,
}

impl Work {
    pub fn new(&Sizes { states, controls, .. }: &Sizes) -> Self {
        let mut end = 0;
        let mut take = |length: usize| {
            end += length;
            end - length
        };
        Self {
            step: take(controls),
            gain: take(controls * states),
            expected: take(1),
            trouble: take(1),
            misfits: take(controls),
            sides: take(controls),
            factor: take(controls * controls),
            value: take(states + states * (states + 1) / 2),
            deviation: take(states),
            slope: take(1),
            costate: take(states),
            scale: take(1),
            derivatives: take(0),
        }
    }
}

/// Where each part of the memory starts. Those up to `terms` are also in ts/solver/memory.ts.
#[derive(Clone, Copy)]
pub struct Regions {
    pub constants: usize,
    pub plans: [usize; 2],
    pub terms: usize,
    pub settings: usize,
    pub rows: usize,
    pub work: usize,
    pub end: usize,
}

impl Regions {
    pub fn new(sizes: &Sizes, work_length: usize, steps: usize) -> Self {
        let constants = START + sizes.states;
        let plan = constants + steps * sizes.constants;
        let terms = plan + 2 * steps * sizes.node;
        let settings = terms + steps * sizes.terms;
        let rows = settings + SIDES + sizes.controls;
        // The last step has no control, and so no bounds.
        let work = rows + ROW * (steps * sizes.rows() - 2 * sizes.controls);
        let plans = [plan, plan + steps * sizes.node];
        Self { constants, plans, terms, settings, rows, work, end: work + steps * work_length }
    }
}
