//! Large pages for large arrays.
//!
//! Touching an array for the first time costs a fault for each 4 KB, and reading it at random misses the cache
//! of addresses. Linux has pages of 2 MB, but often gives them only to those who ask.

/// Asks for large pages under an array that has not been written to yet, and will be throughout.
pub fn large<T>(array: Vec<T>) -> Vec<T> {
    #[cfg(target_os = "linux")]
    {
        const PAGE: usize = 2 << 20;
        let start = array.as_ptr().addr();
        let (skipped, bytes) = (start.next_multiple_of(PAGE) - start, array.capacity() * size_of::<T>());
        if bytes >= 2 * PAGE {
            let first = array.as_ptr().wrapping_byte_add(skipped).cast_mut().cast();
            // SAFETY: the range lies in the array's allocation, and this advice changes no byte of it.
            unsafe { libc::madvise(first, (bytes - skipped) / PAGE * PAGE, libc::MADV_HUGEPAGE) };
        }
    }
    array
}
