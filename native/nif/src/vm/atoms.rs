//! The atoms that the NIF reads and writes.

rustler::atoms! {
    xorshift, xorshift_generator, xorshift_factor, xorshift_position, type_ = "type", default, integer, uniform, weighted,
    badarg, system_limit, zero_seed, too_many_seed_integers, non_integer_seed, internal_error,
    u64, s64, f64, f32, u8, s8, u16, s16, u32, s32,
    choice, multivariate_normal, each, packed, factor, infinity, neg_infinity, nan, none, tape, slice, busy, retry, sleep, behind,
}
