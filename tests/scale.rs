//! The one multiplier of the seeded tests.

/// The rounds of a test: `quick`, times `EXACTQUAD_TEST_SCALE` if that is set.
pub fn rounds(quick: usize) -> usize {
    quick * std::env::var("EXACTQUAD_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap())
}
