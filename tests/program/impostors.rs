//! Files that are neither tables nor STL, though they have lines of numbers or plausible floats.

use crate::run::*;
use crate::samples::binary_stl;

/// Returns `count` rows of real numbers, each with `ending`.
fn rows(count: usize, width: usize, ending: &str) -> String {
    let row = |row: usize| {
        let cells: Vec<String> = (0..width).map(|at| format!("{}.25", row * 7 % 11 + at)).collect();
        format!("{}{ending}\n", cells.join(" "))
    };
    (0..count).map(row).collect()
}

/// Returns rows of `width` indices from 1, which use all of `points`.
fn indices(points: usize, width: usize) -> String {
    let row = |first: usize| {
        (0..width).map(|at| format!("{} ", (first + at) % points + 1)).collect::<String>() + "\n"
    };
    (0..points).map(row).collect()
}

#[track_caller]
fn assert_unknown(name: &str, bytes: impl AsRef<[u8]>) {
    let bytes = bytes.as_ref();
    println!("{}", bytes.escape_ascii());
    run("--json", bytes).refused(&["unknown format"]);
    let files = folder(&[(name, bytes)]);
    run_in(files.path(), &format!("{name} --json"), "").refused(&["unknown format"]);
    let preview = run_in(files.path(), &format!("{name} --preview"), "");
    assert_eq!(preview.errors, format!("wirefly: {name}: unknown format\n"));
}

#[test]
fn text_whose_rows_do_not_agree_is_of_an_unknown_format() {
    let joint = "JOINT Arm\n{\nOFFSET 1.5 2.5 3.5\nCHANNELS 3 Zrotation Xrotation Yrotation\n}\n";
    let texts = [
        "GEOGCS[\"Earth\",DATUM[\"World\",SPHEROID[\"Ball\",6378137.0,298.25]],UNIT[\"Degree\",0.017]]".into(),
        format!("HIERARCHY\n{}MOTION\nFrames: 300\n{}", joint.repeat(3), rows(300, 9, "")),
        format!("water\n\n5 4 0 0 0 0 0 0 0\n{}{}", rows(5, 3, " C 0 0"), indices(5, 4)),
        format!("1\n4 3 3\n{}", rows(27, 4, "")),
        format!("1\n3 3 3\n{}", rows(27, 3, "")),
        format!("4 3 3\n{}", rows(18, 6, "")),
        (rows(2, 6, "") + &rows(1, 4, "")).repeat(5),
        rows(4, 4, "") + &rows(3, 5, "") + &rows(30, 6, ""),
        format!("{}10 20\n", "A line of a letter.\n".repeat(9)),
        format!("{}1UCOMPILETIME a b\nand so on\nand so forth\n", rows(3, 3, "")),
        format!("{}stresses for each element\n{}", rows(300, 4, ""), rows(9, 8, "")),
        "<path d=\"M1 2 3h4 5 6a7 8 9 10l11 12 13z\"/> 1 2 3 4\n".into(),
        rows(8, 4, "") + &indices(8, 4),
        format!("x y z\n{}{}", rows(500, 3, ""), indices(500, 3)),
        format!("{}{}M END\n", rows(500, 3, ""), indices(500, 3)),
        "Solid state physics\nis the study\nof rigid matter.\n".into(),
    ];
    for text in texts {
        assert_unknown("a.dat", text);
    }
}

#[test]
fn an_option_says_that_it_is_a_table_all_the_same() {
    let mesh = rows(8, 4, "") + &indices(8, 4);
    run("", &mesh).refused(&["indices", "--format table"]);
    for option in ["--format table", "--columns 1,2,3"] {
        assert_eq!(info(option, &mesh)["points"], 16);
    }
    run_in(folder(&[("a.csv", b"name,town\nAda,London\n")]).path(), "a.csv", "")
        .refused(&["no row has two numbers"]);
    let noted = rows(30, 3, "") + "End of the survey\n";
    run("", &noted).refused(&["unknown format", "line 31", "`# `"]);
    run("", format!("x y z\n{noted}")).refused(&[":32:", "`End` is not a number"]);
    run("", "x,y,z\n").refused(&["no geometry"]);
}

#[test]
fn untidy_tables_are_still_tables() {
    let settings = "Scanner: S1\nOrigin: 0.5 0.5 0.5\nSpacing: 1 1 1\n".to_string();
    for (table, points) in [
        (settings + &"A remark\n".repeat(40) + &rows(30, 3, ""), 30),
        (rows(20, 3, "") + &rows(20, 3, " 255 0 0"), 40),
        (rows(5, 3, "") + &rows(5, 3, " by the old gate") + &rows(5, 3, " post"), 15),
        (rows(20, 3, "") + "0 0 0\n1 0 0\n1 1 0\n0 1 0\n0 0 1\n1 1 1\n2 2 2\n", 27),
        (format!("1 1 1\n{}", rows(9, 3, "")), 10),
        (format!("4\n{}", rows(4, 3, "")).repeat(9), 36),
        (indices(20, 3), 20),
    ] {
        assert_eq!(info("", &table)["points"], points, "{table}");
    }
}

#[test]
fn a_tecplot_zone_is_a_table_only_if_it_is_of_points() {
    let zone =
        |zone: &str| format!("VARIABLES = X, Y, Z\nZONE T=\"block\", {zone}\n{}", rows(6, 3, ""));
    run("", zone("N=6, E=1, F=FEPOINT, ET=TRIANGLE")).refused(&[]);
    assert_eq!(info("", zone("I=6\nDATAPACKING=BLOCK"))["format"], "tecplot");
    let table = info("", zone("I=6, F=POINT"));
    assert_eq!(table["format"], "table");
    assert_eq!(table["points"], 6);
}

#[test]
fn binary_stl_needs_its_stated_size_or_sound_records() {
    let records: String =
        (1..40).map(|row| format!(" {row:10}{:12.3}", f64::from(row) * 71.3)).collect();
    let database =
        [&[3, 126, 12, 25, 39][..], &[0; 91], b"\r", records.as_bytes(), b"\x1a"].concat();
    assert_unknown("a.dbf", &database);
    assert_unknown("a.stl", &database);
    let mut counted = database;
    counted[80] = 2;
    assert_unknown("a.dat", counted);

    let mut odd = binary_stl();
    for record in odd[84..].chunks_mut(50) {
        record[..12].fill(b'A');
        record[48..].fill(b'A');
    }
    assert_eq!(info("", &odd)["triangles"], 4);
    odd.extend([b'A'; 70]);
    assert_unknown("a.dat", &odd);
    assert_eq!(info("--format stl", &odd)["triangles"], 4);
}
