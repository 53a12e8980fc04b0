//! x64 with AVX and FMA, on scalars. With AVX-512 there are 32 registers, which hold most of a sweep. The encodings are
//! those of the Intel SDM, volume 2.

use crate::allocate::{Assembler, LAST_ROW, LOCALS, MAGNITUDE, Operand, ROW, Register, SIGN, STEPS_LEFT, ZERO};
use crate::instruction::Kind;
use crate::{BANKS, Op, Place, Steps};

const RAX: u8 = 0;
/// rdi, rsi, rdx, rcx, r8 and r9, which bring the banks.
const ARGUMENTS: [u8; BANKS] = [7, 6, 2, 1, 8, 9];
/// rbx, rbp and r12 to r15, which keep them across calls.
const PRESERVED: [u8; BANKS] = [3, 5, 12, 13, 14, 15];
/// Holds a comparison's mask where there are no mask registers.
const SPARE: Register = 15;
const GREATER: u8 = 0x1e;
const TO_NEAREST_QUIETLY: u8 = 0x08;

/// An opcode, with its prefix (1 for 66, 3 for F2) and its map (1 for 0F, 2 for 0F38, 3 for 0F3A).
#[derive(Clone, Copy)]
struct Opcode {
    prefix: u8,
    map: u8,
    byte: u8,
}

const fn scalar(byte: u8) -> Opcode {
    Opcode { prefix: 3, map: 1, byte }
}

const fn packed(map: u8, byte: u8) -> Opcode {
    Opcode { prefix: 1, map, byte }
}

const MOVE: Opcode = packed(1, 0x28);
const LOAD: Opcode = scalar(0x10);
const BLEND_BY_MASK: Opcode = packed(2, 0x65);

pub struct X64 {
    code: Vec<u8>,
    has_avx512: bool,
    banks: [u8; BANKS],
    locals: u64,
    /// Where the loop starts.
    top: usize,
}

impl X64 {
    pub fn new(has_avx512: bool) -> Self {
        Self { code: Vec::new(), has_avx512, banks: ARGUMENTS, locals: 0, top: 0 }
    }

    fn set_rax(&mut self, value: u64) {
        self.code.extend([0x48, 0xb8].into_iter().chain(value.to_le_bytes()));
    }

    /// `push` is 0x50 and `pop` 0x58.
    fn on_stack(&mut self, opcode: u8, register: u8) {
        self.code.extend((register >= 8).then_some(0x41).into_iter().chain([opcode + (register & 7)]));
    }

    /// One instruction of the form `reg, second, last`, in VEX if that will do and is no longer, and else in EVEX.
    fn vector(&mut self, opcode: Opcode, reg: Register, second: Register, last: Operand) {
        let Opcode { prefix, map, byte } = opcode;
        let (rm, offset) = match last {
            Operand::Register(register) => (register, None),
            Operand::Memory(Place { bank: LOCALS, index }) => (RAX, Some(8 * index as i32)),
            Operand::Memory(Place { bank, index }) => (self.banks[bank], Some(8 * index as i32)),
        };
        // EVEX counts a short offset in operands. The masks of the sign are the only ones of 16 bytes.
        let is_wide = prefix == 1 && map == 1;
        let shortens = offset.is_some_and(|offset| !is_wide && (128..1024).contains(&offset));
        let is_masked = (map, byte) == (BLEND_BY_MASK.map, BLEND_BY_MASK.byte);
        let uses_mask = is_masked || (map, byte) == (1, 0xc2);
        let is_evex = self.has_avx512 && (shortens || uses_mask || (reg | second | rm) >= 16);
        let not = |register: u8, bit: u8| !(register >> bit) & 1;
        let middle = (!second & 15) << 3 | prefix;
        if is_evex {
            let first = not(reg, 3) << 7 | not(rm, 4) << 6 | not(rm, 3) << 5 | not(reg, 4) << 4 | map;
            self.code.extend([0x62, first, 0x84 | middle, not(second, 4) << 3 | u8::from(is_masked)]);
        } else if map == 1 && rm < 8 {
            self.code.extend([0xc5, not(reg, 3) << 7 | middle]);
        } else {
            self.code.extend([0xc4, not(reg, 3) << 7 | 0x40 | not(rm, 3) << 5 | map, u8::from(map == 2) << 7 | middle]);
        }
        let short = offset
            .filter(|_| !(is_evex && is_wide))
            .and_then(|at| i8::try_from(if is_evex { at / 8 } else { at }).ok());
        let mode = if offset.is_none() {
            3
        } else if short.is_some() {
            1
        } else {
            2
        };
        self.code.extend([byte, mode << 6 | (reg & 7) << 3 | (rm & 7)]);
        let Some(offset) = offset else { return };
        // r12 as a base needs an index byte that says "none".
        self.code.extend((rm & 7 == 4).then_some(0x24));
        match short {
            Some(short) => self.code.push(short as u8),
            None => self.code.extend(offset.to_le_bytes()),
        }
    }

