//! Functions that read and make terms. They replace those of rustler that allocate, copy or panic.
//!
//! A [`Raw`] term is as valid as the [`Term`] it came from: it must stay within its call.

use rustler::env::OwnedEnv;
use rustler::sys::{self, ErlNifBinary, ErlNifTerm};
use rustler::{Atom, Binary, Env, Term};
use std::marker::PhantomData;
use std::mem::{self, MaybeUninit};
use std::{ptr, slice};
use xorshift_core::draw::DrawError;

/// A term without its environment: one word, so that a slice of them can be passed to the VM as an
/// array of terms.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Raw<'a>(ErlNifTerm, PhantomData<Term<'a>>);

impl<'a> From<Term<'a>> for Raw<'a> {
    #[inline]
    fn from(term: Term<'a>) -> Self {
        Self(term.as_c_arg(), PhantomData)
    }
}

impl<'a> Raw<'a> {
    #[inline]
    pub fn term(self, env: Env<'a>) -> Term<'a> {
        // SAFETY: the lifetime ties both to one call.
        unsafe { Term::new(env, self.0) }
    }

    /// Whether the two terms are the same machine word. Two atoms are equal exactly when they are.
    #[inline]
    pub fn is_identical(self, other: Self) -> bool {
        self.0 == other.0
    }
}

/// The atom for one of our own names.
pub fn atom(name: &str) -> Atom {
    OwnedEnv::new().run(|env| Atom::from_str(env, name).expect("our names are short"))
}

#[inline]
pub fn is(term: Term, atom: Atom) -> bool {
    term.as_c_arg() == atom.as_c_arg()
}

/// The machine word that represents a term. For an atom, it stays the same for the life of the VM.
#[inline]
pub fn bits(term: ErlNifTerm) -> usize {
    // SAFETY: the type is a transparent wrapper of an integer of this size.
    unsafe { mem::transmute(term) }
}

#[inline]
pub fn signed(term: Term) -> Option<i64> {
    let (env, mut value) = (term.get_env().as_c_arg(), 0);
    // SAFETY: the VM reads a term of this call, and writes one integer.
    (unsafe { sys::enif_get_int64(env, term.as_c_arg(), &mut value) } != 0).then_some(value)
}

#[inline]
pub fn unsigned(term: Term) -> Option<u64> {
    let (env, mut value) = (term.get_env().as_c_arg(), 0);
    // SAFETY: as in `signed`.
    (unsafe { sys::enif_get_uint64(env, term.as_c_arg(), &mut value) } != 0).then_some(value)
}

#[inline]
pub fn float(term: Term) -> Option<f64> {
    let (env, mut value) = (term.get_env().as_c_arg(), 0.0);
    // SAFETY: the VM reads a term of this call, and writes one float.
    (unsafe { sys::enif_get_double(env, term.as_c_arg(), &mut value) } != 0).then_some(value)
}

/// The first bytes of an atom's name, padded with zeros, if all of the name is Latin-1.
#[inline]
pub fn start_of_name(term: Term) -> Option<[u8; 16]> {
    let (env, mut name) = (term.get_env().as_c_arg(), [MaybeUninit::<[u8; 16]>::uninit(); 16]);
    name[0].write([0; 16]);
    let (latin1, room) = (sys::ErlNifCharEncoding::ERL_NIF_LATIN1, size_of_val(&name) as u32);
    // SAFETY: the VM writes at most `room` bytes, and the first 16 were initialised before.
    unsafe {
        (sys::enif_get_atom(env, term.as_c_arg(), name.as_mut_ptr().cast(), room, latin1) != 0)
            .then(|| name[0].assume_init())
    }
}

/// The head and the tail of a list that is not empty.
#[inline(always)]
pub fn uncons<'a>(list: Term<'a>) -> Option<(Term<'a>, Term<'a>)> {
    let env = list.get_env();
    let [mut head, mut tail] = [list.as_c_arg(); 2];
    // SAFETY: on success the VM writes two terms of this call.
    unsafe {
        (sys::enif_get_list_cell(env.as_c_arg(), list.as_c_arg(), &mut head, &mut tail) != 0)
            .then(|| (Term::new(env, head), Term::new(env, tail)))
    }
}

/// The value at `key`, if this is a map that has one.
#[inline(always)]
pub fn map_value<'a>(map: Term<'a>, key: Atom) -> Option<Term<'a>> {
    let (env, mut value) = (map.get_env(), map.as_c_arg());
    // SAFETY: on success the VM writes a term of this call.
    unsafe {
        (sys::enif_get_map_value(env.as_c_arg(), map.as_c_arg(), key.as_c_arg(), &mut value) != 0)
            .then(|| Term::new(env, value))
    }
}

/// The bytes of a binary. If the binary starts in mid-byte, the VM first copies it, and a NIF can't
/// learn its size beforehand. So on a normal scheduler, call this only on a term that can't be a
/// long binary of that kind. For any other term, use `slice::bytes`.
#[inline]
pub fn bytes<'a>(term: Term<'a>) -> Option<&'a [u8]> {
    Binary::from_term(term).ok().map(|binary| binary.as_slice())
}

