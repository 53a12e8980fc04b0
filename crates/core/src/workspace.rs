//! A solver's memory, and the passes over its steps.

use crate::layout::{FAR, ROW, Regions, Row};
use crate::memory::{CONSTANT_ROWS, MAX_ITERATIONS, PLAN, START, STEPS, Status, TIME_LIMIT};
use crate::model::{Malformed, Sizes, whole_below};
use crate::routines::{Kind, Pass, Routines};
use roadhold_codegen::{BANKS, Routine};
use std::ops::Range;
use std::time::{Duration, Instant};

pub const MOST_STEPS: usize = 1000;
const MOST_ITERATIONS: u32 = 1000;

pub struct Workspace<'a> {
    pub routines: &'a Routines,
    pub sizes: Sizes,
    pub regions: Regions,
    pub memory: &'a mut [f64],
    pub steps: usize,
    /// Where the nodes of each start.
    pub plan: usize,
    pub trial: usize,
    pub cost: f64,
    pub iterations: u32,
    most_iterations: u32,
    deadline: Option<Instant>,
    constant_rows: usize,
}

impl<'a> Workspace<'a> {
    /// Starts the clock, if there is a time limit.
    pub fn new(routines: &'a Routines, memory: &'a mut [f64]) -> Result<Self, Malformed> {
        const MISFIT: Malformed = Malformed("a memory that does not fit its model, or is detached");
        let header: [f64; START] = *memory.first_chunk().ok_or(MISFIT)?;
        let steps = whole_below(header[STEPS], MOST_STEPS + 1).filter(|&steps| steps >= 2).ok_or(MISFIT)?;
        let constant_rows = whole_below(header[CONSTANT_ROWS], steps + 1).filter(|&rows| rows >= 2).ok_or(MISFIT)?;
        let current = whole_below(header[PLAN], 2).ok_or(MISFIT)?;
        let regions = Regions::new(&routines.sizes, routines.work_length, steps);
        if memory.len() != regions.end {
            return Err(MISFIT);
        }
        let time_limit = Duration::try_from_secs_f64(header[TIME_LIMIT]).ok();
        Ok(Self {
            routines,
            sizes: routines.sizes,
            regions,
            memory,
            steps,
            plan: regions.plans[current],
            trial: regions.plans[1 - current],
            cost: f64::INFINITY,
            iterations: 0,
            most_iterations: (header[MAX_ITERATIONS] as u32).min(MOST_ITERATIONS),
            deadline: time_limit.and_then(|limit| Instant::now().checked_add(limit)),
            constant_rows,
        })
    }

    /// Why there can be no further iteration, if so.
    pub fn exhaustion(&self) -> Option<Status> {
        let is_late = || self.iterations > 0 && self.deadline.is_some_and(|deadline| Instant::now() >= deadline);
        (self.iterations >= self.most_iterations)
            .then_some(Status::IterationLimit)
            .or_else(|| is_late().then_some(Status::TimeLimit))
    }

    /// Counts one more iteration, or says why there is none.
    pub fn spend(&mut self) -> Option<Status> {
        let exhaustion = self.exhaustion();
        self.iterations += u32::from(exhaustion.is_none());
        exhaustion
    }

    pub fn set(&mut self, setting: usize, value: f64) {
        self.memory[self.regions.settings + setting] = value;
    }

    pub fn rows(&mut self) -> &mut [Row] {
        bytemuck::cast_slice_mut(&mut self.memory[self.regions.rows..self.regions.work])
    }

    /// Each limit's row at each step, with its value in the plan or the trial.
    pub fn limits(&self, nodes: usize) -> impl Iterator<Item = (&Row, f64)> {
        let rows: &[Row] = bytemuck::cast_slice(&self.memory[self.regions.rows..self.regions.work]);
        let steps = rows.chunks(self.sizes.rows()).zip(self.memory[nodes..].chunks(self.sizes.node));
        steps.flat_map(|(rows, node)| {
            rows[..self.sizes.limits].iter().zip(node[self.sizes.limits_at()..].iter().copied())
        })
    }

    pub fn constants_at(&self, k: usize) -> usize {
        self.regions.constants + k.min(self.constant_rows - 1) * self.sizes.constants
    }

    pub fn work_at(&self, k: usize) -> usize {
        self.regions.work + k * self.routines.work_length
    }

    /// Where each bank starts at step k, before the constants are held to their last row.
    #[inline(always)]
    pub fn bases(&self, kind: Kind, k: usize) -> [usize; BANKS] {
        let (Self { sizes, regions, .. }, work) = (self, self.work_at(k));
        let other = match kind {
            Kind::Roll => self.trial + k * sizes.node,
            Kind::Terms => regions.terms + k * sizes.terms,
            Kind::Forward | Kind::Backward => work + self.routines.work_length,
        };
        let (constants, rows) = (regions.constants + k * sizes.constants, regions.rows + k * sizes.rows() * ROW);
        [constants, self.plan + k * sizes.node, other, work, rows, regions.settings]
    }

