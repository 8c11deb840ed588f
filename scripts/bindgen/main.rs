//! `bindgen INPUT.wasm FOLDER NAME [TYPES]` writes the glue `NAME.js` and the module `NAME_bg.wasm` into the folder.

use std::error::Error;

use wasm_bindgen_cli_support::Bindgen;

/// A panic in wasm is a trap, and its message goes nowhere. These trap at once, so that the code to word it is dropped.
const PANICS: [&str; 5] =
    ["::panicking::", "::slice_error_fail", "::slice_index_fail", "::unwrap_failed", "::expect_failed"];
/// Other crates' functions that every check calls, and that `#[inline(always)]` cannot reach. All the rest get the
/// prefix `cold `, by which scripts/lib/wasm.mjs has wasm-opt inline just these.
const ON_THE_PATH_OF_A_CHECK: [&str; 4] = [
    "try_ref_mut_from_abi",
    "RcRefMut<",
    "WasmRefCell<jenkins_authz::wasm::Engine",
    "SmallVec<A> as core::ops::deref::Deref>",
];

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
    let mut output = named(name).web(true)?.generate_output()?;
    for function in output.wasm_mut().funcs.iter_mut() {
        let name = function.name.get_or_insert_default();
        if PANICS.iter().any(|part| name.contains(part)) {
            let mut body = function.kind.unwrap_local_mut().builder_mut().func_body();
            body.instrs_mut().clear();
            body.unreachable();
        }
        if !ON_THE_PATH_OF_A_CHECK.iter().any(|part| name.contains(part)) {
            name.insert_str(0, "cold ");
        }
    }
    output.emit(folder)?;
    if let [types] = types {
        // This target's declarations have no `init`, so users of the types need no DOM library.
        named(types).bundler(true)?.generate(folder)?;
    }
    Ok(())
}
