//! Sines and arctangents as polynomials without a branch. A call into libm would cost more than the rest of a model's
//! step, and would empty every register. They are exact to 1e-12, and a sine besides to the last bit of its angle.

use crate::graph::{Node, reachable};
use crate::{Expr, Op, Place, with_graph};
use rustc_hash::{FxHashMap, FxHashSet};
use std::f64::consts::{FRAC_1_PI, FRAC_PI_2, PI};

/// In x²: sin x / x and cos x within ±π/2, and atan x / x within ±1. After the 1, each is a Chebyshev interpolant.
#[rustfmt::skip]
const SINE: [f64; 7] = [
    1.0, -0.16666666666658467, 0.008333333330940365, -0.0001984126870905615, 2.755712317437327e-6, -2.5036745008428295e-8,
    1.550250902793809e-10,
];
#[rustfmt::skip]
const COSINE: [f64; 8] = [
    1.0, -0.49999999999999684, 0.04166666666654123, -0.0013888888880751317, 2.4801585321095498e-5, -2.7557089550661797e-7,
    2.0863068045993953e-9, -1.106499051779341e-11,
];
#[rustfmt::skip]
const ARCTANGENT: [f64; 15] = [
    1.0, -0.3333333333316827, 0.19999999935142282, -0.14285710020067355, 0.11110999508742127, -0.09089368031943441,
    0.07679381276430296, -0.06595124596280294, 0.05606687035291111, -0.04494995162541375, 0.03165803796192987,
    -0.017983693245206118, 0.007457247330422405, -0.0019608268978377704, 0.0002420321329492994,
];

/// Copies the values of `stores` into a new graph with these functions written out, and gives that to `take`. Nodes
/// keep their order, so that each polynomial stands where its function stood.
///
/// With `excess`, angles and slopes are taken to be within the polynomials' ranges, and that place gets a positive
/// number where one is not. If there are none, it returns nothing.
pub fn written_out<T>(stores: &[(Place, Expr)], excess: Option<Place>, take: fn(&[(Place, Expr)]) -> T) -> Option<T> {
    let nodes: Vec<_> =
        reachable(stores.iter().map(|store| store.1)).into_iter().map(|expr| (expr, expr.node())).collect();
    with_graph(|| {
        let (mut images, mut ranges) = (FxHashMap::from_iter([(Expr::ZERO, Expr::ZERO)]), Ranges::default());
        let image_in =
            |images: &FxHashMap<Expr, Expr>, expr: Expr| images[&expr.unsigned()].negated_if(expr.is_negated());
        for (expr, node) in nodes {
            let image = match node {
                Node::Number(bits) => Expr::number(f64::from_bits(bits)),
                Node::Input(place) => Expr::input(place.bank, place.index),
                Node::Apply(op, operands) => {
                    let operands = operands.map(|operand| image_in(&images, operand));
                    if excess.is_some() { ranges.write_out(op, operands) } else { write_out(op, operands) }
                }
            };
            images.insert(expr, image);
        }
        let mut stores: Vec<_> = stores.iter().map(|&(place, value)| (place, image_in(&images, value))).collect();
        if let Some(place) = excess {
            stores.push((place, ranges.excess()?));
        }
        Some(take(&stores))
    })
}

/// The largest square of an angle and of a slope, and the most by which a direction points backwards.
#[derive(Default)]
struct Ranges {
    most: [Option<Expr>; 3],
    seen: FxHashSet<(usize, Expr)>,
}

impl Ranges {
    const ENDS: [f64; 3] = [FRAC_PI_2 * FRAC_PI_2, 1.0, -f64::MIN_POSITIVE];

    fn note(&mut self, kind: usize, value: Expr) {
        if self.seen.insert((kind, value)) {
            // On the left a NaN is dropped, so that it cannot hide the value out of range that caused it.
            self.most[kind] = Some(value.most(self.most[kind].unwrap_or(-Expr::ONE)));
        }
    }

    fn excess(&self) -> Option<Expr> {
        self.most.iter().zip(Self::ENDS).filter_map(|(most, end)| Some((*most)? - end)).reduce(Expr::most)
    }

    fn write_out(&mut self, op: Op, operands @ [a, b, _]: [Expr; 3]) -> Expr {
        match op {
            Op::Sin | Op::Cos | Op::Tan => {
                self.note(0, a * a);
                let (sine, cosine) = (a * polynomial(&SINE, a * a), polynomial(&COSINE, a * a));
                if op == Op::Tan {
                    sine / cosine
                } else if op == Op::Sin {
                    sine
                } else {
                    cosine
                }
            }
            Op::Atan2 => {
                self.note(2, -b);
                self.write_out(Op::Atan, [a / (b + f64::MIN_POSITIVE); 3])
            }
            Op::Atan => {
                self.note(1, a * a);
                atan_from(Expr::ZERO, a)
            }
            _ => Expr::apply(op, &operands),
        }
    }
}

fn write_out(op: Op, operands @ [a, b, _]: [Expr; 3]) -> Expr {
    match op {
        Op::Sin => sin_cos(a).0,
        Op::Cos => sin_cos(a).1,
        Op::Tan => sin_cos(a).0 / sin_cos(a).1,
        Op::Atan => atan(a),
        Op::Atan2 => atan2(a, b),
        _ => Expr::apply(op, &operands),
    }
}

fn round(value: Expr) -> Expr {
    Expr::apply(Op::Round, &[value])
}

/// Horner's rule on the even and the odd powers apart, which halves the chain of dependent steps.
fn polynomial(coefficients: &[f64], x: Expr) -> Expr {
    let mut halves = [Expr::ZERO; 2];
    for (power, &coefficient) in coefficients.iter().enumerate().rev() {
        halves[power % 2] = halves[power % 2] * (x * x) + coefficient;
    }
    halves[0] + halves[1] * x
}

fn sin_cos(angle: Expr) -> (Expr, Expr) {
    let half_turns = round(angle * FRAC_1_PI);
    let rest = angle - half_turns * PI;
    let sign = Expr::ONE - (half_turns * 0.5 - round(half_turns * 0.5)).abs() * 4.0;
    let square = rest * rest;
    (rest * sign * polynomial(&SINE, square), sign * polynomial(&COSINE, square))
}

/// `base` plus the arctangent of a slope within ±1.
fn atan_from(base: Expr, slope: Expr) -> Expr {
    let square = slope * slope;
    base + slope * polynomial(&ARCTANGENT, square)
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
