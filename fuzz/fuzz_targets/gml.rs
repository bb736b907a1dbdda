//! The scanner of GML. It must not panic, and every edge must end at a vertex that it lists.

#![no_main]

use libfuzzer_sys::fuzz_target;
use tightknit::control::Control;
use tightknit::scan::{Wanted, gml};

fuzz_target!(|data: &[u8]| {
    let wanted = Wanted { weight: vec![b"weight".to_vec(), b"value".to_vec()], cost: Some(b"x".to_vec()) };
    if let Ok(document) = gml::read(data, wanted, &Control::default()) {
        assert!(document.ends.iter().all(|&end| (end as usize) < document.ids.len()));
        if let Ok(Some(weights)) = document.weights.finish() {
            assert_eq!(2 * weights.integers.len(), document.ends.len());
        }
    }
});
