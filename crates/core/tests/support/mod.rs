//! Seeded problems for both models.
#![allow(dead_code, reason = "each test file uses a part")]

use nalgebra::SVector;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use roadhold_core::model::Control;
use roadhold_core::model::classic::Classic;
use roadhold_core::model::path::{Car, Path, Station};
use roadhold_core::{Budget, Controls, Problem};

pub const STEPS: usize = 12;
pub const BUDGET: Budget = Budget { iterations: 100, time: None };
pub const CAR: Car =
    Car { wheelbase: 2.85, yaw_lag: 0.08, drag: 0.11, rear_axle: 1.6, slip: 0.0023, max_lateral_acceleration: 12.0 };

pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() }
}

pub fn cubics() -> impl Strategy<Value = [f64; 4]> {
    [-2.0..2.0, -0.2..0.2, -0.01..0.01, -1e-4..1e-4]
}

pub fn classic<const CHANGES: bool>([a, b, c, d]: [f64; 4]) -> Classic<CHANGES> {
    Classic::new(0.1, 2.67, [0.0, 0.0, 20.0], [a, b, c, d, 0.0, 0.0, 0.0, 0.0])
}

pub fn classic_problem<M>(model: &M, cubic: [f64; 4], speed: f64) -> Problem<'_, M, 6, 7> {
    Problem {
        model,
        start: SVector::from([0.0, 0.0, 0.0, speed, cubic[0], -cubic[1].atan()]),
        weights: SVector::from([2000.0, 2000.0, 3.0, 40.0, 20.0, 100.0, 300.0]),
        controls: Controls {
            low: Control::new(-0.436, -1.0),
            high: Control::new(0.436, 1.0),
            change_weights: Control::new(1000.0, 100.0),
            max_steering_change: f64::INFINITY,
            previous: None,
        },
    }
}

/// An arc from the origin, with 2 m of room on each side.
pub fn arc(curvature: f64, speed: f64) -> impl Iterator<Item = Station> {
    (0..STEPS).map(move |k| {
        let psi = curvature * speed * 0.1 * k as f64;
        let (x, y) = (psi.sin() / curvature, (1.0 - psi.cos()) / curvature);
        Station { x, y, psi, curvature, speed, left: 2.0, right: 2.0 }
    })
}

pub fn path(stations: impl Iterator<Item = Station>) -> Path {
    let mut path = Path::default();
    path.update(0.1, CAR, stations);
    path
}

/// The car is already turning as the arc does, `offset` to its left.
pub fn path_problem(model: &Path, curvature: f64, speed: f64, offset: f64) -> Problem<'_, Path, 5, 6> {
    let slip_angle = curvature * (CAR.rear_axle - CAR.slip * speed * speed);
    Problem {
        model,
        start: SVector::from([0.0, offset, -slip_angle, speed, curvature]),
        weights: SVector::from([10.0, 200.0, 4.0, 0.0, 50.0, 0.002]),
        controls: Controls {
            low: Control::new(-0.436, -5.9),
            high: Control::new(0.436, 5.5),
            change_weights: Control::new(1000.0, 0.002),
            max_steering_change: 0.1,
            previous: Some(Control::new(curvature * CAR.wheelbase, 0.0)),
        },
    }
}
