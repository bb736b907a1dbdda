//! The scanner of rows. Four bytes choose a dialect and a layout, and the rest is the text.
//!
//! It must not panic, and neither the fast path nor the size of the chunks may change what is read.

#![no_main]

use libfuzzer_sys::fuzz_target;
use tightknit::control::Control;
use tightknit::scan::Column::{Attribute, Label, Number, Skip};
use tightknit::scan::{Cursor, Dialect, Fault, Labels, Layout, Missing, NumberColumn, NumberRules, Scanner};

fuzz_target!(|data: &[u8]| {
    if let [shape, dialect, rules, chunk, text @ ..] = data
        && !text.contains(&0)
    {
        let read = |is_fast, chunk| scan(text, scanner(*shape, *dialect, *rules, is_fast), chunk);
        assert_eq!(read(true, usize::from(*chunk) + 1), read(false, usize::MAX));
    }
});

fn scanner(shape: u8, dialect: u8, rules: u8, is_fast: bool) -> Scanner {
    let bit = |byte: u8, place: u8| byte >> place & 1 == 1;
    let (columns, repeat) = match shape % 8 {
        0 => (vec![Label(0), Label(0)], vec![]),
        1 => (vec![Label(0), Label(0), Number(0)], vec![]),
        2 => (vec![Skip, Number(0), Label(0), Label(0)], vec![]),
        3 => (vec![Label(0), Label(0), Attribute(0, b"w".to_vec())], vec![]),
        4 => (vec![Label(0)], vec![Label(0)]),
        5 => (vec![Skip], vec![Label(0), Number(0)]),
        6 => (vec![], vec![Number(0)]),
        _ => (vec![], vec![Label(0)]),
    };
    let layout = Layout {
        columns,
        repeat,
        max_fields: bit(shape, 3).then_some(4),
        blank_rows: bit(shape, 4),
        max_rows: bit(shape, 5).then_some(20),
        tag: bit(shape, 6).then(|| b"e".to_vec()),
        until: bit(shape, 7).then_some(b'*'),
        // No row holds a zero byte, but a header that opens with a digit turns the fast path off.
        header: (!is_fast).then(|| b"0\0".to_vec()),
    };
    let numbers = NumberColumn::new(NumberRules {
        negative: bit(rules, 0),
        infinite: bit(rules, 1),
        missing: [Missing::Refused, Missing::One, Missing::Zero, Missing::AllOrNone]
            [usize::from(rules >> 2 & 3)],
        point: bit(rules, 4).then_some(if bit(rules, 5) { b',' } else { b'.' }),
        words: bit(rules, 7),
    });
    let labels = Labels::new(bit(rules, 6).then_some(1000));
    let delimiter = ["", ",", "\t", "::"][usize::from(dialect % 4)];
    let dialect = Dialect::new(delimiter.into(), bit(dialect, 2), vec![b"#".to_vec(), b"% ".to_vec()]);
    Scanner::new(dialect, layout, vec![labels], vec![numbers])
}

/// All that was read, as text to compare.
fn scan(text: &[u8], mut scanner: Scanner, chunk: usize) -> Result<String, Fault> {
    let mut cursor = Cursor { position: 0, line: 1 };
    for end in (0..text.len()).step_by(chunk) {
        scanner.feed(&text[..end], &mut cursor, false)?;
    }
    scanner.feed(text, &mut cursor, true)?;
    let mut table = scanner.take_table();
    let labels = table.labels.remove(0).finish(&Control::default());
    let numbers = table.numbers.remove(0).finish();
    Ok(format!("{:?}", (cursor, labels, numbers, table.rows, table.turns, table.line_breaks, table.widest)))
}
