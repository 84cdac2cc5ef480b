// The C SDK for wasmrti federates. Include this header, or <wasmrti.hpp> in C++.
//
// A service has the name that IEEE 1516.1 gives it, in lower case after `hla_`. Classes, attributes, parameters,
// dimensions, transportation types and federates go by name. A class may be named by any unique end of its path.
//
// A refused call fails the federate, with the reason and a backtrace, unless it is made inside HLA_TRY.
#ifndef WASMRTI_H
#define WASMRTI_H

#include "wasmrti/callbacks.h"
#include "wasmrti/encoding.h"
#include "wasmrti/error.h"
#include "wasmrti/run.h"
#include "wasmrti/services.h"
#include "wasmrti/support.h"
#include "wasmrti/types.h"

#endif
