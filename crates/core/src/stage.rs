//! What each routine works out at one step, as symbols: the model's programs, joined with the sweep.

use crate::layout::{DAMPING, OTHER, ROW, ROWS, Row, SETTINGS, SHARE, SIDES, WORK, Work};
use crate::model::{CONSTANTS, COSTATES, MULTIPLIERS, NODE, Sizes, Stage};
use crate::sweep::{Hold, Pattern, Policy, Quadratic, step_by};
use nalgebra::{DMatrix, DVector};
use roadhold_codegen::{Expr, Leaf, Place};
use std::collections::HashMap;
use std::mem::offset_of;

/// A gain below this, per unit of the cost's curvature, is rounding noise.
pub const NOISE: f64 = 1e-14;

/// A step aims this far past a bound, so that the rollout, which cuts it off, lands exactly on it.
const OVERSHOOT: f64 = 1e-9;

pub type Stores = Vec<(Place, Expr)>;

/// A step's derivatives.
#[derive(Clone)]
pub struct Linear<T> {
    pub motion: DMatrix<T>,
    pub cost: Quadratic<T>,
    /// Of the limits, the lower bounds and the upper bounds.
    pub rows: DMatrix<T>,
}

pub struct StageWriter<'a> {
    stage: &'a Stage,
    sizes: Sizes,
    work: Work,
    /// None at the last step.
    pub controls: usize,
    /// With the limits left out.
    pub unlimited: Linear<Expr>,
    /// What `linearise` keeps, and what `curve` keeps in the same place.
    pub kept: Vec<(Expr, Expr)>,
    /// As read from there.
    pub stored: Linear<Expr>,
    /// The same cost, with the rows' weights and pulls added.
    pub weighted: Quadratic<Expr>,
}

fn inputs(bank: usize, start: usize, count: usize) -> DVector<Expr> {
    DVector::from_fn(count, |i, _| Expr::input(bank, start + i))
}

pub fn stores_at<'a>(bank: usize, start: usize, values: impl IntoIterator<Item = &'a Expr>) -> Stores {
    values.into_iter().enumerate().map(|(i, &value)| (Place { bank, index: start + i }, value)).collect()
}

/// `field` is an offset in a `Row`.
fn in_row(field: usize, row: usize) -> Place {
    Place { bank: ROWS, index: ROW * row + field / size_of::<f64>() }
}

fn row_inputs(field: usize, count: usize) -> DVector<Expr> {
    DVector::from_fn(count, |row, _| Expr::input(ROWS, in_row(field, row).index))
}

fn row_stores(field: usize, values: impl IntoIterator<Item = Expr>) -> Stores {
    values.into_iter().enumerate().map(|(row, value)| (in_row(field, row), value)).collect()
}

fn most(values: impl Iterator<Item = Expr>) -> Expr {
    values.reduce(Expr::most).unwrap_or(Expr::ZERO)
}

fn split(derivatives: &[Expr], &Sizes { states, limits, .. }: &Sizes, controls: usize) -> Linear<Expr> {
    let (size, next) = (states + controls, if controls > 0 { states } else { 0 });
    let all = DMatrix::from_row_slice(next + 1 + limits + size, size, derivatives);
    let rows = DMatrix::from_fn(limits + 2 * controls, size, |row, j| match row.checked_sub(limits) {
        None => all[(next + 1 + row, j)],
        Some(bound) if j == states + bound % controls => Expr::number(if bound < controls { -1.0 } else { 1.0 }),
        Some(_) => Expr::ZERO,
    });
    let cost = Quadratic { gradient: all.row(next).transpose(), hessian: all.rows(next + 1 + limits, size).into() };
    Linear { motion: all.rows(0, next).into(), cost, rows }
}

