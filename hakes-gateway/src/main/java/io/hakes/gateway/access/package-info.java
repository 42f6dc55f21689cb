/**
 * Authentication by API keys that are created at run time ({@link IssuedKeys}), and by the tokens of an operator's
 * issuer. {@link GatewayKeyAuthority} offers both to the access policy, which is in hakes-core. Internal.
 */
@NullMarked
package io.hakes.gateway.access;

import org.jspecify.annotations.NullMarked;
