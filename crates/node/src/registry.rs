//! This thread's compiled models. JavaScript's finalizers run only between turns of the event loop, so a loop that makes
//! models would fill the memory if it waited for them. The least recently used are dropped here instead, and their
//! owners compile them again if they are still wanted.

use roadhold_core::Solver;

const MOST_MODELS: usize = 128;
const MOST_BYTES: usize = 256 << 20;

struct Entry {
    id: u64,
    last_use: u64,
    solver: Box<Solver>,
}

/// An id is a serial number times `MOST_MODELS`, plus its slot. None is given out twice.
pub struct Registry {
    slots: [Option<Entry>; MOST_MODELS],
    clock: u64,
}

impl Registry {
    pub const fn new() -> Self {
        Self { slots: [const { None }; MOST_MODELS], clock: 0 }
    }

    pub fn add(&mut self, solver: Solver) -> f64 {
        loop {
            let bytes: usize = self.slots.iter().flatten().map(|entry| entry.solver.bytes()).sum();
            if let Some(slot) = self.slots.iter().position(Option::is_none).filter(|_| bytes <= MOST_BYTES) {
                self.clock += 1;
                let id = self.clock * MOST_MODELS as u64 + slot as u64;
                self.slots[slot] = Some(Entry { id, last_use: self.clock, solver: Box::new(solver) });
                return id as f64;
            }
            let oldest = self.slots.iter().flatten().min_by_key(|entry| entry.last_use).map(|entry| entry.id);
            oldest.into_iter().for_each(|id| self.remove(id as f64));
        }
    }

    pub fn get(&mut self, id: f64) -> Option<&mut Solver> {
        let entry = self.slots[id as usize % MOST_MODELS].as_mut().filter(|entry| entry.id as f64 == id)?;
        entry.last_use = self.clock;
        Some(&mut entry.solver)
    }

    pub fn remove(&mut self, id: f64) {
        self.slots[id as usize % MOST_MODELS].take_if(|entry| entry.id as f64 == id);
    }

    pub fn len(&self) -> usize {
        self.slots.iter().flatten().count()
    }
}
