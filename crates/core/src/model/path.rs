//! A car with drag, yaw lag and slip that follows a path of any curvature, with a target speed for each step.
//!
//! The state is (x, y, psi, v, curvature). Each step has a station on the path, and the car's offset is its distance
//! from the circle that touches the path there. So it matters little if the car runs early or late.

use super::{Control, Derivatives, Jacobian, Limited, Model, Pattern, Step};
use crate::arithmetic::Arithmetic;
use nalgebra::SVector;

pub const STATES: usize = 5;
/// Offset, heading, speed, sideways acceleration, steering, acceleration.
pub const RESIDUALS: usize = 6;

/// Keeps the offset's derivative finite at the very centre of a bend.
const TINY: f64 = 1e-12;

#[derive(Clone, Copy, Debug, Default)]
pub struct Car {
    /// Steering angle per curvature, in m.
    pub wheelbase: f64,
    /// Time constant with which the curvature follows the steering, in s.
    pub yaw_lag: f64,
    /// Deceleration per speed, in 1/s.
    pub drag: f64,
    /// The course differs from the heading by curvature · (rear_axle − slip · v²); in m, and rad per m/s².
    pub rear_axle: f64,
    pub slip: f64,
    /// In m/s².
    pub max_lateral_acceleration: f64,
}

/// Where the car should be at one step. `psi` runs on from the car's own heading, with no jumps of 2π.
#[derive(Clone, Copy, Debug, Default)]
pub struct Station {
    pub x: f64,
    pub y: f64,
    pub psi: f64,
    pub curvature: f64,
    pub speed: f64,
    /// Room for the car's centre on each side, in m.
    pub left: f64,
    pub right: f64,
}

#[derive(Clone, Debug, Default)]
pub struct Path {
    dt: f64,
    car: Car,
    /// The shares of a change in steering that the curvature has taken up at the step's end, and on average over it.
    end_share: f64,
    mean_share: f64,
    /// Each station, with the sine and cosine of its direction.
    stations: Vec<(Station, (f64, f64))>,
}

#[derive(Clone, Copy, Default)]
pub struct Memo {
    sin_course: f64,
    cos_course: f64,
    offset_by_x: f64,
    offset_by_y: f64,
}

/// What happens during one step.
struct Motion {
    travel: f64,
    mean_curvature: f64,
    /// Course minus heading, per curvature.
    lever: f64,
}

impl Path {
    /// Sets the task, in the memory that this path has. There must be a station for every state of the horizon.
    pub fn update(&mut self, dt: f64, car: Car, stations: impl Iterator<Item = Station>) {
        (self.dt, self.car) = (dt, car);
        self.end_share = 1.0 - (-dt / car.yaw_lag).exp();
        self.mean_share = 1.0 - self.end_share * car.yaw_lag / dt;
        self.stations.clear();
        self.stations.extend(stations.map(|station| (station, station.psi.sin_cos())));
    }

    #[inline(always)]
    fn motion(&self, state: &SVector<f64, STATES>, control: &Control) -> Motion {
        let (v, curvature) = (state[3], state[4]);
        Motion {
            travel: (v + 0.5 * self.dt * (control[1] - self.car.drag * v)) * self.dt,
            mean_curvature: curvature + self.mean_share * (control[0] / self.car.wheelbase - curvature),
            lever: self.car.rear_axle - self.car.slip * v * v,
        }
    }

    /// The curvature of the path between station `k` and the next.
    #[inline(always)]
    fn curvature_after(&self, k: usize) -> f64 {
        self.stations.get(k + 1).map_or(0.0, |(next, _)| next.curvature)
    }
}

impl Model<STATES, RESIDUALS> for Path {
    const DYNAMICS: Pattern<STATES> = Pattern::new([
        "x.xxx xx", // x
        ".xxxx xx", // y
        "..xxx xx", // psi
        "...x. .x", // v
        "....x x.", // curvature
    ]);
    const RESIDUALS: Pattern<RESIDUALS> =
        Pattern::new(["xx... ..", "xxxxx ..", "...x. ..", "...xx ..", "..... x.", "..... .x"]);
    const STATE_RESIDUALS: usize = 4;
    const LIMITED: &'static [Limited] =
        &[Limited { residual: 0, margin: 0.02 }, Limited { residual: 3, margin: 0.005 }];

    type Memo = Memo;

