/**
 * Name resolution for the connections to Redis and to other nodes. It is a package of its own because both the Redis
 * client and the workers' HTTP client use it. Internal.
 */
@NullMarked
package io.hakes.core.net;

import org.jspecify.annotations.NullMarked;
