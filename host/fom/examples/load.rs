//! Times reading and merging FOM modules: `cargo run --release -p wasmrti-fom --example load FILE...`

use std::error::Error;
use std::time::Instant;

use wasmrti_fom::{Model, Module};

fn main() -> Result<(), Box<dyn Error>> {
    let start = Instant::now();
    let mut modules = Vec::new();
    for file in std::env::args().skip(1) {
        modules.push(Module::parse(&file, &std::fs::read(&file)?)?);
    }
    let model = Model::new(&modules)?;
    println!("{:?} in {:.1?}", model.counts(), start.elapsed());
    model.warnings().iter().for_each(|warning| eprintln!("warning: {warning}"));
    Ok(())
}
