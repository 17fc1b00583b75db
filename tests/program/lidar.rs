//! LAS and LAZ: chunks and their table, the records around the points, flags, colours and units.

use crate::run::*;
use laz::{LasZipCompressor, LazVlrBuilder};
use std::collections::BTreeSet;
use std::io::Cursor;

// From the LAS 1.4 specification.
const RECORD_LENGTHS: [usize; 11] = [20, 28, 26, 34, 57, 63, 30, 36, 38, 59, 67];
const HEADER_BYTES: usize = 375;
const VLR_COUNT_AT: usize = 100;
const POINTS_START_AT: usize = 96;
const WAVEFORMS_START_AT: usize = 227;
const EVLRS_START_AT: usize = 235;
const COUNT_AT: usize = 247;

fn put(file: &mut [u8], offset: usize, bytes: &[u8]) {
    file[offset..offset + bytes.len()].copy_from_slice(bytes);
}

fn header(format: u8, count: u64) -> Vec<u8> {
    let mut file = vec![0; HEADER_BYTES];
    put(&mut file, 0, b"LASF");
    put(&mut file, 24, &[1, 4]);
    put(&mut file, 94, &(HEADER_BYTES as u16).to_le_bytes());
    put(&mut file, POINTS_START_AT, &(HEADER_BYTES as u32).to_le_bytes());
    put(&mut file, 104, &[format]);
    put(&mut file, 105, &(RECORD_LENGTHS[usize::from(format)] as u16).to_le_bytes());
    put(&mut file, 131, &1f64.to_le_bytes().repeat(3));
    put(&mut file, COUNT_AT, &count.to_le_bytes());
    file
}

/// Point n is at (n, 2n, −n).
fn record(format: u8, number: i32) -> Vec<u8> {
    let mut record = [number, 2 * number, -number].map(i32::to_le_bytes).concat();
    record.resize(RECORD_LENGTHS[usize::from(format)], 0);
    let time_at = match format {
        0 | 2 => return record,
        ..6 => 20,
        _ => 22,
    };
    put(&mut record, time_at, &f64::from(number).sqrt().to_le_bytes());
    record
}

fn las(count: i32) -> Vec<u8> {
    las_of(6, count, |number| record(6, number))
}

fn las_of(format: u8, count: i32, record: impl Fn(i32) -> Vec<u8>) -> Vec<u8> {
    let mut file = header(format, count as u64);
    file.extend((0..count).flat_map(record));
    file
}

/// With this many points in each chunk.
fn laz(format: u8, chunks: &[i32]) -> Vec<u8> {
    laz_of(format, chunks, |number| record(format, number))
}

fn laz_of(format: u8, chunks: &[i32], record: impl Fn(i32) -> Vec<u8>) -> Vec<u8> {
    let builder = LazVlrBuilder::default().with_point_format(format, 0).unwrap();
    let vlr = builder.with_variable_chunk_size().build();
    let mut description = Vec::new();
    vlr.write_to(&mut description).unwrap();
    let mut vlr_header = [0; 54];
    put(&mut vlr_header, 2, b"laszip encoded");
    put(&mut vlr_header, 20, &(description.len() as u16).to_le_bytes());

    let mut file = header(format, chunks.iter().sum::<i32>() as u64);
    file.extend(vlr_header);
    file.extend(description);
    let start = file.len();
    put(&mut file, POINTS_START_AT, &(start as u32).to_le_bytes());
    put(&mut file, 100, &1u32.to_le_bytes());
    put(&mut file, 104, &[format | 0x80]);

    let mut cursor = Cursor::new(file);
    cursor.set_position(start as u64);
    let mut compressor = LasZipCompressor::new(cursor, vlr).unwrap();
    let mut numbers = 0..;
    for points in chunks {
        for number in numbers.by_ref().take(*points as usize) {
            compressor.compress_one(&record(number)).unwrap();
        }
        compressor.finish_current_chunk().unwrap();
    }
    compressor.done().unwrap();
    compressor.into_inner().into_inner()
}

