//! Node.js bindings. Each call reads and writes one borrowed `Float64Array`: making JavaScript objects in Rust would
//! cost more than a solve, and a single buffer cannot alias another.

mod registry;

use napi::{Env, Error, JsValue, Result, Status, Unknown, sys};
use napi_derive::napi;
use registry::Registry;
use roadhold_core::memory::MODEL;
use roadhold_core::{Model, Solver, Target};
use std::cell::RefCell;
use std::ptr::null_mut;
use std::time::Instant;

const HIGHEST_ORDER: u32 = 20;

/// A borrowed `Float64Array`. Written out as a reference, the `napi` macro would take it for a class.
type Doubles<'a> = &'a mut [f64];

/// Every error leaves through here.
fn refuse(reason: impl ToString) -> Error {
    Error::new(Status::InvalidArg, reason.to_string())
}

thread_local! {
    static REGISTRY: RefCell<Registry> = const { RefCell::new(Registry::new()) };
}

/// Makes a model's code, and returns its id. It is interpreted if asked for, or if machine code cannot run here.
#[napi(catch_unwind)]
pub fn compile(image: Doubles, interprets: bool) -> Result<f64> {
    let target = if interprets { Target::Interpreter } else { Target::available()[0] };
    let solver = Solver::new(&Model::read(image).map_err(refuse)?, target);
    Ok(REGISTRY.with_borrow_mut(|registry| registry.add(solver)))
}

/// How many doubles a memory has for this model and these steps, or nothing if the model has been dropped.
#[napi(catch_unwind)]
pub fn memory_length(id: f64, steps: u32) -> Option<f64> {
    REGISTRY.with_borrow_mut(|registry| Some(registry.get(id)?.memory_length(steps as usize) as f64))
}

#[napi(catch_unwind)]
pub fn is_interpreted(id: f64) -> Option<bool> {
    REGISTRY.with_borrow_mut(|registry| Some(registry.get(id)?.is_interpreted()))
}

#[napi(catch_unwind)]
pub fn release(id: f64) {
    REGISTRY.with_borrow_mut(|registry| registry.remove(id));
}

#[napi(catch_unwind)]
pub fn count_models() -> u32 {
    REGISTRY.with_borrow(|registry| registry.len() as u32)
}

/// Does the task that the memory's header names. Returns false if its model has been dropped.
#[napi(catch_unwind)]
pub fn run(env: Env, memory: Unknown) -> Result<bool> {
    // napi-rs's own conversion keeps a list of what is borrowed, which costs a twentieth of a small solve.
    let (mut kind, mut length, mut start) = (0, 0, null_mut());
    // SAFETY: both handles belong to this call, and Node refuses a value that is no typed array.
    let status = unsafe {
        sys::napi_get_typedarray_info(
            env.raw(),
            memory.raw(),
            &mut kind,
            &mut length,
            &mut start,
            null_mut(),
            null_mut(),
        )
    };
    if status != sys::Status::napi_ok || kind != sys::TypedarrayType::float64_array {
        return Err(refuse("The solver's memory must be a Float64Array."));
    }
    // SAFETY: these are the array's doubles. No JavaScript runs until this returns, and nothing else borrows them.
    run_task(if length == 0 { &mut [] } else { unsafe { std::slice::from_raw_parts_mut(start.cast(), length) } })
}

fn run_task(memory: &mut [f64]) -> Result<bool> {
    let id = *memory.get(MODEL).ok_or_else(|| refuse("The solver's memory is empty. Has it been detached?"))?;
    let outcome = REGISTRY.with_borrow_mut(|registry| registry.get(id).map(|solver| solver.run(memory)));
    Ok(outcome.transpose().map_err(refuse)?.is_some())
}

/// The mean time of `run` in seconds, as Rust sees it. The benchmark takes the binding's cost from this.
#[napi(catch_unwind)]
pub fn time_run(memory: Doubles, repeats: u32) -> Result<f64> {
    let start = Instant::now();
    for _ in 0..repeats {
        run_task(std::hint::black_box(memory))?;
    }
    Ok(start.elapsed().as_secs_f64() / f64::from(repeats))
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
