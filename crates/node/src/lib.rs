//! Node.js bindings. Each call reads and writes one borrowed `Float64Array`: making JavaScript objects in Rust would
//! cost more than a solve, and a single buffer cannot alias another.

mod buffer;
mod engine;

use engine::Engine;
use napi::{Error, Result, Status};
use napi_derive::napi;

const MOST_STEPS: u32 = 1000;
const HIGHEST_ORDER: u32 = 20;

/// A borrowed `Float64Array`. Written out as a reference, the `napi` macro would take it for a class.
type Doubles<'a> = &'a mut [f64];

/// Every error leaves through here.
fn refuse(reason: impl ToString) -> Error {
    Error::new(Status::InvalidArg, reason.to_string())
}

#[napi]
pub struct NativeSolver {
    engine: Box<dyn Engine>,
}

#[napi]
impl NativeSolver {
    #[napi(constructor, catch_unwind)]
    pub fn new(model: String, method: String, steps: u32) -> Result<Self> {
        if !(2..=MOST_STEPS).contains(&steps) {
            return Err(refuse(format!("steps must be from 2 to {MOST_STEPS}, but is {steps}.")));
        }
        Ok(Self { engine: engine::create(&model, &method, steps as usize).map_err(refuse)? })
    }

    /// Reads a problem from the buffer, and writes its plan there.
    #[napi(catch_unwind)]
    pub fn solve(&mut self, buffer: Doubles) -> Result<()> {
        self.engine.solve(buffer).map_err(refuse)
    }

    /// The mean time of that solve in seconds, as Rust sees it. The benchmark takes the binding's cost from this.
    #[napi(catch_unwind)]
    pub fn time_solve(&mut self, buffer: Doubles) -> Result<f64> {
        const REPEATS: u32 = 20;
        let start = std::time::Instant::now();
        for _ in 0..REPEATS {
            self.solve(std::hint::black_box(buffer))?;
        }
        Ok(start.elapsed().as_secs_f64() / f64::from(REPEATS))
    }
}

/// The buffer starts with `points` xs and then as many ys. The coefficients are written over its start.
#[napi(catch_unwind)]
pub fn polyfit(buffer: Doubles, points: u32, order: u32) -> Result<()> {
    let points = points as usize;
    if buffer.len() / 2 < points || order > HIGHEST_ORDER {
        return Err(refuse(format!("The buffer must hold two numbers a point, and order be at most {HIGHEST_ORDER}.")));
    }
    let coefficients =
        roadhold_core::polyfit(&buffer[..points], &buffer[points..2 * points], order as usize).map_err(refuse)?;
    buffer[..coefficients.len()].copy_from_slice(&coefficients);
    Ok(())
}
