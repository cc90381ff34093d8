//! Has the compiler use the widest vectors of the CPU that the program runs on.

/// Runs `work`, compiled for AVX-512 or AVX2 if this CPU has them. That holds for the code that is
/// inlined here. `HLLC_SIMD` can rule them out.
#[inline(always)]
pub(crate) fn with_wide_vectors<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    return x86::run(work);
    #[cfg(not(target_arch = "x86_64"))]
    work()
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::sync::LazyLock;

    /// Defines a function that runs work with some CPU features, and a flag for whether it may. One
    /// list serves both, so the two cannot differ.
    macro_rules! level {
        ($run:ident, $flag:ident, $names:pat, $($feature:tt),+) => {
            $(#[target_feature(enable = $feature)])+
            fn $run<T>(work: impl FnOnce() -> T) -> T {
                work()
            }

            static $flag: LazyLock<bool> = LazyLock::new(|| {
                let forced = std::env::var("HLLC_SIMD").unwrap_or_default();
                matches!(forced.as_str(), $names) $(&& is_x86_feature_detected!($feature))+
            });
        };
    }

    level!(
        with_avx2,
        HAS_AVX2,
        "" | "avx512" | "avx2",
        "avx2",
        "bmi1",
        "bmi2",
        "lzcnt"
    );
    // CPUs from before VBMI2 slow their clocks for AVX-512.
    level!(
        with_avx512,
        HAS_AVX512,
        "" | "avx512",
        "avx512f",
        "avx512bw",
        "avx512cd",
        "avx512dq",
        "avx512vl",
        "avx512vbmi2",
        "bmi1",
        "bmi2",
        "lzcnt"
    );

    #[inline(always)]
    pub(super) fn run<T>(work: impl FnOnce() -> T) -> T {
        if *HAS_AVX512 {
            // SAFETY: the CPU has been found to have the features.
            unsafe { with_avx512(work) }
        } else if *HAS_AVX2 {
            // SAFETY: likewise.
            unsafe { with_avx2(work) }
        } else {
            work()
        }
    }
}