fn points_start(file: &[u8]) -> usize {
    u32::from_le_bytes(*file[POINTS_START_AT..].first_chunk().unwrap()) as usize
}

fn table_start(file: &[u8]) -> usize {
    u64::from_le_bytes(*file[points_start(file)..].first_chunk().unwrap()) as usize
}

/// Appends an extended record, and puts its offset in the header at `field`.
fn with_record(mut file: Vec<u8>, field: usize) -> Vec<u8> {
    let start = file.len() as u64;
    put(&mut file, field, &start.to_le_bytes());
    let mut record = vec![0; 60];
    put(&mut record, 2, b"LASF_Spec");
    file.extend(record);
    file.extend(b"words that are no points. ".repeat(20));
    file
}

/// Checks that the points from 0 up to `count` are read, and returns the warnings.
#[track_caller]
fn assert_points(file: &[u8], count: u64) -> String {
    let found = info("", file);
    let last = (count - 1) as f64;
    assert_eq!(counts(&found), [0, 0, count]);
    assert_bounds(&found, [0.0, 0.0, -last], [last, 2.0 * last, 0.0]);
    found["warnings"].to_string()
}

#[test]
fn chunks_of_varying_size_are_read_in_every_point_format() {
    for format in 0..=10 {
        let file = with_record(laz(format, &[4, 1, 300, 7]), EVLRS_START_AT);
        assert_eq!(assert_points(&file, 312), "[]", "format {format}");
        let by_name = run_in(folder(&[("a.laz", &file)]).path(), "a.laz --json", "").json();
        assert_eq!(counts(&by_name), [0, 0, 312]);
    }
}

#[test]
fn a_picture_needs_only_the_layers_that_it_shows() {
    let file = laz(7, &[300, 200]);
    // With a key to press, any field may be asked for, so all are read.
    let options = "--color truecolor --size 60x20";
    assert_eq!(print(options, &file), print(&format!("{options} --keys LL"), &file));
    assert!(print(&format!("{options} --field intensity"), &file).contains("intensity"));
    assert!(
        print(&format!("{options} --keys :field<Space>intensity<Enter>"), &file)
            .contains("intensity")
    );
    run(&format!("{options} --where gps_time>=0"), &file).printed();
}

#[test]
fn an_empty_chunk_does_not_end_the_points() {
    for format in [1, 6] {
        assert_eq!(assert_points(&laz(format, &[4, 0, 5]), 9), "[]");
    }
}

#[test]
fn the_tables_offset_may_come_last() {
    let mut file = laz(1, &[4, 5]);
    let table = table_start(&file) as u64;
    let start = points_start(&file);
    put(&mut file, start, &(-1i64).to_le_bytes());
    file.extend(table.to_le_bytes());
    assert_eq!(assert_points(&file, 9), "[]");
}

#[test]
fn a_damaged_table_is_done_without_or_refused() {
    let damages: [fn(&mut Vec<u8>, usize); 3] = [
        |file, table| put(file, table + 4, &u32::MAX.to_le_bytes()),
        |file, table| file[table + 8..].fill(0xff),
        |file, table| file.truncate(table),
    ];
    for damage in damages {
        let [pointwise, layered] = [1, 6].map(|format| {
            let mut file = laz(format, &[4, 6, 2]);
            let table = table_start(&file);
            damage(&mut file, table);
            file
        });
        run("", pointwise).refused(&["table of chunks is missing or damaged", "byte offset"]);
        assert_eq!(assert_points(&layered, 12), "[]");
    }
    let layered = laz(6, &[4, 6, 2]);
    let cut = &layered[..table_start(&layered) - 10];
    assert!(assert_points(cut, 10).contains("cut short after 10 of 12"));
}

#[test]
fn no_damage_to_the_chunks_or_their_table_is_a_panic() {
    for format in [1, 6] {
        let whole = laz(format, &[4, 6, 2]);
        for place in points_start(&whole)..whole.len() {
            let mut file = whole.clone();
            file[place] ^= 0xff;
            _ = wirefly::Scene::read("damaged", &file[..]);
        }
    }
}

