//! The global allocator: mimalloc, except that large blocks are mapped directly.
//!
//! A sort's tables grow to gigabytes by doubling. Remapping them copies nothing and touches no new
//! page, and freeing them gives the memory back at once, which keeps a run within its budget.

use std::alloc::{GlobalAlloc, Layout};
use std::ptr;

use mimalloc::MiMalloc;

const LARGE: usize = 4 << 20;

pub struct Allocator;

fn is_large(size: usize, layout: Layout) -> bool {
    size >= LARGE && layout.align() <= 4096
}

/// Page faults are dear, so the block is asked to be made of huge pages.
fn mapped(block: *mut libc::c_void, size: usize) -> *mut u8 {
    if block == libc::MAP_FAILED {
        return ptr::null_mut();
    }
    // SAFETY: the advice is for a block that was just mapped, and changes none of its contents.
    unsafe { libc::madvise(block, size, libc::MADV_HUGEPAGE) };
    block.cast()
}

// SAFETY: the size of a block says which of two correct allocators it came from, and it only ever
// goes back to that one. Mappings are page-aligned and zeroed.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are passed on.
        unsafe {
            if is_large(layout.size(), layout) {
                self.alloc_zeroed(layout)
            } else {
                MiMalloc.alloc(layout)
            }
        }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        let (size, access) = (layout.size(), libc::PROT_READ | libc::PROT_WRITE);
        // SAFETY: a new anonymous mapping disturbs nothing; the caller's promises are passed on.
        unsafe {
            if !is_large(size, layout) {
                return MiMalloc.alloc_zeroed(layout);
            }
            mapped(
                libc::mmap(
                    ptr::null_mut(),
                    size,
                    access,
                    libc::MAP_PRIVATE | libc::MAP_ANONYMOUS,
                    -1,
                    0,
                ),
                size,
            )
        }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller promises that the block was allocated here with this layout.
        unsafe {
            if is_large(layout.size(), layout) {
                libc::munmap(block.cast(), layout.size());
            } else {
                MiMalloc.dealloc(block, layout);
            }
        }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as for `dealloc`; the caller also promises that the new size makes a layout.
        unsafe {
            match (is_large(layout.size(), layout), is_large(size, layout)) {
                (false, false) => MiMalloc.realloc(block, layout, size),
                (true, true) => mapped(
                    libc::mremap(block.cast(), layout.size(), size, libc::MREMAP_MAYMOVE),
                    size,
                ),
                _ => {
                    let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
                    if !moved.is_null() {
                        ptr::copy_nonoverlapping(block, moved, layout.size().min(size));
                        self.dealloc(block, layout);
                    }
                    moved
                }
            }
        }
    }
}
