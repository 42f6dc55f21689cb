/**
 * The decisions of a read, which the library and the server share: how hard a search works, which candidates the filter
 * stage hands on, when a search is repeated with more of them, and what a page of a scroll holds. Internal.
 */
@NullMarked
package io.hakes.index.search;

import org.jspecify.annotations.NullMarked;
