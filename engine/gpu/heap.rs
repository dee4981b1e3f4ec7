//! Settings for the C heap, on which a CPU driver does its work. They hold for the whole process, so only the command
//! applies them.

/// Large blocks, such as decoded images, go back to the system when they are freed. Small ones stay: lavapipe frees
/// megabytes of them after every pass, and would otherwise fault the same pages in again each frame.
pub fn tune_heap() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        use std::ffi::c_int;
        const M_TRIM_THRESHOLD: c_int = -1;
        const M_MMAP_THRESHOLD: c_int = -3;
        // SAFETY: this is glibc's signature, and it checks its arguments itself.
        unsafe extern "C" {
            safe fn mallopt(setting: c_int, value: c_int) -> c_int;
        }
        mallopt(M_MMAP_THRESHOLD, 1 << 20);
        mallopt(M_TRIM_THRESHOLD, 64 << 20);
    }
}
