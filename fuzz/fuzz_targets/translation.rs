//! Any bytes give a small model, static or temporal, whose scenarios, in every mode, are those that the evaluator
//! finds by brute force.
//!
//! ```sh
//! cargo fuzz run -s none translation -- -len_control=0
//! ```

#![no_main]

#[path = "../../crates/reach-enum/tests/brute_force/mod.rs"]
mod brute_force;

use libfuzzer_sys::fuzz_target;
use reach_testkit::Case;

fuzz_target!(|bytes: &[u8]| {
    let Some((kind, rest)) = bytes.split_first() else { return };
    let draw = if kind % 2 == 0 { Case::from_bytes } else { Case::temporal_from_bytes };
    brute_force::assert_agreement(&draw(rest));
});