impl<'a> StageWriter<'a> {
    pub fn new(stage: &'a Stage, sizes: Sizes, work: Work, is_last: bool) -> Self {
        let controls = if is_last { 0 } else { sizes.controls };
        let input = |bank, index| match bank {
            MULTIPLIERS => Expr::input(ROWS, in_row(offset_of!(Row, multiplier), index).index),
            COSTATES => Expr::input(OTHER, work.costate + index),
            _ => Expr::input(bank, index),
        };
        let unlimited =
            stage.derivatives.inline(|bank, at| if bank == MULTIPLIERS { Expr::ZERO } else { input(bank, at) });
        let (convex, curvature) = (stage.derivatives.inline(input), stage.curvature.inline(input));
        let exact = convex[..convex.len() - curvature.len()].iter().chain(&curvature);

        let (mut kept, mut places) = (Vec::new(), HashMap::new());
        let keep = |(&convex, &exact): (&Expr, &Expr)| match convex.leaf() {
            Some(Leaf::Number(_) | Leaf::Input { place: Place { bank: CONSTANTS, .. }, .. }) if convex == exact => {
                convex
            }
            _ => *places.entry((convex, exact)).or_insert_with(|| {
                kept.push((convex, exact));
                Expr::input(WORK, work.derivatives + kept.len() - 1)
            }),
        };
        let stored = split(&convex.iter().zip(exact).map(keep).collect::<Vec<_>>(), &sizes, controls);
        let [weights, pulls] =
            [offset_of!(Row, weight), offset_of!(Row, pull)].map(|at| row_inputs(at, stored.rows.nrows()));
        let of_rows = Quadratic { gradient: pulls, hessian: DMatrix::from_diagonal(&weights) };
        let weighted = stored.cost.clone().plus(&of_rows, &stored.rows);
        Self { stage, sizes, work, controls, unlimited: split(&unlimited, &sizes, controls), kept, stored, weighted }
    }

    pub fn planned(&self) -> DVector<Expr> {
        inputs(NODE, self.sizes.states, self.controls)
    }

    /// The plan's controls, moved by a share of the step and by the sweep's feedback.
    pub fn corrected(&self, pattern: &Pattern) -> DVector<Expr> {
        let deviation = inputs(OTHER, 0, self.sizes.states).zip_map(&inputs(NODE, 0, self.sizes.states), |a, b| a - b);
        let mut wanted = self.planned() + inputs(WORK, self.work.step, self.controls) * Expr::input(SETTINGS, SHARE);
        wanted.gemv(Expr::ONE, &self.gain(pattern), &deviation, Expr::ONE);
        wanted
    }

    /// Drives the trial one step, with the controls as near to `wanted` as their bounds allow.
    pub fn roll(&self, wanted: DVector<Expr>) -> Stores {
        let Sizes { states, node, .. } = self.sizes;
        let reached = inputs(OTHER, 0, states);
        let [low, high] = self.bounds();
        let chosen = wanted.zip_zip_map(&low, &high, |wanted, low, high| high.least(low.most(wanted)));
        let variable = |index: usize| index.checked_sub(states).map_or_else(|| reached[index], |i| chosen[i]);
        let outputs =
            self.stage.step.inline(|bank, at| if bank == NODE { variable(at) } else { Expr::input(bank, at) });
        let (results, next) = outputs.split_at(outputs.len() - self.stored.motion.nrows());
        [
            stores_at(OTHER, states, &chosen),
            stores_at(OTHER, node, next),
            stores_at(OTHER, self.sizes.cost_at(), results),
        ]
        .concat()
    }

    pub fn terms(&self) -> Stores {
        stores_at(OTHER, 0, &self.stage.terms.inline(Expr::input))
    }

