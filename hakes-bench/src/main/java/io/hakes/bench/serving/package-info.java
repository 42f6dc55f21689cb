/**
 * What the benchmarks of served HAKES share: their options, the data kept between runs, the server processes, and the
 * two references that a server is compared with, which are the library and a bare HTTP server.
 */
@NullMarked
package io.hakes.bench.serving;

import org.jspecify.annotations.NullMarked;
