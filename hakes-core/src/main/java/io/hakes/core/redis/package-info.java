/**
 * A cluster's shared state in Redis: {@link io.hakes.core.redis.RedisLog}, {@link io.hakes.core.redis.RedisRegistry}
 * and {@link io.hakes.core.redis.RedisMembership}. They work through Lua scripts, which are resources of this package
 * and document the keys. The other classes manage the connections. Internal.
 */
@NullMarked
package io.hakes.core.redis;

import org.jspecify.annotations.NullMarked;
