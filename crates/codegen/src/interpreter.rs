//! Runs instructions one by one, where no machine code can be made or run.

use crate::BANKS;
use crate::instruction::{Instruction, Kind};
use std::cell::Cell;

/// `values` has room for each instruction's result.
pub fn interpret(instructions: &[Instruction], values: &[Cell<f64>], memory: &mut [f64], bases: [usize; BANKS]) {
    for (instruction, value) in instructions.iter().zip(values) {
        let mut operands = [0.0; 3];
        for (operand, &line) in operands.iter_mut().zip(instruction.operands()) {
            *operand = values[line as usize].get();
        }
        let [a, b, c] = operands;
        match instruction.kind {
            Kind::Number(number) => value.set(number),
            Kind::Load(place) => value.set(memory[bases[place.bank] + place.index]),
            Kind::Store(place) => memory[bases[place.bank] + place.index] = a,
            Kind::Apply(op) => value.set(op.evaluate(operands)),
            Kind::Fused { negates_product, negates_addend } => {
                value.set(if negates_product { -a * b } else { a * b } + if negates_addend { -c } else { c });
            }
        }
    }
}