    /// Runs one of this model's routines for `count` steps from step k, and returns how many met no trouble.
    #[inline(always)]
    fn run(&mut self, routine: &Routine, kind: Kind, k: usize, count: usize) -> usize {
        let (bases, last_row) = (self.bases(kind, k), self.constants_at(self.steps));
        // SAFETY: `new` checked the memory's length, `Routines::new` that each routine stays within its step, and the
        // callers below that the steps exist and suit the routine.
        unsafe { routine.run(self.memory, bases, last_row, count) }
    }

    /// Runs a pass that goes from the first step to the last.
    #[inline(always)]
    pub fn forward(&mut self, pass: &Pass, kind: Kind) {
        assert!(pass.kind == kind && kind != Kind::Backward);
        let end = self.steps - 1;
        let done = pass.for_small_angles.as_ref().map_or(0, |routine| self.run(routine, kind, 0, end));
        if done < end {
            self.run(&pass.running, kind, done, end - done);
        }
        self.run(&pass.last, kind, end, 1);
    }

    /// Runs a backward pass's last step alone.
    #[inline(always)]
    pub fn run_last(&mut self, pass: &Pass) {
        assert!(pass.kind == Kind::Backward);
        self.run(&pass.last, Kind::Backward, self.steps - 1, 1);
    }

    /// Runs it for some of the steps before the last, and returns the one at which it met trouble, if any.
    #[inline(always)]
    pub fn run_back(&mut self, pass: &Pass, steps: Range<usize>) -> Option<usize> {
        assert!(pass.kind == Kind::Backward && steps.start < steps.end && steps.end < self.steps);
        let done = self.run(&pass.running, Kind::Backward, steps.end - 1, steps.len());
        (done < steps.len()).then(|| steps.end - 1 - done)
    }

    /// Runs it for every step, and says whether it met no trouble.
    pub fn backward(&mut self, pass: &Pass) -> bool {
        self.run_last(pass);
        self.run_back(pass, 0..self.steps - 1).is_none()
    }

    /// Works out the constants, and says whether every control has room between its bounds.
    pub fn prepare(&mut self) -> bool {
        let Sizes { given, controls, .. } = self.sizes;
        self.run(&self.routines.prepare, Kind::Forward, 0, self.constant_rows);
        (0..self.constant_rows.min(self.steps - 1)).all(|k| {
            let (low, high) = self.memory[self.constants_at(k) + given..].split_at(controls);
            low.iter().zip(high).all(|(low, high)| low <= high)
        })
    }

    /// Drives the model from the start into the trial, and returns its cost: infinite, if it or a limit is not finite.
    pub fn roll(&mut self, pass: &Pass) -> f64 {
        let sizes = self.sizes;
        (0..sizes.states).for_each(|i| self.memory[self.trial + i] = self.memory[START + i]);
        self.forward(pass, Kind::Roll);
        let cost: f64 = self.column(self.trial + sizes.cost_at(), sizes.node).sum();
        let limits: f64 = if sizes.limits == 0 { 0.0 } else { self.limits(self.trial).map(|(_, value)| value).sum() };
        if (cost + limits).is_finite() { cost } else { f64::INFINITY }
    }

    /// A state with no cost can overflow without a trace in the cost.
    pub fn has_finite_states(&self) -> bool {
        let is_finite = |i: usize| self.column(self.plan + i, self.sizes.node).sum::<f64>().is_finite();
        self.routines.unwatched.iter().all(|&i| is_finite(i))
    }

    #[inline(always)]
    fn column(&self, first: usize, stride: usize) -> impl Iterator<Item = f64> {
        (0..self.steps).map(move |k| self.memory[first + k * stride])
    }

    pub fn accept(&mut self, cost: f64) {
        (self.plan, self.trial, self.cost) = (self.trial, self.plan, cost);
    }

    /// The most by which the plan or the trial breaks a limit.
    pub fn breach(&self, nodes: usize) -> f64 {
        if self.sizes.limits == 0 {
            return -FAR;
        }
        self.limits(nodes).fold(-FAR, |most, (_, value)| if value > most { value } else { most })
    }

    /// Solves the linearised problem under the rows' weights and pulls, unless it is not convex.
    pub fn weighted_step(&mut self) -> bool {
        let Routines { weighted_sweep, forward, .. } = self.routines;
        let is_convex = self.backward(weighted_sweep);
        if is_convex {
            self.forward(forward, Kind::Forward);
        }
        is_convex && self.slope().is_finite()
    }

    /// One number of each step's work.
    pub fn each(&self, place: usize) -> impl Iterator<Item = f64> {
        self.column(self.regions.work + place, self.routines.work_length)
    }

    /// Of the cost, along the step.
    pub fn slope(&self) -> f64 {
        self.each(self.routines.work.slope).sum()
    }
}
