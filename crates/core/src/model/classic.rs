//! The course's problem: a kinematic bicycle that follows a polynomial y = f(x) at one speed.
//!
//! The state is (x, y, psi, v, cte, epsi). Geometry would subtract v sin(epsi) dt from cte. The published problem adds
//! it, and so does this model, so that its optimum is the published one.

use super::{Control, Derivatives, Jacobian, Model, Pattern, Step};
use crate::arithmetic::Arithmetic;
use nalgebra::SVector;

pub const STATES: usize = 6;
/// cte, heading, speed, steering, acceleration, change of cte, change of heading.
pub const RESIDUALS: usize = 7;
pub const COEFFICIENTS: usize = 8;
const CUBIC: usize = 4;

/// `CHANGES` says whether the changes of cte and epsi count. Without them the problem is sparser, and so faster.
#[derive(Clone, Debug)]
pub struct Classic<const CHANGES: bool> {
    dt: f64,
    /// dt / Lf
    turning: f64,
    /// cte, epsi and v
    targets: [f64; 3],
    path: [f64; COEFFICIENTS],
    is_cubic: bool,
}

#[derive(Clone, Copy, Default)]
pub struct Memo {
    sin_psi: f64,
    cos_psi: f64,
    sin_epsi: f64,
    cos_epsi: f64,
    slope: f64,
    /// The derivative of atan f′(x).
    path_turn: f64,
}

impl<const CHANGES: bool> Classic<CHANGES> {
    /// `targets` are those of cte, epsi and v. `path` has the lowest power first.
    pub fn new(dt: f64, lf: f64, targets: [f64; 3], path: [f64; COEFFICIENTS]) -> Self {
        Self { dt, turning: dt / lf, targets, path, is_cubic: path[CUBIC..].iter().all(|&c| c == 0.0) }
    }
}

/// f, f′ and f″ by Horner's rule.
#[inline(always)]
fn horner<A: Arithmetic>(coefficients: &[f64], x: f64) -> (f64, f64, f64) {
    let top = coefficients.len() - 1;
    let mut half_bend = coefficients[top];
    let mut value = A::mul_add(half_bend, x, coefficients[top - 1]);
    let mut slope = A::mul_add(half_bend, x, value);
    value = A::mul_add(value, x, coefficients[top - 2]);
    for &coefficient in coefficients[..top - 2].iter().rev() {
        half_bend = A::mul_add(half_bend, x, slope);
        slope = A::mul_add(slope, x, value);
        value = A::mul_add(value, x, coefficient);
    }
    (value, slope, 2.0 * half_bend)
}

impl<const CHANGES: bool> Model<STATES, RESIDUALS> for Classic<CHANGES> {
    const DYNAMICS: Pattern<STATES> = Pattern::new([
        "x.xx.. ..", // x
        ".xxx.. ..", // y
        "..xx.. x.", // psi
        "...x.. .x", // v
        "xx.x.x ..", // cte
        "x.xx.. x.", // epsi
    ]);
    const RESIDUALS: Pattern<RESIDUALS> = Pattern::new([
        "....x. ..",
        ".....x ..",
        "...x.. ..",
        "...... x.",
        "...... .x",
        if CHANGES { "xx.xxx .." } else { "" },
        if CHANGES { "x.xx.x x." } else { "" },
    ]);
    const STATE_RESIDUALS: usize = 3;

    type Memo = Memo;

    #[inline(always)]
    fn step<A: Arithmetic>(
        &self,
        _k: usize,
        state: &SVector<f64, STATES>,
        control: &Control,
    ) -> Step<STATES, RESIDUALS, Memo> {
        let [x, y, psi, v, cte, epsi] = state.data.0[0];
        let [steering, acceleration] = control.data.0[0];
        let (sin_psi, cos_psi) = A::sin_cos(psi);
        let (sin_epsi, cos_epsi) = A::sin_cos(epsi);
        let (height, slope, bend) =
            if self.is_cubic { horner::<A>(&self.path[..CUBIC], x) } else { horner::<A>(&self.path, x) };

        let travel = v * self.dt;
        let next_psi = A::mul_add(v * self.turning, steering, psi);
        let next_cte = A::mul_add(travel, sin_epsi, height - y);
        let next_epsi = next_psi - A::atan(slope);
        let [target_cte, target_epsi, target_speed] = self.targets;
        let path_turn = bend / A::mul_add(slope, slope, 1.0);
        Step {
            next: SVector::from([
                A::mul_add(travel, cos_psi, x),
                A::mul_add(travel, sin_psi, y),
                next_psi,
                A::mul_add(acceleration, self.dt, v),
                next_cte,
                next_epsi,
            ]),
            residuals: SVector::from([
                cte - target_cte,
                epsi - target_epsi,
                v - target_speed,
                steering,
                acceleration,
                if CHANGES { next_cte - cte } else { 0.0 },
                if CHANGES { next_epsi - epsi } else { 0.0 },
            ]),
            memo: Memo { sin_psi, cos_psi, sin_epsi, cos_epsi, slope, path_turn },
        }
    }

    #[inline(always)]
    fn derivatives<A: Arithmetic>(
        &self,
        _k: usize,
        state: &SVector<f64, STATES>,
        control: &Control,
        memo: &Memo,
    ) -> Derivatives<STATES, RESIDUALS> {
        let Memo { sin_psi, cos_psi, sin_epsi, cos_epsi, slope, path_turn } = *memo;
        let dt = self.dt;
        let travel = state[3] * dt;
        let turn_by_v = control[0] * self.turning;
        let turn_by_steering = state[3] * self.turning;
        Derivatives {
            dynamics: Jacobian::new(
                [
                    [1.0, 0.0, -travel * sin_psi, dt * cos_psi, 0.0, 0.0],
                    [0.0, 1.0, travel * cos_psi, dt * sin_psi, 0.0, 0.0],
                    [0.0, 0.0, 1.0, turn_by_v, 0.0, 0.0],
                    [0.0, 0.0, 0.0, 1.0, 0.0, 0.0],
                    [slope, -1.0, 0.0, dt * sin_epsi, 0.0, travel * cos_epsi],
                    [-path_turn, 0.0, 1.0, turn_by_v, 0.0, 0.0],
                ],
                [[0.0, 0.0], [0.0, 0.0], [turn_by_steering, 0.0], [0.0, dt], [0.0, 0.0], [turn_by_steering, 0.0]],
            ),
            residuals: Jacobian::new(
                [
                    [0.0, 0.0, 0.0, 0.0, 1.0, 0.0],
                    [0.0, 0.0, 0.0, 0.0, 0.0, 1.0],
                    [0.0, 0.0, 0.0, 1.0, 0.0, 0.0],
                    [0.0; STATES],
                    [0.0; STATES],
                    [slope, -1.0, 0.0, dt * sin_epsi, -1.0, travel * cos_epsi],
                    [-path_turn, 0.0, 1.0, turn_by_v, 0.0, -1.0],
                ],
                [[0.0, 0.0], [0.0, 0.0], [0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [0.0, 0.0], [turn_by_steering, 0.0]],
            ),
        }
    }
}
