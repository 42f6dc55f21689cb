/** The Java client, as the commands use it: where the server is, its errors, and points in bulk in both directions. */
@NullMarked
package io.hakes.transfer.rest;

import org.jspecify.annotations.NullMarked;
