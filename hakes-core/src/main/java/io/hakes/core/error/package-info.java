/**
 * Expected failures. A {@link io.hakes.core.error.HakesException} travels from a worker through the gateway to the
 * client, and its {@link io.hakes.core.error.ErrorCode} decides the HTTP status and whether the gateway retries.
 * Internal.
 */
@NullMarked
package io.hakes.core.error;

import org.jspecify.annotations.NullMarked;
