//! Each model's analytic derivatives against central differences, and its patterns against both.

mod support;

use nalgebra::SVector;
use proptest::prelude::*;
use roadhold_core::Model;
use roadhold_core::arithmetic::{Arithmetic, Fused, Plain};
use roadhold_core::model::classic::Classic;
use roadhold_core::model::{CONTROLS, Control};
use support::*;

const NUDGE: f64 = 1e-5;

fn check_derivatives<M: Model<NX, NR>, const NX: usize, const NR: usize>(
    model: &M,
    state: [f64; NX],
    control: [f64; 2],
) {
    let k = 3;
    let nudged = |variable: usize, by: f64| {
        let (mut state, mut control) = (SVector::from(state), Control::from(control));
        *(if variable < NX { &mut state[variable] } else { &mut control[variable - NX] }) += by;
        model.step::<Plain>(k, &state, &control)
    };
    let analytic = model.derivatives::<Plain>(k, &state.into(), &control.into(), &nudged(0, 0.0).memo);
    for j in 0..NX + CONTROLS {
        let (up, down) = (nudged(j, NUDGE), nudged(j, -NUDGE));
        let compare = |name: &str, i: usize, is_in_pattern: bool, derivative: f64, difference: f64| {
            let (expected, found) = (difference / (2.0 * NUDGE), if is_in_pattern { derivative } else { 0.0 });
            assert!(
                (found - expected).abs() < 1e-5 * (1.0 + expected.abs()),
                "{name} {i} by {j}: {found} ≠ {expected}"
            );
        };
        for i in 0..NX {
            compare("state", i, M::DYNAMICS.has(i, j), analytic.dynamics.at(i, j), up.next[i] - down.next[i]);
        }
        for i in 0..NR {
            let difference = up.residuals[i] - down.residuals[i];
            compare("residual", i, M::RESIDUALS.has(i, j), analytic.residuals.at(i, j), difference);
        }
    }
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn classic_model(
        cubic in cubics(),
        quintic in -1e-7..1e-7,
        state in [-5.0..60.0, -10.0..10.0, -3.0..3.0, 0.0..40.0, -3.0..3.0, -2.0..2.0],
        control in [-0.4..0.4, -1.0..1.0],
    ) {
        check_derivatives(&classic::<false>(cubic), state, control);
        check_derivatives(&classic::<true>(cubic), state, control);
        let [a, b, c, d] = cubic;
        let higher = Classic::<true>::new(0.05, 2.0, [0.3, 0.1, 9.0], [a, b, c, d, 0.0, quintic, 0.0, 0.0]);
        check_derivatives(&higher, state, control);
    }

    #[test]
    fn path_model(
        curvature in prop_oneof![-0.1..-1e-4, 1e-4..0.1],
        state in [-2.0..8.0, -3.0..3.0, -3.0..3.0, 0.0..40.0, -0.1..0.1],
        control in [-0.4..0.4, -6.0..6.0],
    ) {
        check_derivatives(&path(arc(curvature, 10.0)), state, control);
    }

    #[test]
    fn the_path_offset_is_the_distance_from_the_circle(x in -8.0..8.0f64, y in -5.0..5.0f64) {
        let state = SVector::from([x, y, 0.0, 10.0, 0.0]);
        let offset = path(arc(0.1, 10.0)).step::<Plain>(2, &state, &Control::zeros()).residuals[0];
        prop_assert!((offset - (10.0 - x.hypot(y - 10.0))).abs() < 1e-8);
    }

    #[test]
    fn inline_trigonometry_matches_libm(x in prop_oneof![-1.1..1.1f64, -50.0..50.0f64]) {
        for ((sin, cos), atan) in [(Plain::sin_cos(x), Plain::atan(x)), (Fused::sin_cos(x), Fused::atan(x))] {
            prop_assert!((sin - x.sin()).abs() < 1e-11 && (cos - x.cos()).abs() < 1e-11);
            prop_assert!((atan - x.atan()).abs() < 4e-11);
        }
    }
}
