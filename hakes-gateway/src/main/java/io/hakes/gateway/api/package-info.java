/**
 * The REST API: the controllers, their request and response records, and the web filters. Requests are fully validated
 * here, before any other package sees them. Searches and upserts usually arrive through {@link DirectRoutes}, and
 * everything else through WebFlux.
 *
 * <p>The routes and the JSON are public and kept compatible; the Java types are not.
 */
@NullMarked
package io.hakes.gateway.api;

import org.jspecify.annotations.NullMarked;
