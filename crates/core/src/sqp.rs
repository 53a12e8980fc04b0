//! The general method: sequential quadratic programming with elastic limits (Nocedal and Wright, Numerical
//! Optimization, chapter 18). Each iteration linearises about the plan, solves that program, and rolls the true model
//! out under the sweep's feedback until the merit falls: the cost, plus the penalty on the limits.

use crate::admm::Admm;
use crate::descent::{KEPT, LEAST_DAMPING, size_of_cost};
use crate::layout::{DAMPING, SHARE};
use crate::memory::Status;
use crate::quadratic::solve_quadratic;
use crate::routines::Kind;
use crate::rows::{At, MOST_SHIFT, TOUCH, penalty, set_shifts, set_stiffness, squared_breach, take_multipliers};
use crate::stage::NOISE;
use crate::workspace::Workspace;

/// A plan is settled once a step expects to gain less than this share of the merit.
const TOLERANCE: f64 = 1e-6;
/// Limits that cannot be met need their penalty no nearer to its least than this.
const BROKEN_TOLERANCE: f64 = 3e-3;
const SUFFICIENT_GAIN: f64 = 0.1;
const HALVINGS: i32 = 10;
/// After a shorter step, the next is damped.
const SHORT_STEP: f64 = 0.1;
/// As shares of the cost.
const FIRST_DAMPING: f64 = 1e-3;
const MOST_DAMPING: f64 = 1e12;
/// Newton's Hessian is tried within this share of the merit from the goal, if the gains shrink more slowly than `SLOW`.
const NEAR: f64 = 0.1;
const SLOW: f64 = 0.1;
/// The limits' stiffness, as a multiple of the cost's curvature. They start soft, as a far plan's linearised limits may
/// be impossible, and go past `STIFF` only if that is seen to help.
const SOFT: f64 = 1e2;
const STIFF: f64 = 1e6;
const STIFFEST: f64 = 1e9;
const STIFFENING: f64 = 30.0;
/// With a penalty of this many times the cost, stiffer limits would only slow the method down.
const DOMINANT: f64 = 30.0;
/// Two sums of squared breaches count as the same above this ratio.
const SAME_BREACH: f64 = 0.9;
/// How often the shifts may try to remove a small breach.
const MOST_SHIFTINGS: u32 = 5;

/// What a quadratic program promises.
#[derive(Clone, Copy)]
struct Step {
    is_newton: bool,
    gap: f64,
    /// The penalty now, and after the step.
    before: f64,
    after: f64,
    expected: f64,
}

pub struct Sqp<'a, 'm> {
    space: &'a mut Workspace<'m>,
    /// If given, it finds the multipliers of each convex program.
    admm: Option<&'a mut Admm>,
    curvature: f64,
    stiffness: f64,
    damping: f64,
    roughness: f64,
    shiftings: u32,
    wants_newton: bool,
    /// Iterations for which Newton's Hessian is left alone, after it has failed.
    rest: u32,
}

fn linearise(space: &mut Workspace) {
    space.forward(&space.routines.linearise, Kind::Forward);
}

/// The largest slope or curvature that the cost has at any step.
fn scale_of_cost(space: &Workspace) -> f64 {
    space.each(space.routines.work.scale).fold(0.0, f64::max)
}

impl<'a, 'm> Sqp<'a, 'm> {
    /// `is_warm` says that the rows hold the multipliers of a like problem.
    pub fn solve(space: &'a mut Workspace<'m>, admm: Option<&'a mut Admm>, is_warm: bool) -> Status {
        if !is_warm {
            space.rows().iter_mut().for_each(|row| row.multiplier = 0.0);
        }
        linearise(space);
        for row in space.rows() {
            row.price = 0.0;
            if !is_warm && row.value >= -KEPT {
                row.multiplier = TOUCH;
            }
        }
        let curvature = scale_of_cost(space);
        let mut sqp = Self {
            space,
            admm,
            curvature: if curvature > 0.0 { curvature } else { 1.0 },
            stiffness: 0.0,
            damping: 0.0,
            roughness: BROKEN_TOLERANCE,
            shiftings: 0,
            wants_newton: false,
            rest: 0,
        };
        sqp.stiffen(if is_warm { STIFF } else { SOFT });
        let mut last_expected = f64::INFINITY;
        loop {
            if let Some(status) = sqp.space.spend().or_else(|| sqp.iterate(&mut last_expected)) {
                return status;
            }
            linearise(sqp.space);
        }
    }

    fn iterate(&mut self, last_expected: &mut f64) -> Option<Status> {
        let size = self.size();
        let Some(step @ Step { expected, before, after, .. }) = self.find_step() else {
            return self.damp(0.0).then_some(Status::Failed);
        };
        let is_broken = self.space.breach(self.space.plan) > MOST_SHIFT;
        let tolerance = TOLERANCE * (size + before) + if is_broken { self.roughness * after } else { 0.0 };
        let may_stiffen = self.stiffness < STIFF && after < DOMINANT * size;
        // A damped step understates what is to gain, by at most the root of this product.
        if expected.abs() + step.gap <= tolerance && expected * self.damping * size <= 100.0 * tolerance.powi(2) {
            let is_taken = self.search(step, 0, -tolerance) > 0.0;
            return self.conclude(is_taken, may_stiffen);
        }

        let share = self.search(step, HALVINGS, SUFFICIENT_GAIN * expected.abs());
        let is_near = expected < NEAR * (size + before);
        self.wants_newton |= is_near && last_expected.is_finite() && (expected > SLOW * *last_expected || share < 1.0);
        *last_expected = expected;
        if may_stiffen && share == 1.0 && (is_near || after < 0.01 * before) {
            self.stiffen(STIFFENING * self.stiffness);
        }
        if step.is_newton && share < 2.0 * SHORT_STEP {
            self.rest = 2;
            return None;
        }
        self.damp(share).then_some(Status::Stalled)
    }

