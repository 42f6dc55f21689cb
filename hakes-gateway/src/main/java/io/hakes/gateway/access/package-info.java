/** The keys that are made at run time, and the tokens of an operator's issuer. Internal. */
@NullMarked
package io.hakes.gateway.access;

import org.jspecify.annotations.NullMarked;
