//! Asks Linux to back large arrays with huge pages, as NumPy does for its own.
//!
//! An array of ten million edges otherwise costs twenty thousand page faults, and a miss of the address cache at
//! nearly every random access. Reading such a graph takes about a quarter less time with this.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ffi::{c_int, c_void};

const LEAST_BYTES: usize = 4 << 20;
const PAGE_BYTES: usize = 4096;
const MADV_HUGEPAGE: c_int = 14;

unsafe extern "C" {
    fn madvise(start: *mut c_void, length: usize, advice: c_int) -> c_int;
}

struct Advised;

#[global_allocator]
static ALLOCATOR: Advised = Advised;

#[inline]
fn advised(block: *mut u8, size: usize) -> *mut u8 {
    if size >= LEAST_BYTES && !block.is_null() {
        let offset = block.addr() % PAGE_BYTES;
        // SAFETY: this advice changes no byte and no mapping. If it is refused, the pages just stay small.
        unsafe { madvise(block.wrapping_sub(offset).cast(), size + offset, MADV_HUGEPAGE) };
    }
    block
}

// SAFETY: every call goes to the system's allocator with the same arguments, and its answer is passed on.
unsafe impl GlobalAlloc for Advised {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        advised(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        advised(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        advised(unsafe { System.realloc(block, layout, size) }, size)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}
