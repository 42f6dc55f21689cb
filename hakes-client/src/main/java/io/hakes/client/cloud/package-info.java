/**
 * Finds gateways through Spring Cloud LoadBalancer, for URLs such as {@code lb://hakes}. Internal: it may change in
 * any release.
 */
@NullMarked
package io.hakes.client.cloud;

import org.jspecify.annotations.NullMarked;
