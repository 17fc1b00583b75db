//! What every format's target checks.

use wirefly::ratatui::{buffer::Buffer, layout::Rect, widgets::Widget};
use wirefly::{Scene, Viewer};

/// Reads and draws `bytes`. Nothing may panic, and no control character may get through.
pub fn read_and_draw(name: &str, bytes: &[u8]) {
    // libFuzzer's hook aborts even on a panic that wirefly catches. One that escapes still aborts.
    static HOOK: std::sync::Once = std::sync::Once::new();
    HOOK.call_once(|| std::panic::set_hook(Box::new(|panic| eprintln!("{panic}"))));

    let said = match Scene::read(name, bytes) {
        // Drawing costs far more than parsing, so most inputs are only parsed.
        Ok(scene) if !bytes.len().is_multiple_of(8) => scene.warnings().concat(),
        Ok(scene) => {
            let mut buffer = Buffer::empty(Rect::new(0, 0, 12, 4));
            Viewer::new(scene.clone()).render(buffer.area, &mut buffer);
            buffer.content.iter().map(|cell| cell.symbol()).collect::<String>()
                + &scene.warnings().concat()
        }
        Err(error) => error.to_string().replace('\n', ""),
    };
    assert!(!said.contains(char::is_control));
}
