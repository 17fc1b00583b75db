//! The limit on what is unpacked, and what may follow compressed data.

use crate::result_samples::{floats, npy, xz, zip, zlib, zstd};
use crate::run::*;
use crate::samples::{gzip, obj};
use crate::vtk_samples::*;
use serde_json::json;

const REFUSAL: &[&str] = &["limit on decompressed size", "--max-memory"];

#[test]
fn only_what_an_array_needs_is_unpacked() {
    const BLOCK_BYTES: usize = 1 << 20;
    let points = "<Points><DataArray type='Float32' format='appended' offset='0'/></Points>";
    let xml = unstructured(&format!("<Piece NumberOfPoints='3'>{points}</Piece>"));
    let bytes = floats(&[1.0, 2.0, 3.0, 4.0].repeat(BLOCK_BYTES / 16));
    let packs =
        [("ZLib", zlib as fn(&[u8]) -> Vec<u8>), ("LZMA", xz), ("LZ4", lz4_flex::block::compress)];
    for (name, pack) in packs {
        let found =
            info("--max-memory 16", with_blocks(&xml, name, &pack(&bytes), 2000, BLOCK_BYTES));
        assert_bounds(&found, [1.0; 3], [4.0, 4.0, 3.0]);
    }
}

#[test]
fn arrays_that_share_their_bytes_are_over_the_limit() {
    run("", zero_grid(64, 1, 2000)).refused(REFUSAL);
}

#[test]
fn the_limit_is_shared_by_the_files_that_one_names() {
    let block = zero_grid(50, 200, 1);
    let blocks = file("vtkMultiBlockDataSet", "", "<DataSet file='a'/><DataSet file='b'/>");
    let files = folder(&[("a", &block), ("b", &block), ("both", blocks.as_bytes())]);
    run_in(files.path(), "both", "").refused(REFUSAL);
}

#[test]
fn a_grids_field_of_zeros_opens() {
    assert_eq!(field_range(&info("", zero_grid(200, 5, 1)), "f0"), [0.0; 2]);
}

#[test]
fn an_archive_that_shrank_a_thousandfold_is_over_the_limit() {
    let zeros = npy("'<f8'", false, "6000000, 3", &vec![0; 144_000_000]);
    run("", zip(&[("a.npy", &zeros)], zip::CompressionMethod::Deflated)).refused(REFUSAL);
}

#[test]
fn a_stated_memory_raises_the_limit() {
    let comments = gzip(&[&[b'#'; 999][..], b"\n"].concat().repeat(1000)).repeat(140);
    let input = [gzip(obj().as_bytes()), comments].concat();
    run("", &input).refused(REFUSAL);
    assert_eq!(info("--max-memory 200", &input)["triangles"], 4);
}

#[test]
fn padding_is_passed_over_and_other_bytes_are_a_warning() {
    let rows = b"1 2 3\n4 5 6\n";
    for pack in [gzip as fn(&[u8]) -> Vec<u8>, zstd, xz] {
        for zeros in [4, 512, 100_000] {
            let found = info("", [pack(rows), vec![0; zeros]].concat().repeat(2));
            assert_eq!((&found["points"], &found["warnings"]), (&json!(4), &json!([])));
        }
    }
    for (after, warning) in [
        (&b"\n"[..], "other bytes"),
        (b"\0\0a signature", "other bytes"),
        (b"\x1f\x8b", "cut short"),
    ] {
        let found = info("", [&gzip(rows), after].concat());
        assert!(found["points"] == 2 && found["warnings"].to_string().contains(warning), "{found}");
    }
}

#[test]
fn a_copy_from_before_the_start_of_an_lz4_block_is_damage() {
    let points = "<Points><DataArray type='Float32' NumberOfComponents='3' format='appended' offset='0'/></Points>";
    let xml = unstructured(&format!("<Piece NumberOfPoints='3'>{points}</Piece>"));
    // One byte as it is, and then a copy of 119 bytes from so far back.
    let block = |distance: u8| [0x1f, 0, distance, 0, 100];
    assert_eq!(info("", with_blocks(&xml, "LZ4", &block(1), 1, 4096))["points"], 3);
    for distance in [0, 2] {
        run("", with_blocks(&xml, "LZ4", &block(distance), 1, 4096)).refused(&["damaged"]);
    }
}
