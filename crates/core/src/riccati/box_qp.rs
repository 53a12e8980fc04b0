//! The exact minimum of a quadratic in the two controls, within a box.

use crate::arithmetic::{Arithmetic, clamp};
use crate::model::{CONTROLS, Control};

/// A symmetric 2 × 2 matrix.
pub type Square = [[f64; CONTROLS]; CONTROLS];

pub struct Minimum {
    pub step: Control,
    /// The inverse of the Hessian over the controls that are free, and zero for those at a limit.
    pub free_inverse: Square,
}

/// Minimises ½ sᵀ H s + gᵀ s for `low` ≤ s ≤ `high`. H must be positive definite.
#[inline(always)]
pub fn minimise<A: Arithmetic>(hessian: &Square, gradient: &Control, low: &Control, high: &Control) -> Minimum {
    let [[a, b], [_, c]] = *hessian;
    let scale = A::mul_add(a, c, -b * b).recip();
    let steering = A::mul_add(b, gradient[1], -c * gradient[0]) * scale;
    let acceleration = A::mul_add(b, gradient[0], -a * gradient[1]) * scale;
    let is_inside = |i: usize, value: f64| low[i] <= value && value <= high[i];
    if is_inside(0, steering) && is_inside(1, acceleration) {
        return Minimum {
            step: Control::new(steering, acceleration),
            free_inverse: [[c * scale, -b * scale], [-b * scale, a * scale]],
        };
    }

    // The minimum lies on an edge that the free minimum is beyond. Try the acceleration's, which is the usual one.
    if !is_inside(1, acceleration) {
        let held = clamp(acceleration, low[1], high[1]);
        let inverse = a.recip();
        let steering = -A::mul_add(b, held, gradient[0]) * inverse;
        if is_inside(0, steering) {
            return Minimum { step: Control::new(steering, held), free_inverse: [[inverse, 0.0], [0.0, 0.0]] };
        }
        let steering = clamp(steering, low[0], high[0]);
        let pushes_outward = (b * steering + c * held + gradient[1]) * (acceleration - held) <= 0.0;
        if pushes_outward {
            return Minimum { step: Control::new(steering, held), free_inverse: Square::default() };
        }
    }
    let held = clamp(steering, low[0], high[0]);
    let acceleration = -(b * held + gradient[1]) / c;
    let inverse = if is_inside(1, acceleration) { c.recip() } else { 0.0 };
    Minimum {
        step: Control::new(held, clamp(acceleration, low[1], high[1])),
        free_inverse: [[0.0, 0.0], [0.0, inverse]],
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arithmetic::Plain;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 5000, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn no_control_can_move_downhill(
            (a, c, correlation) in (0.1..10.0, 0.1..10.0, -0.99..0.99),
            gradient in [-10.0..10.0, -10.0..10.0],
            (low, high) in ([-1.0..0.0, -1.0..0.0], [0.0..1.0, 0.0..1.0]),
        ) {
            let b = correlation * f64::sqrt(a * c);
            let hessian = [[a, b], [b, c]];
            let step = minimise::<Plain>(&hessian, &gradient.into(), &low.into(), &high.into()).step;
            for i in 0..CONTROLS {
                let slope = hessian[i][0] * step[0] + hessian[i][1] * step[1] + gradient[i];
                prop_assert!((clamp(step[i] - slope, low[i], high[i]) - step[i]).abs() < 1e-9);
            }
        }
    }
}
