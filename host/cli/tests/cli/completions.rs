use crate::support::wasmrti;

#[test]
fn each_shell_gets_a_script() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(wasmrti(["completions", shell]).exits(0).stdout.contains("wasmrti"));
    }
    wasmrti(["completions", "teletype"]).exits(2).says("possible values");
}
