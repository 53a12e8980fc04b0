//! Memory that holds machine code. No thread can both write and run it.

pub use platform::Executable;

#[cfg(not(target_os = "macos"))]
mod platform {
    use memmap2::{Mmap, MmapMut};

    pub struct Executable(Mmap);

    impl Executable {
        /// Nothing, where the system does not allow it.
        pub fn new(code: &[u8]) -> Option<Self> {
            let mut writable = MmapMut::map_anon(code.len()).ok()?;
            writable.copy_from_slice(code);
            let executable = writable.make_exec().ok()?;
            #[cfg(target_arch = "aarch64")]
            show_to_instruction_cache(&executable);
            Some(Self(executable))
        }

        pub fn start(&self) -> *const u8 {
            self.0.as_ptr()
        }
    }

    /// arm64 does not keep its instruction cache in step with writes.
    #[cfg(target_arch = "aarch64")]
    fn show_to_instruction_cache(code: &[u8]) {
        use std::arch::asm;
        const SHORTEST_LINE: usize = 16;
        // SAFETY: these only maintain the caches, for addresses that are mapped and readable.
        unsafe {
            code.chunks(SHORTEST_LINE).for_each(|line| asm!("dc cvau, {}", in(reg) line.as_ptr()));
            asm!("dsb ish");
            code.chunks(SHORTEST_LINE).for_each(|line| asm!("ic ivau, {}", in(reg) line.as_ptr()));
            asm!("dsb ish", "isb");
        }
    }
}

/// The hardened runtime, which Node is signed with, allows new code only in `MAP_JIT` memory. Apple silicon then lets
/// each thread either write or run all such memory.
#[cfg(target_os = "macos")]
mod platform {
    use libc::{MAP_ANON, MAP_FAILED, MAP_JIT, MAP_PRIVATE, PROT_EXEC, PROT_READ, PROT_WRITE, c_void};

    #[cfg(target_arch = "aarch64")]
    unsafe extern "C" {
        fn pthread_jit_write_protect_np(enabled: libc::c_int);
        fn sys_icache_invalidate(start: *mut c_void, length: usize);
    }

    pub struct Executable {
        start: *mut c_void,
        length: usize,
    }

    impl Executable {
        /// Nothing, where the system does not allow it.
        pub fn new(code: &[u8]) -> Option<Self> {
            let (length, protection) = (code.len(), PROT_READ | PROT_WRITE | PROT_EXEC);
            // SAFETY: the mapping is new and as long as the code, and no generated code runs while it is writable.
            unsafe {
                let start =
                    libc::mmap(std::ptr::null_mut(), length, protection, MAP_PRIVATE | MAP_ANON | MAP_JIT, -1, 0);
                if start == MAP_FAILED {
                    return None;
                }
                #[cfg(target_arch = "aarch64")]
                pthread_jit_write_protect_np(0);
                std::ptr::copy_nonoverlapping(code.as_ptr(), start.cast(), length);
                #[cfg(target_arch = "aarch64")]
                {
                    pthread_jit_write_protect_np(1);
                    sys_icache_invalidate(start, length);
                }
                #[cfg(not(target_arch = "aarch64"))]
                libc::mprotect(start, length, PROT_READ | PROT_EXEC);
                Some(Self { start, length })
            }
        }

        pub fn start(&self) -> *const u8 {
            self.start.cast()
        }
    }

    impl Drop for Executable {
        fn drop(&mut self) {
            // SAFETY: this is the mapping that `new` made, and nothing else has it.
            unsafe { libc::munmap(self.start, self.length) };
        }
    }
}
