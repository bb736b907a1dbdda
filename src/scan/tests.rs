use proptest::prelude::*;

use super::*;
use crate::control::Control;
use crate::exact::Scaled;

type Outcome = Result<(Distinct, Vec<u32>, Option<Scaled>, Vec<(usize, u64)>, [Option<u64>; 5]), Fault>;

/// Scans the `columns`, as the text arrives `chunk` bytes at a time. No threads means no fast path.
fn scan(text: &[u8], delimiter: &[u8], columns: &[Column], threads: usize, chunk: usize) -> Outcome {
    let layout = Layout { columns: columns.to_vec(), header: Some(b"12,12".to_vec()), ..Layout::default() };
    let dialect = Dialect::new(delimiter.to_vec(), true, vec![b"#".to_vec()]);
    let weights = NumberColumn::new(NumberRules { missing: Missing::AllOrNone, ..NumberRules::default() });
    let scanner = Scanner::new(dialect, layout, vec![Labels::new(None)], vec![weights]);
    let mut scanner = if threads == 0 { scanner.without_fast_path() } else { scanner.with_threads(threads) };
    let mut cursor = Cursor { position: 0, line: 1 };
    for end in (0..text.len()).step_by(chunk) {
        scanner.feed(&text[..end], &mut cursor, false)?;
    }
    scanner.feed(text, &mut cursor, true)?;
    let mut table = scanner.take_table();
    let (distinct, ids) = table.labels.remove(0).finish(&Control::default()).unwrap();
    let weights = table.numbers.remove(0);
    let Marks { point, comma, doubtful_point, .. } = weights.marks;
    let lines = [point, comma, point.or(doubtful_point), Some(table.widest.1), table.first_long_row];
    Ok((distinct, ids, weights.finish().unwrap(), table.line_breaks, lines))
}

const END: Column = Column::Label(0);
const PAIR: &[Column] = &[END, END];
const LAYOUTS: [&[Column]; 3] = [PAIR, &[END, END, Column::Number(0)], &[Column::Skip, END, END]];

fn names(text: &str, delimiter: &str) -> Vec<String> {
    match scan(text.as_bytes(), delimiter.as_bytes(), PAIR, 1, usize::MAX).unwrap().0 {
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
    assert_eq!(scan(b"a,b\n\"c,d\n", b",", PAIR, 1, 3).unwrap_err().kind, FaultKind::OpenQuote);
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

/// Rows of `width` fields, of which about one in `rarity` is odd in some way.
fn rows(seed: u64, count: usize, written: &str, width: usize, rarity: usize) -> String {
    const LABELS: [&[&str]; 3] = [
        &["0", "7", "12", "99999999", "4000000000", "\"5\""],
        &["-3", "5000000000", "1234567890123456789", "12"],
        &["x", "é!", "\"a, b\"", "a-label-of-more-than-twelve-bytes", "12"],
    ];
    const ODD: &[&str] = &[
        "07",
        " 8",
        "9 ",
        "a b",
        "\u{feff}x",
        "\"a\r\nb\"",
        "#",
        "\"a\"\"b\"",
        "\"a\"b",
        "a\"b",
        " \"c\"",
        "\"d\" ",
        "\"e\\\"f\"",
        "g\u{b}h",
        "5000000000",
        "\"1,5\"",
        "1,2,3",
    ];
    const FATAL: &[&str] = &["", "\"\"", "-1", "1e9999", "\"open"];
    const NUMBERS: &[&str] =
        &["1", "0.25", "3e2", "1.000", "0.0", "10", "0.12345678901234567890", "\"2.50\"", "7."];
    let mut random = fastrand::Rng::with_seed(seed);
    let (labels, end) =
        (LABELS[random.usize(..3)], ["\n", "\r\n", &format!("{written}\n")][random.usize(..3)].to_owned());
    let mut text = String::new();
    for _ in 0..count {
        for field in 0..width {
            let choices = match random.usize(..10 * rarity) {
                0 if seed.is_multiple_of(4) => FATAL,
                _ if field == 2 => NUMBERS,
                0..5 => ODD,
                _ => labels,
            };
            text.extend([if field > 0 { written } else { "" }, choices[random.usize(..choices.len())]]);
        }
        text += ["\r", "\n\n", " x\n"].get(random.usize(..6 * rarity)).copied().unwrap_or(&end);
    }
    text
}

#[test]
fn threads_do_not_change_what_is_read() {
    for seed in 1..12 {
        let text = rows(seed, 40_000, ",", 3, 30_000);
        let read = |threads, chunk| scan(text.as_bytes(), b",", LAYOUTS[seed as usize % 2], threads, chunk);
        assert!(read(3, 400_000) == read(0, usize::MAX), "{seed}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        cases: 2000,
        ..ProptestConfig::default()
    })]

    #[test]
    fn neither_the_fast_path_nor_the_chunks_change_what_is_read(
        seed: u64,
        (delimiter, written) in prop::sample::select(&[("", " "), ("", "\t"), (",", ","), ("\t", "\t")][..]),
        width in 2..5usize,
        columns in prop::sample::select(&LAYOUTS[..]),
        chunk in 1..2000usize,
    ) {
        let text = rows(seed, 150, written, width.max(columns.len()), 30);
        let read = |threads, chunk| scan(text.as_bytes(), delimiter.as_bytes(), columns, threads, chunk);
        prop_assert_eq!(read(1, chunk), read(0, usize::MAX));
    }
}
