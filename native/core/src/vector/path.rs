//! The choice of instruction set, made at run time so that one build runs on every CPU.

use std::sync::LazyLock;

/// A way to compute a fill. All give the same output.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Path {
    /// Eight lanes in one 512-bit register (AVX-512 F, DQ, BW and VL).
    Avx512,
    /// Eight lanes in two 256-bit registers.
    Avx2,
    /// Eight lanes in four SSE2 or NEON registers, or in plain words on other architectures.
    Portable,
    /// One word at a time, as in the paper, and one plain draw at a time.
    Scalar,
}

impl Path {
    /// The paths that this CPU has, fastest first.
    pub fn available() -> impl Iterator<Item = Self> {
        [Self::Avx512, Self::Avx2, Self::Portable, Self::Scalar]
            .into_iter()
            .filter(|path| path.is_available())
    }

    /// The path that fills use: the one named in the environment variable `XORSHIFT_VECTOR_PATH`
    /// if this CPU has it, else the fastest. The first call decides.
    pub fn active() -> Self {
        static ACTIVE: LazyLock<Path> = LazyLock::new(|| {
            let wanted = std::env::var("XORSHIFT_VECTOR_PATH").unwrap_or_default();
            let named = Path::available().find(|path| path.name() == wanted);
            named.or(Path::available().next()).unwrap_or(Path::Scalar)
        });
        *ACTIVE
    }

    /// The name in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Avx512 => "avx512",
            Self::Avx2 => "avx2",
            Self::Portable => "portable",
            Self::Scalar => "scalar",
        }
    }

    /// Whether a register holds four words or more.
    pub(crate) fn is_wide(self) -> bool {
        matches!(self, Self::Avx512 | Self::Avx2)
    }

    #[inline]
    pub(super) fn is_available(self) -> bool {
        match self {
            Self::Portable | Self::Scalar => true,
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => is_x86_feature_detected!("avx2"),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => {
                is_x86_feature_detected!("avx512f")
                    && is_x86_feature_detected!("avx512dq")
                    && is_x86_feature_detected!("avx512bw")
                    && is_x86_feature_detected!("avx512vl")
            }
            #[cfg(not(target_arch = "x86_64"))]
            Self::Avx2 | Self::Avx512 => false,
        }
    }

    /// Runs `work` compiled for this path, so that plain loops inlined into it vectorise.
    #[inline(always)]
    pub(crate) fn widen<T>(self, work: impl FnOnce() -> T) -> T {
        #[cfg(target_arch = "x86_64")]
        {
            #[target_feature(enable = "avx512f,avx512dq,avx512bw,avx512vl")]
            fn avx512<T>(work: impl FnOnce() -> T) -> T {
                work()
            }
            #[target_feature(enable = "avx2")]
            fn avx2<T>(work: impl FnOnce() -> T) -> T {
                work()
            }
            match self {
                // SAFETY: the CPU has the path.
                Self::Avx512 if self.is_available() => return unsafe { avx512(work) },
                // SAFETY: as above.
                Self::Avx2 if self.is_available() => return unsafe { avx2(work) },
                _ => {}
            }
        }
        work()
    }
}
