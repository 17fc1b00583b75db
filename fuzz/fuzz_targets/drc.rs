#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| wirefly_fuzz::read("drc", bytes));
