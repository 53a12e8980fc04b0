//! One step of the backward Riccati recursion, over any scalar. On doubles it is plain linear algebra. On symbols it
//! writes its own program, from which every product with a model's zeros has vanished.

use nalgebra::{ClosedAddAssign, ClosedMulAssign, DMatrix, DVector};
use num_traits::{One, Zero};
use roadhold_codegen::Expr;
use std::ops::{Div, Neg};

pub trait Scalar:
    nalgebra::Scalar + Copy + Zero + One + ClosedAddAssign + ClosedMulAssign + Neg<Output = Self> + Div<Output = Self>
{
    /// `then` if this is above zero.
    fn select(self, then: Self, otherwise: Self) -> Self;
}

impl Scalar for Expr {
    fn select(self, then: Self, otherwise: Self) -> Self {
        Expr::select(self, then, otherwise)
    }
}

/// A quadratic in a step's states and then its controls, or in the states alone.
#[derive(Clone)]
pub struct Quadratic<T> {
    pub gradient: DVector<T>,
    pub hessian: DMatrix<T>,
}

/// A control is held at `to` where `test` is above zero. Elsewhere `to` must be zero.
#[derive(Clone, Copy)]
pub struct Hold<T> {
    pub test: T,
    pub to: T,
}

pub struct Policy<T> {
    pub step: DVector<T>,
    pub gain: DMatrix<T>,
    /// The cost to go, under this policy.
    pub value: Quadratic<T>,
    /// The cost's gradient in the controls, after the step.
    pub residual: DVector<T>,
    pub pivots: DVector<T>,
    /// Of the controls' Hessian: −L below the diagonal, and −D⁻¹ on it.
    pub factor: DMatrix<T>,
}

impl<T: Scalar> Quadratic<T> {
    /// Adds `other`, a quadratic in `jacobian` times this one's variables.
    pub fn plus(mut self, other: &Self, jacobian: &DMatrix<T>) -> Self {
        let transposed = jacobian.transpose();
        self.gradient.gemv(T::one(), &transposed, &other.gradient, T::one());
        for j in 0..jacobian.ncols() {
            let carried = &other.hessian * jacobian.column(j);
            self.hessian.view_mut((0, j), (j + 1, 1)).column_mut(0).gemv(
                T::one(),
                &transposed.rows(0, j + 1),
                &carried,
                T::one(),
            );
        }
        self.hessian.fill_lower_triangle_with_upper_triangle();
        self
    }

    /// Minimises over the controls that are not held, by an LDLᵀ factorisation in which a held one has no inverse.
    pub fn minimise(&self, holds: &[Hold<T>]) -> Policy<T> {
        let (size, controls, one) = (self.gradient.len(), holds.len(), T::one());
        let states = size - controls;
        let held = DVector::from_iterator(controls, holds.iter().map(|hold| hold.to));
        // One column a control, with the gradient last, so that one elimination serves the gain and the step.
        let mut reduced = self.hessian.columns(states, controls).insert_row(size, T::zero());
        let mut slopes = self.gradient.rows(states, controls).into_owned();
        slopes.gemv(one, &self.hessian.view((states, states), (controls, controls)), &held, one);
        reduced.set_row(size, &slopes.transpose());
        let (mut solved, mut inverses) = (reduced.clone(), DVector::zeros(controls));
        for (i, hold) in holds.iter().enumerate() {
            let column = reduced.column(i).into_owned();
            inverses[i] = hold.test.select(T::zero(), -one / column[states + i]);
            solved.set_column(i, &(&column * inverses[i]));
            for later in i + 1..controls {
                reduced.column_mut(later).axpy(solved[(states + later, i)], &column, one);
            }
        }

        let mut hessian = self.hessian.view((0, 0), (states, states)).into_owned();
        for j in 0..states {
            let row = solved.row(j).transpose();
            hessian.view_mut((0, j), (j + 1, 1)).column_mut(0).gemv(one, &reduced.rows(0, j + 1), &row, one);
        }
        hessian.fill_lower_triangle_with_upper_triangle();
        let mut factor = solved.rows(states, controls).lower_triangle();
        factor.set_diagonal(&inverses);
        for i in (0..controls).rev() {
            for later in (i + 1..controls).rev() {
                let column = solved.column(later).into_owned();
                solved.column_mut(i).axpy(factor[(later, i)], &column, one);
            }
        }
        let step = solved.row(size).transpose() + held;
        let mut after = self.gradient.clone();
        after.gemv(one, &self.hessian.columns(states, controls), &step, one);
        Policy {
            step,
            gain: solved.rows(0, states).transpose(),
            value: Quadratic { gradient: after.rows(0, states).into_owned(), hessian },
            residual: after.rows(states, controls).into_owned(),
            pivots: reduced.rows(states, controls).diagonal(),
            factor,
        }
    }
}