#[test]
fn an_erased_stretch_does_not_overflow_the_stack() {
    for format in [1, 6] {
        let whole = laz(format, &[3000]);
        let table = table_start(&whole);
        // Flash memory reads so where it has been erased.
        for from in
            (points_start(&whole) + 8..table).step_by((table / 40).max(1)).chain([table - 60])
        {
            let mut file = whole.clone();
            file[from..table].fill(0xff);
            let status = run("--info", file).status;
            assert!(matches!(status, Some(0 | 1)), "format {format} from {from}: {status:?}");
        }
    }
}

#[test]
fn an_item_of_the_wrong_size_is_refused() {
    /// The record ends with each item's type, size and version.
    const LAST_BUT_ONE_ITEM: usize = 12;
    const RGB14: u8 = 11;
    let mut file = laz(7, &[4]);
    let at = points_start(&file) - LAST_BUT_ONE_ITEM;
    file[at] = RGB14;
    run("", file).refused(&["the compression record does not match"]);
}

#[test]
fn records_after_the_points_are_never_points() {
    for field in [EVLRS_START_AT, WAVEFORMS_START_AT] {
        run("", with_record(las(0), field)).refused(&["no geometry"]);
        run("", with_record(laz(6, &[]), field)).refused(&["no geometry"]);
        let mut file = with_record(las(5), field);
        assert_eq!(assert_points(&file, 5), "[]");
        put(&mut file, COUNT_AT, &0u64.to_le_bytes());
        assert!(assert_points(&file, 5).contains("counts no points"));
        put(&mut file, COUNT_AT, &9u64.to_le_bytes());
        assert!(assert_points(&file, 5).contains("5 of 9"));
    }
}

#[test]
fn an_offset_that_is_out_of_date_loses_no_points() {
    let mut file = las(5);
    put(&mut file, EVLRS_START_AT, &(HEADER_BYTES as u64 + 60).to_le_bytes());
    assert_eq!(assert_points(&file, 5), "[]");
}

/// Adds a variable-length record to a file that is only a header.
fn add_vlr(file: &mut Vec<u8>, user: &str, id: u16, record: &[u8]) {
    let mut vlr_header = [0; 54];
    put(&mut vlr_header, 2, user.as_bytes());
    put(&mut vlr_header, 18, &id.to_le_bytes());
    put(&mut vlr_header, 20, &(record.len() as u16).to_le_bytes());
    file.extend(vlr_header);
    file.extend(record);
    let start = file.len() as u32;
    put(file, POINTS_START_AT, &start.to_le_bytes());
    file[VLR_COUNT_AT] += 1;
}

/// A patch 10 degrees by 10 at latitude 60, too large to be told from its numbers alone.
fn patch_with_projection(id: u16, record: &[u8]) -> Vec<u8> {
    let mut file = header(6, 121);
    add_vlr(&mut file, "LASF_Projection", id, record);
    for number in 0..121i32 {
        file.extend([number % 11, 55 + number / 11, 0].map(i32::to_le_bytes).concat());
        file.extend([0; RECORD_LENGTHS[6] - 12]);
    }
    file
}

