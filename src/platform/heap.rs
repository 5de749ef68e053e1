//! Advice to the system's allocator: mostly, huge pages for a heap that has grown large.
//!
//! Filling fresh memory costs a page fault for each 4 KiB, which is two thirds of the time of a
//! program that keeps many long numbers. Most Linux systems give huge pages only to those who ask.

/// Knows where the heap ended at the first look, and at the latest.
#[derive(Default)]
pub struct Heap {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    span: Option<std::ops::Range<usize>>,
}

impl Heap {
    #[cfg(not(all(target_os = "linux", target_env = "gnu")))]
    pub fn advise(&mut self) {}

    /// Costs a few instructions, unless the heap has grown.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    #[allow(unsafe_code)]
    pub fn advise(&mut self) {
        const LARGE_BYTES: usize = 2 << 20;
        const GROWTH_BYTES: libc::c_int = 16 << 20;
        /// Setting the growth stops glibc from raising this by itself.
        const OWN_MAPPING_BYTES: libc::c_int = 4 << 20;
        const ALIGNMENT: usize = 64 << 10;
        // SAFETY: with 0 it changes nothing, and gives the heap's end.
        let end = unsafe { libc::sbrk(0) }.addr();
        let span = self.span.get_or_insert(end..end);
        if std::mem::replace(&mut span.end, end) >= end || span.len() < LARGE_BYTES {
            return;
        }
        let start = span.start.next_multiple_of(ALIGNMENT);
        // SAFETY: these calls set how memory is obtained, and change no contents or permissions.
        // A range that is no longer mapped gives an error, which does no harm.
        unsafe {
            libc::mallopt(libc::M_TOP_PAD, GROWTH_BYTES);
            libc::mallopt(libc::M_MMAP_THRESHOLD, OWN_MAPPING_BYTES);
            libc::madvise(
                std::ptr::without_provenance_mut(start),
                end - start,
                libc::MADV_HUGEPAGE,
            );
        }
    }
}

/// glibc reserves 64 MiB of address space for each thread's own heap, and twice that while it
/// does. Under `ulimit -v 524288` the screen's threads would leave too little for the values.
#[allow(unsafe_code)]
pub fn share_one_heap_if_limited() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if super::address_space_limit().is_some() {
        // SAFETY: it sets how memory is obtained, and changes no contents.
        unsafe { libc::mallopt(libc::M_ARENA_MAX, 1) };
    }
}
