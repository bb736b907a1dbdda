//! The scanner of GraphML and GEXF. It must not panic, and every edge must end at a vertex that it lists.

#![no_main]

use libfuzzer_sys::fuzz_target;
use tightknit::control::Control;
use tightknit::scan::Wanted;
use tightknit::scan::xml::{self, Flavour};

fuzz_target!(|data: &[u8]| {
    let text = String::from_utf8_lossy(data);
    let flavour = if text.contains("<gexf") { Flavour::Gexf } else { Flavour::GraphMl };
    let wanted = Wanted { weight: vec![b"weight".to_vec()], cost: Some(b"x".to_vec()) };
    if let Ok(document) = xml::read(&text, flavour, wanted, &Control::default()) {
        assert!(document.ends.iter().all(|&end| (end as usize) < document.ids.len()));
        if let Ok(Some(weights)) = document.weights.finish() {
            assert_eq!(2 * weights.integers.len(), document.ends.len());
        }
    }
});