    /// Gauss-Newton's sweep, with the limits left out, and the controls held as the settings say. If `held` is given,
    /// its bits say which those are, and their part of the sweep vanishes.
    pub fn bounded_sweep(&self, pattern: &Pattern, held: Option<usize>) -> Stores {
        let (states, controls, [low, high]) = (self.sizes.states, self.controls, self.bounds());
        let cost = self.with_cost_to_go(&self.unlimited.cost, &self.unlimited.motion, pattern);
        let sides = inputs(SETTINGS, SIDES, controls);
        let is_held =
            DVector::from_fn(controls, |i, _| held.map_or(sides[i].abs(), |bits| Expr::number((bits >> i & 1) as f64)));
        let room = |i: usize| sides[i].select(high[i], low[i]) - Expr::input(NODE, states + i);
        let policy = cost
            .minimise(&(0..controls).map(|i| Hold { test: is_held[i], to: is_held[i] * room(i) }).collect::<Vec<_>>());
        let slope = policy.step.dot(&(cost.gradient.rows(states, controls) + is_held.component_mul(&policy.residual)));
        let expected = slope * -0.5 - cost.hessian.diagonal().rows(states, controls).sum() * NOISE;
        let misfits = self.misfits(&is_held, &sides.component_mul(&policy.residual), &policy.step);
        let factor = stores_at(WORK, self.work.factor, &policy.factor).into_iter().enumerate();
        [
            self.policy_stores(&policy, pattern),
            stores_at(WORK, self.work.expected, &[expected, most(misfits.iter().copied())]),
            stores_at(WORK, self.work.misfits, &misfits),
            stores_at(WORK, self.work.sides, &sides),
            factor.filter(|(at, _)| at % controls >= at / controls).map(|(_, store)| store).collect(),
        ]
        .concat()
    }

    /// The same sweep for the gradient alone, with the last one's factor and gain: the chord method.
    pub fn chord_sweep(&self, pattern: &Pattern) -> Stores {
        let (states, controls, Linear { motion, cost, .. }) = (self.sizes.states, self.controls, &self.unlimited);
        let mut gradient = cost.gradient.clone();
        if controls > 0 {
            gradient.gemv(Expr::ONE, &motion.transpose(), &inputs(OTHER, self.work.value, states), Expr::ONE);
        }
        let (mut value, slopes) = (gradient.rows(0, states).into_owned(), gradient.rows(states, controls).into_owned());
        let factor =
            DMatrix::from_fn(controls, controls, |i, j| Expr::input(WORK, self.work.factor + j * controls + i));
        let step = step_by(&factor, slopes.clone());
        value.gemv(Expr::ONE, &self.gain(pattern).transpose(), &slopes, Expr::ONE);
        let sides = inputs(WORK, self.work.sides, controls);
        let misfits = self.misfits(&sides.map(Expr::abs), &sides.component_mul(&slopes), &step);
        let summary = stores_at(WORK, self.work.expected, &[step.dot(&slopes) * -0.5, most(misfits.iter().copied())]);
        [stores_at(WORK, self.work.value, &value), stores_at(WORK, self.work.step, &step), summary].concat()
    }

    /// A held control misfits if the cost rises outward, and a free one if its step leaves its bounds.
    fn misfits(&self, is_held: &DVector<Expr>, outward: &DVector<Expr>, step: &DVector<Expr>) -> DVector<Expr> {
        let [low, high] = self.bounds();
        DVector::from_fn(self.controls, |i, _| {
            let reached = Expr::input(NODE, self.sizes.states + i) + step[i];
            is_held[i].select(outward[i], (low[i] - reached).most(reached - high[i]))
        })
    }

    pub fn linearise(&self) -> Stores {
        let ([low, high], now) = (self.bounds(), inputs(NODE, self.sizes.states, self.controls));
        let limits = inputs(NODE, self.sizes.limits_at(), self.sizes.limits);
        let (below, above) = (
            low.zip_map(&now, |low, now| low - now - OVERSHOOT),
            high.zip_map(&now, |high, now| now - high - OVERSHOOT),
        );
        let Linear { cost, rows, .. } = &self.unlimited;
        let scale =
            most(cost.gradient.iter().zip(&cost.hessian.diagonal()).flat_map(|(slope, &bend)| [slope.abs(), bend]));
        [
            stores_at(WORK, self.work.derivatives, self.kept.iter().map(|kept| &kept.0)),
            row_stores(offset_of!(Row, value), limits.iter().chain(&below).chain(&above).copied()),
            row_stores(offset_of!(Row, steepness), rows.row_iter().map(|row| row.dot(&row))),
            stores_at(WORK, self.work.scale, &[scale]),
        ]
        .concat()
    }

