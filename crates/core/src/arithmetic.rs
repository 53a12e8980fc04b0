//! Multiply-add and inline trigonometry. A call into libm costs more than the rest of a model's step.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4};

/// The start of a sum. Adding to −0 changes no value, so the compiler drops that addition; adding to +0 it must keep.
pub const EMPTY_SUM: f64 = -0.0;

/// Taylor coefficients of (sin x − x) / x³ and (cos x − 1) / x², in x². Within ±π/4 they are exact to 1e-11.
const SINE: [f64; 5] = [-1.0 / 6.0, 1.0 / 120.0, -1.0 / 5040.0, 1.0 / 362_880.0, -1.0 / 39_916_800.0];
const COSINE: [f64; 6] =
    [-1.0 / 2.0, 1.0 / 24.0, -1.0 / 720.0, 1.0 / 40_320.0, -1.0 / 3_628_800.0, 1.0 / 479_001_600.0];

/// The Chebyshev interpolant of (atan x − x) / x³, in x². Within ±1 it is exact to 4e-11.
const ARCTANGENT: [f64; 12] = [
    -0.333_333_333_269_470_34,
    0.199_999_981_542_455_85,
    -0.142_856_248_945_662_32,
    0.111_093_923_385_411_56,
    -0.090_735_532_932_701_67,
    0.075_866_534_715_769_28,
    -0.062_463_167_340_354_18,
    0.047_294_823_465_676_92,
    -0.029_913_138_462_082_62,
    0.014_072_941_315_437_98,
    -0.004_221_664_993_868_520_4,
    0.000_593_044_950_316_349_6,
];

/// How the processor multiplies and adds. Numerical code is generic over this, and compiled once for each kind.
pub trait Arithmetic {
    /// a · b + c
    fn mul_add(a: f64, b: f64, c: f64) -> f64;

    /// A polynomial, lowest power first. Even and odd powers go apart, which halves the chain of dependent steps.
    #[inline(always)]
    fn polynomial<const N: usize>(coefficients: &[f64; N], x: f64) -> f64 {
        let square = x * x;
        let mut halves = [0.0; 2];
        for power in (0..N).rev() {
            let half = &mut halves[power % 2];
            *half =
                if power + 2 >= N { coefficients[power] } else { Self::mul_add(*half, square, coefficients[power]) };
        }
        Self::mul_add(halves[1], x, halves[0])
    }

    #[inline(always)]
    fn sin_cos(angle: f64) -> (f64, f64) {
        if angle.abs() > FRAC_PI_4 {
            return wide_sin_cos(angle);
        }
        let square = angle * angle;
        (
            Self::mul_add(angle * square, Self::polynomial(&SINE, square), angle),
            Self::mul_add(square, Self::polynomial(&COSINE, square), 1.0),
        )
    }

    #[inline(always)]
    fn atan(slope: f64) -> f64 {
        let is_steep = slope.abs() > 1.0;
        let x = if is_steep { reciprocal(slope) } else { slope };
        let angle = Self::mul_add(x * x * x, Self::polynomial(&ARCTANGENT, x * x), x);
        if is_steep { FRAC_PI_2.copysign(slope) - angle } else { angle }
    }
}

// Cold, so that the usual case is a branch that skips them, not a select that waits for them.
#[cold]
#[inline(never)]
fn wide_sin_cos(angle: f64) -> (f64, f64) {
    angle.sin_cos()
}

#[cold]
fn reciprocal(x: f64) -> f64 {
    x.recip()
}

/// Separate multiplication and addition, which every processor has.
pub struct Plain;

impl Arithmetic for Plain {
    #[inline(always)]
    fn mul_add(a: f64, b: f64, c: f64) -> f64 {
        a * b + c
    }
}

/// Fused multiply-add. It is very slow in code that was not compiled for a processor that has it.
pub struct Fused;

impl Arithmetic for Fused {
    #[inline(always)]
    fn mul_add(a: f64, b: f64, c: f64) -> f64 {
        a.mul_add(b, c)
    }
}

/// Like `f64::clamp`, but it cannot panic, and compiles to two instructions.
#[inline(always)]
pub fn clamp(value: f64, low: f64, high: f64) -> f64 {
    let raised = if value < low { low } else { value };
    if raised > high { high } else { raised }
}
