//! A stream that stops a long call once its caller has been killed.
//!
//! Every long draw keeps coming back to its stream, so that is the one place to look. It unwinds,
//! which puts the generator back and frees the handle.

use crate::vm::call::Call;
use std::mem::MaybeUninit;
use std::panic;
use xorshift_core::Generator;
use xorshift_core::draw::{ReadBlock, Stream, Words};
use xorshift_core::vector::{Format, Path};

/// The single words between two looks, which may each have cost a microsecond.
const WORDS: u32 = 1024;
/// The bytes of a fill between two looks: a millisecond or two, and whole words in every format.
const BYTES: usize = (7 * 8) << 16;

pub struct Interruptible<'s, 'a> {
    generator: &'s mut Generator,
    call: &'s Call<'a>,
    words: u32,
}

impl<'s, 'a> Interruptible<'s, 'a> {
    pub fn new(generator: &'s mut Generator, call: &'s Call<'a>) -> Self {
        Self { generator, call, words: 0 }
    }

    fn count_word(&mut self) {
        self.words = (self.words + 1) % WORDS;
        if self.words == 0 {
            self.checkpoint();
        }
    }
}

impl Words for Interruptible<'_, '_> {
    fn next_word(&mut self) -> u64 {
        self.count_word();
        self.generator.next_word()
    }
}

impl Stream for Interruptible<'_, '_> {
    fn bits(&self) -> u32 {
        self.generator.bits()
    }

    fn with_block(&mut self, path: Path, paired: bool, block: &mut [u64], read: &mut ReadBlock) {
        self.checkpoint();
        self.generator.with_block(path, paired, block, read);
    }

    fn next_low_bits(&mut self) -> (u64, u32) {
        self.count_word();
        self.generator.next_low_bits()
    }

    fn fill(&mut self, format: Format, out: &mut [MaybeUninit<u8>]) {
        for part in out.chunks_mut(BYTES) {
            self.checkpoint();
            self.generator.fill(format, part);
        }
    }

    fn checkpoint(&mut self) {
        if self.call.is_abandoned() {
            // Unlike `panic!`, this prints nothing.
            panic::resume_unwind(Box::new("the caller is dead"));
        }
    }
}
