/**
 * Small concurrency tools that know nothing of collections: batching of commands, tasks on shared pools, and
 * round-robin polling. With them an idle collection needs no thread and no poll of its own. Internal.
 */
@NullMarked
package io.hakes.core.task;

import org.jspecify.annotations.NullMarked;