    #[inline(always)]
    fn step<A: Arithmetic>(
        &self,
        k: usize,
        state: &SVector<f64, STATES>,
        control: &Control,
    ) -> Step<STATES, RESIDUALS, Memo> {
        let [x, y, psi, v, curvature] = state.data.0[0];
        let [steering, acceleration] = control.data.0[0];
        let Motion { travel, mean_curvature, lever } = self.motion(state, control);
        let (sin_course, cos_course) = A::sin_cos(psi + mean_curvature * (0.5 * travel + lever));

        let (station, (sin, cos)) = self.stations[k];
        let ahead = (x - station.x) * cos + (y - station.y) * sin;
        let aside = (y - station.y) * cos - (x - station.x) * sin;
        // From the car to the circle's centre, in radii. Written so, a straight is no special case.
        let (back, inward) = (station.curvature * ahead, 1.0 - station.curvature * aside);
        let from_centre = (back * back + inward * inward + TINY).sqrt();
        let offset = (aside * (1.0 + inward) - back * ahead) / (1.0 + from_centre);
        let unit = from_centre.recip();
        Step {
            next: SVector::from([
                x + travel * cos_course,
                y + travel * sin_course,
                psi + travel * mean_curvature,
                v + self.dt * (acceleration - self.car.drag * v),
                curvature + self.end_share * (steering / self.car.wheelbase - curvature),
            ]),
            residuals: SVector::from([
                offset,
                psi + curvature * lever - station.psi - back,
                v - station.speed,
                v * v * curvature,
                steering - self.car.wheelbase * self.curvature_after(k),
                acceleration,
            ]),
            memo: Memo {
                sin_course,
                cos_course,
                offset_by_x: -(inward * sin + back * cos) * unit,
                offset_by_y: (inward * cos - back * sin) * unit,
            },
        }
    }

    #[inline(always)]
    fn derivatives<A: Arithmetic>(
        &self,
        k: usize,
        state: &SVector<f64, STATES>,
        control: &Control,
        memo: &Memo,
    ) -> Derivatives<STATES, RESIDUALS> {
        let (v, curvature, dt) = (state[3], state[4], self.dt);
        let Motion { travel, mean_curvature, lever } = self.motion(state, control);
        let lever_by_v = -2.0 * self.car.slip * v;

        // Position and heading change through the distance travelled, the mean curvature and the lever alone.
        let moved = |d_travel: f64, d_curvature: f64, d_lever: f64| {
            let d_course = d_curvature * (0.5 * travel + lever) + mean_curvature * (0.5 * d_travel + d_lever);
            [
                d_travel * memo.cos_course - travel * memo.sin_course * d_course,
                d_travel * memo.sin_course + travel * memo.cos_course * d_course,
                d_travel * mean_curvature + travel * d_curvature,
            ]
        };
        let by_v = moved(dt * (1.0 - 0.5 * dt * self.car.drag), 0.0, lever_by_v);
        let by_curvature = moved(0.0, 1.0 - self.mean_share, 0.0);
        let by_steering = moved(0.0, self.mean_share / self.car.wheelbase, 0.0);
        let by_acceleration = moved(0.5 * dt * dt, 0.0, 0.0);

        let (station, (sin, cos)) = self.stations[k];
        Derivatives {
            dynamics: Jacobian::new(
                [
                    [1.0, 0.0, -travel * memo.sin_course, by_v[0], by_curvature[0]],
                    [0.0, 1.0, travel * memo.cos_course, by_v[1], by_curvature[1]],
                    [0.0, 0.0, 1.0, by_v[2], by_curvature[2]],
                    [0.0, 0.0, 0.0, 1.0 - dt * self.car.drag, 0.0],
                    [0.0, 0.0, 0.0, 0.0, 1.0 - self.end_share],
                ],
                [
                    [by_steering[0], by_acceleration[0]],
                    [by_steering[1], by_acceleration[1]],
                    [by_steering[2], by_acceleration[2]],
                    [0.0, dt],
                    [self.end_share / self.car.wheelbase, 0.0],
                ],
            ),
            residuals: Jacobian::new(
                [
                    [memo.offset_by_x, memo.offset_by_y, 0.0, 0.0, 0.0],
                    [-station.curvature * cos, -station.curvature * sin, 1.0, curvature * lever_by_v, lever],
                    [0.0, 0.0, 0.0, 1.0, 0.0],
                    [0.0, 0.0, 0.0, 2.0 * v * curvature, v * v],
                    [0.0; STATES],
                    [0.0; STATES],
                ],
                [[0.0, 0.0], [0.0, 0.0], [0.0, 0.0], [0.0, 0.0], [1.0, 0.0], [0.0, 1.0]],
            ),
        }
    }

    #[inline(always)]
    fn bounds(&self, k: usize, limit: usize) -> (f64, f64) {
        let (station, _) = self.stations[k];
        let grip = self.car.max_lateral_acceleration;
        [(-station.right, station.left), (-grip, grip)][limit]
    }
}
