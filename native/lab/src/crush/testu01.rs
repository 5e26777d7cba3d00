//! The boundary to L'Ecuyer and Simard's TestU01.

use super::feed::Feed;
use clap::ValueEnum;
use std::ffi::{CStr, c_char, c_int, c_long, c_ulong, c_void};
use std::ptr;
use std::sync::Mutex;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Battery {
    #[value(alias = "smallcrush")]
    Small,
    Crush,
    #[value(alias = "bigcrush")]
    Big,
}

impl Battery {
    pub fn title(self) -> &'static str {
        match self {
            Self::Small => "SmallCrush",
            Self::Crush => "Crush",
            Self::Big => "BigCrush",
        }
    }

    pub fn tests(self) -> usize {
        match self {
            Self::Small => 10,
            Self::Crush => 96,
            Self::Big => 106,
        }
    }
}

/// TestU01's `unif01_Gen`.
#[repr(C)]
struct Source {
    state: *mut c_void,
    param: *mut c_void,
    name: *const c_char,
    get_u01: unsafe extern "C" fn(*mut c_void, *mut c_void) -> f64,
    get_bits: unsafe extern "C" fn(*mut c_void, *mut c_void) -> c_ulong,
    write: extern "C" fn(*mut c_void),
}

#[link(name = "testu01")]
unsafe extern "C" {
    static mut bbattery_NTests: c_int;
    static mut bbattery_pVal: [f64; 0];
    static mut bbattery_TestNames: [*const c_char; 0];
    fn bbattery_RepeatSmallCrush(source: *mut Source, repeats: *mut c_int);
    fn bbattery_RepeatCrush(source: *mut Source, repeats: *mut c_int);
    fn bbattery_RepeatBigCrush(source: *mut Source, repeats: *mut c_int);
}

#[link(name = "testu01probdist")]
unsafe extern "C" {
    safe fn fbar_KS1(n: c_long, distance: f64) -> f64;
}

/// The chance that `n` uniform values stray at least `distance` from their distribution function.
pub fn kolmogorov_smirnov(n: usize, distance: f64) -> f64 {
    fbar_KS1(n as c_long, distance)
}

/// Runs one test of a battery on `feed`, and returns the name and p-value of each statistic.
pub fn run<F: Feed>(battery: Battery, test: usize, feed: &mut F) -> Vec<(String, f64)> {
    unsafe extern "C" fn bits<F: Feed>(_: *mut c_void, state: *mut c_void) -> c_ulong {
        // SAFETY: `state` is the `&mut F` below, which nothing else uses during the test.
        unsafe { (*state.cast::<F>()).piece().into() }
    }
    unsafe extern "C" fn unit<F: Feed>(_: *mut c_void, state: *mut c_void) -> f64 {
        // SAFETY: as in `bits`.
        unsafe { (*state.cast::<F>()).uniform() }
    }
    extern "C" fn write(_: *mut c_void) {}

    static GLOBALS: Mutex<()> = Mutex::new(());
    let _alone = GLOBALS.lock();
    let state = ptr::from_mut(feed).cast();
    let mut source = Source {
        state,
        param: ptr::null_mut(),
        name: c"xorshift".as_ptr(),
        get_u01: unit::<F>,
        get_bits: bits::<F>,
        write,
    };
    let mut repeats = [0; 201];
    repeats[test] = 1;

    // SAFETY: `repeats` is longer than any battery, and the lock keeps other threads from the
    // globals, where the battery leaves `bbattery_NTests` p-values and names.
    unsafe {
        match battery {
            Battery::Small => bbattery_RepeatSmallCrush(&mut source, repeats.as_mut_ptr()),
            Battery::Crush => bbattery_RepeatCrush(&mut source, repeats.as_mut_ptr()),
            Battery::Big => bbattery_RepeatBigCrush(&mut source, repeats.as_mut_ptr()),
        }
        let (names, p_values) = (
            (&raw const bbattery_TestNames).cast::<*const c_char>(),
            (&raw const bbattery_pVal).cast::<f64>(),
        );
        (0..bbattery_NTests as usize)
            .map(|i| {
                (
                    CStr::from_ptr(*names.add(i)).to_string_lossy().trim().to_owned(),
                    *p_values.add(i),
                )
            })
            .collect()
    }
}