    fn fused(&mut self, negates_product: bool, negates_addend: bool, to: Register, [a, b, c]: [Operand; 3]) {
        let form = |base: u8| packed(2, base + 4 * u8::from(negates_product) + 2 * u8::from(negates_addend));
        let (by_last_plus_second, by_second_plus_last, plus_product) = (form(0x99), form(0xa9), form(0xb9));
        let here = Operand::Register(to);
        let (a, b) = if b == here || matches!(a, Operand::Memory(_)) { (b, a) } else { (a, b) };
        match (b, c) {
            (_, Operand::Register(c)) if a == here => self.vector(by_last_plus_second, to, c, b),
            (Operand::Register(b), _) if a == here => self.vector(by_second_plus_last, to, b, c),
            _ => {
                match c {
                    Operand::Memory(_) => self.vector(LOAD, to, 0, c),
                    _ if c != here => self.vector(MOVE, to, 0, c),
                    _ => {}
                }
                self.vector(plus_product, to, register(a), b);
            }
        }
    }

    fn select(&mut self, to: Register, [test, then, otherwise]: [Register; 3]) {
        self.vector(scalar(0xc2), if self.has_avx512 { 1 } else { SPARE }, test, Operand::Memory(ZERO));
        self.code.push(GREATER);
        if self.has_avx512 {
            self.vector(BLEND_BY_MASK, to, otherwise, Operand::Register(then));
        } else {
            self.vector(packed(3, 0x4b), to, otherwise, Operand::Register(then));
            self.code.push(SPARE << 4);
        }
    }
}

fn register(operand: Operand) -> Register {
    let Operand::Register(register) = operand else { unreachable!("reads_memory does not allow this operand") };
    register
}

impl Assembler for X64 {
    fn registers(&self) -> Vec<Register> {
        (0..if self.has_avx512 { 32 } else { SPARE }).collect()
    }

    fn reads_memory(&self, kind: Kind, operand: usize) -> bool {
        match kind {
            Kind::Fused { .. } | Kind::Apply(Op::Add | Op::Mul) => true,
            Kind::Apply(Op::Sub | Op::Div | Op::Min | Op::Max) => operand == 1,
            _ => false,
        }
    }

    fn enter(&mut self, locals: u64, makes_calls: bool) {
        self.locals = locals;
        if makes_calls {
            self.banks = PRESERVED;
            for (kept, given) in PRESERVED.into_iter().zip(ARGUMENTS) {
                self.on_stack(0x50, kept);
                self.code.extend([0x48 | (given >> 3) << 2 | kept >> 3, 0x89, 0xc0 | (given & 7) << 3 | (kept & 7)]);
            }
            // A seventh push aligns the stack to 16 bytes.
            self.on_stack(0x50, RAX);
        }
        self.set_rax(locals);
        self.top = self.code.len();
        // mov, cmp and cmova: the first bank is the lower of two addresses.
        for (opcode, local) in [(&[0x8b][..], ROW), (&[0x3b], LAST_ROW), (&[0x0f, 0x47], LAST_ROW)] {
            self.code.extend([0x48].iter().chain(opcode).chain(&[0x40 | self.banks[0] << 3, 8 * local as u8]));
        }
    }

