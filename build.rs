//! Sets the configuration `alloc_error_hook` if the compiler offers `std::alloc::set_alloc_error_hook`.
//!
//! That function is the one way to survive a failed allocation inside the standard collections, rayon or a big
//! integer. It is not stable, so `.cargo/config.toml` opts in for this crate. Where it is missing or has
//! changed, the crate still builds, and running out of memory aborts as in any Rust program.

use std::process::Command;
use std::{env, fs, io, path::PathBuf};

const PROBE: &str =
    "#![feature(alloc_error_hook)] pub fn probe() { std::alloc::set_alloc_error_hook(|_| ()) }";

fn main() -> io::Result<()> {
    println!("cargo::rustc-check-cfg=cfg(alloc_error_hook)");
    println!("cargo::rerun-if-env-changed=RUSTC_BOOTSTRAP");
    if env::var_os("CARGO_FEATURE_PYTHON").is_none() {
        return Ok(());
    }
    let variable = |name| env::var_os(name).ok_or_else(|| io::Error::other(format!("{name} is not set")));
    let folder = PathBuf::from(variable("OUT_DIR")?);
    fs::write(folder.join("probe.rs"), PROBE)?;
    let probe = Command::new(variable("RUSTC")?)
        .args(["probe.rs", "--crate-name=tightknit", "--crate-type=lib", "--emit=metadata"])
        .current_dir(folder)
        .output()?;
    if probe.status.success() {
        println!("cargo::rustc-cfg=alloc_error_hook");
    } else {
        println!("cargo::warning=no allocation hook: running out of memory will abort the process");
    }
    Ok(())
}
