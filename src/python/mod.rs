//! The extension module `tightknit._core`. A binding converts, detaches from Python, calls, and converts back.

mod clique;
mod clique_density;
mod control;
mod convert;
mod density;
mod flow;
mod graph;
mod groups;
#[cfg(target_os = "linux")]
mod huge_pages;
mod memory;
mod modularity;
mod page;
mod pair;
mod plex;
mod polish;
mod scan;
mod search;

use pyo3::prelude::*;

#[pymodule]
fn _core(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    memory::install(module)?;
    module.add_class::<control::PyControl>()?;
    module.add_class::<convert::Numbers>()?;
    module.add_function(wrap_pyfunction!(convert::quotients, module)?)?;
    graph::register(module)?;
    clique::register(module)?;
    clique_density::register(module)?;
    density::register(module)?;
    flow::register(module)?;
    groups::register(module)?;
    modularity::register(module)?;
    pair::register(module)?;
    page::register(module)?;
    plex::register(module)?;
    polish::register(module)?;
    scan::register(module)?;
    search::register(module)?;
    Ok(())
}
