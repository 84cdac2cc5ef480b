// Replaces the start file of a system's wasi-libc. That one leaves constructors to the linker, which in a component
// runs them again at every allocation by the host.
#include <stdlib.h>

// NOLINTBEGIN(bugprone-reserved-identifier): the linker and libc choose these names.
void __wasm_call_ctors(void);
int __main_void(void);
void __wasm_call_dtors(void);

__attribute__((export_name("_start"))) void _start(void) {
    __wasm_call_ctors();
    int status = __main_void();
    __wasm_call_dtors();
    if (status != 0) _Exit(status);
}
// NOLINTEND(bugprone-reserved-identifier)
