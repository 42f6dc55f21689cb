/**
 * Cluster membership. Each node's {@link io.hakes.core.member.LeaseHeartbeat} renews a lease in the
 * {@link io.hakes.core.member.Membership}, and publishes a {@link io.hakes.core.member.NodeReport} with each renewal.
 * Gateways route by these reports, and workers find their peers in them. Internal.
 */
@NullMarked
package io.hakes.core.member;

import org.jspecify.annotations.NullMarked;
