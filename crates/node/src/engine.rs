//! Joins each model to a solver and to its inputs in the buffer.

use crate::buffer::{self, Output, Settings};
use roadhold_core::model::classic::{self, Classic};
use roadhold_core::model::path::{self, Car, Path, Station};
use roadhold_core::{Method, Model, Solver};

pub trait Engine {
    fn solve(&mut self, buffer: &mut [f64]) -> Result<(), &'static str>;
}

pub fn create(model: &str, method: &str, steps: u32) -> Result<Box<dyn Engine>, &'static str> {
    let steps @ 2..=1000 = steps as usize else { return Err("steps must be from 2 to 1000.") };
    let method = match method {
        "riccati" => Method::Riccati,
        "osqp" => Method::Osqp,
        "auto" => Method::Auto,
        _ => return Err("method must be riccati, osqp or auto."),
    };
    Ok(match model {
        "classic" => Box::new(ClassicEngine::<false>(Solver::new(method, steps))),
        "classic-with-changes" => Box::new(ClassicEngine::<true>(Solver::new(method, steps))),
        "path" => Box::new(PathEngine { solver: Solver::new(method, steps), model: Path::default() }),
        _ => return Err("model must be classic, classic-with-changes or path."),
    })
}

fn run<M: Model<NX, NR>, const NX: usize, const NR: usize>(
    solver: &mut Solver<M, NX, NR>,
    model: &M,
    settings: &Settings,
    output: Output,
) {
    if !settings.is_warm() {
        solver.reset();
    }
    let problem = settings.problem(model);
    let outcome = solver.solve(&problem, settings.budget());
    output.write(&problem, outcome, solver.plan());
}

struct ClassicEngine<const CHANGES: bool>(Solver<Classic<CHANGES>, { classic::STATES }, { classic::RESIDUALS }>);

impl<const CHANGES: bool> Engine for ClassicEngine<CHANGES> {
    /// The inputs are Lf, the targets of cte, epsi and v, and the path's coefficients.
    fn solve(&mut self, buffer: &mut [f64]) -> Result<(), &'static str> {
        let (settings, output, inputs) = buffer::split(buffer, self.0.plan().nodes.len(), 4 + classic::COEFFICIENTS)?;
        let targets = [inputs[1], inputs[2], inputs[3]];
        let model = Classic::new(settings.dt(), inputs[0], targets, std::array::from_fn(|i| inputs[4 + i]));
        run(&mut self.0, &model, &settings, output);
        Ok(())
    }
}

struct PathEngine {
    solver: Solver<Path, { path::STATES }, { path::RESIDUALS }>,
    model: Path,
}

impl Engine for PathEngine {
    /// The inputs are the fields of `Car`, then those of each `Station`.
    fn solve(&mut self, buffer: &mut [f64]) -> Result<(), &'static str> {
        const CAR: usize = 6;
        const STATION: usize = 7;
        let steps = self.solver.plan().nodes.len();
        let (settings, output, inputs) = buffer::split(buffer, steps, CAR + STATION * steps)?;
        let [wheelbase, yaw_lag, drag, rear_axle, slip, max_lateral_acceleration] = std::array::from_fn(|i| inputs[i]);
        let car = Car { wheelbase, yaw_lag, drag, rear_axle, slip, max_lateral_acceleration };
        let station = |&[x, y, psi, curvature, speed, left, right]: &[f64; STATION]| Station {
            x,
            y,
            psi,
            curvature,
            speed,
            left,
            right,
        };
        self.model.update(settings.dt(), car, inputs[CAR..].as_chunks().0.iter().map(station));
        run(&mut self.solver, &self.model, &settings, output);
        Ok(())
    }
}
