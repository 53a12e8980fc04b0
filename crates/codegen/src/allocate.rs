//! Gives out registers in one pass. When none is free, the value whose next use is furthest gives up its own (Belady's
//! rule). Nothing is loaded before it is needed.

use crate::instruction::{Instruction, Kind};
use crate::{BANKS, Op, Place, Steps};

/// The bank of a routine's own numbers and spills.
pub const LOCALS: usize = BANKS;
/// Every routine's locals start with these: zero, and then two pairs of masks for the sign bit.
pub const ZERO: Place = Place { bank: LOCALS, index: 0 };
pub const SIGN: Place = Place { bank: LOCALS, index: 1 };
pub const MAGNITUDE: Place = Place { bank: LOCALS, index: 3 };
/// Then come integers: the steps that are left, and the last address of the first bank.
pub const STEPS_LEFT: usize = 5;
pub const LAST_ROW: usize = 6;
/// Where the first bank would be without that.
pub const ROW: usize = 7;
pub const FIXED_LOCALS: usize = 8;

pub type Register = u8;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operand {
    Register(Register),
    Memory(Place),
}

/// Writes one processor's instructions.
pub trait Assembler {
    /// The registers to give out. A call takes its arguments in registers 0 and 1, and returns in 0.
    fn registers(&self) -> Vec<Register>;
    /// Whether this operand may stay in memory, if no other does.
    fn reads_memory(&self, kind: Kind, operand: usize) -> bool;
    fn enter(&mut self, locals: u64, makes_calls: bool);
    fn load(&mut self, to: Register, from: Place);
    fn store(&mut self, to: Place, from: Register);
    /// `to` may be an operand's register.
    fn compute(&mut self, kind: Kind, to: Register, operands: &[Operand]);
    /// It may change every register.
    fn call(&mut self, function: u64);
    /// Closes the loop that `enter` opened. A double is positive if its bits are a positive integer.
    fn leave(&mut self, steps: &Steps) -> Vec<u8>;
}

macro_rules! library {
    ($abi:literal) => {
        fn library_function(op: Op) -> Option<u64> {
            extern $abi fn evaluate<const OP: usize>(a: f64, b: f64) -> f64 {
                Op::ALL[OP].evaluate([a, b, 0.0])
            }
            let function: extern $abi fn(f64, f64) -> f64 = match op {
                Op::Exp => evaluate::<{ Op::Exp as usize }>,
                Op::Log => evaluate::<{ Op::Log as usize }>,
                Op::Pow => evaluate::<{ Op::Pow as usize }>,
                Op::Tanh => evaluate::<{ Op::Tanh as usize }>,
                _ => return None,
            };
            Some(function as usize as u64)
        }
    };
}
// System V's convention on Windows too, so that one x64 assembler serves.
#[cfg(target_arch = "x86_64")]
library!("sysv64");
#[cfg(not(target_arch = "x86_64"))]
library!("C");

fn called(instruction: &Instruction) -> Option<u64> {
    if let Kind::Apply(op) = instruction.kind { library_function(op) } else { None }
}

#[derive(Clone, Default)]
struct Value {
    /// Instructions that use it, the next one last.
    uses: Vec<u32>,
    register: Option<Register>,
    home: Option<Place>,
    is_spilt: bool,
}

struct Allocator<'a> {
    assembler: &'a mut dyn Assembler,
    values: Vec<Value>,
    /// Each register, and the value in it.
    holders: Vec<(Register, Option<u32>)>,
    locals: Vec<f64>,
    free_spills: Vec<Place>,
}

/// Returns the code, and its locals as they must start. `locals_at` is where those will be.
pub fn assemble(
    instructions: &[Instruction],
    steps: &Steps,
    assembler: &mut dyn Assembler,
    locals_at: u64,
) -> (Vec<u8>, Vec<f64>) {
    let mut values = vec![Value::default(); instructions.len()];
    for (line, instruction) in instructions.iter().enumerate().rev() {
        for &operand in instruction.operands() {
            values[operand as usize].uses.push(line as u32);
        }
    }
    let holders = assembler.registers().into_iter().map(|register| (register, None)).collect();
    let mut locals = [0, 1 << 63, 1 << 63, u64::MAX >> 1, u64::MAX >> 1].map(f64::from_bits).to_vec();
    locals.resize(FIXED_LOCALS, 0.0);
    assembler.enter(locals_at, instructions.iter().any(|instruction| called(instruction).is_some()));
    let mut allocator = Allocator { assembler, values, holders, locals, free_spills: Vec::new() };
    for (line, instruction) in instructions.iter().enumerate() {
        allocator.step(line as u32, instruction);
    }
    (allocator.assembler.leave(steps), allocator.locals)
}