/// The step for another gradient in the controls, from a policy's factor.
pub fn step_by<T: Scalar>(factor: &DMatrix<T>, mut slopes: DVector<T>) -> DVector<T> {
    let pairs = || (0..factor.nrows()).flat_map(|i| (i + 1..factor.nrows()).map(move |later| (i, later)));
    for (i, later) in pairs() {
        slopes[later] = slopes[later] + factor[(later, i)] * slopes[i];
    }
    slopes.component_mul_assign(&factor.diagonal());
    for (i, later) in pairs().rev() {
        slopes[i] = slopes[i] + factor[(later, i)] * slopes[later];
    }
    slopes
}

/// A scalar that knows only whether it can be other than zero.
#[derive(Clone, Copy, Debug, PartialEq)]
struct MayBeSet(bool);

macro_rules! logic {
    ($($Trait:ident $method:ident $operator:tt $(, $Assign:ident $assign:ident)?;)*) => {$(
        impl std::ops::$Trait for MayBeSet {
            type Output = Self;
            fn $method(self, other: Self) -> Self {
                [Self(false), Self(true)][usize::from(self.0 $operator other.0)]
            }
        }
        $(impl std::ops::$Assign for MayBeSet {
            fn $assign(&mut self, other: Self) {
                *self = std::ops::$Trait::$method(*self, other);
            }
        })?
    )*};
}
logic!(Add add ||, AddAssign add_assign; Mul mul &&, MulAssign mul_assign; Div div ||;);

impl Neg for MayBeSet {
    type Output = Self;
    fn neg(self) -> Self {
        self
    }
}

impl Zero for MayBeSet {
    fn zero() -> Self {
        Self(false)
    }

    fn is_zero(&self) -> bool {
        !self.0
    }
}

impl One for MayBeSet {
    fn one() -> Self {
        Self(true)
    }
}

impl Scalar for MayBeSet {
    fn select(self, then: Self, otherwise: Self) -> Self {
        then + otherwise
    }
}

/// What can be other than zero at some step.
pub struct Pattern {
    /// Entries of the cost to go's Hessian, from its upper triangle.
    pub value: Vec<(usize, usize)>,
    /// For each state, whether it has feedback.
    pub is_fed_back: Vec<bool>,
}

pub fn pattern(motion: &DMatrix<Expr>, running: &Quadratic<Expr>, last: &Quadratic<Expr>) -> Pattern {
    let is_set = |entry: Expr| MayBeSet(!entry.is_zero());
    let pattern_of =
        |of: &Quadratic<Expr>| Quadratic { gradient: of.gradient.map(is_set), hessian: of.hessian.map(is_set) };
    let (motion, running, mut value) = (motion.map(is_set), pattern_of(running), pattern_of(last));
    let (states, size) = motion.shape();
    let holds = vec![Hold { test: MayBeSet(false), to: MayBeSet(false) }; size - states];
    loop {
        let policy = running.clone().plus(&value, &motion).minimise(&holds);
        let grown = policy.value.hessian + &value.hessian;
        if grown == value.hessian {
            return Pattern {
                value: (0..states).flat_map(|j| (0..=j).map(move |i| (i, j))).filter(|&at| grown[at].0).collect(),
                is_fed_back: policy.gain.column_iter().map(|gains| gains.sum().0).collect(),
            };
        }
        value.hessian = grown;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    impl Scalar for f64 {
        fn select(self, then: Self, otherwise: Self) -> Self {
            if self > 0.0 { then } else { otherwise }
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 100, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn no_free_control_can_do_better(
            numbers in prop::collection::vec(-1.0..1.0, 50),
            is_held: [bool; 3],
        ) {
            let root = DMatrix::from_column_slice(5, 5, &numbers[..25]);
            let inner = Quadratic { gradient: DVector::from_column_slice(&numbers[25..30]), hessian: DMatrix::identity(5, 5) };
            let cost = Quadratic { gradient: DVector::zeros(5), hessian: DMatrix::identity(5, 5) }.plus(&inner, &root);
            prop_assert!((&cost.hessian - root.tr_mul(&root) - DMatrix::identity(5, 5)).amax() < 1e-12);

            let holds = is_held.map(|is| Hold { test: f64::from(is), to: 0.3 * f64::from(is) });
            let policy = cost.minimise(&holds);
            let state = DVector::from_column_slice(&numbers[30..32]);
            let control = &policy.step + &policy.gain * &state;
            let point = DVector::from_iterator(5, state.iter().chain(&control).copied());
            let slopes = &cost.gradient + &cost.hessian * point;
            for (i, is_held) in is_held.into_iter().enumerate() {
                let error = if is_held { control[i] - 0.3 } else { slopes[2 + i] };
                prop_assert!(error.abs() < 1e-10);
            }
            prop_assert!((&policy.value.gradient + &policy.value.hessian * state - slopes.rows(0, 2)).amax() < 1e-10);
        }
    }
}
