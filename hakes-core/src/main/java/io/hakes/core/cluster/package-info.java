/**
 * The log, the registry and the membership as one value, {@link io.hakes.core.cluster.ClusterServices}, through which
 * gateways and workers coordinate. Internal.
 */
@NullMarked
package io.hakes.core.cluster;

import org.jspecify.annotations.NullMarked;
