//! Tables that are long enough to be read on all cores.

use crate::run::*;
use serde_json::json;

const ROWS: usize = 700_000;

/// Returns the table, with `odd` in place of its row 400,000, which is on line 400,002.
fn table(ending: &str, odd: &str) -> String {
    let row = |at: usize| match at {
        400_000 => format!("{odd}{ending}"),
        _ => format!("{}.5,{}.25,-1.000000,{at}{ending}", at % 1000, at / 1000),
    };
    format!("x,y,z,heat{ending}{}", String::from_iter((0..ROWS).map(row)))
}

#[test]
fn every_row_keeps_its_value_whatever_stands_among_them() {
    let cases = [
        ("\n", "0.5,0.25,7.5,1", 0),
        ("\r\n", "# a note\r\n\r\n0.5,0.25,7.5,1", 0),
        ("\n", "0.5,\"0.25\",7.5,", 1),
    ];
    for (ending, odd, gaps) in cases {
        let found = info("--probe 123.5,250.25,-1 --probe 999.5,699.25,-1", table(ending, odd));
        assert_eq!(found["points"], ROWS);
        assert_eq!(found["bounds"]["max"], json!([999.5, 699.25, 7.5]));
        assert_eq!(found["fields"][0]["not_finite"], gaps);
        assert_eq!(
            [0, 1].map(|at| found["probes"][at]["values"]["heat"].as_f64()),
            [Some(250_123.0), Some(699_999.0)]
        );
    }
}

#[test]
fn a_bad_row_is_told_by_its_line() {
    for ending in ["\n", "\r\n"] {
        let files = folder(&[("a.csv", table(ending, "1.5,oops,2.5,3").as_bytes())]);
        run_in(files.path(), "a.csv", "").refused(&["a.csv:400002:", "oops"]);
    }
}
