//! arm64, on scalars. The encodings are those of the Arm Architecture Reference Manual for A-profile.

use crate::allocate::{Assembler, LAST_ROW, LOCALS, Operand, ROW, Register, STEPS_LEFT};
use crate::instruction::Kind;
use crate::{BANKS, Op, Place, Steps};

const LOCALS_BASE: u32 = 9;
const SPARE: u32 = 10;
const STACK: u32 = 31;
/// x19 to x24 keep the banks across calls, which come in x0 to x5.
const PRESERVED: u32 = 19;
/// Pairs that are saved on the stack: the frame and the link, and those.
const SAVED: [u32; 4] = [29, 19, 21, 23];
const LOAD_INTEGER: u32 = 0xf940_0000;
const STORE_INTEGER: u32 = 0xf900_0000;
const EQUAL: u32 = 0b0000;
const GREATER: u32 = 0b1100;
/// Not "less than", which also holds for a NaN.
const MINUS: u32 = 0b0100;

const LOWER: u32 = 0b0011;

const fn local(index: usize) -> Place {
    Place { bank: LOCALS, index }
}

#[derive(Default)]
pub struct Arm64 {
    code: Vec<u32>,
    first_bank: u32,
    locals: u64,
    /// Where the loop starts.
    top: usize,
}

impl Arm64 {
    /// One `movz` and three `movk`.
    fn set(&mut self, register: u32, value: u64) {
        for part in 0..4 {
            let opcode = if part == 0 { 0xd280_0000 } else { 0xf280_0000 };
            self.code.push(opcode | part << 21 | u32::from((value >> (16 * part)) as u16) << 5 | register);
        }
    }

    fn access(&mut self, opcode: u32, register: Register, place: Place) {
        let mut base = if place.bank == LOCALS { LOCALS_BASE } else { self.first_bank + place.bank as u32 };
        let mut index = place.index as u32;
        // An offset has 12 bits. Further ones take additions of whole pages of 512 doubles.
        while index >= 4096 {
            let pages = (index / 512).min(4095);
            self.code.push(0x9140_0000 | pages << 10 | base << 5 | SPARE);
            (base, index) = (SPARE, index - 512 * pages);
        }
        self.code.push(opcode | index << 10 | base << 5 | u32::from(register));
    }

    fn choose(&mut self, to: u32, condition: u32, then: u32, otherwise: u32) {
        self.code.push(0x1e60_0c00 | otherwise << 16 | condition << 12 | then << 5 | to);
    }
}

impl Assembler for Arm64 {
    /// d8 to d15 would have to be saved.
    fn registers(&self) -> Vec<Register> {
        (0..8).chain(16..32).collect()
    }

    fn reads_memory(&self, _: Kind, _: usize) -> bool {
        false
    }

    fn enter(&mut self, locals: u64, makes_calls: bool) {
        self.locals = locals;
        if makes_calls {
            self.first_bank = PRESERVED;
            self.code.extend(SAVED.map(|first| 0xa9bf_0000 | (first + 1) << 10 | STACK << 5 | first));
            self.code.extend((0..BANKS as u32).map(|bank| 0xaa00_03e0 | bank << 16 | (PRESERVED + bank)));
        }
        self.set(LOCALS_BASE, locals);
        self.top = self.code.len();
        let first = self.first_bank;
        self.access(LOAD_INTEGER, first as Register, local(ROW));
        self.access(LOAD_INTEGER, SPARE as Register, local(LAST_ROW));
        // cmp and csel: the first bank is the lower of the two.
        self.code.push(0xeb00_001f | SPARE << 16 | first << 5);
        self.code.push(0x9a80_0000 | SPARE << 16 | LOWER << 12 | first << 5 | first);
    }

    fn load(&mut self, to: Register, from: Place) {
        self.access(0xfd40_0000, to, from);
    }

    fn store(&mut self, to: Place, from: Register) {
        self.access(0xfd00_0000, from, to);
    }

    fn compute(&mut self, kind: Kind, to: Register, operands: &[Operand]) {
        let [a, b, c] = std::array::from_fn(|i| match operands.get(i) {
            Some(&Operand::Register(register)) => u32::from(register),
            _ => 0,
        });
        let to = u32::from(to);
        let opcode = match kind {
            Kind::Fused { negates_product, negates_addend } => {
                0x1f40_0000
                    | u32::from(negates_addend) << 21
                    | u32::from(negates_product != negates_addend) << 15
                    | c << 10
            }
            Kind::Apply(Op::Select) => {
                self.code.push(0x1e60_2008 | a << 5);
                return self.choose(to, GREATER, b, c);
            }
            Kind::Apply(op @ (Op::Min | Op::Max)) => {
                self.code.push(0x1e60_2000 | b << 16 | a << 5);
                return self.choose(to, if op == Op::Min { MINUS } else { GREATER }, a, b);
            }
            Kind::Apply(Op::Mul) => 0x1e60_0800,
            Kind::Apply(Op::Div) => 0x1e60_1800,
            Kind::Apply(Op::Add) => 0x1e60_2800,
            Kind::Apply(Op::Sub) => 0x1e60_3800,
            Kind::Apply(Op::Abs) => 0x1e60_c000,
            Kind::Apply(Op::Neg) => 0x1e61_4000,
            Kind::Apply(Op::Sqrt) => 0x1e61_c000,
            Kind::Apply(Op::Round) => 0x1e64_4000,
            _ => unreachable!("{kind:?} is written out or called"),
        };
        self.code.push(opcode | b << 16 | a << 5 | to);
    }

    fn call(&mut self, function: u64) {
        self.set(SPARE, function);
        self.code.push(0xd63f_0000 | SPARE << 5);
        self.set(LOCALS_BASE, self.locals);
    }

    fn leave(&mut self, &Steps { strides, stop }: &Steps) -> Vec<u8> {
        let skip = |condition: u32, instructions: usize| 0x5400_0000 | (instructions as u32 + 1) << 5 | condition;
        let mut exit = None;
        if let Some(place) = stop {
            self.access(LOAD_INTEGER, SPARE as Register, place);
            // cmp with 0, and room for a branch
            self.code.extend([0xf100_001f | SPARE << 5, 0]);
            exit = Some(self.code.len() - 1);
        }
        self.access(LOAD_INTEGER, self.first_bank as Register, local(ROW));
        for (register, stride) in (self.first_bank..).zip(strides).filter(|&(_, stride)| stride != 0) {
            self.set(SPARE, (8 * i64::from(stride)) as u64);
            self.code.push(0x8b00_0000 | SPARE << 16 | register << 5 | register);
        }
        self.access(STORE_INTEGER, self.first_bank as Register, local(ROW));
        self.access(LOAD_INTEGER, SPARE as Register, local(STEPS_LEFT));
        // subs of 1
        self.code.push(0xf100_0400 | SPARE << 5 | SPARE);
        self.access(STORE_INTEGER, SPARE as Register, local(STEPS_LEFT));
        self.code.push(skip(EQUAL, 1));
        // A conditional branch reaches only 1 MB.
        self.code.push(0x1400_0000 | (self.top.wrapping_sub(self.code.len()) as u32 & 0x03ff_ffff));
        if let Some(exit) = exit {
            self.code[exit] = skip(GREATER, self.code.len() - exit - 1);
        }
        if self.first_bank == PRESERVED {
            self.code.extend(SAVED.iter().rev().map(|first| 0xa8c1_0000 | (first + 1) << 10 | STACK << 5 | first));
        }
        self.code.push(0xd65f_03c0);
        self.code.iter().flat_map(|word| word.to_le_bytes()).collect()
    }
}
