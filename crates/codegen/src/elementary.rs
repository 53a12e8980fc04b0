//! Sines and arctangents as polynomials without a branch. A call into libm would cost more than the rest of a model's
//! step, and would empty every register. They are exact to 1e-12, and a sine besides to the last bit of its angle.

use crate::graph::{Node, reachable};
use crate::{Expr, Op};
use rustc_hash::FxHashMap;
use std::f64::consts::{FRAC_1_PI, FRAC_PI_2, PI};

/// Chebyshev interpolants in x², of (sin x − x) / x³ and (cos x − 1) / x² within ±π/2, and (atan x − x) / x³ within ±1.
#[rustfmt::skip]
const SINE: [f64; 6] = [
    -0.16666666666658467, 0.008333333330940365, -0.0001984126870905615, 2.755712317437327e-6, -2.5036745008428295e-8,
    1.550250902793809e-10,
];
#[rustfmt::skip]
const COSINE: [f64; 7] = [
    -0.49999999999999684, 0.04166666666654123, -0.0013888888880751317, 2.4801585321095498e-5, -2.7557089550661797e-7,
    2.0863068045993953e-9, -1.106499051779341e-11,
];
#[rustfmt::skip]
const ARCTANGENT: [f64; 14] = [
    -0.3333333333316827, 0.19999999935142282, -0.14285710020067355, 0.11110999508742127, -0.09089368031943441,
    0.07679381276430296, -0.06595124596280294, 0.05606687035291111, -0.04494995162541375, 0.03165803796192987,
    -0.017983693245206118, 0.007457247330422405, -0.0019608268978377704, 0.0002420321329492994,
];

/// The same values, with these functions written out.
pub fn written_out(roots: &[Expr]) -> Vec<Expr> {
    let mut images = FxHashMap::<Expr, Expr>::default();
    let image_in = |images: &FxHashMap<Expr, Expr>, expr: Expr| {
        images.get(&expr.unsigned()).map_or(expr, |image| image.negated_if(expr.is_negated()))
    };
    for expr in reachable(roots.iter().copied()) {
        let Node::Apply(op, operands) = expr.node() else { continue };
        let all @ [a, b, _] = operands.map(|operand| image_in(&images, operand));
        let image = match op {
            Op::Sin => sin_cos(a).0,
            Op::Cos => sin_cos(a).1,
            Op::Tan => sin_cos(a).0 / sin_cos(a).1,
            Op::Atan => atan(a),
            Op::Atan2 => atan2(a, b),
            _ => Expr::apply(op, &all),
        };
        images.insert(expr, image);
    }
    roots.iter().map(|&root| image_in(&images, root)).collect()
}

fn round(value: Expr) -> Expr {
    Expr::apply(Op::Round, &[value])
}

/// Estrin's scheme, whose chain of dependent steps is short.
fn polynomial(coefficients: &[f64], x: Expr) -> Expr {
    let (mut terms, mut power): (Vec<_>, _) = (coefficients.iter().map(|&c| Expr::number(c)).collect(), x);
    while terms.len() > 1 {
        terms = terms.chunks(2).map(|pair| pair.get(1).map_or(pair[0], |&high| pair[0] + high * power)).collect();
        power = power * power;
    }
    terms[0]
}

fn sin_cos(angle: Expr) -> (Expr, Expr) {
    let half_turns = round(angle * FRAC_1_PI);
    let rest = angle - half_turns * PI;
    let turns = half_turns * 0.5;
    let sign = Expr::ONE - (turns - round(turns)).abs() * 4.0;
    let (square, signed) = (rest * rest, rest * sign);
    (signed + signed * square * polynomial(&SINE, square), sign + sign * square * polynomial(&COSINE, square))
}

/// `base` plus the arctangent of a slope within ±1.
fn atan_from(base: Expr, slope: Expr) -> Expr {
    let square = slope * slope;
    base + slope + slope * square * polynomial(&ARCTANGENT, square)
}

fn atan(slope: Expr) -> Expr {
    let is_steep = slope.abs() - 1.0;
    let upright = slope.select(Expr::number(FRAC_PI_2), Expr::number(-FRAC_PI_2));
    atan_from(is_steep.select(upright, Expr::ZERO), is_steep.select(Expr::number(-1.0) / slope, slope))
}

fn atan2(y: Expr, x: Expr) -> Expr {
    let is_steep = y.abs() - x.abs();
    let upright = (-y).select(Expr::number(-FRAC_PI_2), Expr::number(FRAC_PI_2));
    let base = is_steep.select(upright, (-x).select(upright + upright, Expr::ZERO));
    // At the origin the angle is 0, not 0 / 0.
    atan_from(base, is_steep.select(-x, y) / is_steep.select(y, x + f64::MIN_POSITIVE))
}
