//! `bindgen INPUT.wasm FOLDER NAME [TYPES]` writes the glue `NAME.js` and the module `NAME_bg.wasm` into the folder.

use std::error::Error;

use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [input, folder, name, types @ ..] = arguments.as_slice() else {
        return Err("usage: bindgen INPUT.wasm FOLDER NAME [TYPES]".into());
    };
    let named = |name: &str| {
        let mut bindgen = Bindgen::new();
        bindgen.input_path(input).out_name(name).typescript(true).omit_default_module_path(true);
        bindgen
    };
    named(name).web(true)?.generate(folder)?;
    if let [types] = types {
        // This target's declarations have no `init`, so users of the types need no DOM library.
        named(types).bundler(true)?.generate(folder)?;
    }
    Ok(())
}