    /// Puts the Lagrangian's true Hessian in the convex one's place, and passes the costate back.
    pub fn curve(&self) -> Stores {
        let (Linear { motion, cost, rows }, Sizes { states, limits, .. }) = (&self.stored, self.sizes);
        let later = inputs(OTHER, self.work.costate, motion.nrows());
        let multipliers = row_inputs(offset_of!(Row, multiplier), limits);
        let costate = &cost.gradient + motion.tr_mul(&later) + rows.rows(0, limits).tr_mul(&multipliers);
        let exact = stores_at(WORK, self.work.derivatives, self.kept.iter().map(|kept| &kept.1));
        let changed = exact.into_iter().zip(&self.kept).filter(|(_, kept)| kept.0 != kept.1).map(|(store, _)| store);
        changed.chain(stores_at(WORK, self.work.costate, costate.rows(0, states))).collect()
    }

    /// A sweep of the linearised problem, with each row as a weight and a pull.
    pub fn weighted_sweep(&self, pattern: &Pattern) -> Stores {
        let cost = self.with_cost_to_go(&self.weighted, &self.stored.motion, pattern);
        let policy = cost.minimise(&vec![Hold { test: Expr::ZERO, to: Expr::ZERO }; self.controls]);
        let concavity = most(policy.pivots.iter().map(|&pivot| -pivot));
        [self.policy_stores(&policy, pattern), stores_at(WORK, self.work.trouble, &[concavity])].concat()
    }

    /// Takes the whole step through the linearised problem.
    pub fn forward(&self, pattern: &Pattern) -> Stores {
        let deviation = inputs(WORK, self.work.deviation, self.sizes.states);
        let mut step = inputs(WORK, self.work.step, self.controls);
        step.gemv(Expr::ONE, &self.gain(pattern), &deviation, Expr::ONE);
        let both = DVector::from_iterator(deviation.len() + step.len(), deviation.iter().chain(&step).copied());
        [
            stores_at(OTHER, self.work.deviation, &(&self.stored.motion * &both)),
            row_stores(offset_of!(Row, change), (&self.stored.rows * &both).iter().copied()),
            stores_at(WORK, self.work.slope, &[self.stored.cost.gradient.dot(&both)]),
        ]
        .concat()
    }

    fn bounds(&self) -> [DVector<Expr>; 2] {
        [0, 1].map(|side| inputs(CONSTANTS, self.sizes.given + side * self.sizes.controls, self.controls))
    }

    fn gain(&self, pattern: &Pattern) -> DMatrix<Expr> {
        let entry = |i: usize, j: usize| Expr::input(WORK, self.work.gain + j * self.controls + i);
        DMatrix::from_fn(self.controls, self.sizes.states, |i, j| {
            if pattern.is_fed_back[j] { entry(i, j) } else { Expr::ZERO }
        })
    }

    fn with_cost_to_go(&self, own: &Quadratic<Expr>, motion: &DMatrix<Expr>, pattern: &Pattern) -> Quadratic<Expr> {
        let Sizes { states, given, .. } = self.sizes;
        let mut cost = own.clone();
        if self.controls == 0 {
            return cost;
        }
        for i in 0..self.controls {
            let scale = Expr::input(CONSTANTS, given + 2 * self.controls + i);
            cost.hessian[(states + i, states + i)] += Expr::input(SETTINGS, DAMPING) * scale;
        }
        let mut hessian = DMatrix::zeros(states, states);
        for (place, &at) in pattern.value.iter().enumerate() {
            hessian[at] = Expr::input(OTHER, self.work.value + states + place);
        }
        hessian.fill_lower_triangle_with_upper_triangle();
        cost.plus(&Quadratic { gradient: inputs(OTHER, self.work.value, states), hessian }, motion)
    }

    fn policy_stores(&self, Policy { step, gain, value, .. }: &Policy<Expr>, pattern: &Pattern) -> Stores {
        let value = value.gradient.iter().chain(pattern.value.iter().map(|&at| &value.hessian[at]));
        let mut gains = stores_at(WORK, self.work.gain, gain);
        gains.retain(|(place, _)| pattern.is_fed_back[(place.index - self.work.gain) / self.controls]);
        [stores_at(WORK, self.work.value, value), stores_at(WORK, self.work.step, step), gains].concat()
    }
}
