//! The manual's examples, run.

use crate::run::*;

fn pages() -> Vec<String> {
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    let docs = root.join("docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    docs.chain([root.join("README.md")])
        .filter(|path| path.extension().is_some_and(|extension| extension == "md"))
        .map(|path| std::fs::read_to_string(path).unwrap())
        .collect()
}

fn blocks(language: &str) -> Vec<String> {
    let opening = format!("```{language}\n");
    pages()
        .iter()
        .flat_map(|page| page.split(&opening).skip(1))
        .map(|rest| rest.split("```").next().unwrap().into())
        .collect()
}

#[test]
fn every_world_example_draws_something_without_a_warning() {
    assert!(blocks("world").len() >= 5);
    for world in blocks("world") {
        let result = run("", &world);
        assert_eq!(result.errors, "", "{world}");
        assert!(dots(&result.printed()).len() > 20, "{world}");
    }
}

#[test]
fn every_frame_shown_is_what_its_command_prints() {
    let trimmed = |frame: &str| {
        frame
            .lines()
            .map(str::trim_end)
            .collect::<Vec<_>>()
            .join("\n")
            .trim_matches('\n')
            .to_string()
    };
    assert!(blocks("console").len() >= 5);
    for block in blocks("console") {
        let (command, frame) = block.split_once('\n').unwrap();
        assert_eq!(
            trimmed(&print(command.strip_prefix("$ wirefly").unwrap(), "")),
            trimmed(frame),
            "{command}"
        );
    }
}
