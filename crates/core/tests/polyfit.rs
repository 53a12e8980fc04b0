use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use roadhold_core::{FitError, polyfit};

fn value_at(coefficients: &[f64], x: f64) -> f64 {
    coefficients.iter().rev().fold(0.0, |value, coefficient| value * x + coefficient)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 300, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn a_cubic_is_found_again_far_from_the_origin(cubic in [-2.0..2.0, -0.2..0.2, -0.01..0.01, -1e-4..1e-4], shift in -5000.0..5000.0) {
        let local = [-8.0, 3.0, 17.0, 30.0, 52.0, 81.0];
        let (xs, ys) = (local.map(|x| x + shift), local.map(|x| value_at(&cubic, x)));
        let fit = polyfit(&xs, &ys, 3).unwrap();
        prop_assert!(xs.iter().zip(ys).all(|(&x, y)| (value_at(&fit, x) - y).abs() < 1e-6));
    }
}

#[test]
fn a_line_is_fitted_by_least_squares() {
    let fit = polyfit(&[0.0, 1.0, 2.0, 3.0], &[0.0, 1.0, 1.0, 3.0], 1).unwrap();
    assert!((fit[0] + 0.1).abs() < 1e-12 && (fit[1] - 0.9).abs() < 1e-12);
}

#[test]
fn bad_points_are_refused() {
    assert_eq!(polyfit(&[0.0, 1.0], &[0.0], 1), Err(FitError::UnequalLengths { xs: 2, ys: 1 }));
    assert_eq!(polyfit(&[], &[], 0), Err(FitError::TooFewPoints { points: 0, order: 0 }));
    assert_eq!(polyfit(&[1.0, 1.0, 2.0], &[0.0, 1.0, 2.0], 2), Err(FitError::Coincident { order: 2 }));
    assert_eq!(polyfit(&[0.0, f64::NAN], &[0.0, 1.0], 1), Err(FitError::NotFinite));
    assert_eq!(polyfit(&[0.0, 1e-300], &[0.0, 1e300], 1), Err(FitError::NotFinite));
}
