/**
 * Tells an operator how the service is doing: what fails and what goes on, and how much traffic there is. Health is
 * worked out from the shards and groups that the collections need, so a worker that nobody remembers is still missed.
 * Internal.
 */
@NullMarked
package io.hakes.gateway.health;

import org.jspecify.annotations.NullMarked;
