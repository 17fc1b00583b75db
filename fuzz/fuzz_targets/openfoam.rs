#![no_main]

const FILES: &[&str] = &[
    "constant/polyMesh/points",
    "constant/polyMesh/faces",
    "constant/polyMesh/owner",
    "constant/polyMesh/neighbour",
    "constant/polyMesh/boundary",
    "0/U",
    "0/initial",
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| wirefly_fuzz::read_files(".", FILES, bytes));
