//! What every format's target checks.

use wirefly::{Error, Scene};

/// Reads `bytes` as the format with this name. Left to tell the format, a target would spend most of
/// its time on damaged signatures.
pub fn read(format: &str, bytes: &[u8]) {
    check(|| Scene::read_as(format, bytes));
}

pub fn detect_and_read(bytes: &[u8]) {
    check(|| Scene::read("input", bytes));
}

/// Nothing may panic, and no control character may get through. Drawing costs a hundred times as much,
/// and is left to the seeded tests.
fn check(read: impl FnOnce() -> Result<Scene, Error>) {
    // libFuzzer's hook aborts even on a panic that wirefly catches. One that escapes still aborts.
    static HOOK: std::sync::Once = std::sync::Once::new();
    HOOK.call_once(|| std::panic::set_hook(Box::new(|panic| eprintln!("{panic}"))));

    let said = match read() {
        Ok(scene) => scene.warnings().concat(),
        Err(error) => error.to_string().replace('\n', ""),
    };
    assert!(!said.contains(char::is_control));
}

/// Reads `bytes` as the one member of a 3MF archive, whose checksum would stop most changes to it.
pub fn read_member(name: &str, bytes: &[u8]) {
    use std::io::Write;
    let mut writer = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    let stored =
        zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    writer.start_file(name, stored).unwrap();
    writer.write_all(bytes).unwrap();
    read("3mf", &writer.finish().unwrap().into_inner());
}

/// Parts `bytes` into the files of a case at each ASCII file separator, and opens one of them.
pub fn read_files(opened: &str, names: &[&str], bytes: &[u8]) {
    let folder = tempfile::tempdir().unwrap();
    for (name, content) in names.iter().zip(bytes.split(|byte| *byte == 0x1c)) {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
    }
    check(|| Scene::open(folder.path().join(opened)));
}
