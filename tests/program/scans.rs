//! E57's colours, PCD's separators, and what follows a PLY.

use crate::run::*;
use crate::samples::*;
use e57::{ColorLimits, Record, RecordDataType, RecordName, RecordValue};
use serde_json::json;
use std::collections::BTreeSet;
use std::io::Cursor;

/// The pyramid's corners in one colour, with integer channels from 0 to `bounds`.
fn e57(color: [i64; 3], bounds: [i64; 3], limits: Option<[RecordValue; 2]>) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    let mut writer = e57::E57Writer::new(&mut bytes, "file").unwrap();
    let mut prototype =
        vec![Record::CARTESIAN_X_F32, Record::CARTESIAN_Y_F32, Record::CARTESIAN_Z_F32];
    let names = [RecordName::ColorRed, RecordName::ColorGreen, RecordName::ColorBlue];
    for (name, max) in names.into_iter().zip(bounds) {
        prototype.push(Record { name, data_type: RecordDataType::Integer { min: 0, max } });
    }
    let mut scan = writer.add_pointcloud("a", prototype).unwrap();
    scan.set_color_limits(limits.map(|[least, greatest]| ColorLimits {
        red_min: Some(least.clone()),
        green_min: Some(least.clone()),
        blue_min: Some(least),
        red_max: Some(greatest.clone()),
        green_max: Some(greatest.clone()),
        blue_max: Some(greatest),
    }));
    for corner in CORNERS {
        scan.add_point([corner.map(RecordValue::Single), color.map(RecordValue::Integer)].concat())
            .unwrap();
    }
    scan.finalize().unwrap();
    let scale =
        |xml: String| Ok(xml.replace("\"ScaledInteger\"", "\"ScaledInteger\" scale=\"0.5\""));
    writer.finalize_customized_xml(scale).unwrap();
    drop(writer);
    bytes.into_inner()
}

#[test]
fn a_full_channel_of_an_e57_is_its_limit_or_else_its_bound() {
    use RecordValue::{Integer, ScaledInteger};
    for file in [
        e57([1023, 514, 0], [1023; 3], None),
        e57([31, 128, 0], [31, 255, 31], None),
        e57([255, 128, 0], [65535; 3], None),
        e57([65535, 0x8080, 0], [65535; 3], None),
        e57([1023, 514, 0], [4095; 3], Some([Integer(0), Integer(1023)])),
        e57([1023, 514, 0], [4095; 3], Some([ScaledInteger(0), ScaledInteger(2046)])),
    ] {
        assert_eq!(stated_colors(|options| run(options, &file)), BTreeSet::from([ORANGE]));
    }
}

#[test]
fn a_pcds_values_may_be_separated_by_commas_or_semicolons() {
    let pcd = |row: &str| format!("FIELDS x y z a b\nPOINTS 1\nDATA ascii\n{row}\n");
    for row in [
        "1.5,200,300,4,5",
        "1.5, 200, 300, 4, 5,",
        "1.5,200,300,,5",
        "1,5;200;300;4;5",
        "1,5 200 300 4 5,0",
    ] {
        let found = info("", pcd(row));
        assert_bounds(&found, [1.5, 200.0, 300.0], [1.5, 200.0, 300.0]);
        assert_eq!(field_range(&found, "b"), [5.0; 2], "{row}");
    }
    run("", pcd("1,5,2,5,3,5,4,5")).refused(&[":4:", "8 values"]);
}

#[test]
fn more_than_a_plys_header_counts_gives_a_warning() {
    let with_other = text_ply()
        .replace("end_header\n0", "element other 1\nproperty int a\nend_header\n0")
        + "7\n";
    for file in [text_ply().into_bytes(), with_other.into_bytes(), binary_ply(false)] {
        let warnings = |more: &[u8]| {
            let found = info("", [&file, more].concat());
            assert_eq!(counts(&found), [4, 0, 0]);
            found["warnings"].clone()
        };
        assert!(warnings(&file).to_string().contains("2 PLY files, one after another"));
        assert!(warnings(b"3 0 1 2\n").to_string().contains("more data than the header counts"));
        assert_eq!(warnings(b"\r\n \n\0\0"), json!([]));
    }
}
