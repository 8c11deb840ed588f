//! No import runs upwards, and only the binding knows JavaScript.

use std::fs;
use std::path::{Path, PathBuf};

/// Each may use those before it.
const LAYERS: [&str; 14] = [
    "limits",
    "diagnostic",
    "text",
    "syntax",
    "pattern",
    "permission",
    "document",
    "read",
    "engine",
    "route",
    "write",
    "analysis",
    "rewrite",
    "wasm",
];

fn sources(path: PathBuf) -> Vec<(PathBuf, String)> {
    match fs::read_dir(&path) {
        Ok(entries) => entries.flat_map(|entry| sources(entry.unwrap().path())).collect(),
        Err(_) => fs::read_to_string(&path).into_iter().map(|text| (path.clone(), text)).collect(),
    }
}

#[test]
fn each_layer_uses_only_those_below_it() {
    let src = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    for (height, layer) in LAYERS.iter().enumerate().skip(1) {
        let files = sources(src.join(layer));
        assert!(!files.is_empty(), "{layer}");
        for (path, text) in files {
            let code: String = text.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
            for above in &LAYERS[height + 1..] {
                assert!(!code.contains(&format!("crate::{above}::")), "{} uses {above}", path.display());
            }
            assert!(*layer == "wasm" || !code.contains("wasm_bindgen"), "{}", path.display());
        }
    }
}
