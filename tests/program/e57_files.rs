//! E57 files that hold more than the `e57` crate expects.

use crate::result_samples::{e57, e57_with};
use crate::run::*;

fn replacing(from: &str, to: &str) -> Vec<u8> {
    e57_with(|xml| {
        assert!(xml.contains(from), "{xml}");
        xml.replacen(from, to, 1)
    })
}

#[test]
fn what_is_never_drawn_does_not_refuse_a_file() {
    let plain = info("", e57());
    let image =
        "<vectorChild type='Structure'><pinholeRepresentation type='Structure'/></vectorChild>";
    let files = [
        replacing(r#"<xMinimum type="Float""#, r#"<xMinimum type="ScaledInteger""#),
        replacing("</images2D>", &format!("{}</images2D>", image.repeat(30))),
        e57_with(|xml| {
            let xml = xml.replacen("<intensity ", "<echo type='Structure'><intensity ", 1);
            xml.replacen("</prototype>", "</echo></prototype>", 1)
        }),
    ];
    for file in files {
        assert_eq!(info("", file), plain);
    }
}

#[test]
fn an_extensions_value_is_kept_apart_from_its_namesake() {
    use e57::{Record, RecordDataType, RecordName, RecordValue::Single};
    let mut bytes = std::io::Cursor::new(Vec::new());
    let mut writer = e57::E57Writer::new(&mut bytes, "file").unwrap();
    writer.register_extension(e57::Extension::new("ext", "urn:ext")).unwrap();
    let extended = RecordName::Unknown { namespace: "ext".into(), name: "intensity".into() };
    let mut prototype =
        vec![Record::CARTESIAN_X_F32, Record::CARTESIAN_Y_F32, Record::CARTESIAN_Z_F32];
    prototype.extend(
        [RecordName::Intensity, extended]
            .map(|name| Record { name, data_type: RecordDataType::F32 }),
    );
    let mut scan = writer.add_pointcloud("a", prototype).unwrap();
    for value in [1.0, 2.0] {
        scan.add_point([value, 0.0, 0.0, value, -value].map(Single).into()).unwrap();
    }
    scan.finalize().unwrap();
    writer.finalize().unwrap();
    drop(writer);
    let found = info("", bytes.into_inner());
    assert_eq!(field_range(&found, "intensity"), [1.0, 2.0]);
    assert_eq!(field_range(&found, "intensity_2"), [-2.0, -1.0]);
}