impl Allocator<'_> {
    fn step(&mut self, line: u32, instruction: &Instruction) {
        let operands = instruction.operands();
        match (instruction.kind, called(instruction)) {
            (Kind::Number(number), _) => self.value(line).home = Some(self.new_local(number)),
            (Kind::Load(place), _) => self.value(line).home = Some(place),
            (Kind::Store(place), _) => {
                let register = self.fetch(operands[0], operands);
                self.assembler.store(place, register);
                self.value(operands[0]).home.get_or_insert(place);
                self.retire(operands);
            }
            (_, Some(function)) => {
                (0..self.holders.len()).for_each(|slot| self.evict(slot));
                for (register, &operand) in operands.iter().enumerate() {
                    let home = self.value(operand).home.expect("a value in no register is in memory");
                    self.assembler.load(register as Register, home);
                }
                self.assembler.call(function);
                self.retire(operands);
                self.hold(0, line);
            }
            (kind, None) => self.compute(line, kind, operands),
        }
    }

    fn compute(&mut self, line: u32, kind: Kind, operands: &[u32]) {
        // Of those not in a register, the one that is needed again last is read from memory.
        let may_stay = |&i: &usize| {
            self.values[operands[i] as usize].register.is_none()
                && self.assembler.reads_memory(kind, i)
                && operands.iter().filter(|&&other| other == operands[i]).count() == 1
        };
        let stays = (0..operands.len()).filter(may_stay).max_by_key(|&i| self.use_after_next(operands[i]));
        let located: Vec<_> = (0..operands.len())
            .map(|i| match self.values[operands[i] as usize].home {
                Some(home) if stays == Some(i) && !self.is_worth_loading(operands[i]) => Operand::Memory(home),
                _ => Operand::Register(self.fetch(operands[i], operands)),
            })
            .collect();
        // The register of an operand that ends here, as x64's fused instructions overwrite one. Room is made before the
        // operands are retired, or a spill could overwrite one that is read from memory.
        let ends_here = |operand: &&u32| self.values[**operand as usize].uses[0] == line;
        let slot_of = |&operand: &u32| self.holders.iter().position(|holder| holder.1 == Some(operand));
        let freed = operands.iter().rev().filter(ends_here).find_map(slot_of);
        let slot = freed.unwrap_or_else(|| self.make_room(operands));
        self.retire(operands);
        self.assembler.compute(kind, self.holders[slot].0, &located);
        self.hold(slot, line);
    }

    fn value(&mut self, line: u32) -> &mut Value {
        &mut self.values[line as usize]
    }

    fn use_after_next(&self, line: u32) -> u32 {
        self.values[line as usize].uses.iter().rev().nth(1).copied().unwrap_or(u32::MAX)
    }

    fn is_worth_loading(&self, line: u32) -> bool {
        self.use_after_next(line) < u32::MAX && self.holders.iter().filter(|holder| holder.1.is_none()).count() > 4
    }

    fn new_local(&mut self, number: f64) -> Place {
        self.locals.push(number);
        Place { bank: LOCALS, index: self.locals.len() - 1 }
    }

    fn hold(&mut self, slot: usize, line: u32) {
        self.holders[slot].1 = Some(line);
        self.value(line).register = Some(self.holders[slot].0);
    }

    /// Brings a value into a register, but not into that of one of `pinned`.
    fn fetch(&mut self, line: u32, pinned: &[u32]) -> Register {
        if let Some(register) = self.value(line).register {
            return register;
        }
        let slot = self.make_room(pinned);
        let home = self.value(line).home.expect("a value in no register is in memory");
        self.assembler.load(self.holders[slot].0, home);
        self.hold(slot, line);
        self.holders[slot].0
    }

    fn make_room(&mut self, pinned: &[u32]) -> usize {
        let next_use = |slot: &usize| match self.holders[*slot].1 {
            None => u32::MAX,
            Some(line) if pinned.contains(&line) => 0,
            Some(line) => *self.values[line as usize].uses.last().expect("a value is held only while it has a use"),
        };
        // Backwards, so that of the free ones the lowest is taken, whose instructions are shortest.
        let slot = (0..self.holders.len()).rev().max_by_key(next_use).expect("a processor has registers");
        self.evict(slot);
        slot
    }

    fn evict(&mut self, slot: usize) {
        let (register, Some(line)) = self.holders[slot] else { return };
        self.holders[slot].1 = None;
        self.value(line).register = None;
        if self.value(line).home.is_none() {
            let home = self.free_spills.pop().unwrap_or_else(|| self.new_local(0.0));
            self.assembler.store(home, register);
            (self.value(line).home, self.value(line).is_spilt) = (Some(home), true);
        }
    }

    /// Counts one use of each, and frees what those with no more hold.
    fn retire(&mut self, operands: &[u32]) {
        for &line in operands {
            self.value(line).uses.pop();
            if self.value(line).uses.is_empty() {
                let Value { home, is_spilt, .. } = std::mem::take(self.value(line));
                self.free_spills.extend(home.filter(|_| is_spilt));
                self.holders.iter_mut().filter(|holder| holder.1 == Some(line)).for_each(|holder| holder.1 = None);
            }
        }
    }
}
