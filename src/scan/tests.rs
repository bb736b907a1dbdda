use proptest::prelude::*;

use super::*;
use crate::control::Control;
use crate::exact::Scaled;

type Outcome = Result<(Distinct, Vec<u32>, Option<Scaled>, Vec<(usize, u64)>), Fault>;

/// Scans pairs, with a weight if `is_weighted`, as the text arrives `chunk` bytes at a time.
fn scan(text: &[u8], delimiter: &[u8], is_weighted: bool, is_fast: bool, chunk: usize) -> Outcome {
    let mut columns = vec![Column::Label(0), Column::Label(0)];
    columns.extend(is_weighted.then_some(Column::Number(0)));
    // No row equals this header, but a header that opens with a digit turns the fast path off.
    let layout = Layout { columns, header: (!is_fast).then(|| b"0\n".to_vec()), ..Layout::default() };
    let dialect = Dialect::new(delimiter.to_vec(), true, vec![b"#".to_vec()]);
    let weights = NumberColumn::new(NumberRules { missing: Missing::AllOrNone, ..NumberRules::default() });
    let mut scanner = Scanner::new(dialect, layout, vec![Labels::new(None)], vec![weights]);
    let mut cursor = Cursor { position: 0, line: 1 };
    for end in (0..text.len()).step_by(chunk) {
        scanner.feed(&text[..end], &mut cursor, false)?;
    }
    scanner.feed(text, &mut cursor, true)?;
    let mut table = scanner.take_table();
    let (distinct, ids) = table.labels.remove(0).finish(&Control::default()).unwrap();
    Ok((distinct, ids, table.numbers.remove(0).finish().unwrap(), table.line_breaks))
}

fn names(text: &str, delimiter: &str) -> Vec<String> {
    match scan(text.as_bytes(), delimiter.as_bytes(), false, true, usize::MAX).unwrap().0 {
        Distinct::Text { joined, .. } => {
            String::from_utf8(joined).unwrap().split_terminator('\0').map(Into::into).collect()
        }
        other => panic!("{other:?}"),
    }
}

#[test]
fn quotes_follow_the_standard_and_its_common_bendings() {
    assert_eq!(names("\"a,\"\"b\"\"\" , \"c\nd\"\n", ","), ["a,\"b\"", "c\nd"]);
    assert_eq!(names(r#""a \"b\"c" "d e""#, ""), ["a \"b\"c", "d e"]);
    assert_eq!(names("\"Weird Al\" Y::x:y\n", "::"), ["\"Weird Al\" Y", "x:y"]);
    assert_eq!(scan(b"a,b\n\"c,d\n", b",", false, true, 3).unwrap_err().kind, FaultKind::OpenQuote);
}

#[test]
fn integers_turn_into_text_as_they_were_written() {
    assert_eq!(names("7 -9223372036854775808\n007 7\n", ""), ["7", "-9223372036854775808", "007"]);
}

#[test]
fn names_of_every_length_stay_apart_while_the_table_grows() {
    let expected: Vec<String> = (0..6000).map(|at| format!("{}{at}", "x".repeat(1 + at % 20))).collect();
    let text: String = expected.chunks(2).map(|pair| pair.join(" ") + "\n").collect();
    assert_eq!(names(&text.repeat(2), ""), expected);
}

fn row() -> impl Strategy<Value = Vec<&'static str>> {
    let label = prop_oneof![
        100 => prop::sample::select(&["0", "7", "12", "99999999"][..]),
        1 => prop::sample::select(&["100000000", "5000000000", "07", "-3", "x", "é!", "a b", "\u{feff}x", "\"a\r\nb\"", "#", ""][..]),
    ];
    let third = prop_oneof![
        200 => prop::sample::select(&["1", "0.25", "3e2", "1.000"][..]),
        1 => prop::sample::select(&["", "-1", "e", "1e9999", "2 2"][..]),
    ];
    let end = prop::sample::select(&["\n", "\n", "\n", "\r\n", "\r", "\n\n"][..]);
    (label.clone(), label, third, end).prop_map(|(first, second, third, end)| vec![first, second, third, end])
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn neither_the_fast_path_nor_the_chunks_change_what_is_read(
        rows in prop::collection::vec(row(), 0..60),
        (delimiter, written) in prop::sample::select(&[("", " "), ("", "\t"), (",", ",")][..]),
        width in 2..4usize,
        is_weighted: bool,
        chunk in 1..200usize,
    ) {
        let text: String = rows.iter().map(|row| row[..width].join(written) + row[3]).collect();
        let read = |is_fast, chunk| scan(text.as_bytes(), delimiter.as_bytes(), is_weighted, is_fast, chunk);
        prop_assert_eq!(read(true, chunk), read(false, usize::MAX));
    }
}
