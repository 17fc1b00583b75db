#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    wirefly_fuzz::read_files(".", &["cameras.txt", "images.txt", "points3D.txt"], bytes);
    wirefly_fuzz::read_files(".", &["cameras.bin", "images.bin", "points3D.bin"], bytes);
});