    /// What a settled plan is, unless there is more to try.
    fn conclude(&mut self, is_step_taken: bool, may_stiffen: bool) -> Option<Status> {
        let breach = self.space.breach(self.space.plan);
        if breach <= KEPT {
            return Some(Status::Optimal);
        }
        if may_stiffen {
            self.stiffen(STIFFENING * self.stiffness);
            return None;
        }
        self.shiftings += u32::from(breach <= MOST_SHIFT);
        // A row with no price is broken for free, so the step may have broken more than it promised.
        let is_as_promised = SAME_BREACH * squared_breach(self.space, At::Plan) <= squared_breach(self.space, At::Step);
        if if breach > MOST_SHIFT { is_step_taken && !is_as_promised } else { self.shiftings < MOST_SHIFTINGS } {
            self.roughness /= 4.0;
            return None;
        }
        self.shiftings = 0;
        (!self.stiffen_if_that_helps()).then_some(Status::LimitBroken)
    }

    /// Adapts the damping to the share of the step that was taken, and says whether it can rise no further.
    fn damp(&mut self, share: f64) -> bool {
        let is_stuck = share < SHORT_STEP && self.damping >= MOST_DAMPING;
        if share == 1.0 {
            self.damping = if self.damping <= FIRST_DAMPING { 0.0 } else { self.damping / 10.0 };
        } else if share < SHORT_STEP {
            self.damping = FIRST_DAMPING.max(self.damping * if share > 0.0 { 4.0 } else { 30.0 });
        }
        is_stuck
    }

    fn size(&self) -> f64 {
        size_of_cost(self.space.cost) + NOISE * self.curvature * self.space.steps as f64 / TOLERANCE
    }

    fn stiffen(&mut self, stiffness: f64) {
        self.stiffness = stiffness;
        set_stiffness(self.space, stiffness, self.curvature);
    }

    fn solve_program(&mut self, is_convex: bool) -> Option<f64> {
        let size = self.size();
        self.space.set(DAMPING, self.damping.max(LEAST_DAMPING) * size);
        set_shifts(self.space.rows());
        self.space.rows().iter_mut().for_each(|row| row.dual = row.multiplier);
        if let Some(admm) = self.admm.as_mut().filter(|_| is_convex) {
            admm.find_duals(self.space);
        }
        solve_quadratic(self.space, size, self.curvature)
    }

    /// Tries Newton's Hessian where that is wanted, and the convex one otherwise.
    fn find_step(&mut self) -> Option<Step> {
        let mut gap = None;
        match &self.space.routines.curve {
            Some(curve) if self.wants_newton && self.rest == 0 => {
                self.space.backward(curve);
                gap = self.solve_program(false);
                if gap.is_none() {
                    linearise(self.space);
                    self.rest = 1;
                }
            }
            _ => self.rest = self.rest.saturating_sub(1),
        }
        let is_newton = gap.is_some();
        let gap = gap.or_else(|| self.solve_program(true))?;
        // At the program's minimum, the slope and the rows' forces give the curvature along the step.
        let pulled: f64 = self.space.rows().iter().map(|row| row.dual * row.change).sum();
        take_multipliers(self.space.rows(), self.curvature);
        let (before, after) = (penalty(self.space, At::Plan), penalty(self.space, At::Step));
        Some(Step { is_newton, gap, before, after, expected: before - after - (self.space.slope() - pulled) / 2.0 })
    }

    /// Takes the largest share of the step that gains that share of `wanted`, and returns it: 0, if none does.
    fn search(&mut self, step: Step, most_halvings: i32, wanted: f64) -> f64 {
        let space = &mut *self.space;
        for share in (0..=most_halvings).map(|halvings| 0.5f64.powi(halvings)) {
            space.set(SHARE, share);
            let cost = space.roll(&space.routines.correct);
            if space.cost + step.before - cost - penalty(space, At::Trial) > share * wanted {
                space.accept(cost);
                return share;
            }
        }
        0.0
    }

    /// Whether the limits are broken only because they are too soft. If so, they are made stiffer.
    fn stiffen_if_that_helps(&mut self) -> bool {
        linearise(self.space);
        // The limits may have pushed the plan to where the cost is far steeper than at the start.
        let scale = scale_of_cost(self.space);
        if self.stiffness >= STIFFEST && scale <= 2.0 * self.curvature {
            return false;
        }
        self.curvature = self.curvature.max(scale);
        let next = STIFFEST.min(STIFFENING.powi(2) * self.stiffness);
        self.stiffen(STIFFEST);
        let helps = self.solve_program(true).is_some()
            && squared_breach(self.space, At::Step) < SAME_BREACH * squared_breach(self.space, At::Plan);
        self.stiffen(next);
        helps
    }
}
