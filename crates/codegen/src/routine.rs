//! Code that works out some values and stores them, step after step.

use crate::allocate::{Assembler, FIXED_LOCALS, LAST_ROW, ROW, STEPS_LEFT, assemble};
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

/// How a routine goes from one step to the next.
#[derive(Clone, Copy, Default)]
pub struct Steps {
    /// How far each bank moves.
    pub strides: [i32; BANKS],
    /// A step that stores a positive number here is the last.
    pub stop: Option<Place>,
}

pub struct Routine {
    body: Body,
    /// Machine code holds this address, so it never grows.
    locals: Vec<Cell<f64>>,
    reaches: [usize; BANKS],
    steps: Steps,
    bytes: usize,
}

impl Routine {
    /// A place that is stored to must not be read in the same step. It is interpreted if `target` does not run here, or
    /// if memory may not be made executable.
    pub fn new(stores: &[(Place, Expr)], steps: Steps, target: Target) -> Self {
        Self::compiled(stores, steps, target, None).unwrap_or_else(|| {
            let instructions = select_instructions(stores);
            let (locals, reaches) = (vec![Cell::new(0.0); instructions.len()], reaches_of(&instructions, steps));
            Self { bytes: size_of_val(&*instructions), body: Body::Interpreted(instructions), locals, reaches, steps }
        })
    }

    /// A quicker routine for angles within a right angle and slopes within 1, if it has any. At a step with others it
    /// stops, through `stop`, and that step must be done again by the whole routine.
    pub fn for_small_angles(stores: &[(Place, Expr)], steps: Steps, stop: Place, target: Target) -> Option<Self> {
        Self::compiled(stores, Steps { stop: Some(stop), ..steps }, target, Some(stop))
    }

    fn compiled(stores: &[(Place, Expr)], steps: Steps, target: Target, excess: Option<Place>) -> Option<Self> {
        let mut assembler: Box<dyn Assembler> = match Target::available().into_iter().find(|&other| other == target)? {
            Target::Interpreter => return None,
            Target::Avx | Target::Avx512 => Box::new(X64::new(target == Target::Avx512)),
            Target::Arm64 => Box::new(Arm64::default()),
        };
        let instructions = written_out(stores, excess, select_instructions)?;
        // No instruction takes more than one local.
        let locals = vec![Cell::new(0.0); FIXED_LOCALS + instructions.len()];
        let (code, first_locals) = assemble(&instructions, &steps, &mut *assembler, locals.as_ptr() as u64);
        first_locals.iter().enumerate().for_each(|(i, &value)| locals[i].set(value));
        let body = Body::Machine(Executable::new(&code)?);
        Some(Self { body, locals, reaches: reaches_of(&instructions, steps), steps, bytes: code.len() })
    }

    pub fn is_interpreted(&self) -> bool {
        matches!(self.body, Body::Interpreted(_))
    }

    /// About how much memory it holds.
    pub fn bytes(&self) -> usize {
        self.bytes + size_of_val(&*self.locals)
    }

    /// How many numbers of each bank a step touches, counted from the bank's start.
    pub fn reaches(&self) -> [usize; BANKS] {
        self.reaches
    }

    /// Runs up to `count` steps, and returns how many of those did not stop it. `bases` says where each bank starts in
    /// the memory. The first bank never starts after `last_row`, so that later steps can share a row.
    ///
    /// # Safety
    /// At each of the steps, each bank's reach must lie within the memory.
    #[inline(always)]
    pub unsafe fn run(&self, memory: &mut [f64], bases: [usize; BANKS], last_row: usize, count: usize) -> usize {
        let Body::Machine(code) = &self.body else { return self.interpret(memory, bases, last_row, count) };
        if count == 0 {
            return 0;
        }
        let fits = |bases: [usize; BANKS]| {
            (0..BANKS).all(|bank| self.reaches[bank] <= memory.len().saturating_sub(bases[bank]))
        };
        debug_assert!([0, count - 1].into_iter().all(|step| fits(self.bases_at(bases, last_row, step))));
        let (start, locals) = (memory.as_mut_ptr(), &self.locals[..FIXED_LOCALS]);
        let [a, b, c, d, e, f] = bases.map(|base| start.wrapping_add(base));
        for (local, bits) in [(STEPS_LEFT, count), (ROW, a as usize), (LAST_ROW, start.wrapping_add(last_row) as usize)]
        {
            locals[local].set(f64::from_bits(bits as u64));
        }
        // SAFETY: the code was made for this processor and this signature. It touches only its locals, and the banks
        // within their reaches, for which the caller answers.
        unsafe { std::mem::transmute::<*const u8, Entry>(code.start())(a, b, c, d, e, f) };
        count - locals[STEPS_LEFT].get().to_bits() as usize
    }

    #[inline(never)]
    fn interpret(&self, memory: &mut [f64], bases: [usize; BANKS], last_row: usize, count: usize) -> usize {
        let Body::Interpreted(instructions) = &self.body else { return 0 };
        let stops = |&step: &usize| {
            let bases = self.bases_at(bases, last_row, step);
            interpret(instructions, &self.locals, memory, bases);
            self.steps.stop.is_some_and(|Place { bank, index }| memory[bases[bank] + index].to_bits() as i64 > 0)
        };
        (0..count).find(stops).unwrap_or(count)
    }

    fn bases_at(&self, bases: [usize; BANKS], last_row: usize, step: usize) -> [usize; BANKS] {
        let moved = |bank: usize| bases[bank].wrapping_add_signed(self.steps.strides[bank] as isize * step as isize);
        std::array::from_fn(|bank| if bank == 0 { moved(0).min(last_row) } else { moved(bank) })
    }
}

fn reaches_of(instructions: &[Instruction], steps: Steps) -> [usize; BANKS] {
    let place_of = |instruction: &Instruction| match instruction.kind {
        Kind::Load(place) | Kind::Store(place) => Some(place),
        _ => None,
    };
    let mut reaches = [0; BANKS];
    for Place { bank, index } in instructions.iter().filter_map(place_of).chain(steps.stop) {
        assert!(index < i32::MAX as usize / 8, "an offset must fit in an instruction");
        reaches[bank] = reaches[bank].max(index + 1);
    }
    reaches
}
