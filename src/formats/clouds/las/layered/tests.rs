//! The decoder against the `laz` crate's encoder.

use super::PointDecoder;
use laz::las::{v3, v4};
use laz::record::{
    LayeredPointRecordCompressor, LayeredPointRecordDecompressor, RecordCompressor,
    RecordDecompressor,
};
use std::io::Cursor;

/// A point of format 7.
type Record = [u8; 36];

/// Returns records whose attributes change now and then, by steps of every size.
fn wandering_records(count: usize) -> Vec<Record> {
    let mut state = 1u64;
    let mut random = |below: u64| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 24) % below
    };
    let mut record = [0; 36];
    let mut position = [0i32; 3];
    let mut times = [1u64 << 62, 3 << 60, 5 << 59, 9 << 58, 17 << 57];
    let mut next = || {
        for coordinate in &mut position {
            let size = 1 << random(26);
            *coordinate += random(size) as i32 - (size / 2) as i32;
        }
        record[..12].copy_from_slice(position.map(i32::to_le_bytes).as_flattened());
        for place in (12..22).chain(30..36) {
            if random(4) == 0 {
                record[place] = random(256) as u8;
            }
        }
        if random(4) > 0 {
            let time = &mut times[random(40).saturating_sub(35) as usize];
            let multiple = [1, 1, 1, 1, 0, 2, 9, 10, 499, 700, -1, -9, -30][random(13) as usize];
            *time = time.wrapping_add_signed(1000 * multiple + random(9) as i64);
            record[22..30].copy_from_slice(&time.to_le_bytes());
        }
        record
    };
    (0..count).map(|_| next()).collect()
}

/// Clears the channel, the angle, the user's data and the source, which are not decoded.
fn decoded_part(mut record: Record) -> Record {
    record[15] &= 0b1100_1111;
    record[17..22].fill(0);
    record
}

#[test]
fn every_attribute_comes_back_in_both_versions() {
    let records = wandering_records(20_000);
    for version in [3, 4] {
        let mut compressor = LayeredPointRecordCompressor::new(Cursor::new(Vec::new()));
        if version == 3 {
            compressor.add_field_compressor(v3::LasPoint6Compressor::default());
            compressor.add_field_compressor(v3::LasRGBCompressor::default());
        } else {
            compressor.add_field_compressor(v4::LasPoint6Compressor::default());
            compressor.add_field_compressor(v4::LasRGBCompressor::default());
        }
        for record in &records {
            compressor.compress_next(record).unwrap();
        }
        compressor.done().unwrap();

        let chunk = Cursor::new(compressor.into_inner().into_inner());
        let mut decompressor = LayeredPointRecordDecompressor::new(chunk);
        decompressor.add_field_decompressor(PointDecoder::of_version(version).unwrap());
        if version == 3 {
            decompressor.add_field_decompressor(v3::LasRGBDecompressor::default());
        } else {
            decompressor.add_field_decompressor(v4::LasRGBDecompressor::default());
        }
        for (number, record) in records.iter().enumerate() {
            let mut found = [0; 36];
            decompressor.decompress_next(&mut found).unwrap();
            assert_eq!(
                decoded_part(found),
                decoded_part(*record),
                "point {number} of version {version}"
            );
        }
    }
}
