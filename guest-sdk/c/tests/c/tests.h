#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <wasmrti.h>

#define SAME(a, b) (strcmp(a, b) == 0)

void test_encodings(void);
void kicker(void);
void keeper(void);
