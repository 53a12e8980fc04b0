//! Least-squares polynomials by Householder QR.

use nalgebra::{DMatrix, DVector};

/// A column of R smaller than this, per point, is rounding noise: the points do not determine its power.
const RANK_TOLERANCE: f64 = 1e-13;

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum FitError {
    #[error("xs has {xs} values and ys has {ys}: give one y for each x.")]
    UnequalLengths { xs: usize, ys: usize },
    #[error("xs has {points} points, too few for order {order}: give more points or a lower order.")]
    TooFewPoints { points: usize, order: usize },
    #[error("xs has too few distinct values for order {order}: remove coincident points or lower the order.")]
    Coincident { order: usize },
    #[error("xs and ys give coefficients that are not finite: use finite values of a moderate size.")]
    NotFinite,
}

/// The coefficients, lowest power first, of the polynomial of this order that lies closest to the points.
pub fn polyfit(xs: &[f64], ys: &[f64], order: usize) -> Result<Vec<f64>, FitError> {
    let points = xs.len();
    if points != ys.len() {
        return Err(FitError::UnequalLengths { xs: points, ys: ys.len() });
    }
    if points <= order {
        return Err(FitError::TooFewPoints { points, order });
    }
    if !xs.iter().chain(ys).all(|value| value.is_finite()) {
        return Err(FitError::NotFinite);
    }

    // Powers of map-sized coordinates are nearly parallel, so the fit is made on −1 to 1.
    let (low, high) = xs.iter().fold((xs[0], xs[0]), |(low, high), &x| (low.min(x), high.max(x)));
    let centre = low / 2.0 + high / 2.0;
    let radius = if high > low { high / 2.0 - low / 2.0 } else { 1.0 };
    let powers = DMatrix::from_fn(points, order + 1, |row, power| ((xs[row] - centre) / radius).powi(power as i32));

    let qr = powers.qr();
    let mut rotated = DVector::from_column_slice(ys);
    qr.q_tr_mul(&mut rotated);
    let triangle = qr.unpack_r();
    let mut scaled = rotated.rows_mut(0, order + 1);
    let has_full_rank = (0..=order).all(|i| triangle[(i, i)].abs() > RANK_TOLERANCE * points as f64);
    if !(has_full_rank && triangle.solve_upper_triangular_mut(&mut scaled)) {
        return Err(FitError::Coincident { order });
    }

    let coefficients = unscale(scaled.as_slice(), centre, radius);
    if coefficients.iter().all(|value| value.is_finite()) { Ok(coefficients) } else { Err(FitError::NotFinite) }
}

/// Rewrites a polynomial in (x − centre) / radius as one in x, by Horner's rule on polynomials.
fn unscale(scaled: &[f64], centre: f64, radius: f64) -> Vec<f64> {
    let mut result = vec![0.0; scaled.len()];
    for coefficient in scaled.iter().rev() {
        for power in (1..result.len()).rev() {
            result[power] = (result[power - 1] - centre * result[power]) / radius;
        }
        result[0] = coefficient - centre * result[0] / radius;
    }
    result
}
