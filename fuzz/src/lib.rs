//! What every format's target checks.

use wirefly::Scene;

/// Reads `bytes`. Nothing may panic, and no control character may get through. Drawing costs a
/// hundred times as much, and is left to the seeded tests.
pub fn read(name: &str, bytes: &[u8]) {
    // libFuzzer's hook aborts even on a panic that wirefly catches. One that escapes still aborts.
    static HOOK: std::sync::Once = std::sync::Once::new();
    HOOK.call_once(|| std::panic::set_hook(Box::new(|panic| eprintln!("{panic}"))));

    let said = match Scene::read(name, bytes) {
        Ok(scene) => scene.warnings().concat(),
        Err(error) => error.to_string().replace('\n', ""),
    };
    assert!(!said.contains(char::is_control));
}

/// Reads `bytes` as the one member of a ZIP archive, whose checksum would stop most changes to it.
pub fn read_member(name: &str, bytes: &[u8]) {
    use std::io::Write;
    let mut writer = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    let stored =
        zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    writer.start_file(name, stored).unwrap();
    writer.write_all(bytes).unwrap();
    read("input", &writer.finish().unwrap().into_inner());
}