/// Whether this is a map in which every key and its value pass `test`. The pairs are visited in the
/// order in which the map stores them.
#[inline]
pub fn all_pairs<'a>(map: Term<'a>, mut test: impl FnMut(Raw<'a>, Raw<'a>) -> bool) -> bool {
    let (env, mut iterator) = (map.get_env().as_c_arg(), MaybeUninit::uninit());
    let (iterator, first) =
        (iterator.as_mut_ptr(), sys::ErlNifMapIteratorEntry::ERL_NIF_MAP_ITERATOR_HEAD);
    let (mut key, mut value, mut all) = (Raw::from(map), Raw::from(map), true);
    // SAFETY: the iterator is used only once the VM has made it, and writes two terms of this call.
    unsafe {
        if sys::enif_map_iterator_create(env, map.as_c_arg(), iterator, first) == 0 {
            return false;
        }
        while all && sys::enif_map_iterator_get_pair(env, iterator, &mut key.0, &mut value.0) != 0 {
            all = test(key, value);
            sys::enif_map_iterator_next(env, iterator);
        }
        sys::enif_map_iterator_destroy(env, iterator);
    }
    all
}

/// The elements of a tuple.
#[inline]
pub fn tuple<'a>(term: Term<'a>) -> Option<&'a [Raw<'a>]> {
    let (mut arity, mut elements) = (0, ptr::null());
    // SAFETY: on success the VM points at `arity` terms, which stay put during the call.
    unsafe {
        let env = term.get_env().as_c_arg();
        (sys::enif_get_tuple(env, term.as_c_arg(), &mut arity, &mut elements) != 0)
            .then(|| slice::from_raw_parts(elements.cast(), arity as usize))
    }
}

/// The elements of a tuple that has exactly `N`.
#[inline]
pub fn fields<'a, const N: usize>(term: Term<'a>) -> Option<[Term<'a>; N]> {
    let elements: [Raw; N] = tuple(term)?.try_into().ok()?;
    Some(elements.map(|raw| raw.term(term.get_env())))
}

#[inline]
pub fn make_tuple<'a>(env: Env<'a>, elements: &[Raw<'a>]) -> Term<'a> {
    assert!(elements.len() < 1 << 24, "a tuple has fewer than 2^24 elements");
    let (start, len) = (elements.as_ptr().cast(), elements.len() as u32);
    // SAFETY: `len` terms of this call stand at `start`.
    unsafe { Term::new(env, sys::enif_make_tuple_from_array(env.as_c_arg(), start, len)) }
}

#[inline]
pub fn make_list<'a>(env: Env<'a>, elements: &[Raw<'a>]) -> Term<'a> {
    let len = elements.len().try_into().expect("lists are limited");
    let start = elements.as_ptr().cast();
    // SAFETY: `len` terms of this call stand at `start`.
    unsafe { Term::new(env, sys::enif_make_list_from_array(env.as_c_arg(), start, len)) }
}

/// Makes a binary of `len` bytes, which `fill` writes. The bytes are not zeroed first. If `fill`
/// fails, no term is returned, so Erlang never sees uninitialised memory.
///
/// # Safety
///
/// `fill` must initialise every byte when it succeeds.
#[inline]
pub unsafe fn build_binary<'a, E: From<DrawError>>(
    env: Env<'a>,
    len: usize,
    fill: impl FnOnce(&mut [MaybeUninit<u8>]) -> Result<(), E>,
) -> Result<Term<'a>, E> {
    /// The VM keeps binaries up to this size on the process heap.
    const HEAP_BINARY: usize = 64;

    struct Owned(ErlNifBinary);
    impl Drop for Owned {
        fn drop(&mut self) {
            // SAFETY: the binary is allocated, and was not handed to the VM.
            unsafe { sys::enif_release_binary(&mut self.0) }
        }
    }

    // SAFETY: each allocation is checked or can't fail, and gives `len` writable bytes.
    unsafe {
        if len <= HEAP_BINARY {
            let mut term = MaybeUninit::uninit();
            let data = sys::enif_make_new_binary(env.as_c_arg(), len, term.as_mut_ptr());
            fill(slice::from_raw_parts_mut(data.cast(), len))?;
            return Ok(Term::new(env, term.assume_init()));
        }
        let mut binary = MaybeUninit::uninit();
        if sys::enif_alloc_binary(len, binary.as_mut_ptr()) == 0 {
            return Err(DrawError::OutOfMemory.into());
        }
        let mut owned = Owned(binary.assume_init());
        fill(slice::from_raw_parts_mut(owned.0.data.cast(), len))?;
        let term = sys::enif_make_binary(env.as_c_arg(), &mut owned.0);
        mem::forget(owned);
        Ok(Term::new(env, term))
    }
}

/// A binary of these pieces.
#[inline]
pub fn make_binary<'a, const SIZE: usize>(
    env: Env<'a>,
    pieces: impl ExactSizeIterator<Item = [u8; SIZE]>,
) -> Result<Term<'a>, DrawError> {
    let len = pieces.len() * SIZE;
    let fill = |out: &mut [MaybeUninit<u8>]| {
        let mut pieces = pieces;
        let slots = out.as_chunks_mut().0;
        slots.fill_with(|| pieces.next().expect("the length is exact").map(MaybeUninit::new));
        Ok(())
    };
    // SAFETY: the length is a multiple of `SIZE`, so the slots cover it.
    unsafe { build_binary(env, len, fill) }
}
