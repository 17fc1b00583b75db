//! Hints for what newcomers try first.

use crate::run::*;

#[test]
fn other_programs_words_suggest_the_statement() {
    for (word, statement) in
        [("cube", "box"), ("ball", "sphere"), ("triangle", "face"), ("text", "label")]
    {
        run("", format!("{word} 0 0 0 1\n")).refused(&[&format!("did you mean `{statement}`?")]);
    }
}

#[test]
fn another_languages_comment_suggests_ours() {
    run("", format!("{CUBE}// a note\n")).refused(&["a comment begins with `#`"]);
}

#[test]
fn a_file_that_is_not_there_suggests_what_was_meant() {
    let files = folder(&[("scans/bunny.obj", b"v 0 0 0"), ("make.py", b"import numpy\n")]);
    let guesses = [
        ("city", "wirefly --demo city"),
        ("help", "`--help`"),
        ("info scans/bunny.obj", "`--info`"),
        ("scans/bunny", "`bunny.obj`"),
        ("scans/buny.obj", "`bunny.obj`"),
        ("*.stl", "pattern"),
        ("cluster:job/mesh.ply", "ssh -t cluster wirefly job/mesh.ply"),
        ("https://example.org/a.ply", "curl"),
        ("scans/bunny.obj out.png", "`-o out.png`"),
        ("make.py", "--exec 'python3 make.py'"),
    ];
    for (arguments, hint) in guesses {
        run_in(files.path(), arguments, "").refused(&[hint]);
    }
    assert!(!run_in(files.path(), "nothing-like-it.obj", "").errors.contains("hint"));
}
