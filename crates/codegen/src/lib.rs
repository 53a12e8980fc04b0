//! Straight-line programs of doubles, as machine code for x64 and arm64, or interpreted.
//!
//! Arithmetic on [`Expr`] builds a graph. [`Routine::new`] turns chosen values of it into code that stores them:
//! `elementary` writes out sines and arctangents, `instruction` fuses multiplications into additions, `allocate` gives
//! out registers, and `x64` or `arm64` writes the bytes.

mod allocate;
mod arm64;
mod elementary;
mod executable;
mod graph;
mod instruction;
mod interpreter;
mod op;
mod routine;
mod x64;

pub use graph::{Expr, Leaf, Place, with_graph};
pub use op::Op;
pub use routine::{BANKS, Routine, Steps, Target};
