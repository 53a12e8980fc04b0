//! Code that works out some values and stores them.

use crate::allocate::{Assembler, assemble};
use crate::arm64::Arm64;
use crate::elementary::written_out;
use crate::executable::Executable;
use crate::instruction::{Instruction, Kind, select_instructions};
use crate::interpreter::interpret;
use crate::x64::X64;
use crate::{Expr, Place};
use std::cell::Cell;

/// A routine reads and writes this many stretches of one memory.
pub const BANKS: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Interpreter,
    /// x64 with AVX and FMA.
    Avx,
    Avx512,
    Arm64,
}

impl Target {
    /// Those that run on this processor, the best first.
    pub fn available() -> Vec<Self> {
        let mut targets = Vec::new();
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx") && is_x86_feature_detected!("fma") {
            if is_x86_feature_detected!("avx512vl") && is_x86_feature_detected!("avx512dq") {
                targets.push(Self::Avx512);
            }
            targets.push(Self::Avx);
        }
        if cfg!(all(target_arch = "aarch64", target_endian = "little", unix)) {
            targets.push(Self::Arm64);
        }
        targets.push(Self::Interpreter);
        targets
    }
}

#[cfg(target_arch = "x86_64")]
type Entry = unsafe extern "sysv64" fn(*mut f64, *mut f64, *mut f64, *mut f64, *mut f64, *mut f64);
#[cfg(not(target_arch = "x86_64"))]
type Entry = unsafe extern "C" fn(*mut f64, *mut f64, *mut f64, *mut f64, *mut f64, *mut f64);

enum Body {
    Machine(Executable),
    Interpreted(Vec<Instruction>),
}

pub struct Routine {
    body: Body,
    /// Machine code holds this address, so it never grows.
    locals: Vec<Cell<f64>>,
    /// How far into each bank it reaches.
    reaches: [usize; BANKS],
    bytes: usize,
}

impl Routine {
    /// A place that is stored to must not be read, except for the value that is stored there. It is interpreted if
    /// `target` does not run here, or if memory may not be made executable.
    pub fn new(stores: &[(Place, Expr)], target: Target) -> Self {
        let assembler: Option<Box<dyn Assembler>> = match target {
            _ if !Target::available().contains(&target) => None,
            Target::Interpreter => None,
            Target::Avx | Target::Avx512 => Some(Box::new(X64::new(target == Target::Avx512))),
            Target::Arm64 => Some(Box::new(Arm64::default())),
        };
        assembler.and_then(|mut assembler| Self::compiled(stores, &mut *assembler)).unwrap_or_else(|| {
            let instructions = select_instructions(stores);
            let (locals, reaches) = (vec![Cell::new(0.0); instructions.len()], reaches_of(&instructions));
            Self { bytes: size_of_val(&*instructions), body: Body::Interpreted(instructions), locals, reaches }
        })
    }

    fn compiled(stores: &[(Place, Expr)], assembler: &mut dyn Assembler) -> Option<Self> {
        let (places, values): (Vec<_>, Vec<_>) = stores.iter().copied().unzip();
        let instructions = select_instructions(&places.into_iter().zip(written_out(&values)).collect::<Vec<_>>());
        // No instruction takes more than one local. The first few are the assembler's.
        let locals = vec![Cell::new(0.0); instructions.len() + 8];
        let (code, first_locals) = assemble(&instructions, assembler, locals.as_ptr() as u64);
        first_locals.iter().enumerate().for_each(|(i, &value)| locals[i].set(value));
        let body = Body::Machine(Executable::new(&code)?);
        Some(Self { body, locals, reaches: reaches_of(&instructions), bytes: code.len() })
    }

    pub fn is_interpreted(&self) -> bool {
        matches!(self.body, Body::Interpreted(_))
    }

    /// About how much memory it holds.
    pub fn bytes(&self) -> usize {
        self.bytes + size_of_val(&*self.locals)
    }

    /// `bases` says where each bank starts in the memory.
    ///
    /// # Panics
    /// If a bank does not fit.
    #[inline(always)]
    pub fn run(&self, memory: &mut [f64], bases: [usize; BANKS]) {
        let fits = |bank: usize| memory.len().checked_sub(bases[bank]).is_some_and(|room| self.reaches[bank] <= room);
        assert!((0..BANKS).all(fits), "a routine reaches past the end of its memory");
        match &self.body {
            Body::Interpreted(instructions) => interpret(instructions, &self.locals, memory, bases),
            // SAFETY: the code was made for this processor and this signature. It touches only its locals, and the
            // banks within their reaches, which were just checked.
            Body::Machine(code) => unsafe {
                let start = memory.as_mut_ptr();
                let [a, b, c, d, e, f] = bases.map(|base| start.add(base));
                std::mem::transmute::<*const u8, Entry>(code.start())(a, b, c, d, e, f);
            },
        }
    }
}

fn reaches_of(instructions: &[Instruction]) -> [usize; BANKS] {
    let mut reaches = [0; BANKS];
    for instruction in instructions {
        if let Kind::Load(place) | Kind::Store(place) = instruction.kind {
            assert!(place.index < i32::MAX as usize / 8, "an offset must fit in an instruction");
            reaches[place.bank] = reaches[place.bank].max(place.index + 1);
        }
    }
    reaches
}
