//! The polynomials of the named engines. The tests derive every constant here afresh.

use super::moves::{FullPeriod, JumpMatrix};
use super::poly::{Modulus, Poly};
use super::powers::Powers;
use crate::recurrence::{Shifts116, Shifts128, Shifts1024};
use std::sync::LazyLock;

fn powers<R: FullPeriod<N>, const N: usize>() -> Powers<N> {
    Powers::new(R::MODULUS, R::JUMP)
}

impl FullPeriod<2> for Shifts116 {
    const MODULUS: Modulus<2> =
        Modulus { degree: 116, low: Poly([0x07044de228111dd9, 0x0005150c404c6494]) };
    const JUMP_LOG2: u32 = 64;
    const JUMP: Poly<2> = Poly([0x302f8ea6bc32c797, 0x000d174a83e17de2]);

    fn jumped(words: [u64; 2]) -> [u64; 2] {
        static MATRIX: LazyLock<JumpMatrix> = LazyLock::new(JumpMatrix::new::<Shifts116>);
        MATRIX.apply(words)
    }

    fn powers() -> Option<&'static Powers<2>> {
        static POWERS: LazyLock<Powers<2>> = LazyLock::new(powers::<Shifts116, 2>);
        Some(&POWERS)
    }
}

impl FullPeriod<2> for Shifts128 {
    const MODULUS: Modulus<2> =
        Modulus { degree: 128, low: Poly([0x024f06fae9e61daf, 0x2844c5d42caf7db0]) };
    const JUMP_LOG2: u32 = 64;
    const JUMP: Poly<2> = Poly([0x8a5cd789635d2dff, 0x121fd2155c472f96]);

    fn jumped(words: [u64; 2]) -> [u64; 2] {
        static MATRIX: LazyLock<JumpMatrix> = LazyLock::new(JumpMatrix::new::<Shifts128>);
        MATRIX.apply(words)
    }

    fn powers() -> Option<&'static Powers<2>> {
        static POWERS: LazyLock<Powers<2>> = LazyLock::new(powers::<Shifts128, 2>);
        Some(&POWERS)
    }
}

impl FullPeriod<16> for Shifts1024 {
    const MODULUS: Modulus<16> = Modulus {
        degree: 1024,
        low: Poly([
            0x1000000000000001,
            0x2200aa001400f000,
            0x0111e1c02bc18180,
            0x030d535201556130,
            0x4a32d044029b08f7,
            0x34b3216457d7b028,
            0xe860f083d70158c6,
            0xdf6a7cadba32bca9,
            0xbabab341e2554b59,
            0xcd40a7e2537771ea,
            0x0040f0e46e848800,
            0xa1422cb7814f5c68,
            0x53116c08605c805f,
            0x0440024003007b28,
            0x787878786d381540,
            0x0000000000007879,
        ]),
    };
    const JUMP_LOG2: u32 = 512;
    const JUMP: Poly<16> = Poly([
        0x84242f96eca9c41d,
        0xa3c65b8776f96855,
        0x5b34a39f070b5837,
        0x4489affce4f31a1e,
        0x2ffeeb0a48316f40,
        0xdc2d9891fe68c022,
        0x3659132bb12fea70,
        0xaac17d8efa43cab8,
        0xc4cb815590989b13,
        0x5ee975283d71c93b,
        0x691548c86c1bd540,
        0x7910c41d10a1e6a5,
        0x0b5fc64563b3e2a8,
        0x047f7684e9fc949d,
        0xb99181f2d8f685ca,
        0x284600e3f30e38c3,
    ]);

    fn powers() -> Option<&'static Powers<16>> {
        static POWERS: LazyLock<Powers<16>> = LazyLock::new(powers::<Shifts1024, 16>);
        Some(&POWERS)
    }
}