#[test]
fn a_geographic_system_is_shown_in_true_proportion() {
    let keys = |model: u16| [1, 1, 0, 1, 1024, 0, 1, model].map(u16::to_le_bytes).concat();
    // At latitude 60 a degree east is half as long as a degree north.
    let cases = [
        (34735, keys(2), 0.5),
        (34735, keys(1), 1.0),
        (2112, br#"COMPD_CS["WGS 84 + height",GEOGCS["WGS 84"]]"#.to_vec(), 0.5),
        (2112, br#"GEOGCRS["WGS 84"]"#.to_vec(), 0.5),
        (2112, br#"PROJCS["UTM",GEOGCS["WGS 84"]]"#.to_vec(), 1.0),
    ];
    for (id, record, expected) in cases {
        let [left, right, top, bottom] =
            extent(&dots(&print("", patch_with_projection(id, &record))));
        let proportion = f64::from(right - left) / f64::from(bottom - top);
        assert!((proportion - expected).abs() < 0.03, "{proportion} for {record:?}");
    }
}

/// The metres in a unit of height, going by the picture of a wall on the equator. It is a degree long
/// and 111,319 units high, which is as many as a degree has metres.
fn metres_a_height(id: u16, system: &[u8], is_extended: bool) -> f64 {
    let mut file = header(6, 121);
    put(&mut file, 131, &[0.1, 0.1, 11_131.9].map(f64::to_le_bytes).concat());
    if !is_extended {
        add_vlr(&mut file, "LASF_Projection", id, system);
    }
    for number in 0..121i32 {
        file.extend([number % 11, 0, number / 11].map(i32::to_le_bytes).concat());
        file.extend([0; RECORD_LENGTHS[6] - 12]);
    }
    if is_extended {
        let start = file.len();
        put(&mut file, EVLRS_START_AT, &(start as u64).to_le_bytes());
        put(&mut file, EVLRS_START_AT + 8, &1u32.to_le_bytes());
        file.extend([0; 60]);
        put(&mut file, start + 2, b"LASF_Projection");
        put(&mut file, start + 18, &id.to_le_bytes());
        put(&mut file, start + 20, &(system.len() as u64).to_le_bytes());
        file.extend(system);
    }
    let [left, right, top, bottom] = extent(&dots(&print("--view front --no-box", file)));
    f64::from(bottom - top) / f64::from(right - left)
}

#[test]
fn heights_beside_degrees_are_in_the_stated_unit() {
    let keys = |id: u16, value: u16| {
        [1, 1, 0, 2, 1024, 0, 1, 2, id, 0, 1, value].map(u16::to_le_bytes).concat()
    };
    let cases = [
        (34735, keys(4099, 9001), 1.0),
        (34735, keys(4099, 9002), 0.3048),
        (34735, keys(4099, 9003), 0.3048),
        (34735, keys(4096, 6360), 0.3048),
        (34735, keys(4096, 6130), 0.3048),
        (2112, br#"GEOGCS["no PROJCS[",UNIT["degree",0.01745]]"#.to_vec(), 1.0),
        (2112, br#"COMPD_CS["",GEOGCS["",UNIT["degree",0.01745]],VERT_CS["h (ft)", UNIT ["foot", 0.3048]]]"#.to_vec(), 0.3048),
        (2112, br#"COMPOUNDCRS["",GEOGCRS["",LENGTHUNIT["metre",1]],VERTCRS["",LENGTHUNIT["foot",0.3048,ID["EPSG",9002]]]]"#.to_vec(), 0.3048),
        (2112, br#"GEOGCRS["",LENGTHUNIT["metre",1],CS[ellipsoidal,3],ANGLEUNIT["",0.01745],LENGTHUNIT["foot",0.3048]]"#.to_vec(), 0.3048),
    ];
    for (id, system, expected) in cases {
        for is_extended in [false, true] {
            let found = metres_a_height(id, &system, is_extended);
            assert!((found - expected).abs() < 0.03, "{found} for {}", system.escape_ascii());
        }
    }
}

#[test]
fn withheld_points_are_left_out_with_their_values() {
    for format in 0..=10 {
        let withheld = if format < 6 { 0x80 } else { 0x04 };
        let flagged = |number: i32| {
            let mut record = record(format, number);
            record[12] = number as u8;
            record[15] = if number < 6 { !withheld & 0xcf } else { withheld };
            record
        };
        for file in [las_of(format, 9, flagged), laz_of(format, &[7, 2], flagged)] {
            assert!(assert_points(&file, 6).contains("3 points that the file marks as withheld"));
            assert_eq!(field_range(&info("", file), "intensity"), [0.0, 5.0]);
        }
    }
}

#[test]
fn zeros_are_black_if_any_point_has_a_colour() {
    let colored = |number: i32| {
        let mut record = record(2, number);
        record[20..22].fill(if number == 3 { 0xff } else { 0 });
        record
    };
    for file in [las_of(2, 4, colored), laz_of(2, &[3, 1], colored)] {
        assert_eq!(
            stated_colors(|options| run(options, &file)),
            BTreeSet::from([[0; 3], [255, 0, 0]])
        );
    }
    let picture =
        |format| print("--color truecolor", las_of(format, 4, |number| record(format, number)));
    assert_eq!(picture(2), picture(0));
}

#[test]
fn a_float_is_missing_if_it_is_the_stated_double_rounded() {
    let mut descriptor = [0; 192];
    put(&mut descriptor, 2, b"\x09\x01height");
    put(&mut descriptor, 40, &(-9999.9f64).to_le_bytes());
    let mut file = header(0, 3);
    file[105] += 4;
    add_vlr(&mut file, "LASF_Spec", 4, &descriptor);
    for (number, height) in (0..).zip([1.5f32, -9999.9, 2.5]) {
        file.extend(record(0, number));
        file.extend(height.to_le_bytes());
    }
    assert_eq!(field_range(&info("", file), "height"), [1.5, 2.5]);
}

#[test]
fn times_that_switch_sequence_without_end_are_an_error() {
    /// The offset in a chunk of the size of its last layer, which has the times.
    const TIME_SIZE_AT: usize = 30 + 4 + 8 * 4;
    // Of the five symbols before a sequence has a step, the last three switch to another.
    let mut encoder = laz::encoders::ArithmeticEncoder::new(Vec::new());
    let mut model = laz::models::ArithmeticModelBuilder::new(5).build();
    for _ in 0..1_000_000 {
        encoder.encode_symbol(&mut model, 3).unwrap();
    }
    encoder.done().unwrap();
    let times = encoder.into_inner();

    let mut file = laz(6, &[3]);
    let size_at = points_start(&file) + 8 + TIME_SIZE_AT;
    let size = u32::from_le_bytes(*file[size_at..].first_chunk().unwrap());
    file.truncate(table_start(&file) - size as usize);
    put(&mut file, size_at, &(times.len() as u32).to_le_bytes());
    file.extend(times);
    run("--info", file).refused(&["damaged"]);
}

#[test]
fn each_record_of_extra_bytes_adds_its_attributes() {
    let mut file = header(0, 2);
    file[105] += 2;
    for name in [b"a", b"b", b"b"] {
        let mut descriptor = [0; 192];
        put(&mut descriptor, 2, &[1, 0, name[0]]);
        add_vlr(&mut file, "LASF_Spec", 4, &descriptor);
    }
    for (number, extra) in (0..).zip([[1, 30], [2, 40]]) {
        file.extend(record(0, number));
        file.extend(extra);
    }
    let found = info("", file);
    assert_eq!([field_range(&found, "a"), field_range(&found, "b")], [[1.0, 2.0], [30.0, 40.0]]);
}

#[test]
fn extra_bytes_that_are_described_after_the_points_give_a_warning() {
    let mut file = with_record(las(5), EVLRS_START_AT);
    put(&mut file, EVLRS_START_AT + 8, &1u32.to_le_bytes());
    put(&mut file, las(5).len() + 18, &4u16.to_le_bytes());
    assert!(assert_points(&file, 5).contains("described only after the points"));
}

#[test]
fn a_long_record_is_not_read_through_once_the_system_is_known() {
    let warnings = |gap: usize| {
        let mut file = patch_with_projection(2112, br#"PROJCS["UTM",GEOGCS["WGS 84"]]"#);
        let start = file.len() + gap;
        put(&mut file, EVLRS_START_AT, &(start as u64).to_le_bytes());
        put(&mut file, EVLRS_START_AT + 8, &1u32.to_le_bytes());
        file.resize(start + 60, 0);
        put(&mut file, start + 2, b"LASF_Spec");
        put(&mut file, start + 18, &4u16.to_le_bytes());
        info("", file)["warnings"].to_string()
    };
    assert!(warnings(0).contains("only after the points"));
    assert!(!warnings(4 << 20).contains("only after the points"));
}

/// Returns a tile of five points with no colours, whose x begins at `offset`.
pub fn tile(offset: f64) -> Vec<u8> {
    const X_OFFSET_AT: usize = 155;
    let mut file = las(5);
    put(&mut file, X_OFFSET_AT, &offset.to_le_bytes());
    file
}
