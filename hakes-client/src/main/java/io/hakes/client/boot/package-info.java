/**
 * Spring Boot auto-configuration, under {@code hakes.client.*}. The properties, the two interfaces and the names of the
 * auto-configurations, by which they can be excluded, are public API.
 */
@NullMarked
package io.hakes.client.boot;

import org.jspecify.annotations.NullMarked;
