//! Any bytes are read as data, verified, and taken as a partial instance, without a panic.
//!
//! ```sh
//! cargo fuzz run -s none data fuzz/corpus/data fuzz/seeds/data
//! ```

#![no_main]

#[path = "../../crates/reach/tests/data/any_bytes.rs"]
mod any_bytes;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    any_bytes::try_all(bytes);
});
