#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match bytes {
        [b'P', b'K', ..] => wirefly_fuzz::read("3mf", bytes),
        _ => wirefly_fuzz::read_member("3D/3dmodel.model", bytes),
    }
});
