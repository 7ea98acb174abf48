#![no_main]
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| lemmatree_fuzz::prepare(bytes));
