//! The borders of a table that is printed as a box.

/// The characters that stand between the cells of a box, besides `|`.
const BOX_BARS: [&str; 5] = ["│", "┃", "║", "┆", "┊"];

pub fn is_boxed(line: &[u8]) -> bool {
    let has = |bar: &&str| memchr::memmem::find(line, bar.as_bytes()).is_some();
    matches!(line.trim_ascii(), [b'|', .., b'|']) || BOX_BARS.iter().any(has)
}

/// Puts a line of a box in `record`, with `|` between its cells and nothing at its ends.
pub fn without_borders(line: &[u8], record: &mut Vec<u8>) {
    record.clear();
    let mut rest = line.trim_ascii();
    while let [byte, after @ ..] = rest {
        match BOX_BARS.iter().find_map(|bar| rest.strip_prefix(bar.as_bytes())) {
            Some(after_bar) => {
                record.push(b'|');
                rest = after_bar;
            }
            None => {
                record.push(*byte);
                rest = after;
            }
        }
    }
    if matches!(record[..], [b'|', .., b'|']) {
        record.pop();
        record.remove(0);
    }
}
