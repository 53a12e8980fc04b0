//! A solver's memory, and the passes over its steps.

use crate::layout::{FAR, GUESSES, OTHER, ROW, Regions, Row, SIDES};
use crate::memory::{CONSTANT_ROWS, MAX_ITERATIONS, PLAN, START, STEPS, Status, TIME_LIMIT};
use crate::model::{Malformed, Sizes, whole_below};
use crate::routines::{Pair, Routines};
use roadhold_codegen::BANKS;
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
        memory[regions.settings + GUESSES] = 1.0;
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

    #[inline(always)]
    pub fn bases(&self, k: usize) -> [usize; BANKS] {
        let rows = self.regions.rows + k * self.sizes.rows() * ROW;
        let node = self.plan + k * self.sizes.node;
        [self.constants_at(k), node, self.work_at(k + 1), self.work_at(k), rows, self.regions.settings]
    }

    #[inline(always)]
    pub fn run(&mut self, pair: &Pair, k: usize) {
        self.run_with(pair, k, self.work_at(k + 1));
    }

    #[inline(always)]
    pub fn run_with(&mut self, pair: &Pair, k: usize, other: usize) {
        let mut bases = self.bases(k);
        bases[OTHER] = other;
        pair[usize::from(k + 1 == self.steps)].run(self.memory, bases);
    }

    /// Works out the constants, and says whether every control has room between its bounds.
    pub fn prepare(&mut self) -> bool {
        let Sizes { given, controls, .. } = self.sizes;
        let mut is_sound = true;
        for k in 0..self.constant_rows {
            let bases = self.bases(k);
            self.routines.prepare.run(self.memory, bases);
            let (low, high) = self.memory[self.constants_at(k) + given..].split_at(controls);
            is_sound &= k + 1 == self.steps || low.iter().zip(high).all(|(low, high)| low <= high);
        }
        is_sound
    }

    /// Drives the model from the start into the trial, and returns its cost: infinite, if any number is not finite.
    pub fn roll(&mut self, pair: &Pair) -> f64 {
        let Sizes { states, limits, node, .. } = self.sizes;
        self.memory.copy_within(START..START + states, self.trial);
        let (mut cost, mut rest) = (0.0, 0.0);
        for k in 0..self.steps {
            let here = self.trial + k * node;
            self.run_with(pair, k, here);
            let (cost_here, limits_here) = self.memory[here + self.sizes.cost_at()..][..=limits].split_at(1);
            cost += cost_here[0];
            rest += self.memory[here..here + states].iter().chain(limits_here).sum::<f64>();
        }
        if (cost + rest).is_finite() { cost } else { f64::INFINITY }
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

    /// A sweep that keeps the bounds, and the gain that it expects.
    pub fn bounded_sweep(&mut self) -> f64 {
        let Routines { work, bounded_sweep, .. } = self.routines;
        let mut expected = 0.0;
        for k in (0..self.steps).rev() {
            self.run(bounded_sweep, k);
            if self.memory[self.work_at(k) + work.worst_misfit] > 0.0 {
                self.find_holds(k);
            }
            expected += self.memory[self.work_at(k) + work.expected];
        }
        expected
    }

    /// For when the guess was wrong: hold or free the controls that do not fit, and try again. After two tries only the
    /// first is changed, which is Murty's method and cannot cycle.
    #[inline(never)]
    fn find_holds(&mut self, k: usize) {
        let Routines { work, bounded_sweep, .. } = self.routines;
        let (here, controls) = (self.work_at(k), self.sizes.controls);
        self.set(GUESSES, 0.0);
        for tries in 0..4 * controls {
            let mut may_change = true;
            for i in 0..controls {
                let [is_low, is_high, misfits] = [0, 1, 2].map(|at| self.memory[here + work.holds + 3 * i + at] > 0.0);
                let mut side = if is_low { -1.0 } else { f64::from(is_high) };
                if misfits && may_change {
                    side = if side == 0.0 { self.memory[here + work.step + i].signum() } else { 0.0 };
                    may_change = tries < 2;
                }
                self.set(SIDES + i, side);
            }
            self.run(bounded_sweep, k);
            if self.memory[here + work.worst_misfit] <= 0.0 {
                break;
            }
        }
        (0..controls).for_each(|i| self.set(SIDES + i, 0.0));
        self.set(GUESSES, 1.0);
    }

    /// Solves the linearised problem under the rows' weights and pulls, unless it is not convex.
    pub fn weighted_step(&mut self) -> bool {
        let Routines { work, weighted_sweep, forward, .. } = self.routines;
        let is_convex = (0..self.steps).rev().all(|k| {
            self.run(weighted_sweep, k);
            self.memory[self.work_at(k) + work.least_pivot] > 0.0
        });
        if is_convex {
            (0..self.steps).for_each(|k| self.run(forward, k));
        }
        is_convex && self.slope().is_finite()
    }

    /// One number of each step's work.
    pub fn each(&self, place: usize) -> impl Iterator<Item = f64> {
        self.memory[self.regions.work + place..].iter().step_by(self.routines.work_length).copied()
    }

    /// Of the cost, along the step.
    pub fn slope(&self) -> f64 {
        self.each(self.routines.work.slope).sum()
    }
}
