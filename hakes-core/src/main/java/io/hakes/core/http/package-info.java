/**
 * The parts of the HTTP server that all roles share. {@link io.hakes.core.http.AccessPolicy} authenticates each request
 * and checks it against {@link io.hakes.core.http.RoutePermissions}, and {@link io.hakes.core.http.Problem} is the body
 * of an error response. Internal.
 */
@NullMarked
package io.hakes.core.http;

import org.jspecify.annotations.NullMarked;
