//! Node.js bindings. Each call reads and writes one borrowed `Float64Array`: making JavaScript objects in Rust would
//! cost more than a solve, and a single buffer cannot alias another.

mod buffer;
mod engine;

use napi::bindgen_prelude::Function;
use napi::{Env, Error, Result, Status};
use napi_derive::napi;
use std::cell::RefCell;
use std::time::Instant;

const HIGHEST_ORDER: u32 = 20;

/// A borrowed `Float64Array`. Written out as a reference, the `napi` macro would take it for a class.
type Doubles<'a> = &'a mut [f64];

/// Every error leaves through here.
fn refuse(reason: impl ToString) -> Error {
    Error::new(Status::InvalidArg, reason.to_string())
}

/// A function that reads a problem from a buffer and writes its plan there. It is a closure because finding a class's
/// instance takes four times as long as the rest of a call. napi-rs catches a closure's panics.
#[napi(catch_unwind)]
pub fn create_solver(env: &Env, model: String, method: String, steps: u32) -> Result<Function<'_, (), ()>> {
    let engine = RefCell::new(engine::create(&model, &method, steps).map_err(refuse)?);
    env.create_function_from_closure("solve", move |call| {
        let buffer: Doubles = call.get(0)?;
        engine.borrow_mut().solve(buffer).map_err(refuse)
    })
}

/// The mean time in seconds of a `riccati` solve, as Rust sees it. The benchmark takes the binding's cost from this.
#[napi(catch_unwind)]
pub fn time_solve(model: String, steps: u32, buffer: Doubles) -> Result<f64> {
    const REPEATS: u32 = 20;
    let mut engine = engine::create(&model, "riccati", steps).map_err(refuse)?;
    engine.solve(buffer).map_err(refuse)?;
    let start = Instant::now();
    for _ in 0..REPEATS {
        engine.solve(std::hint::black_box(buffer)).map_err(refuse)?;
    }
    Ok(start.elapsed().as_secs_f64() / f64::from(REPEATS))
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