    fn load(&mut self, to: Register, from: Place) {
        self.vector(LOAD, to, 0, Operand::Memory(from));
    }

    fn store(&mut self, to: Place, from: Register) {
        self.vector(scalar(0x11), from, 0, Operand::Memory(to));
    }

    fn compute(&mut self, kind: Kind, to: Register, operands: &[Operand]) {
        let (first, last) = (operands[0], operands[operands.len() - 1]);
        let byte = match kind {
            Kind::Fused { negates_product, negates_addend } => {
                return self.fused(negates_product, negates_addend, to, [first, operands[1], last]);
            }
            Kind::Apply(Op::Select) => return self.select(to, [first, operands[1], last].map(register)),
            Kind::Apply(Op::Neg) => return self.vector(packed(1, 0x57), to, register(first), Operand::Memory(SIGN)),
            Kind::Apply(Op::Abs) => {
                return self.vector(packed(1, 0x54), to, register(first), Operand::Memory(MAGNITUDE));
            }
            Kind::Apply(Op::Round) => {
                self.vector(packed(3, 0x0b), to, register(first), first);
                return self.code.push(TO_NEAREST_QUIETLY);
            }
            Kind::Apply(Op::Sqrt) => 0x51,
            Kind::Apply(Op::Add) => 0x58,
            Kind::Apply(Op::Mul) => 0x59,
            Kind::Apply(Op::Sub) => 0x5c,
            Kind::Apply(Op::Min) => 0x5d,
            Kind::Apply(Op::Div) => 0x5e,
            Kind::Apply(Op::Max) => 0x5f,
            _ => unreachable!("{kind:?} is written out or called"),
        };
        let (first, last) = if matches!(first, Operand::Memory(_)) { (last, first) } else { (first, last) };
        self.vector(scalar(byte), to, register(first), last);
    }

    fn call(&mut self, function: u64) {
        self.set_rax(function);
        self.code.extend([0xff, 0xd0]);
        self.set_rax(self.locals);
    }

    fn leave(&mut self, &Steps { strides, stop }: &Steps) -> Vec<u8> {
        let mut tail = Vec::new();
        for (bank, register) in self.banks.into_iter().enumerate().filter(|&(bank, _)| strides[bank] != 0) {
            // add to qword [rax + row], or to the register
            let to_register = [0x48 | register >> 3, 0x81, 0xc0 | (register & 7)];
            tail.extend(if bank == 0 { &[0x48, 0x81, 0x40, 8 * ROW as u8][..] } else { &to_register });
            tail.extend((8 * strides[bank]).to_le_bytes());
        }
        // dec qword [rax + steps left], and the opcode of jnz
        tail.extend([0x48, 0xff, 0x48, 8 * STEPS_LEFT as u8, 0x0f, 0x85]);
        if let Some(Place { bank, index }) = stop {
            // cmp qword [bank + index], 0, and jg past the tail
            let register = self.banks[bank];
            self.code.extend([0x48 | register >> 3, 0x83, 0xbc, 0x20 | (register & 7)]);
            self.code.extend((8 * index as i32).to_le_bytes().into_iter().chain([0, 0x7f, tail.len() as u8 + 4]));
        }
        self.code.extend(tail);
        self.code.extend((self.top as i32 - self.code.len() as i32 - 4).to_le_bytes());
        if self.banks == PRESERVED {
            [RAX].into_iter().chain(PRESERVED.into_iter().rev()).for_each(|register| self.on_stack(0x58, register));
        }
        self.code.push(0xc3);
        std::mem::take(&mut self.code)
    }
}
