#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    wirefly_fuzz::read_files("a.case", &["a.case", "text.geo", "text.f03"], bytes)
});
